// The state of one box or train, in the terms of Haxthausen and Peleska's paper.

import { html, part, setChildren, setText } from "#dom.js";
import { kmh } from "#format.js";
import { line, link, nodeOfTrain, trainOfNode } from "#line.js";

/** @import { Child } from "#dom.js" */
/** @import { Health, View } from "#history.js" */
/** @import { BoxStatus } from "#rows.js" */
/** @typedef {[term: string, ...value: Child[]]} Entry */
/** @typedef {{sentences: Child[][], entries: Entry[]}} Account */

const DIRECTIONS = ["closed", "A → B", "B → A", "A ↔ B"];
const NONE = "–";
const UNKNOWN = { sentences: [["Nothing is known of it at this time."]], entries: [] };
const KINDS = new Map([
  ["point", "Point"],
  ["boundary", "Boundary"],
  ["portal", "Portal"],
  ["crossing", "Level crossing"],
]);

/** @param {number} segment */
const nameOf = (segment) => line.segments[segment].name;

/** @param {number} train */
const trainLink = (train) => (train < 0 ? NONE : link(nodeOfTrain(train)));

/** @type {(items: Child[]) => Child[]} */
const listed = (items) => (items.length === 0 ? [NONE] : items.flatMap((item) => [", ", item]).slice(1));

/** @type {(view: View, box: number, status: BoxStatus) => Entry} */
function connection({ history, time }, box, { detected, sensor }) {
  const { kind, a, b, across } = line.boxes[box];
  if (kind === "crossing") {
    const road = line.deployed && sensor < 0 ? "no reading" : history.road(box, time);
    return ["ROAD", `${road}, across ${across.map(nameOf).join(", ")}`];
  }
  if (kind === "point" && detected < 0) return ["CONNECTED", "no position detected"];
  const ends = [a, b].map((side) =>
    side.length === 0 ? "outside" : nameOf(side[side.length === 2 ? detected : 0]),
  );
  return ["CONNECTED", ends.join(" – ")];
}

/** @type {(view: View, box: number) => Account} */
function boxAccount(view, box) {
  const status = view.history.at("box", box, view.time);
  if (!status) return UNKNOWN;
  const { lockedBy, sensor, action, mode, tracks, remarks } = status;
  const segments = [...line.boxes[box].a, ...line.boxes[box].b].map(nameOf);
  /** @type {Entry[]} */
  const entries = [
    connection(view, box, status),
    ["LOCKED_BY", trainLink(lockedBy)],
    ["SENSOR", sensor < 0 ? "no reading" : sensor ? "active" : "passive"],
  ];
  tracks.forEach(([holder], track) => entries.push([`RES ${segments[track]}`, trainLink(holder)]));
  tracks.forEach(([, direction, blocked, limit], track) => {
    const rules = [DIRECTIONS[direction], blocked ? "blocked" : "", limit ? `${kmh(limit)} km/h` : ""];
    entries.push([`DIR ${segments[track]}`, rules.filter(Boolean).join(", ")]);
  });
  if (line.boxes[box].kind === "crossing") entries.push(["MODE", line.crossingModes[mode]]);
  else entries.push(["ACTION", action < 0 ? NONE : `changing the direction of ${segments[action]}`]);
  return { sentences: remarks.map(([train, text]) => [trainLink(train), ` ${text}.`]), entries };
}

/** @type {(view: View, train: number) => string} */
export function activityOf({ history, time }, train) {
  const { silent, halted } = history.health(nodeOfTrain(train), time);
  if (silent) return "is silent";
  if (halted) return "is down";
  return history.at("train", train, time)?.activity ?? "has not been heard from";
}

/** @type {(view: View, train: number) => Account} */
function trainAccount(view, train) {
  const { history, time } = view;
  const { name, stops, repeats } = line.trains[train];
  const sentences = [[`${name} ${activityOf(view, train)}.`]];
  const status = history.at("train", train, time);
  if (!status && line.deployed) return UNKNOWN;
  const place = history.place(train, time);
  /** @type {Entry[]} */
  const entries = [
    [
      "POS",
      place ? `${place.segments.map(nameOf).join(", ")} at ${Math.round(place.head)} m` : "not on the line",
    ],
  ];
  if (place) entries.push(["DIR", DIRECTIONS[place.heading + 1]]);
  if (!status) return { sentences, entries };

  const { calls, waitsFor, waitsAt, reservations, locks } = status;
  const reserved = [...new Set(reservations.map(([segment]) => segment))].map((segment) => {
    const boxes = reservations.filter(([other]) => other === segment).map(([, box]) => link(box));
    return html("div", {}, `${nameOf(segment)} at `, ...listed(boxes));
  });
  entries.push(
    ["RESERVATIONS", ...(reserved.length > 0 ? reserved : [NONE])],
    ["LOCKS", ...listed(locks.map(link))],
  );
  if (waitsFor >= 0) entries.push(["WAITS FOR", trainLink(waitsFor)]);
  if (waitsAt >= 0) entries.push(["WAITS AT", link(waitsAt)]);
  entries.push(["NEXT STOP", stops[repeats ? calls % stops.length : calls] ?? NONE]);
  return { sentences, entries };
}

/** @type {(health: Health, hasState: boolean) => string[]} */
function troublesOf({ silent, halted, down, faults, alarms }, hasState) {
  const caveat = hasState && (silent || halted) ? " This is its last known state." : "";
  const troubles = [];
  if (silent) troubles.push(`✕ Silent.${caveat}`);
  else if (down) troubles.push(`✕ Down: ${faults.join(", ")}.${caveat}`);
  else if (faults.length > 0) troubles.push(`▲ Fault: ${faults.join(", ")}`);
  if (alarms.length > 0) troubles.push(`▲ Alarm: ${alarms.join(", ")}`);
  return troubles;
}

/** @param {View} view */
export function drawInspector(view) {
  const box = line.boxes.at(view.node);
  const { sentences, entries } = box
    ? boxAccount(view, view.node)
    : trainAccount(view, trainOfNode(view.node));
  const troubles = troublesOf(view.history.health(view.node, view.time), entries.length > 0);
  setText(part("inspector-kind"), KINDS.get(box?.kind ?? "") ?? "Train");
  setChildren(part("inspector"), [
    html("div", {}, ...troubles.map((text) => html("p", { class: "trouble" }, text))),
    html("div", {}, ...sentences.map((sentence) => html("p", {}, ...sentence))),
    html(
      "dl",
      {},
      ...entries.flatMap(([term, ...value]) => [html("dt", {}, term), html("dd", {}, ...value)]),
    ),
  ]);
}
