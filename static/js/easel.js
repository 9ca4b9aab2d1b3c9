// The kiosk's canvas, drawn on a thread of its own. With no graphics card it costs more than the rest of the page.

import { CycleView } from "./cycle.js";
import { Trace } from "./trace.js";

let trace;
let cycleView;
let shown = null;
let isDrawDue = false;

function draw() {
  isDrawDue = false;
  (shown ?? trace).draw();
}

const ORDERS = {
  begin({ canvas, cycles }) {
    trace = new Trace(canvas);
    cycleView = new CycleView(trace, cycles);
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
    shown = null;
    trace.clear();
  },
};

self.onmessage = ({ data }) => {
  ORDERS[data.order](data);
  if (!isDrawDue) requestAnimationFrame(draw);
  isDrawDue = true;
};
