// The trains on the diagram. Each is a pointed tag with its name and its speed.

import { setAttribute, setText, svg } from "#dom.js";
import { kmh, shortened } from "#format.js";
import { line, nodeOfTrain } from "#line.js";
import { clamp, lerp } from "#numbers.js";
import { paint, showTrouble, widthOf } from "#signs.js";

/** @import { View } from "#history.js" */
/** @import { Place } from "#motion.js" */
/** @typedef {{x: number, y: number, metres: number}} Vertex */
/** @typedef {Vertex[]} Piece as much of a segment as lies in one row, from A to B */
/** @typedef {{train: number, place: Place, y: number, left: number, width: number}} Tag */

const NAME_LETTERS = 10;
const NOSE = 8;

/** @type {(piece: Piece, metres: number) => number} */
function xAt(piece, metres) {
  const found = piece.findIndex((vertex) => vertex.metres >= metres);
  if (found < 0) return piece[piece.length - 1].x;
  if (found === 0) return piece[0].x;
  const [from, to] = [piece[found - 1], piece[found]];
  return lerp(from.x, to.x, (metres - from.metres) / (to.metres - from.metres));
}

/**
 * A tag stays on the level part of its own segment, so that it is never taken for a train on another track.
 * Its nose is at the train's front, except at first, when it creeps until the train has caught up.
 * @type {(piece: Piece, place: Place, width: number) => {left: number, y: number}}
 */
function tagPlace(piece, { head, heading }, width) {
  const level = piece.filter(({ y }, i) => piece[i - 1]?.y === y || piece[i + 1]?.y === y);
  const [first, last] = [level[0] ?? piece[0], level.at(-1) ?? piece[0]];
  const room = last.x - first.x;
  const x = xAt(piece, head);
  const run = clamp(heading === 0 ? x - first.x : last.x - x, 0, room);
  const tail = room < width ? (room - width) / 2 : Math.min(room - width, Math.max(run - width, run / 4));
  return { left: heading === 0 ? first.x + tail : last.x - tail - width, y: first.y };
}

/**
 * Trains that have come too close must both still show.
 * @param {Tag[]} tags
 */
function keepApart(tags) {
  /** @type {(one: Tag, other: Tag) => boolean} */
  const overlap = (one, other) =>
    one.y === other.y &&
    one.left < other.left + other.width - NOSE &&
    other.left < one.left + one.width - NOSE;
  tags.forEach((tag, index) => {
    if (tags.slice(0, index).some((other) => overlap(tag, other))) tag.y -= 19;
  });
}

/** @type {(width: number, toB: boolean) => string} */
function outline(width, toB) {
  return toB
    ? `M0-9H${width - NOSE}L${width} 0 ${width - NOSE} 9H0Z`
    : `M${width}-9H${NOSE}L0 0 ${NOSE} 9H${width}Z`;
}

export class Tags {
  layer = svg("g");
  #pieces;
  #width;
  /** @type {Map<number, SVGElement>} by train */
  #groups = new Map();

  /**
   * @param {Piece[][]} pieces by segment
   * @param {number} width of the diagram
   */
  constructor(pieces, width) {
    this.#pieces = pieces;
    this.#width = width;
  }

  /**
   * @param {View} view
   * @param {(Place | null)[]} places by train
   */
  draw(view, places) {
    const tags = places.flatMap((place, train) => (place ? this.#tagFor(train, place) : []));
    keepApart(tags);
    for (const tag of tags) this.#drawTag(view, tag);
    for (const [train, group] of this.#groups) {
      if (places[train]) continue;
      group.remove();
      this.#groups.delete(train);
    }
  }

  /** @type {(train: number, place: Place) => Tag} */
  #tagFor(train, place) {
    const pieces = this.#pieces[place.segment];
    const piece =
      pieces.find((vertices) => vertices[vertices.length - 1].metres >= place.head) ??
      pieces[pieces.length - 1];

    const { name, topSpeed } = line.trains[train];
    const width = widthOf(`${shortened(name, NAME_LETTERS)} ${kmh(topSpeed)}`) + NOSE + 5;
    const { left, y } = tagPlace(piece, place, width);
    return { train, place, y, left: clamp(left, 1, this.#width - width - 1), width };
  }

  /** @type {(view: View, tag: Tag) => void} */
  #drawTag({ history, time, node }, { train, place, y, left, width }) {
    const group = this.#groups.get(train) ?? this.#addGroup(train);
    const [, shape, text, badge] = group.children;
    const toB = place.heading === 0;
    const health = history.health(nodeOfTrain(train), time);
    setAttribute(group, "transform", `translate(${left.toFixed(1)} ${y.toFixed(1)})`);
    setAttribute(shape, "d", outline(width, toB));
    setAttribute(text, "x", width / 2 + (toB ? -2 : 2));
    setText(text.children[0], ` ${kmh(place.speed)}`);
    setAttribute(badge, "transform", `translate(${toB ? -6 : width + 6} 0)`);
    showTrouble(badge, health);
    group.classList.toggle("down", health.down);
    group.classList.toggle("chosen", node === nodeOfTrain(train));
  }

  /** @param {number} train */
  #addGroup(train) {
    const { name } = line.trains[train];
    const group = svg(
      "g",
      { class: "train", "data-node": nodeOfTrain(train) },
      svg("title", {}, name),
      svg("path"),
      svg("text", {}, shortened(name, NAME_LETTERS), svg("tspan", { class: "speed" })),
      svg("g", { class: "badge" }),
    );
    paint(group, train);
    this.#groups.set(train, group);
    return this.layer.appendChild(group);
  }
}
