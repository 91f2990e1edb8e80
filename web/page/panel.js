// Brings the track diagram to life. web/diagram.cpp has laid it out; this only marks it and places trains.

import { clamp, kmh, part, setAttribute, setText, shortened, svg } from "#dom.js";
import { colourOf, line, nodeOfTrain } from "#line.js";

/** @import { History, Place, View } from "#history.js" */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {Point & {metres: number}} Vertex */
/** @typedef {{group: SVGElement, pieces: Vertex[][], holder: SVGElement}} DrawnSegment */
/** @typedef {{train: number, place: Place, y: number, left: number, width: number}} Tag */

const DIRECTIONS = ["none", "ab", "ba", "both"];
const ROADS = ["open", "warning", "closed"];
const PADLOCK = "M-5.5-2H5.5V6H-5.5ZM-4-2V-5A4 4 0 0 1 4-5V-2H2.2V-5A2.2 2.2 0 0 0-2.2-5V-2Z";
const LETTER = 6.4; // of a tag, in pixels
const NOSE = 8;

/** @type {(element: Element, name: string) => number[]} */
function numbersIn(element, name) {
  return (element.getAttribute(name) ?? "").trim().split(/[ ,]/).map(Number);
}

/** @type {(rail: Element) => Vertex[]} */
function verticesOf(rail) {
  const points = numbersIn(rail, "points");
  return numbersIn(rail, "data-metres").map((metres, i) => ({
    metres,
    x: points[2 * i],
    y: points[2 * i + 1],
  }));
}

/** @type {(piece: Vertex[], metres: number) => Point} */
function pointAt(piece, metres) {
  const found = piece.findIndex((vertex) => vertex.metres >= metres);
  if (found <= 0) return piece.at(found) ?? piece[0];
  const [from, to] = [piece[found - 1], piece[found]];
  const share = (metres - from.metres) / (to.metres - from.metres);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

/** @param {string} text */
function widthOf(text) {
  return [...text].reduce((sum, letter) => sum + (letter >= "\u3000" ? 2 : 1) * LETTER, 0);
}

/** @type {(badge: Element, health: ReturnType<History["health"]>) => void} */
function showTrouble(badge, { down, faults, alarms }) {
  const trouble = down ? "down" : faults.length + alarms.length > 0 ? "fault" : "";
  if (trouble === (badge.getAttribute("data-trouble") ?? "")) return;
  badge.setAttribute("data-trouble", trouble);
  badge.replaceChildren();
  if (trouble === "down") badge.append(svg("path", { d: "M-7-7H7V7H-7Z" }), svg("text", {}, "✕"));
  if (trouble === "fault") badge.append(svg("path", { d: "M0-9 9 7H-9Z" }), svg("text", { y: 1 }, "!"));
}

/** @type {(element: SVGElement, train: number) => void} */
function paint(element, train) {
  setAttribute(element, "style", train < 0 ? "" : `--train: ${colourOf(train)}`);
}

/**
 * What each of a segment's boxes has on record for it.
 * @type {(view: View, segment: number) => {holder: number, blocked: boolean}[]}
 */
function recordsOf({ history, time }, segment) {
  const keepers = line.segments[segment].ends.filter((box) => line.boxes[box].kind !== "buffer");
  return keepers.map((box) => {
    const { a, b } = line.boxes[box];
    const track = history.at("box", box, time)?.[6][[...a, ...b].indexOf(segment)];
    return { holder: track?.[0] ?? -1, blocked: Boolean(track?.[2]) };
  });
}

/**
 * A tag stays on the level part of its own segment, so that it is never taken for a train on another track.
 * Its nose is at the train's front, except at first, when it creeps until the train has caught up.
 * @type {(piece: Vertex[], place: Place, width: number) => {left: number, y: number}}
 */
function tagPlace(piece, { head, heading }, width) {
  const level = piece.filter(({ y }, i) => piece[i - 1]?.y === y || piece[i + 1]?.y === y);
  const [first, last] = [level[0] ?? piece[0], level.at(-1) ?? piece[0]];
  const room = last.x - first.x;
  const { x } = pointAt(piece, head);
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

export class Panel {
  #host = part("panel");
  #width = 0;
  /** @type {DrawnSegment[]} */
  #segments = [];
  /** @type {SVGElement[]} */
  #boxes = [];
  /** @type {Map<number, SVGElement>} */
  #trains = new Map();
  #marks = svg("g");
  #tags = svg("g");
  #marked = 0;

  /** Takes the layout that needs the least scaling to fit. */
  fit() {
    /** @param {HTMLTemplateElement} template */
    const misfit = (template) => {
      const scale = this.#host.clientWidth / Number(template.dataset.width);
      return scale >= 1 ? scale : 1 / scale ** 2;
    };
    const [best] = [...document.querySelectorAll("template")].sort(
      (one, other) => misfit(one) - misfit(other),
    );
    if (Number(best.dataset.width) === this.#width) return;
    this.#width = Number(best.dataset.width);
    this.#host.replaceChildren(best.content.cloneNode(true));
    this.#adopt(/** @type {SVGElement} */ (this.#host.firstElementChild));
  }

  /** @param {SVGElement} diagram */
  #adopt(diagram) {
    const holders = svg("g");
    this.#segments = [...diagram.querySelectorAll("g")]
      .filter((group) => group.matches(".segment"))
      .map((group) => ({
        group,
        pieces: [...group.querySelectorAll(".rail")].map(verticesOf),
        holder: holders.appendChild(
          svg("g", { class: "holder", transform: `translate(${group.dataset.clear})` }),
        ),
      }));
    this.#boxes = [...diagram.querySelectorAll("g")].filter((group) => group.matches(".box"));
    this.#boxes.forEach((group, box) => {
      if (line.boxes[box].kind === "buffer") return;
      group.dataset.node = String(box);
      for (const spot of group.querySelectorAll(".spot"))
        spot.append(svg("circle", { class: "target", r: 12 }));
      if (line.boxes[box].kind !== "crossing")
        group.lastElementChild?.append(svg("path", { class: "padlock", d: PADLOCK }));
      group.lastElementChild?.append(svg("g", { class: "badge" }));
    });
    this.#trains.clear();
    this.#tags = svg("g");
    this.#marks = svg("g");
    this.#marked = 0;
    diagram.querySelector(".box")?.before(holders);
    diagram.prepend(this.#marks);
    diagram.append(this.#tags);
  }

  /** @param {View} view */
  draw(view) {
    const tags = line.trains.flatMap((_, train) => this.#tagFor(view, train) ?? []);
    keepApart(tags);
    const occupants = new Map(
      tags.flatMap(({ train, place }) => place.segments.map((segment) => [segment, train])),
    );
    this.#segments.forEach((_, segment) => this.#drawSegment(view, segment, occupants.get(segment) ?? -1));
    this.#boxes.forEach((_, box) => this.#drawBox(view, box));
    this.#drawViolations(view);

    for (const tag of tags) this.#drawTrain(view, tag);
    for (const [train, group] of this.#trains) {
      if (tags.some((tag) => tag.train === train)) continue;
      group.remove();
      this.#trains.delete(train);
    }
  }

  /** @type {(view: View, segment: number, occupant: number) => void} */
  #drawSegment(view, segment, occupant) {
    const { group, holder } = this.#segments[segment];
    const records = recordsOf(view, segment);
    const train = records.find((record) => record.holder >= 0)?.holder ?? -1;
    const blocked = records.some((record) => record.blocked);
    const classes = ["segment"];
    if (train >= 0) classes.push("reserved");
    if (train >= 0 && records.some((record) => record.holder !== train)) classes.push("partly");
    if (blocked) classes.push("blocked");
    setAttribute(group, "class", classes.join(" "));
    paint(group, train);
    const [direction] = view.history.at("direction", segment, view.time) ?? [
      line.segments[segment].direction,
    ];
    setAttribute(group, "data-direction", DIRECTIONS[direction]);

    const text =
      train >= 0 && train !== occupant ? shortened(line.trains[train].name, 8) : blocked ? "blocked" : "";
    paint(holder, train);
    if (holder.textContent === text) return;
    const width = 0.86 * widthOf(text) + 10;
    holder.replaceChildren();
    if (text)
      holder.append(
        svg("rect", { x: -width / 2, y: -6.5, width, height: 13, rx: 6.5 }),
        svg("text", {}, text),
      );
  }

  /** @type {(view: View, box: number) => void} */
  #drawBox({ history, time, node }, box) {
    const group = this.#boxes[box];
    const { kind } = line.boxes[box];
    const lockedBy = history.at("box", box, time)?.[2] ?? -1;
    group.classList.toggle("locked", lockedBy >= 0);
    group.classList.toggle("chosen", node === box);
    paint(group, lockedBy);
    if (kind === "point") setAttribute(group, "data-lies", history.at("point", box, time)?.[0] ?? 0);
    if (kind === "crossing") setAttribute(group, "data-road", ROADS[history.at("road", box, time)?.[0] ?? 0]);
    const badge = group.querySelector(".badge");
    if (badge) showTrouble(badge, history.health(box, time));
  }

  /** @param {View} view */
  #drawViolations({ history, time }) {
    const violations = history.violations.filter((violation) => violation.time <= time);
    if (violations.length === this.#marked) return;
    this.#marked = violations.length;
    this.#marks.replaceChildren();
    for (const segment of new Set(violations.flatMap((violation) => violation.segments))) {
      for (const piece of this.#segments[segment].pieces) {
        this.#marks.append(
          svg("polyline", { class: "marked", points: piece.map(({ x, y }) => `${x},${y}`).join(" ") }),
        );
      }
    }
    for (const box of new Set(violations.flatMap((violation) => violation.boxes))) {
      const transform = this.#boxes[box].querySelector(".spot")?.getAttribute("transform") ?? "";
      this.#marks.append(svg("circle", { class: "marked", r: 14, transform }));
    }
  }

  /** @type {(view: View, train: number) => Tag | null} */
  #tagFor({ history, time }, train) {
    const place = history.place(train, time);
    if (!place) return null;
    const { pieces } = this.#segments[place.segment];
    const piece =
      pieces.find((vertices) => vertices[vertices.length - 1].metres >= place.head) ??
      pieces[pieces.length - 1];

    const { name, topSpeed } = line.trains[train];
    const width = widthOf(`${shortened(name, 10)} ${kmh(topSpeed)}`) + NOSE + 5;
    const { left, y } = tagPlace(piece, place, width);
    return { train, place, y, left: clamp(left, 1, this.#width - width - 1), width };
  }

  /** @type {(view: View, tag: Tag) => void} */
  #drawTrain({ history, time, node }, { train, place, y, left, width }) {
    const group = this.#trains.get(train) ?? this.#addTrain(train);
    const [, shape, text, badge] = group.children;
    const toB = place.heading === 0;
    const health = history.health(nodeOfTrain(train), time);
    setAttribute(group, "transform", `translate(${left.toFixed(1)} ${y.toFixed(1)})`);
    setAttribute(
      shape,
      "d",
      toB
        ? `M0-9H${width - NOSE}L${width} 0 ${width - NOSE} 9H0Z`
        : `M${width}-9H${NOSE}L0 0 ${NOSE} 9H${width}Z`,
    );
    setAttribute(text, "x", width / 2 + (toB ? -2 : 2));
    setText(text.children[0], ` ${kmh(place.speed)}`);
    setAttribute(badge, "transform", `translate(${toB ? -6 : width + 6} 0)`);
    showTrouble(badge, health);
    group.classList.toggle("down", health.down);
    group.classList.toggle("chosen", node === nodeOfTrain(train));
  }

  /** @param {number} train */
  #addTrain(train) {
    const { name } = line.trains[train];
    const group = svg(
      "g",
      { class: "train", "data-node": nodeOfTrain(train) },
      svg("title", {}, name),
      svg("path"),
      svg("text", {}, shortened(name, 10), svg("tspan", { class: "speed" })),
      svg("g", { class: "badge" }),
    );
    paint(group, train);
    this.#trains.set(train, group);
    return this.#tags.appendChild(group);
  }
}
