// One train's speed against its permitted speed, over the way that it has run.

import { find, menu } from "#dom.js";
import { kmh, shortened } from "#format.js";
import { colourOf, line } from "#line.js";
import { between, permittedSpeed } from "#motion.js";
import { clamp, lerp } from "#numbers.js";
import { Plot } from "#plot.js";

/** @import { View } from "#history.js" */
/** @import { Stroke } from "#plot.js" */

const DISTANCE_STEPS = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000];

/** @type {[metres: number, text: string][]} */
const REACHES = [
  [2000, "2 km"],
  [5000, "5 km"],
  [10_000, "10 km"],
  [0, "whole run"],
];

/** @type {(plot: Plot, view: View) => {actual: Stroke, permitted: Stroke}} */
function curvesOf(plot, { history, train }) {
  /** @type {{actual: Stroke, permitted: Stroke}} */
  const curves = { actual: [], permitted: [] };
  const [left, right] = plot.xRange;
  for (const { move, next } of history.legs(train)) {
    if (!next || next.odometer === move.odometer || next.odometer < left || move.odometer > right) continue;
    const pieces = clamp(Math.ceil((plot.x(next.odometer) - plot.x(move.odometer)) / 1.5), 1, 1000);
    for (let piece = 0; piece <= pieces; ++piece) {
      const time = lerp(move.time, next.time, piece / pieces);
      const place = between(move, next, time);
      const cab = history.at("cab", train, time);
      curves.actual.push(place && [plot.x(place.odometer), plot.y(place.speed)]);
      curves.permitted.push(
        place && cab ? [plot.x(place.odometer), plot.y(permittedSpeed(cab, place.odometer))] : null,
      );
    }
  }
  return curves;
}

/**
 * The curve that lies before the train, where the history ends.
 * @type {(plot: Plot, view: View) => Stroke}
 */
function curveAhead(plot, { history, train, end }) {
  const place = history.place(train, end);
  const cab = history.at("cab", train, end);
  if (!place || !cab) return [];
  const reach = Math.min(cab.stopAt, plot.xRange[1]) - place.odometer;
  return Array.from({ length: reach > 0 ? 301 : 0 }, (_, i) => {
    const odometer = place.odometer + (reach * i) / 300;
    return [plot.x(odometer), plot.y(permittedSpeed(cab, odometer))];
  });
}

/**
 * The odometer readings to show: `reach` metres about the train or, if that is 0, its whole run.
 * @type {(view: View, reach: number) => [from: number, to: number]}
 */
function stretchOf({ history, train, time, end }, reach) {
  const first = history.timeline("move", train).get(0)?.odometer ?? 0;
  /** @param {number} when */
  const odometerAt = (when) =>
    (history.place(train, when) ?? history.at("move", train, when))?.odometer ?? first;
  if (reach === 0) return [first, Math.max(first + 500, odometerAt(end))];
  const from = Math.max(first, odometerAt(time) - 0.6 * reach);
  return [from, from + reach];
}

/** @type {(plot: Plot, top: number) => void} */
function drawFrame(plot, top) {
  const step = (kmh(top) > 100 ? 40 : kmh(top) > 50 ? 20 : 10) / 3.6;
  const style = { colour: plot.colour("faint"), before: true };
  for (let speed = 0; speed < top; speed += step) {
    plot.horizontalRule(speed);
    plot.write(`${kmh(speed)} km/h`, plot.area.left - 6, plot.y(speed), style);
  }
  for (const metres of plot.ticks(DISTANCE_STEPS, 70)) plot.verticalRule(metres, `${metres / 1000} km`);
}

/** @type {(plot: Plot, view: View) => void} */
function markEmergencies(plot, { history, train }) {
  const cabs = history.timeline("cab", train).all();
  for (const { time } of cabs.filter((cab, i) => cab.brake && !cabs[i - 1]?.brake)) {
    const place = history.place(train, time);
    if (place && place.speed > 0)
      plot.mark("✕", plot.x(place.odometer), plot.y(place.speed), plot.colour("bad"), 14);
  }
}

/** @type {(plot: Plot, view: View) => void} */
function markTrain(plot, { history, train, time }) {
  const place = history.place(train, time);
  if (!place) return;
  const [x, y] = [plot.x(place.odometer), plot.y(place.speed)];
  const colour = colourOf(train);
  plot.mark("●", x, y, colour, 14);
  plot.write(shortened(line.trains[train].name, 16), x, y + (y > 60 ? -14 : 16), {
    colour,
    font: "bold 11px",
  });
}

export class Curve {
  #canvas = find("curve", HTMLCanvasElement);
  #reach = menu("reach", REACHES, line.axis[1] - line.axis[0] > 5000 ? 10_000 : 5000);

  /** @param {View} view */
  draw(view) {
    const { history, train } = view;
    const moves = history.timeline("move", train).all();
    const top = 1.15 * moves.reduce((most, { speed }) => Math.max(most, speed), line.trains[train].topSpeed);
    const x = stretchOf(view, Number(this.#reach.value));
    const plot = new Plot(this.#canvas, { height: 160, left: 56, x, y: [top, 0] });
    drawFrame(plot, top);

    const { actual, permitted } = curvesOf(plot, view);
    plot.stroke(actual, colourOf(train), 2.5);
    plot.stroke([...permitted, null, ...curveAhead(plot, view)], plot.colour("ink"), 1.2, [5, 4]);
    markEmergencies(plot, view);
    markTrain(plot, view);
  }
}
