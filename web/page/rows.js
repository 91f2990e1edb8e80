// The rows that web/history/rows.cpp writes. Each gives the state of one subject from its time on. An id of -1 means
// none, and a flag is 0 or 1.

/** @typedef {[topic: Topic, id: number, time: number, ...fields: unknown[]]} Row */

/**
 * @typedef {object} Move
 * @property {number[]} segments rear to front; empty off the line
 * @property {number} head in metres from the A end of the front segment
 * @property {number} heading 0 towards B
 * @property {number} speed
 * @property {number} odometer
 */

/**
 * @typedef {object} BoxStatus
 * @property {number} alarms as bits
 * @property {number} detected the way that its point lies
 * @property {number} lockedBy
 * @property {number} sensor a flag, or -1 if the box has no readings
 * @property {number} action the track whose direction is being changed
 * @property {number} mode of a level crossing
 * @property {[holder: number, direction: number, blocked: number, limit: number][]} tracks
 * @property {[train: number, text: string][]} remarks
 */

/**
 * @typedef {object} TrainStatus
 * @property {number} alarms as bits
 * @property {number} calls the stops that it has made
 * @property {string} activity
 * @property {number} waitsFor a train
 * @property {number} waitsAt a box
 * @property {[segment: number, box: number][]} reservations
 * @property {number[]} locks
 */

/**
 * @typedef {object} CabView
 * @property {number} go
 * @property {number} warning
 * @property {number} brake
 * @property {number} stopAt an odometer reading
 * @property {number} ceiling
 * @property {[odometer: number, speed: number, deceleration: number][]} targets
 */

/**
 * @typedef {object} Remark
 * @property {"meet" | "fault" | "recovery" | "alarm" | "violation"} kind
 * @property {string} rule
 * @property {string} text
 * @property {number[]} trains
 * @property {number[]} segments
 * @property {number[]} boxes
 */

/**
 * @typedef {object} Topics
 * @property {Move} move
 * @property {{way: number}} point
 * @property {{state: number}} road
 * @property {{direction: number}} direction
 * @property {{troubles: string[]}} health
 * @property {Remark} note
 * @property {Remark} violation
 * @property {BoxStatus} box
 * @property {TrainStatus} train
 * @property {CabView} cab
 */

/** @typedef {keyof Topics} Topic */

/**
 * @template {Topic} T
 * @typedef {Topics[T] & {time: number}} State
 */

/** @type {(keyof Remark)[]} */
const REMARK = ["kind", "rule", "text", "trains", "segments", "boxes"];

/** @type {{[T in Topic]: (keyof Topics[T])[]}} in the order in which they are written */
const FIELDS = {
  move: ["segments", "head", "heading", "speed", "odometer"],
  point: ["way"],
  road: ["state"],
  direction: ["direction"],
  health: ["troubles"],
  note: REMARK,
  violation: REMARK,
  box: ["alarms", "detected", "lockedBy", "sensor", "action", "mode", "tracks", "remarks"],
  train: ["alarms", "calls", "activity", "waitsFor", "waitsAt", "reservations", "locks"],
  cab: ["go", "warning", "brake", "stopAt", "ceiling", "targets"],
};

/**
 * Few of a recording's rows are ever looked at, so each stays JSON text until it is.
 * @type {(row: Row | string) => Row | [topic: Topic, id: number, time: number]}
 */
export function skim(row) {
  if (typeof row !== "string") return row;
  const id = row.indexOf(",") + 1;
  const time = row.indexOf(",", id) + 1;
  const topic = /** @type {Topic} */ (row.slice(2, id - 2));
  return [topic, Number(row.slice(id, time - 1)), Number(row.slice(time, row.indexOf(",", time)))];
}

/**
 * @template {Topic} T
 * @param {T} topic
 * @param {Row | string} row
 */
export function decode(topic, row) {
  const [, , time, ...values] = typeof row === "string" ? JSON.parse(row) : row;
  /** @type {any} */
  const state = { time };
  FIELDS[topic].forEach((field, i) => (state[field] = values[i]));
  return /** @type {State<T>} */ (state);
}
