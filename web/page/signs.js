// The signs that the diagram, its legend, the graph and the log share.

import { setAttribute, svg } from "#dom.js";
import { colourOf } from "#line.js";

/** @import { Health } from "#history.js" */

export const SYMBOLS = { meet: "◆", fault: "▲", recovery: "△", alarm: "!", violation: "✕" };

const LETTER = 6.4; // of a tag, in pixels

/** @param {string} text */
export function widthOf(text) {
  return [...text].reduce((sum, letter) => sum + (letter >= "\u3000" ? 2 : 1) * LETTER, 0);
}

/**
 * Gives it the colour of a train, or of none.
 * @type {(element: SVGElement, train: number) => void}
 */
export function paint(element, train) {
  setAttribute(element, "style", train < 0 ? "" : `--train: ${colourOf(train)}`);
}

export function padlock() {
  const d = "M-5.5-2H5.5V6H-5.5ZM-4-2V-5A4 4 0 0 1 4-5V-2H2.2V-5A2.2 2.2 0 0 0-2.2-5V-2Z";
  return svg("path", { class: "padlock", d });
}

/** @param {string} trouble */
function troubleSign(trouble) {
  if (trouble === "down") return [svg("path", { d: "M-7-7H7V7H-7Z" }), svg("text", {}, "✕")];
  if (trouble === "fault") return [svg("path", { d: "M0-9 9 7H-9Z" }), svg("text", { y: 1 }, "!")];
  return [];
}

/** @type {(badge: Element, health: Health) => void} */
export function showTrouble(badge, { down, faults, alarms }) {
  const trouble = down ? "down" : faults.length + alarms.length > 0 ? "fault" : "";
  if (trouble === (badge.getAttribute("data-trouble") ?? "")) return;
  badge.setAttribute("data-trouble", trouble);
  badge.replaceChildren(...troubleSign(trouble));
}

/** @param {Element} legend */
export function fillLegend(legend) {
  legend.querySelector(".locked")?.append(padlock());
  for (const badge of legend.querySelectorAll(".badge"))
    badge.append(...troubleSign(badge.getAttribute("data-trouble") ?? ""));
}
