// The driver's display.

import { find, part, setAttribute, setText, svg } from "#dom.js";
import { kmh } from "#format.js";
import { line, nodeOfTrain } from "#line.js";
import { permittedSpeed } from "#motion.js";
import { clamp } from "#numbers.js";

/** @import { View } from "#history.js" */
/** @import { CabView } from "#rows.js" */

const SWEEP = 270; // degrees
const RIM = 84;

/** @type {(degrees: number, radius: number) => number[]} */
function polar(degrees, radius) {
  const angle = (degrees * Math.PI) / 180;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

/** @param {number} degrees */
function arcTo(degrees) {
  return `M${polar(-SWEEP / 2, RIM)}A${RIM} ${RIM} 0 ${degrees + SWEEP / 2 > 180 ? 1 : 0} 1 ${polar(degrees, RIM)}`;
}

/** @type {(cab: CabView | undefined, onLine: boolean, blind: boolean) => [text: string, style: string]} */
function aspectOf(cab, onLine, blind) {
  if (!onLine && !blind) return ["OFF LINE", ""];
  if (!cab || blind) return ["NO DATA", ""];
  if (cab.brake) return ["✕ BRAKE", "stop"];
  if (cab.warning) return ["▼ SLOW", "warning"];
  return cab.go ? ["▲ GO", "go"] : ["■ STOP", "stop"];
}

export class Cab {
  #dial = find("dial", SVGSVGElement);
  #allowed = svg("path", { class: "allowed" });
  #hook = svg("path", { class: "hook" });
  #needle = svg("path", { class: "needle", d: "M-4-20-1.2-70H1.2L4-20Z" });
  #figure = svg("text", { class: "figure", id: "cab-speed" });
  #top = 0; // km/h

  /** @param {number} speed in km/h */
  #angle(speed) {
    return SWEEP * (clamp(speed / this.#top, 0, 1) - 0.5);
  }

  /** @param {number} topSpeed */
  #engrave(topSpeed) {
    const step = [10, 20, 40].find((size) => kmh(topSpeed) < 8 * size) ?? 100;
    const top = step * (Math.floor(kmh(topSpeed) / step) + 1);
    if (top === this.#top) return;
    this.#top = top;
    this.#dial.replaceChildren(
      svg("path", { class: "scale", d: arcTo(SWEEP / 2) }),
      this.#allowed,
      this.#hook,
    );
    for (let speed = 0; speed <= top; speed += step / 2) {
      const angle = this.#angle(speed);
      const numbered = speed % step === 0;
      const [x, y] = polar(angle, 57);
      this.#dial.append(
        svg("path", { class: "tick", d: `M${polar(angle, 77)}L${polar(angle, numbered ? 68 : 72)}` }),
      );
      if (numbered) this.#dial.append(svg("text", { x, y }, String(speed)));
    }
    this.#dial.append(
      this.#needle,
      svg("circle", { class: "needle", r: 24 }),
      this.#figure,
      svg("text", { y: 48 }, "km/h"),
    );
  }

  /** @param {View} view */
  draw({ history, time, train }) {
    this.#engrave(line.trains[train].topSpeed);
    const place = history.place(train, time);
    const cab = place ? history.at("cab", train, time) : undefined;
    const { silent, halted } = history.health(nodeOfTrain(train), time);
    const blind = silent || halted; // off the radio, the cab still works
    const permitted = place && cab ? kmh(permittedSpeed(cab, place.odometer)) : 0;
    const toGo = place && cab ? Math.max(0, cab.stopAt - place.odometer) : 0;
    const speed = place?.speed ?? 0;

    const [aspect, style] = aspectOf(cab, place !== null, blind);
    setText(part("cab-aspect"), aspect);
    setAttribute(part("cab-aspect"), "class", style);
    part("cab-card").classList.toggle("stale", blind);

    const limit = this.#angle(permitted);
    setAttribute(this.#allowed, "d", arcTo(limit));
    setAttribute(this.#hook, "d", `M${polar(limit, RIM + 4)}L${polar(limit, RIM - 14)}`);
    setAttribute(this.#needle, "transform", `rotate(${this.#angle(speed * 3.6).toFixed(1)})`);
    setText(this.#figure, String(kmh(speed)));
    setText(part("cab-permitted"), cab ? `${permitted} km/h` : "–");
    setText(
      part("cab-to-go"),
      !cab ? "–" : toGo > 1e6 ? "clear" : `${Math.round(toGo).toLocaleString("en")} m`,
    );
    part("cab-bar").style.width = `${100 * Math.sqrt(Math.min(1, toGo / 5000))}%`;
  }
}
