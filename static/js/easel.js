// The kiosk's canvas, drawn on a thread of its own so that it cannot hold up the figures.

import { CycleView } from "./cycle.js";
import { Trace } from "./trace.js";

let trace;
let cycleView;
let shown;
let isDrawDue = false;

function draw() {
  isDrawDue = false;
  shown.draw();
}

const ORDERS = {
  begin({ canvas, cycles }) {
    trace = new Trace(canvas);
    cycleView = new CycleView(trace, cycles);
    shown = trace;
  },
  resize({ width, height }) {
    Object.assign(trace.canvas, { width, height });
  },
  colour({ colours }) {
    trace.colours = colours;
  },
  add({ cycle, atS, value, target }) {
    shown = cycle ? cycleView : trace;
    if (cycle) cycleView.add(cycle, Math.max(value, 0));
    else trace.add(atS, value, target);
  },
  clear() {
    shown = trace;
    trace.clear();
  },
};

self.onmessage = ({ data }) => {
  ORDERS[data.order](data);
  if (!isDrawDue) requestAnimationFrame(draw);
  isDrawDue = true;
};
