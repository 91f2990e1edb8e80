// All that is known of the run, and the state at any time in it.

import { line, trainOfNode } from "#line.js";
import { between } from "#motion.js";
import { decode, skim } from "#rows.js";

/** @import { Place } from "#motion.js" */
/** @import { Row, State, Topic } from "#rows.js" */
/** @typedef {State<"note">} Note */

/**
 * @typedef {object} Health
 * @property {boolean} silent the monitor of a deployed line does not hear it
 * @property {boolean} halted its computer does not run
 * @property {boolean} down either of those, or off the radio
 * @property {string[]} faults
 * @property {string[]} alarms
 */

const HALTING = ["crash", "pause", "wipe", "journal_damage"];
const ROADS = ["open", "warning", "closed"];

/**
 * The states of one subject, in order of time.
 * @template {Topic} T
 */
class Timeline {
  #topic;
  /** @type {number[]} */
  #times = [];
  /** @type {(Row | string)[]} */
  #rows = [];
  /** @type {Map<number, State<T>>} */
  #decoded = new Map();

  /** @param {T} topic */
  constructor(topic) {
    this.#topic = topic;
  }

  get length() {
    return this.#rows.length;
  }

  /** @type {(time: number, row: Row | string) => void} */
  add(time, row) {
    this.#times.push(time);
    this.#rows.push(row);
  }

  /**
   * Of the last state that began at or before a time, or -1.
   * @param {number} time
   */
  indexAt(time) {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  /** @param {number} index */
  get(index) {
    if (index >= 0 && index < this.length && !this.#decoded.has(index))
      this.#decoded.set(index, decode(this.#topic, this.#rows[index]));
    return this.#decoded.get(index);
  }

  all() {
    return this.#rows.flatMap((_, index) => this.get(index) ?? []);
  }
}

export class History {
  /** @type {Partial<Record<Topic, Timeline<any>[]>>} by topic and id */
  #timelines = {};
  /** @type {Map<number, State<"move">>} by train: where it has got to since its last move */
  #glimpses = new Map();

  /** @type {Note[]} */
  notes = [];
  /** @type {Note[]} */
  violations = [];
  size = 0;
  edition = 0; // rises with every change

  clear() {
    this.#timelines = {};
    this.notes = [];
    this.violations = [];
    this.size = 0;
    ++this.edition;
  }

  /** @type {(rows: (Row | string)[], glimpses?: Row[]) => void} */
  add(rows, glimpses = []) {
    for (const row of rows) {
      const [topic, id, time] = skim(row);
      if (topic === "note" || topic === "violation") this.#addNote(decode(topic, row));
      else this.timeline(topic, id).add(time, row);
    }
    this.notes.sort((one, other) => one.time - other.time);
    this.#glimpses = new Map(glimpses.map((row) => [row[1], decode("move", row)]));
    this.size += rows.length;
    ++this.edition;
  }

  /** @param {Note} note */
  #addNote(note) {
    this.notes.push(note);
    if (note.kind === "violation") this.violations.push(note);
  }

  /**
   * @template {Topic} T
   * @param {T} topic
   * @param {number} id
   * @returns {Timeline<T>}
   */
  timeline(topic, id) {
    /** @type {Timeline<any>[]} */
    const byId = (this.#timelines[topic] ??= []);
    return (byId[id] ??= new Timeline(topic));
  }

  /**
   * @template {Topic} T
   * @param {T} topic
   * @param {number} id
   * @param {number} time
   */
  at(topic, id, time) {
    const timeline = this.timeline(topic, id);
    return timeline.get(timeline.indexAt(time));
  }

  /**
   * A train's moves from one time to another, each with the next if that is known.
   * @param {number} train
   * @param {number} from
   * @param {number} to
   */
  *legs(train, from = -Infinity, to = Infinity) {
    const moves = this.timeline("move", train);
    for (let index = Math.max(0, moves.indexAt(from)); ; ++index) {
      const move = moves.get(index);
      if (!move || move.time > to) return;
      yield { move, next: moves.get(index + 1) ?? this.#glimpses.get(train) };
    }
  }

  /** @type {(train: number, time: number) => Place | null} */
  place(train, time) {
    const [leg] = this.legs(train, time, time);
    return leg ? between(leg.move, leg.next, time) : null;
  }

  /** @type {(box: number, time: number) => string} */
  road(box, time) {
    return ROADS[this.at("road", box, time)?.state ?? 0];
  }

  /** @param {number} time */
  violationsBy(time) {
    return this.violations.filter((violation) => violation.time <= time);
  }

  /** @type {(node: number, time: number) => Health} */
  health(node, time) {
    const troubles = this.at("health", node, time)?.troubles ?? [];
    const silent = troubles.includes("silent");
    const faults = troubles.filter((trouble) => trouble !== "silent");
    const halted = faults.some((fault) => HALTING.includes(fault));
    const train = trainOfNode(node);
    const bits = (train < 0 ? this.at("box", node, time) : this.at("train", train, time))?.alarms ?? 0;
    const alarms = line.alarms.filter((_, bit) => bits & (1 << bit));
    return { silent, halted, down: silent || halted || faults.includes("partition"), faults, alarms };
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
