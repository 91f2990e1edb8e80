// The clock, the verdict, and the controls for time and for faults.

import { clock, find, html, menu, part, setAttribute, setChildren, setText } from "#dom.js";
import { line, nodeOfTrain, subjectOf } from "#line.js";
import { Live } from "#source.js";

/** @import { Replay } from "#source.js" */

const STEP_S = 5;
const SPEEDS = [0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 1000];

/**
 * A violation stands, but good news counts only while it is fresh and covers every node.
 * @type {(source: Live) => [style: string, text: string]}
 */
function verdictOf(source) {
  const { verdict, history, end, ended } = source;
  if (verdict !== "unsafe" && source.staleFor()) return ["stale", "stale"];
  if (verdict === "unknown") return [verdict, ended ? "interrupted" : "connecting"];
  if (verdict !== "ok") return [verdict, verdict];
  const nodes = Array.from({ length: nodeOfTrain(line.trains.length) }, (_, node) =>
    history.health(node, end),
  );
  const silent = nodes.filter(({ faults }) => faults.includes("silent")).length;
  return silent > 0 ? ["unknown", `${silent} silent`] : ["ok", "safe"];
}

export class Transport {
  #source;
  #slider = find("slider", HTMLInputElement);
  #speed = find("speed", HTMLSelectElement);
  #lasts = menu(
    "lasts",
    [
      [10, "for 10 s"],
      [60, "for 1 min"],
      [300, "for 5 min"],
      [1800, "for 30 min"],
      [0, "for good"],
    ],
    300,
  );
  #shownSpeed = 0;
  #node = 0;

  /** @param {Replay} source */
  constructor(source) {
    this.#source = source;
    this.#slider.addEventListener("input", () => source.seek(this.#slider.valueAsNumber));
    this.#speed.addEventListener("change", () => source.command({ speed: Number(this.#speed.value) }));
    part("play").addEventListener("click", () => source.command({ paused: !source.paused }));
    part("step").addEventListener("click", () => source.command({ step: STEP_S }));
    part("live").addEventListener("click", () => source.seek(source.end));
    part("fault-buttons").addEventListener("click", ({ target }) => {
      const fault = target instanceof HTMLElement ? target.dataset.fault : undefined;
      if (fault)
        source.command({
          fault,
          target: subjectOf(this.#node).name,
          for: Number(this.#lasts.value) || undefined,
        });
    });
  }

  drawClock() {
    const { time, start, end } = this.#source;
    setText(part("clock"), clock(time));
    setAttribute(this.#slider, "min", start);
    setAttribute(this.#slider, "max", end);
    this.#slider.valueAsNumber = time;
  }

  /** @param {number} node that is selected */
  draw(node) {
    const source = this.#source;
    this.#node = node;
    setText(part("play"), source.paused ? "Play" : "Pause");
    if (source.speed !== this.#shownSpeed) {
      const speeds = [...new Set([...SPEEDS, source.speed])].sort((one, other) => one - other);
      menu(
        "speed",
        speeds.map((speed) => [speed, `${speed}×`]),
        source.speed,
      );
      this.#shownSpeed = source.speed;
    }
    setText(part("notice"), source.notice());
    part("notice").hidden = !source.notice();
    if (source instanceof Live) this.#drawLive(source);
  }

  /** @param {Live} source */
  #drawLive(source) {
    const stale = source.staleFor() > 0;
    part("room").classList.toggle("stale", stale);
    part("controls").hidden = !source.commands && !source.ended;
    part("live").hidden = source.ended;
    setAttribute(part("live"), "aria-pressed", String(source.following && !stale));

    const [verdict, text] = verdictOf(source);
    for (const badge of document.querySelectorAll(".verdict")) {
      setAttribute(badge, "class", `verdict ${verdict}`);
      setText(badge, text);
    }

    part("faults").hidden = !source.commands;
    const buttons = subjectOf(this.#node).faults.map(([fault, withinModel]) => {
      const beyond = { class: "beyond", title: "Beyond the fault model: the monitor should see harm" };
      return html(
        "button",
        { type: "button", "data-fault": fault, ...(withinModel ? {} : beyond) },
        fault.replaceAll("_", " "),
      );
    });
    setChildren(part("fault-buttons"), buttons);
  }
}
