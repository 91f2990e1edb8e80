// Brings the track diagram to life. web/diagram/diagram.cpp has laid it out; this only marks it and places trains.

import { part, setAttribute, svg } from "#dom.js";
import { shortened } from "#format.js";
import { line } from "#line.js";
import { padlock, paint, showTrouble, widthOf } from "#signs.js";
import { Tags } from "#tags.js";

/** @import { View } from "#history.js" */
/** @import { Piece } from "#tags.js" */
/** @typedef {{group: SVGElement, pieces: Piece[], holder: SVGElement}} DrawnSegment */

const DIRECTIONS = ["none", "ab", "ba", "both"];

/** @type {(element: Element, name: string) => number[]} */
function numbersIn(element, name) {
  return (element.getAttribute(name) ?? "").trim().split(/[ ,]/).map(Number);
}

/** @type {(rail: Element) => Piece} */
function verticesOf(rail) {
  const points = numbersIn(rail, "points");
  return numbersIn(rail, "data-metres").map((metres, i) => ({
    metres,
    x: points[2 * i],
    y: points[2 * i + 1],
  }));
}

/**
 * What each of a segment's boxes has on record for it.
 * @type {(view: View, segment: number) => {holder: number, blocked: boolean}[]}
 */
function recordsOf({ history, time }, segment) {
  const keepers = line.segments[segment].ends.filter((box) => line.boxes[box].kind !== "buffer");
  return keepers.map((box) => {
    const { a, b } = line.boxes[box];
    const track = history.at("box", box, time)?.tracks[[...a, ...b].indexOf(segment)];
    const [holder, , blocked] = track ?? [-1, 0, 0];
    return { holder, blocked: Boolean(blocked) };
  });
}

/** @param {string} text */
function oval(text) {
  if (!text) return [];
  const width = 0.86 * widthOf(text) + 10;
  return [svg("rect", { x: -width / 2, y: -6.5, width, height: 13, rx: 6.5 }), svg("text", {}, text)];
}

export class Panel {
  #host = part("panel");
  #width = 0;
  /** @type {DrawnSegment[]} */
  #segments = [];
  /** @type {SVGElement[]} */
  #boxes = [];
  #marks = svg("g");
  #tags = new Tags([], 0);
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
      if (line.boxes[box].kind !== "crossing") group.lastElementChild?.append(padlock());
      group.lastElementChild?.append(svg("g", { class: "badge" }));
    });
    this.#tags = new Tags(
      this.#segments.map(({ pieces }) => pieces),
      this.#width,
    );
    this.#marks = svg("g");
    this.#marked = 0;
    diagram.querySelector(".box")?.before(holders);
    diagram.prepend(this.#marks);
    diagram.append(this.#tags.layer);
  }

  /** @param {View} view */
  draw(view) {
    const places = line.trains.map((_, train) => view.history.place(train, view.time));
    const occupants = new Map(
      places.flatMap((place, train) => place?.segments.map((segment) => [segment, train]) ?? []),
    );
    this.#segments.forEach((_, segment) => this.#drawSegment(view, segment, occupants.get(segment) ?? -1));
    this.#boxes.forEach((_, box) => this.#drawBox(view, box));
    this.#drawViolations(view);
    this.#tags.draw(view, places);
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
    const { direction } = view.history.at("direction", segment, view.time) ?? line.segments[segment];
    setAttribute(group, "data-direction", DIRECTIONS[direction]);

    const text =
      train >= 0 && train !== occupant ? shortened(line.trains[train].name, 8) : blocked ? "blocked" : "";
    paint(holder, train);
    if (holder.textContent !== text) holder.replaceChildren(...oval(text));
  }

  /** @type {(view: View, box: number) => void} */
  #drawBox({ history, time, node }, box) {
    const group = this.#boxes[box];
    const { kind } = line.boxes[box];
    const lockedBy = history.at("box", box, time)?.lockedBy ?? -1;
    group.classList.toggle("locked", lockedBy >= 0);
    group.classList.toggle("chosen", node === box);
    paint(group, lockedBy);
    if (kind === "point") setAttribute(group, "data-lies", history.at("point", box, time)?.way ?? 0);
    if (kind === "crossing") setAttribute(group, "data-road", history.road(box, time));
    const badge = group.querySelector(".badge");
    if (badge) showTrouble(badge, history.health(box, time));
  }

  /** @param {View} view */
  #drawViolations({ history, time }) {
    const violations = history.violationsBy(time);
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
}
