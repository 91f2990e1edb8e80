// Times, speeds and names as the page writes them.

import { line } from "#line.js";

const DAY = 86_400;

/**
 * A deployed line shows the time of day. In a simulation the hours go on past 24.
 * @param {number} time in seconds
 */
export function clock(time) {
  const seconds = line.deployed ? time % DAY : time;
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((value) => String(Math.floor(value)).padStart(2, "0")).join(":");
}

/** @param {number} metresPerSecond */
export function kmh(metresPerSecond) {
  return Math.round(metresPerSecond * 3.6);
}

/** @type {(text: string, letters: number) => string} */
export function shortened(text, letters) {
  const all = [...text];
  return all.length <= letters ? text : `${all.slice(0, letters - 1).join("")}…`;
}
