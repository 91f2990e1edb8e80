// The trains on the line, the alarms that stand, and the log.

import { clock, html, kmh, part, setChildren } from "#dom.js";
import { activityOf } from "#inspector.js";
import { line, link, nodeOfTrain } from "#line.js";

/** @import { Note, View } from "#history.js" */

const LOG_LENGTH = 60;
const STANDING_VIOLATIONS = 3;
const MOST_FLAGS = 200;
const SYMBOLS = new Map([
  ["meet", "◆"],
  ["fault", "▲"],
  ["recovery", "△"],
  ["alarm", "!"],
  ["violation", "✕"],
]);

/** @param {Note} note */
function wording({ kind, rule, text }) {
  return `${SYMBOLS.get(kind)} ${kind === "violation" ? `${rule}: ` : ""}${text}`;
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

/** @param {View} view */
export function drawLog({ history, time }) {
  const violations = history.violations
    .filter((violation) => violation.time <= time)
    .slice(0, STANDING_VIOLATIONS);
  const standing = violations.map((violation) => html("li", { class: "violation" }, wording(violation)));
  for (let node = 0; node < nodeOfTrain(line.trains.length); ++node) {
    const { down, faults, alarms } = history.health(node, time);
    if (down) standing.push(html("li", {}, "✕ ", link(node), ` is down: ${faults.join(", ")}`));
    if (alarms.length > 0) standing.push(html("li", {}, "▲ ", link(node), `: ${alarms.join(", ")}`));
  }
  setChildren(part("standing"), standing);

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
  setChildren(part("log"), entries.length > 0 ? entries : [html("li", {}, "Nothing so far.")]);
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
    return html("span", { class: kind, style }, SYMBOLS.get(kind) ?? "");
  });
  setChildren(part("flags"), flags);
}
