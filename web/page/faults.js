// The buttons that inject a fault into the selected box or train.

import { html, menu, part, setChildren } from "#dom.js";
import { subjectOf } from "#line.js";

/** @import { FaultKind } from "#line.js" */
/** @import { Live } from "#source.js" */

/** @type {[seconds: number, text: string][]} */
const DURATIONS = [
  [10, "for 10 s"],
  [60, "for 1 min"],
  [300, "for 5 min"],
  [1800, "for 30 min"],
  [0, "for good"],
];
const BEYOND = { class: "beyond", title: "Beyond the fault model: the monitor should see harm" };

/** @param {FaultKind} kind */
function buttonFor([fault, withinModel]) {
  const attributes = { type: "button", "data-fault": fault, ...(withinModel ? {} : BEYOND) };
  return html("button", attributes, fault.replaceAll("_", " "));
}

export class Faults {
  #source;
  #lasts = menu("lasts", DURATIONS, 300);
  #target = "";

  /** @param {Live} source */
  constructor(source) {
    this.#source = source;
    part("fault-buttons").addEventListener("click", ({ target: button }) => {
      const fault = button instanceof HTMLElement ? button.dataset.fault : undefined;
      if (fault) source.command({ fault, target: this.#target, for: Number(this.#lasts.value) || undefined });
    });
  }

  /** @param {number} node that is selected */
  draw(node) {
    const { name, faults } = subjectOf(node);
    this.#target = name;
    part("faults").hidden = !this.#source.commands;
    setChildren(part("fault-buttons"), faults.map(buttonFor));
  }
}
