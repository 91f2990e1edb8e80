// The state of one box or train, in the terms of Haxthausen and Peleska's paper.

import { html, kmh, part, setChildren, setText } from "#dom.js";
import { line, link, nodeOfTrain } from "#line.js";

/** @import { Child } from "#dom.js" */
/** @import { View } from "#history.js" */
/** @typedef {[term: string, ...value: Child[]]} Entry */
/** @typedef {{sentences: Child[][], entries: Entry[]}} Account */

const DIRECTIONS = ["closed", "A → B", "B → A", "A ↔ B"];
const ROADS = ["open", "warning", "closed"];
const NONE = "–";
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

/** @type {(view: View, box: number, way: number) => Entry} */
function connection({ history, time }, box, way) {
  const { kind, a, b, across } = line.boxes[box];
  if (kind === "crossing")
    return [
      "ROAD",
      `${ROADS[history.at("road", box, time)?.[0] ?? 0]}, across ${across.map(nameOf).join(", ")}`,
    ];
  if (kind === "point" && way < 0) return ["CONNECTED", "no position detected"];
  const ends = [a, b].map((side) =>
    side.length === 0 ? "outside" : nameOf(side[side.length === 2 ? way : 0]),
  );
  return ["CONNECTED", ends.join(" – ")];
}

/** @type {(view: View, box: number) => Account} */
function boxAccount(view, box) {
  const status = view.history.at("box", box, view.time);
  if (!status) return { sentences: [["Nothing is known of it at this time."]], entries: [] };
  const [, detected, lockedBy, sensor, action, mode, tracks, remarks] = status;
  const segments = [...line.boxes[box].a, ...line.boxes[box].b].map(nameOf);
  /** @type {Entry[]} */
  const entries = [
    connection(view, box, detected),
    ["LOCKED_BY", trainLink(lockedBy)],
    ["SENSOR", sensor ? "active" : "passive"],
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

/**
 * What a train is doing. One that still runs may already know what will stop it.
 * @type {(view: View, train: number) => string}
 */
export function activityOf({ history, time }, train) {
  const why = history.at("train", train, time)?.[2] ?? "has not been heard from";
  const { down, faults } = history.health(nodeOfTrain(train), time);
  if (down && faults.some((fault) => fault !== "partition")) return "is down";
  if (!history.at("cab", train, time)?.[0]) return why;
  return why.startsWith("waits") && !why.includes("departure time") ? `runs, and ${why}` : "runs";
}

/** @type {(view: View, train: number) => Account} */
function trainAccount(view, train) {
  const { history, time } = view;
  const { name, stops, repeats } = line.trains[train];
  const sentences = [[`${name} ${activityOf(view, train)}.`]];
  const status = history.at("train", train, time);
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

  const [, calls, , waitsFor, waitsAt, reservations, locks] = status;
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

/** @param {View} view */
export function drawInspector(view) {
  const box = line.boxes.at(view.node);
  const { sentences, entries } = box
    ? boxAccount(view, view.node)
    : trainAccount(view, view.node - line.boxes.length);
  const { down, faults, alarms } = view.history.health(view.node, view.time);
  const troubles = [
    down
      ? `✕ Down: ${faults.join(", ")}. This is its last known state.`
      : faults.length > 0
        ? `▲ Fault: ${faults.join(", ")}`
        : "",
    alarms.length > 0 ? `▲ Alarm: ${alarms.join(", ")}` : "",
  ];
  setText(part("inspector-kind"), KINDS.get(box?.kind ?? "") ?? "Train");
  setChildren(part("inspector"), [
    html("div", {}, ...troubles.filter(Boolean).map((text) => html("p", { class: "trouble" }, text))),
    html("div", {}, ...sentences.map((sentence) => html("p", {}, ...sentence))),
    html(
      "dl",
      {},
      ...entries.flatMap(([term, ...value]) => [html("dt", {}, term), html("dd", {}, ...value)]),
    ),
  ]);
}
