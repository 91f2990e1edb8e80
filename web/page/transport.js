// The clock, the verdict, and the controls for time and for faults.

import { clock, find, html, menu, part, setAttribute, setChildren, setText } from "#dom.js";
import { subjectOf } from "#line.js";
import { Live } from "#source.js";

/** @import { Replay } from "#source.js" */

const STEP_S = 5;
const SPEEDS = [0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 1000];
const VERDICTS = new Map([
  ["ok", "safe"],
  ["unknown", "connecting"],
]);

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

    // Old good news is no news, but a violation stands.
    const verdict = stale && source.verdict !== "unsafe" ? "stale" : source.verdict;
    for (const badge of document.querySelectorAll(".verdict")) {
      setAttribute(badge, "class", `verdict ${verdict}`);
      setText(badge, VERDICTS.get(verdict) ?? verdict);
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
