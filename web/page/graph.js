// The time-distance graph.

import { find, menu, part } from "#dom.js";
import { clock, shortened } from "#format.js";
import { colourOf, line, onAxis } from "#line.js";
import { between } from "#motion.js";
import { clamp, lerp } from "#numbers.js";
import { Plot } from "#plot.js";
import { SYMBOLS } from "#signs.js";

/** @import { History, Note, View } from "#history.js" */
/** @import { Stroke } from "#plot.js" */

const HOUR = 3600;
const TIME_STEPS = [60, 120, 300, 600, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, 24 * HOUR];
const NOTE_STYLES = new Map([
  ["meet", { colour: "ink", size: 11 }],
  ["fault", { colour: "warn", size: 12 }],
  ["violation", { colour: "bad", size: 20 }],
]);

/** @type {[seconds: number, text: string][]} */
const SPANS = [
  [HOUR / 4, "15 min"],
  [HOUR, "1 hour"],
  [2 * HOUR, "2 hours"],
  [6 * HOUR, "6 hours"],
  [0, "whole run"],
];

/** About as long as a train takes over the line. */
function usualSpan() {
  const metres = line.axis[1] - line.axis[0];
  if (metres > 100_000) return 6 * HOUR;
  if (metres > 40_000) return 2 * HOUR;
  return metres > 10_000 ? HOUR : HOUR / 4;
}

/** @type {(plot: Plot, view: View, train: number) => Stroke} */
function runOf(plot, { history, end }, train) {
  /** @type {Stroke} */
  const stroke = [];
  let reached = NaN;
  for (const { move, next } of history.legs(train, ...plot.xRange)) {
    const [from, to] = [move.time, Math.max(move.time, next?.time ?? end)];
    const pieces = clamp(Math.ceil((plot.x(to) - plot.x(from)) / 4), 1, 8);
    for (let piece = 0; piece <= pieces; ++piece) {
      const time = lerp(from, to, piece / pieces);
      const place = between(move, next, time);
      const y = place ? plot.y(onAxis(place.segment, place.head)) : NaN;
      // A branch line has its own stretch of the axis, and only dots lead across to it.
      if (piece === 0 && !(Math.abs(y - reached) < 8)) stroke.push(null);
      if (place && (piece > 0 || stroke.at(-1) === null)) stroke.push([plot.x(time), y]);
      reached = y;
    }
  }
  return stroke;
}

/** @type {(stroke: Stroke) => Stroke} */
function leapsOf(stroke) {
  return stroke.flatMap((point, i) => (point ? [] : [null, stroke[i - 1] ?? null, stroke[i + 1] ?? null]));
}

/** @type {(history: History, note: Note) => number | undefined} */
function placeOf(history, { time, trains, segments, boxes }) {
  const place = trains.length > 0 ? history.place(trains[0], time + 0.01) : null;
  if (boxes.length > 0) return line.boxes[boxes[0]].axis;
  if (place) return onAxis(place.segment, place.head);
  return segments.length > 0 ? onAxis(segments[0], line.segments[segments[0]].length / 2) : undefined;
}

/** @type {(plot: Plot, letters: number) => void} */
function drawFrame(plot, letters) {
  for (const minor of [false, true]) {
    for (const { name, at } of line.marks.filter((mark) => mark.minor === minor)) {
      plot.horizontalRule(at, minor ? [2, 3] : []);
      const style = {
        colour: plot.colour(minor ? "faint" : "soft"),
        font: minor ? "italic 10px" : "11px",
        before: true,
      };
      plot.write(shortened(name, letters), plot.area.left - 6, plot.y(at), style);
    }
  }
  for (const time of plot.ticks(TIME_STEPS, 64)) plot.verticalRule(time, clock(time).slice(0, -3));
}

/** @type {(plot: Plot, train: number) => void} */
function drawTimetable(plot, train) {
  /** @type {[number, number][]} */
  const points = line.trains[train].timetable.map(([time, at]) => [plot.x(time), plot.y(at)]);
  plot.stroke(points, colourOf(train), 1, [5, 4]);
  for (const [x, y] of points) plot.mark("○", x, y, colourOf(train), 10);
}

/**
 * Names a train on its line, at the first of a few places that is free.
 * @type {(plot: Plot, train: number, stroke: Stroke) => void}
 */
function drawName(plot, train, stroke) {
  const { left, right } = plot.area;
  const seen = stroke.filter((point) => point !== null).filter(([x]) => x > left + 45 && x < right);
  const style = { colour: colourOf(train), font: "bold 11px", before: true };
  for (const share of seen.length > 0 ? [0.12, 0.3, 0.55, 0.8] : []) {
    const [x, y] = seen[Math.floor(share * seen.length)];
    if (plot.write(shortened(line.trains[train].name, 12), x - 7, y, style)) return;
  }
}

export class Graph {
  #canvas = find("graph", HTMLCanvasElement);
  #cursor = part("cursor");
  #span;
  #drawn = "";
  /** @type {Plot | undefined} */
  #plot;

  /**
   * @param {number} length of the run, if that is known
   * @param {(time: number) => void} seek
   */
  constructor(length, seek) {
    this.#span = menu("span", SPANS, length < 3 * usualSpan() ? 0 : usualSpan());
    part("planned-key").hidden = line.trains.every((train) => train.timetable.length === 0);
    this.#canvas.addEventListener("click", ({ offsetX }) => {
      if (!this.#plot || offsetX < this.#plot.area.left) return;
      const { area, xRange } = this.#plot;
      seek(lerp(...xRange, (offsetX - area.left) / (area.right - area.left)));
    });
  }

  /**
   * The window moves in strides, so that a replay seldom draws it again.
   * @type {(view: View) => [number, number]}
   */
  #window({ time, start, end }) {
    const span = Number(this.#span.value);
    if (span === 0) return [start, Math.max(start + 60, end + (end - start) / 100)];
    const stride = span / 8;
    const from = Math.max(start, (Math.floor(time / stride) - 7) * stride);
    return [from, from + span];
  }

  /** @param {View} view */
  draw(view) {
    const window = this.#window(view);
    const key = [window, view.history.edition, view.train, this.#canvas.clientWidth].join();
    if (key !== this.#drawn || !this.#plot) this.#plot = this.#paint(view, window);
    this.#drawn = key;
    this.#cursor.style.left = `${this.#plot.x(view.time)}px`;
  }

  /** @type {(view: View, window: [number, number]) => Plot} */
  #paint(view, window) {
    const letters = clamp(
      Math.max(...line.marks.map((mark) => mark.name.length)),
      2,
      this.#canvas.clientWidth < 500 ? 11 : 20,
    );
    const height = clamp(line.marks.length * 13 + 60, 300, 720);
    const plot = new Plot(this.#canvas, { height, left: 6 * letters + 14, x: window, y: line.axis });
    drawFrame(plot, letters);

    const strokes = line.trains.map((_, train) => runOf(plot, view, train));
    const crowded = strokes.filter((stroke) => stroke.some(Boolean)).length > 16;
    strokes.forEach((stroke, train) => {
      drawTimetable(plot, train);
      plot.stroke(leapsOf(stroke), colourOf(train), 1, [1, 4]);
      plot.stroke(stroke, colourOf(train), train === view.train ? 3 : crowded ? 1 : 1.6);
    });
    for (const note of view.history.notes) {
      const style = NOTE_STYLES.get(note.kind);
      if (!style || note.time < window[0] || note.time > window[1]) continue;
      if (note.kind === "meet" && crowded && !note.trains.includes(view.train)) continue;
      const at = placeOf(view.history, note);
      if (at !== undefined)
        plot.mark(SYMBOLS[note.kind], plot.x(note.time), plot.y(at), plot.colour(style.colour), style.size);
    }
    if (view.train >= 0) drawName(plot, view.train, strokes[view.train]);
    strokes.forEach((stroke, train) => train !== view.train && drawName(plot, train, stroke));
    return plot;
  }
}
