// The line and its trains, as web/report/line_json.cpp describes them. Ids are places in these lists. A *node* is
// a box or a train: the boxes are numbered first.

import { html } from "#dom.js";
import { lerp } from "#numbers.js";

/** @typedef {[kind: string, withinModel: boolean]} FaultKind */

/**
 * @typedef {object} Segment
 * @property {string} name
 * @property {number} length
 * @property {number} direction
 * @property {[a: number, b: number]} ends its boxes
 * @property {[a: number, b: number]} axis where its ends lie on the graph
 */

/**
 * @typedef {object} Box
 * @property {string} name
 * @property {string} kind
 * @property {number[]} a
 * @property {number[]} b
 * @property {number[]} across
 * @property {number} axis
 * @property {FaultKind[]} faults
 */

/**
 * @typedef {object} Train
 * @property {string} name
 * @property {number} topSpeed
 * @property {string[]} stops
 * @property {boolean} repeats
 * @property {[time: number, axis: number][]} timetable
 * @property {FaultKind[]} faults
 */

/**
 * @typedef {object} Line
 * @property {Segment[]} segments
 * @property {Box[]} boxes
 * @property {Train[]} trains
 * @property {{name: string, at: number, minor: boolean}[]} marks
 * @property {[from: number, to: number]} axis
 * @property {boolean} deployed and not simulated
 * @property {string[]} alarms by bit
 * @property {string[]} crossingModes
 */

/**
 * Unpacks data that the page carries.
 * @param {string} id
 * @returns {Promise<string>}
 */
export async function embedded(id) {
  const packed = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(packed.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = packed.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}

export const line = /** @type {Line} */ (JSON.parse(await embedded("line")));

// Red and amber are kept for trouble.
const COLOURS = ["#62b8ff", "#5fdca5", "#c9a0ff", "#ff9ecb", "#63e0e6", "#c3e06b", "#aab4ff", "#e8d5b0"];

/** @param {number} train */
export function colourOf(train) {
  return COLOURS[train % COLOURS.length];
}

/** @param {number} train */
export function nodeOfTrain(train) {
  return line.boxes.length + train;
}

/**
 * Negative for a box.
 * @param {number} node
 */
export function trainOfNode(node) {
  return node - line.boxes.length;
}

export const nodes = Array.from({ length: line.boxes.length + line.trains.length }, (_, node) => node);

/** @param {number} node */
export function subjectOf(node) {
  return line.boxes.at(node) ?? line.trains[trainOfNode(node)];
}

/**
 * The node's name, which selects it when clicked.
 * @param {number} node
 */
export function link(node) {
  return html("button", { type: "button", class: "link", "data-node": node }, subjectOf(node).name);
}

/** @type {(segment: number, metres: number) => number} */
export function onAxis(segment, metres) {
  const { axis, length } = line.segments[segment];
  return lerp(axis[0], axis[1], metres / length);
}
