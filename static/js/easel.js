// The kiosk's canvas, drawn on a thread of its own so that it cannot hold up the figures.

import { CycleView } from "./cycle.js";
import { Trace } from "./trace.js";

// Readings come more slowly than the display's frames, so the view glides after the newest instead of jumping to it.
const GLIDE_MS = 60;
const AT_REST_S = 0.001;
const CORNER_SHARE = 0.01; // of the width

let trace;
let cycleView;
let shown;
let newestS = 0;
let shownS = null;
let drawnAtMs = 0;
let isDrawDue = false;

function askToDraw() {
  if (!isDrawDue) requestAnimationFrame(draw);
  isDrawDue = true;
}

// Rounded in CSS, the canvas would be masked afresh in every frame, which is slow with no graphics card.
function roundCorners({ pen, colours, canvas: { width, height } }) {
  const radius = width * CORNER_SHARE;
  pen.fillStyle = colours.ground;
  for (const [x, inX] of [
    [0, radius],
    [width, width - radius],
  ]) {
    for (const [y, inY] of [
      [0, radius],
      [height, height - radius],
    ]) {
      pen.beginPath();
      pen.moveTo(inX, y);
      pen.arcTo(x, y, x, inY, radius);
      pen.lineTo(x, y);
      pen.fill();
    }
  }
}

function draw(nowMs) {
  isDrawDue = false;
  const behindS = Math.max(newestS - (shownS ?? newestS), 0) * Math.exp((drawnAtMs - nowMs) / GLIDE_MS);
  [shownS, drawnAtMs] = [newestS - behindS, nowMs];
  shown.draw(shownS);
  roundCorners(trace);
  if (behindS > AT_REST_S) askToDraw();
}

const ORDERS = {
  begin({ canvas, cycles }) {
    trace = new Trace(canvas);
    cycleView = new CycleView(trace, cycles);
    shown = trace;
  },
  resize({ width, height }) {
    if (width !== trace.canvas.width || height !== trace.canvas.height) Object.assign(trace.canvas, { width, height });
  },
  colour({ colours }) {
    trace.colours = colours;
  },
  add({ cycle, atS, value, target }) {
    const view = cycle ? cycleView : trace;
    if (view !== shown) shownS = null;
    [shown, newestS] = [view, cycle ? cycle.t_s : atS];
    if (cycle) cycleView.add(cycle, Math.max(value, 0));
    else trace.add(atS, value, target);
  },
  clear() {
    [shown, shownS] = [trace, null];
    trace.clear();
  },
};

self.onmessage = ({ data }) => {
  ORDERS[data.order](data);
  askToDraw();
};
