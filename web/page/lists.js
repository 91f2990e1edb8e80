// The trains on the line, the alarms that stand, and the log.

import { html, part, setChildren } from "#dom.js";
import { clock, kmh } from "#format.js";
import { activityOf } from "#inspector.js";
import { line, link, nodeOfTrain, nodes } from "#line.js";
import { SYMBOLS } from "#signs.js";

/** @import { Note, View } from "#history.js" */

const LOG_LENGTH = 60;
const STANDING_VIOLATIONS = 3;
const MOST_FLAGS = 200;

/** @param {Note} note */
function wording({ kind, rule, text }) {
  return `${SYMBOLS[kind]} ${kind === "violation" ? `${rule}: ` : ""}${text}`;
}

/** @param {View} view */
export function drawRoster(view) {
  const rows = line.trains.flatMap((_, train) => {
    const place = view.history.place(train, view.time);
    if (!place) return [];
    const { name } = line.segments[place.segment];
    const cells = [
      link(nodeOfTrain(train)),
      `${name} ${place.heading === 0 ? "→" : "←"}`,
      `${kmh(place.speed)} km/h`,
      activityOf(view, train),
    ];
    return html("tr", {}, ...cells.map((cell) => html("td", {}, cell)));
  });
  setChildren(part("roster"), [
    rows.length > 0 ? html("table", {}, ...rows) : html("span", { class: "key" }, "None at this time."),
  ]);
}

/**
 * What is wrong at present.
 * @param {View} view
 */
export function drawStanding({ history, time }) {
  const violations = history.violationsBy(time).slice(0, STANDING_VIOLATIONS);
  const standing = violations.map((violation) => html("li", { class: "violation" }, wording(violation)));
  for (const node of nodes) {
    const { silent, down, faults, alarms } = history.health(node, time);
    if (down)
      standing.push(
        html("li", {}, "✕ ", link(node), silent ? " is silent" : ` is down: ${faults.join(", ")}`),
      );
    if (alarms.length > 0) standing.push(html("li", {}, "▲ ", link(node), `: ${alarms.join(", ")}`));
  }
  setChildren(part("standing"), standing);
}

/** @param {View} view */
export function drawLog({ history, time }) {
  const end = history.notes.findLastIndex((note) => note.time <= time) + 1;
  const entries = history.notes
    .slice(Math.max(0, end - LOG_LENGTH), end)
    .reverse()
    .map((note) => {
      const when = html(
        "button",
        { type: "button", class: "link", "data-time": note.time },
        clock(note.time),
      );
      return html("li", { class: note.kind }, when, html("span", {}, wording(note)));
    });
  setChildren(part("log"), entries.length > 0 ? entries : [html("li", {}, "No events so far.")]);
}

/**
 * Faults and violations, over the slider.
 * @param {View} view
 */
export function drawFlags({ history, start, end }) {
  const notes = history.notes.filter(
    ({ kind, time }) => (kind === "fault" || kind === "violation") && time >= start,
  );
  const flags = notes.slice(-MOST_FLAGS).map(({ kind, time }) => {
    const style = `left: ${((100 * (time - start)) / Math.max(1, end - start)).toFixed(1)}%`;
    return html("span", { class: kind, style }, SYMBOLS[kind]);
  });
  setChildren(part("flags"), flags);
}
