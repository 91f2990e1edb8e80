// All that is known of the run, from the rows that web/rows.cpp writes, and the state at any time in it.

import { clamp } from "#dom.js";
import { line } from "#line.js";

/** @typedef {[topic: string, id: number, time: number, ...fields: any[]]} Row */

/**
 * Each topic's fields, in order. An id of -1 means none.
 * @typedef {object} Topics
 * @property {[segments: number[], head: number, heading: number, speed: number, odometer: number]} move
 * @property {[way: number]} point
 * @property {[state: number]} road
 * @property {[direction: number]} direction
 * @property {[troubles: string[]]} health
 * @property {Remark} note
 * @property {Remark} violation
 * @property {[alarms: number, detected: number, lockedBy: number, sensor: number, action: number, mode: number,
 *   tracks: [holder: number, direction: number, blocked: number, limit: number][],
 *   remarks: [train: number, text: string][]]} box
 * @property {[alarms: number, calls: number, why: string, waitsFor: number, waitsAt: number,
 *   reservations: [segment: number, box: number][], locks: number[]]} train
 * @property {[go: number, warning: number, brake: number, stopAt: number, ceiling: number,
 *   targets: [odometer: number, speed: number, deceleration: number][]]} cab
 */
/** @typedef {[kind: string, rule: string, text: string, trains: number[], segments: number[], boxes: number[]]} Remark */
/** @typedef {{time: number, kind: string, rule: string, text: string, trains: number[], segments: number[], boxes: number[]}} Note */
/** @typedef {{segments: number[], segment: number, head: number, heading: number, speed: number, odometer: number}} Place */

const SKIMMED = ["box", "train", "cab"];
const DOWN = ["silent", "crash", "pause", "partition", "wipe", "journal_damage"];

/**
 * Reads a row from its JSON. Few of the controllers' many rows are ever looked at, so their fields stay
 * text until they are.
 * @type {(text: string) => Row}
 */
export function skim(text) {
  const topic = SKIMMED.find((name) => text.startsWith(name, 2));
  if (!topic) return JSON.parse(text);
  const id = topic.length + 4;
  const time = text.indexOf(",", id) + 1;
  return [topic, Number(text.slice(id, time - 1)), Number(text.slice(time, text.indexOf(",", time))), text];
}

/** @type {(row: Row) => any[]} */
export function fieldsOf(row) {
  if (typeof row[3] === "string") row.splice(0, row.length, ...JSON.parse(row[3]));
  return row.slice(3);
}

/**
 * The place of the last row at or before a time, or -1.
 * @type {(rows: Row[], time: number) => number}
 */
export function lastAt(rows, time) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][2] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/**
 * Where a train is between two moves, whose acceleration is constant.
 * @type {(from: Row, to: Row | undefined, time: number) => Place | null}
 */
export function between(from, to, time) {
  const [, , start, segments, head, heading, speed, odometer] = from;
  if (segments.length === 0) return null;
  const segment = segments[segments.length - 1];
  if (!to || to[2] <= start) return { segments, segment, head, heading, speed, odometer };

  const [, , end, , , , endSpeed, endOdometer] = to;
  const share = (time - start) / (end - start);
  const now = speed + (endSpeed - speed) * share;
  const run =
    speed + endSpeed > 0 ? ((endOdometer - odometer) * share * (speed + now)) / (speed + endSpeed) : 0;
  const reached = clamp(heading === 0 ? head + run : head - run, 0, line.segments[segment].length);
  return { segments, segment, head: reached, heading, speed: now, odometer: odometer + run };
}

/** @type {(cab: Topics["cab"], odometer: number) => number} */
export function permittedSpeed([, , , , ceiling, targets], odometer) {
  let squared = ceiling ** 2;
  for (const [at, speed, deceleration] of targets) {
    squared = Math.min(squared, speed ** 2 + 2 * deceleration * Math.max(0, at - odometer));
  }
  return Math.sqrt(squared);
}

export class History {
  /** @type {Record<string, Row[][]>} by topic and id */
  #rows = {};
  /** @type {Map<number, Row>} by train: where it has got to since its last move */
  #glimpses = new Map();

  /** @type {Note[]} */
  notes = [];
  /** @type {Note[]} */
  violations = [];
  size = 0;
  edition = 0; // rises with every change

  clear() {
    this.#rows = {};
    this.notes = [];
    this.violations = [];
    this.size = 0;
    ++this.edition;
  }

  /** @type {(rows: Row[], glimpses?: Row[]) => void} */
  add(rows, glimpses = []) {
    for (const row of rows) {
      if (row[0] === "note" || row[0] === "violation") this.#addNote(row);
      else ((this.#rows[row[0]] ??= [])[row[1]] ??= []).push(row);
    }
    this.notes.sort((one, other) => one.time - other.time);
    this.#glimpses = new Map(glimpses.map((row) => [row[1], row]));
    this.size += rows.length;
    ++this.edition;
  }

  /** @param {Row} row */
  #addNote([topic, , time, kind, rule, text, trains, segments, boxes]) {
    const note = { time, kind, rule, text, trains, segments, boxes };
    this.notes.push(note);
    if (topic === "violation") this.violations.push(note);
  }

  /** @type {(topic: keyof Topics, id: number) => Row[]} */
  rows(topic, id) {
    return this.#rows[topic]?.[id] ?? [];
  }

  /**
   * @template {keyof Topics} T
   * @param {T} topic
   * @param {number} id
   * @param {number} time
   */
  at(topic, id, time) {
    const rows = this.rows(topic, id);
    const found = lastAt(rows, time);
    return found < 0 ? undefined : /** @type {Topics[T]} */ (fieldsOf(rows[found]));
  }

  /**
   * The move that follows one, if that is known.
   * @type {(train: number, move: number) => Row | undefined}
   */
  moveAfter(train, move) {
    return this.rows("move", train)[move + 1] ?? this.#glimpses.get(train);
  }

  /** @type {(train: number, time: number) => Place | null} */
  place(train, time) {
    const moves = this.rows("move", train);
    const move = lastAt(moves, time);
    if (move < 0) return null;
    const next = this.moveAfter(train, move);
    return between(moves[move], next, Math.min(time, next?.[2] ?? time));
  }

  /** @type {(node: number, time: number) => {down: boolean, faults: string[], alarms: string[]}} */
  health(node, time) {
    const [faults] = this.at("health", node, time) ?? [[]];
    const boxes = line.boxes.length;
    const bits = (node < boxes ? this.at("box", node, time) : this.at("train", node - boxes, time))?.[0] ?? 0;
    const alarms = bits === 0 ? [] : line.alarms.filter((_, bit) => bits & (1 << bit));
    return { down: faults.some((fault) => DOWN.includes(fault)), faults, alarms };
  }
}

/**
 * What every part of the page draws from.
 * @typedef {object} View
 * @property {History} history
 * @property {number} time that is shown
 * @property {number} start of what is known
 * @property {number} end
 * @property {number} node that is selected
 * @property {number} train that was last selected, or -1 if there are none
 */
