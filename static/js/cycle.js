// A driving cycle that scrolls past the driver: its band, what is to come, and what has been driven.

const BEHIND_S = 8;
const AHEAD_S = 24;
const SHOWN_KMH = 44; // the scale is fixed and the view pans, so the band is as wide at 120 km/h as at 15
const STEP_S = 0.25;

export class CycleView {
  #driven = [];
  #cycle = null;
  #course = { key: null };

  // It shares the canvas of the steady tests' trace, and its colours.
  constructor(trace, cycles) {
    this.trace = trace;
    this.cycles = cycles;
  }

  add(cycle, kmh) {
    if (cycle.t_s < this.#driven.at(-1)?.atS) this.#driven = [];
    this.#cycle = cycle;
    this.#driven.push({ atS: cycle.t_s, kmh });
    while (this.#driven[0].atS < cycle.t_s - BEHIND_S - 1) this.#driven.shift();
  }

  #speedAt(atS) {
    const corners = this.cycles[this.#cycle.name];
    const next = corners.findIndex(([cornerS]) => cornerS > atS);
    if (next < 1) return 0;
    const [[fromS, fromKmh], [toS, toKmh]] = corners.slice(next - 1, next + 1);
    return fromKmh + ((toKmh - fromKmh) * (atS - fromS)) / (toS - fromS);
  }

  #bandAt(atS) {
    const { name, within_s: withinS, within_kmh: withinKmh } = this.#cycle;
    const between = this.cycles[name].filter(([cornerS]) => Math.abs(cornerS - atS) < withinS).map(([, kmh]) => kmh);
    const speeds = [this.#speedAt(atS - withinS), this.#speedAt(atS + withinS), ...between];
    return [Math.min(...speeds) - withinKmh, Math.max(...speeds) + withinKmh];
  }

  // The band and the line to follow, worked out once for each second that comes into view.
  #courseFrom(firstS) {
    const key = `${this.#cycle.name} ${firstS}`;
    if (key === this.#course.key) return this.#course;
    const times = Array.from({ length: (BEHIND_S + AHEAD_S + 1) / STEP_S + 1 }, (_, index) => firstS + index * STEP_S);
    const bands = times.map((atS) => [atS, ...this.#bandAt(atS)]);
    const outline = [...bands, ...bands.map(([atS, , high]) => [atS, high]).reverse()];
    this.#course = { key, outline, line: times.map((atS) => [atS, this.#speedAt(atS)]) };
    return this.#course;
  }

  draw(nowS) {
    const { pen, colours, canvas } = this.trace;
    const { width, height } = canvas;
    const { atS: readAtS, kmh } = this.#driven.at(-1);
    const { outline, line } = this.#courseFrom(Math.floor(nowS - BEHIND_S));
    const soon = [-2, -1, 0, 1, 2, 3, 4, 5, 6].map((aheadS) => this.#speedAt(nowS + aheadS));
    const lowestKmh = Math.max(soon.reduce((sum, each) => sum + each) / soon.length - SHOWN_KMH / 2, -5);
    const x = (atS) => (width * (atS - nowS + BEHIND_S)) / (BEHIND_S + AHEAD_S);
    const y = (speedKmh) => height * (1 - (speedKmh - lowestKmh) / SHOWN_KMH);
    const trace = (points) => {
      pen.beginPath();
      for (const [atS, speedKmh] of points) pen.lineTo(x(atS), Math.min(Math.max(y(speedKmh), -height), 2 * height));
    };

    pen.fillStyle = colours.panel;
    pen.fillRect(0, 0, width, height);
    trace(outline);
    pen.fillStyle = colours.band;
    pen.fill();
    pen.lineJoin = "bevel";
    pen.strokeStyle = colours.good;
    pen.lineWidth = height * 0.008;
    trace(line);
    pen.stroke();

    pen.fillStyle = colours.muted;
    pen.textAlign = "left";
    for (let level = Math.max(Math.ceil(lowestKmh / 10) * 10, 0); level < lowestKmh + SHOWN_KMH; level += 10) {
      this.trace.write(String(level), { x: height * 0.04, y: y(level), weight: 400, sizePx: height * 0.08 });
    }
    pen.fillRect(x(nowS) - 0.5, 0, 1, height);

    pen.strokeStyle = colours.ink;
    pen.lineWidth = height * 0.016;
    trace(this.#driven.map((point) => [Math.min(point.atS, nowS), point.kmh]));
    pen.stroke();
    const [low, high] = this.#bandAt(readAtS);
    pen.fillStyle = kmh >= low && kmh <= high ? colours.ink : colours.off;
    pen.beginPath();
    pen.arc(x(nowS), Math.min(Math.max(y(kmh), 0), height), height * 0.035, 0, 2 * Math.PI);
    pen.fill();
  }
}
