// The moving trace. Its scale is stretched around the target, so the band is large and standstill still fits.

const SPAN_S = 24;
const NOW_AT = 0.8; // of the width
const CORNER_EVERY_S = 0.15; // the line is about that thick, and its corners are most of the cost of drawing

export class Trace {
  colours = {};
  #points = [];
  #target = null;

  constructor(canvas) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d", { alpha: false });
    // Finding a font takes frames, so it is done before a test begins.
    for (const weight of [400, 700]) this.write("0", { x: 0, y: 0, weight, sizePx: 10 });
  }

  add(atS, value, target) {
    if (target.unit !== this.#target?.unit || atS < this.#points.at(-1)?.atS) this.#points = [];
    // With no band the target is anything under its value.
    this.#target = target.band === null ? { ...target, value: target.value / 2, band: target.value / 2 } : target;
    if (this.#points.at(-1)?.atS - this.#points.at(-2)?.atS < CORNER_EVERY_S) this.#points.pop();
    this.#points.push({ atS, value });
    while (this.#points[1]?.atS < atS - SPAN_S - 1) this.#points.shift();
  }

  clear() {
    this.#points = [];
  }

  write(text, { x, y, weight, sizePx }) {
    this.pen.font = `${weight} ${sizePx}px "Noto Sans CJK SC", sans-serif`;
    this.pen.textBaseline = "middle";
    this.pen.fillText(text, x, y);
  }

  draw(nowS) {
    const { pen, colours } = this;
    const { width, height } = this.canvas;
    const last = this.#points.at(-1);
    pen.fillStyle = colours.panel;
    pen.fillRect(0, 0, width, height);
    if (!last) return;
    const { value: centre, band, unit } = this.#target;
    const x = (atS) => width * NOW_AT * (1 - Math.max(nowS - atS, 0) / SPAN_S);
    const y = (value) => height * (0.5 - 0.43 * (2 / Math.PI) * Math.atan((value - centre) / band));

    pen.fillStyle = colours.band;
    pen.fillRect(0, y(centre + band), width, y(centre - band) - y(centre + band));
    pen.fillStyle = colours.good;
    pen.textAlign = "right";
    for (const side of [1, -1]) {
      const edge = centre + side * band;
      pen.fillRect(0, y(edge) - 1.5, width, 3);
      const style = { x: width - height * 0.07, y: y(edge) - side * height * 0.1, weight: 700, sizePx: height * 0.13 };
      this.write(edge.toFixed(unit === "kmh" ? 1 : 0), style);
    }
    for (let left = 0; left < width; left += 28) pen.fillRect(left, y(centre) - 0.5, 12, 1);

    pen.strokeStyle = colours.ink;
    pen.lineWidth = height * 0.02;
    pen.lineJoin = "bevel";
    pen.beginPath();
    for (const point of this.#points) pen.lineTo(x(point.atS), y(point.value));
    pen.stroke();
    pen.fillStyle = Math.abs(last.value - centre) <= band ? colours.ink : colours.off;
    pen.beginPath();
    pen.arc(x(last.atS), y(last.value), height * 0.06, 0, 2 * Math.PI);
    pen.fill();
  }
}
