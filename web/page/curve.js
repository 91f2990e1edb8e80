// One train's speed against its permitted speed, over the way that it has run.

import { clamp, find, kmh, menu, shortened } from "#dom.js";
import { between, fieldsOf, permittedSpeed } from "#history.js";
import { colourOf, line } from "#line.js";
import { Plot } from "#plot.js";

/** @import { View } from "#history.js" */
/** @import { Stroke } from "#graph.js" */

const DISTANCE_STEPS = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000];

/** @type {(plot: Plot, view: View) => {actual: Stroke, permitted: Stroke}} */
function curvesOf(plot, { history, train }) {
  /** @type {{actual: Stroke, permitted: Stroke}} */
  const curves = { actual: [], permitted: [] };
  history.rows("move", train).forEach((move, i) => {
    const next = history.moveAfter(train, i);
    if (!next || next[7] === move[7] || next[7] < plot.xRange[0] || move[7] > plot.xRange[1]) return;
    const pieces = clamp(Math.ceil((plot.x(next[7]) - plot.x(move[7])) / 1.5), 1, 1000);
    for (let piece = 0; piece <= pieces; ++piece) {
      const time = move[2] + ((next[2] - move[2]) * piece) / pieces;
      const place = between(move, next, time);
      const cab = history.at("cab", train, time);
      curves.actual.push(place && [plot.x(place.odometer), plot.y(place.speed)]);
      curves.permitted.push(
        place && cab ? [plot.x(place.odometer), plot.y(permittedSpeed(cab, place.odometer))] : null,
      );
    }
  });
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
  const reach = Math.min(cab[3], plot.xRange[1]) - place.odometer;
  return Array.from({ length: reach > 0 ? 301 : 0 }, (_, i) => {
    const odometer = place.odometer + (reach * i) / 300;
    return [plot.x(odometer), plot.y(permittedSpeed(cab, odometer))];
  });
}

export class Curve {
  #canvas = find("curve", HTMLCanvasElement);
  #reach = menu(
    "reach",
    [
      [2000, "2 km"],
      [10_000, "10 km"],
      [0, "whole run"],
    ],
    10_000,
  );

  /** @param {View} view */
  draw(view) {
    const { history, train, time, end } = view;
    const moves = history.rows("move", train);
    const place = history.place(train, time);
    const [first, last] = [moves[0]?.[7] ?? 0, history.place(train, end)?.odometer ?? moves.at(-1)?.[7] ?? 0];
    const reach = Number(this.#reach.value) || Math.max(500, last - first);
    const here = place?.odometer ?? (time > (moves[0]?.[2] ?? 0) ? last : first);
    const from = Number(this.#reach.value) ? Math.max(first, here - 0.6 * reach) : first;
    const top = 1.15 * moves.reduce((most, move) => Math.max(most, move[6]), line.trains[train].topSpeed);

    const plot = new Plot(this.#canvas, { height: 160, left: 56, x: [from, from + reach], y: [top, 0] });
    const step = (kmh(top) > 100 ? 40 : kmh(top) > 50 ? 20 : 10) / 3.6;
    for (let speed = 0; speed < top; speed += step) {
      plot.horizontalRule(speed);
      plot.write(`${kmh(speed)} km/h`, plot.area.left - 6, plot.y(speed), {
        colour: plot.colour("faint"),
        before: true,
      });
    }
    for (const metres of plot.ticks(DISTANCE_STEPS, 70)) plot.verticalRule(metres, `${metres / 1000} km`);

    const { actual, permitted } = curvesOf(plot, view);
    plot.stroke(actual, colourOf(train), 2.5);
    plot.stroke([...permitted, null, ...curveAhead(plot, view)], plot.colour("ink"), 1.2, [5, 4]);
    this.#markEmergencies(plot, view);
    if (!place) return;
    const [x, y] = [plot.x(place.odometer), plot.y(place.speed)];
    plot.mark("●", x, y, colourOf(train), 14);
    plot.write(shortened(line.trains[train].name, 16), x, y + (y > 60 ? -14 : 16), {
      colour: colourOf(train),
      font: "bold 11px",
    });
  }

  /** @type {(plot: Plot, view: View) => void} */
  #markEmergencies(plot, { history, train }) {
    history.rows("cab", train).forEach((row, i, rows) => {
      const applied = fieldsOf(row)[2] && (i === 0 || !fieldsOf(rows[i - 1])[2]);
      const place = applied ? history.place(train, row[2]) : null;
      if (place && place.speed > 0)
        plot.mark("✕", plot.x(place.odometer), plot.y(place.speed), plot.colour("bad"), 14);
    });
  }
}
