// Arithmetic that JavaScript lacks.

/** @type {(value: number, low: number, high: number) => number} */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

/** @type {(from: number, to: number, share: number) => number} */
export function lerp(from, to, share) {
  return from + (to - from) * share;
}
