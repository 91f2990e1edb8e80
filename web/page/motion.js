// What lies between the rows: where a train is, and how fast it may go.

import { line } from "#line.js";
import { clamp, lerp } from "#numbers.js";

/** @import { CabView, Move, State } from "#rows.js" */
/** @typedef {Move & {segment: number}} Place the segment is that of the front */

/**
 * Where a train is between two moves, whose acceleration is constant.
 * @type {(from: State<"move">, to: State<"move"> | undefined, time: number) => Place | null}
 */
export function between(from, to, time) {
  const { segments, heading } = from;
  if (segments.length === 0) return null;
  const segment = segments[segments.length - 1];
  const { speed, run } = to && to.time > from.time ? progress(from, to, time) : { speed: from.speed, run: 0 };
  const head = clamp(heading === 0 ? from.head + run : from.head - run, 0, line.segments[segment].length);
  return { segments, segment, head, heading, speed, odometer: from.odometer + run };
}

/** @type {(from: State<"move">, to: State<"move">, time: number) => {speed: number, run: number}} */
function progress(from, to, time) {
  const share = Math.min(1, (time - from.time) / (to.time - from.time));
  const speed = lerp(from.speed, to.speed, share);
  if (from.speed + to.speed === 0) return { speed, run: 0 };
  return {
    speed,
    run: ((to.odometer - from.odometer) * share * (from.speed + speed)) / (from.speed + to.speed),
  };
}

/** @type {(cab: CabView, odometer: number) => number} */
export function permittedSpeed({ ceiling, targets }, odometer) {
  let squared = ceiling ** 2;
  for (const [at, speed, deceleration] of targets) {
    squared = Math.min(squared, speed ** 2 + 2 * deceleration * Math.max(0, at - odometer));
  }
  return Math.sqrt(squared);
}
