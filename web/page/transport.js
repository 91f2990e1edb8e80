// The clock, and the controls for time.

import { find, menu, part, setAttribute, setText } from "#dom.js";
import { clock } from "#format.js";
import { Live } from "#source.js";

/** @import { Replay } from "#source.js" */

const STEP_S = 5;
const SPEEDS = [0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 1000];

export class Transport {
  #source;
  #slider = find("slider", HTMLInputElement);
  #speed = find("speed", HTMLSelectElement);
  #shownSpeed = 0;

  /** @param {Replay} source */
  constructor(source) {
    this.#source = source;
    this.#slider.addEventListener("input", () => source.seek(this.#slider.valueAsNumber));
    this.#speed.addEventListener("change", () => source.command({ speed: Number(this.#speed.value) }));
    part("play").addEventListener("click", () => source.command({ paused: !source.paused }));
    part("step").addEventListener("click", () => source.command({ step: STEP_S }));
    part("live").addEventListener("click", () => source.seek(source.end));
  }

  drawClock() {
    const { time, start, end } = this.#source;
    setText(part("clock"), clock(time));
    setAttribute(this.#slider, "min", start);
    setAttribute(this.#slider, "max", end);
    this.#slider.valueAsNumber = time;
  }

  draw() {
    const source = this.#source;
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
  }
}
