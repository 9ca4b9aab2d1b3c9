// The kiosk, with pedals.
import { runKiosk } from "./kiosk.js";

const REPEAT_MS = 500; // what was sent just before a reconnection is sent again
const VERDICT_SHOWN_MS = 2500;
const SMALL_STEP = 0.5;
const KEY_STEPS = { ArrowUp: SMALL_STEP, ArrowDown: -SMALL_STEP, ArrowRight: 5, ArrowLeft: -5 };

const pedals = document.getElementById("pedals");
const throttle = document.getElementById("throttle");
const brake = document.getElementById("brake-pedal");
const fault = document.getElementById("fault");
let isBraking = false;
let isLeaving = false;

const send = runKiosk("/ws/training/", (frame) => {
  if (!frame?.outcome || isLeaving) return;
  isLeaving = true;
  setTimeout(() => location.assign(pedals.dataset.result), VERDICT_SHOWN_MS);
});

function sendPedals() {
  send({ pedal: throttle.valueAsNumber / 100, brake: isBraking });
}

function nudge(by) {
  throttle.valueAsNumber += by;
  sendPedals();
}

// A foot on the brake is off the throttle.
function setBrake(isOn) {
  isBraking = isOn;
  if (isOn) throttle.value = 0;
  brake.setAttribute("aria-pressed", isOn);
  sendPedals();
}

throttle.addEventListener("input", sendPedals);
brake.addEventListener("pointerdown", () => setBrake(true));
for (const name of ["pointerup", "pointerleave", "pointercancel"]) brake.addEventListener(name, () => setBrake(false));
pedals.addEventListener("click", ({ target }) => target.dataset.nudge && nudge(SMALL_STEP * target.dataset.nudge));
fault.addEventListener("change", () => {
  send({ fault: fault.value });
  fault.value = "";
  fault.blur();
});
for (const name of ["keydown", "keyup"]) {
  document.addEventListener(name, (event) => {
    if (event.target === fault || !(event.key in KEY_STEPS || event.key === " ")) return;
    event.preventDefault();
    if (event.key === " ") setBrake(name === "keydown");
    else if (name === "keydown") nudge(KEY_STEPS[event.key]);
  });
}
setInterval(sendPedals, REPEAT_MS);
