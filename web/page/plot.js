// What the two graphs share: a sharp canvas, scales, rules and lettering that does not collide.

/** @typedef {{left: number, top: number, right: number, bottom: number}} Area */
/** @typedef {([x: number, y: number] | null)[]} Stroke in pixels; null lifts the pen */

export class Plot {
  /** @type {Area[]} */
  #lettered = [];
  #style;

  /**
   * Clears the canvas.
   * @param {HTMLCanvasElement} canvas
   * @param {{height: number, left: number, x: [left: number, right: number], y: [top: number, bottom: number]}} frame
   */
  constructor(canvas, { height, left, x, y }) {
    const width = canvas.clientWidth;
    canvas.style.height = `${height}px`;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.lineJoin = "round";
    this.pen.textBaseline = "middle";
    this.#style = getComputedStyle(canvas);
    this.area = { left, top: 10, right: width - 6, bottom: height - 24 };
    this.xRange = x;
    this.yRange = y;
  }

  /** @param {number} value */
  x(value) {
    const [from, to] = this.xRange;
    return this.area.left + ((value - from) / (to - from)) * (this.area.right - this.area.left);
  }

  /** @param {number} value */
  y(value) {
    const [from, to] = this.yRange;
    return this.area.top + ((value - from) / (to - from)) * (this.area.bottom - this.area.top);
  }

  /** @param {string} name of one of the page's colours */
  colour(name) {
    return this.#style.getPropertyValue(`--${name}`);
  }

  /**
   * Round values along x, no closer than `pixels`.
   * @type {(steps: number[], pixels: number) => number[]}
   */
  ticks(steps, pixels) {
    const [from, to] = this.xRange;
    const least = ((to - from) * pixels) / Math.max(pixels, this.area.right - this.area.left);
    const longest = steps[steps.length - 1];
    const step = steps.find((size) => size >= least) ?? longest * Math.ceil(least / longest);
    const first = Math.ceil(from / step);
    return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
  }

  /** @type {(points: Stroke, colour: string, width?: number, dashes?: number[]) => void} */
  stroke(points, colour, width = 1, dashes = []) {
    const { pen, area } = this;
    pen.save();
    pen.beginPath();
    pen.rect(area.left - 1, 0, area.right - area.left + 2, area.bottom + 4);
    pen.clip();
    pen.beginPath();
    points.forEach((point, i) => point && (points[i - 1] ? pen.lineTo(...point) : pen.moveTo(...point)));
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.setLineDash(dashes);
    pen.stroke();
    pen.restore();
  }

  /** @type {(value: number, label: string) => void} */
  verticalRule(value, label) {
    const x = this.x(value);
    this.stroke(
      [
        [x, this.area.top],
        [x, this.area.bottom],
      ],
      this.colour("raised"),
    );
    this.write(label, x, this.area.bottom + 15, { colour: this.colour("faint") });
  }

  /** @type {(value: number, dashes?: number[]) => void} */
  horizontalRule(value, dashes = []) {
    const y = this.y(value);
    this.stroke(
      [
        [this.area.left, y],
        [this.area.right, y],
      ],
      this.colour("edge"),
      1,
      dashes,
    );
  }

  /**
   * Returns false, and writes nothing, if earlier text is in the way.
   * @type {(text: string, x: number, y: number, style: {colour: string, font?: string, before?: boolean}) => boolean}
   */
  write(text, x, y, { colour, font = "11px", before = false }) {
    const { pen } = this;
    pen.font = `${font} ${this.#style.fontFamily}`;
    const { width } = pen.measureText(text);
    const left = Math.max(0, Math.min(before ? x - width : x - width / 2, this.area.right + 5 - width));
    const box = { left: left - 2, right: left + width + 2, top: y - 5.5, bottom: y + 5.5 };
    /** @param {Area} other */
    const hits = (other) =>
      box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom;
    if (this.#lettered.some(hits)) return false;
    this.#lettered.push(box);
    this.#ink(text, left, y, colour);
    return true;
  }

  /** @type {(symbol: string, x: number, y: number, colour: string, size: number) => void} */
  mark(symbol, x, y, colour, size) {
    if (x < this.area.left - 1 || x > this.area.right + 1) return;
    this.pen.font = `bold ${size}px ${this.#style.fontFamily}`;
    this.#ink(symbol, x - this.pen.measureText(symbol).width / 2, y, colour);
  }

  /** @type {(text: string, left: number, y: number, colour: string) => void} */
  #ink(text, left, y, colour) {
    const { pen } = this;
    pen.strokeStyle = this.colour("card");
    pen.lineWidth = 3;
    pen.strokeText(text, left, y);
    pen.fillStyle = colour;
    pen.fillText(text, left, y);
  }
}
