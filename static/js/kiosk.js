import { alertText, faultText, figure, follow, progress, setText, words } from "./feed.js";
import { makeSound } from "./sound.js";
import { Trace } from "./trace.js";

const STALE_AFTER_MS = 500;
const FAULTS_SHOWN = 1;
const SIGNS = {
  raise_kmh: "up",
  raise_rpm: "up",
  lower_kmh: "down",
  lower_rpm: "down",
  hold_kmh: "hold",
  hold_rpm: "hold",
  hold_steadier: "hold",
  drive_on: "go",
  drive_off: "go",
  leave: "go",
  stop: "halt",
  lift_held: "halt",
  lift_rising: "halt",
  lift_lowering: "halt",
  switch_fuel: "swap",
};
const SIGN_TONES = { up: "off", down: "off", hold: "good", go: "good", halt: "off" };
const VERDICT_TONES = { pass: "good", fail: "bad", void: "off" };

const part = (id) => document.getElementById(id);
const trace = new Trace(part("trace"));
const sound = makeSound(part("sound"));
let newest = null;
let needsDrawing = true;

function measured(frame) {
  return frame.target?.unit === "rpm" ? frame.rpm : frame.speed_kmh;
}

function isDriving(frame) {
  return Boolean(frame?.target) && measured(frame) !== null;
}

function receive(frame) {
  if (isDriving(frame)) {
    trace.add(frame.clock_s, measured(frame), frame.target);
    const leftTheBand = SIGNS[newest?.prompt] === "hold" && ["up", "down"].includes(SIGNS[frame.prompt]);
    if (leftTheBand) sound(SIGNS[frame.prompt]);
    else if (newest && frame.restarts > newest.restarts) sound("restart");
  } else {
    trace.clear();
  }
  newest = frame;
  needsDrawing = true;
}

function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

function showInstruction({ view, tone, sign, instruction, hint }) {
  setAttribute(document.body, "data-view", view);
  setAttribute(document.body, "data-tone", tone ?? "");
  setAttribute(part("sign"), "href", `#${sign}`);
  setText(part("instruction"), instruction);
  setText(part("hint"), hint);
}

function showNoLink() {
  const { no_link: instruction, no_link_hint: hint } = words.labels;
  showInstruction({ view: "message", tone: "off", sign: "void", instruction, hint });
  for (const id of ["alert", "mode", "target", "speed"]) setText(part(id), "");
  for (const id of ["rpm", "brake"]) setText(part(id), "—");
  setAttribute(part("progress"), "value", "0");
}

function showFigures(frame) {
  const { unit, value, band } = frame.target;
  setText(part("speed"), figure(measured(frame), unit === "kmh" ? 1 : 0));
  setText(part("unit"), unit === "kmh" ? `km/h · ${words.gears[frame.gearbox]}` : "r/min");
  setAttribute(part("figures"), "data-unit", unit);
  setText(part("target"), figure(value));
  setText(part("band"), `± ${band}`);
  setText(part("left"), figure(frame.seconds_left));
  trace.draw();
}

function brakeText(frame) {
  if (frame.speed_kmh === null) return "—";
  if (frame.load_kw !== null) return `${figure(frame.load_kw, 1)} kW`;
  return frame.lift_is_up ? words.labels.brake_locked : words.labels.brake_off;
}

function modeText(frame) {
  const mode = frame.step === "warm_up" ? words.labels.warm_up : frame.mode;
  return [mode, words.fuels[frame.fuel]].filter(Boolean).join(" · ");
}

function voidText(outcome) {
  if (outcome?.verdict !== "void") return "";
  return outcome.instrument ? faultText(outcome.instrument, outcome.fault) : words.voids[outcome.reason];
}

function show(frame) {
  const [wording, advice] = words.prompts[frame.prompt];
  const instruction = wording.replace("%(fuel)s", words.fuels[frame.fuel]);
  // While the rollers turn, stopping matters more than the verdict.
  const isStopping = frame.prompt === "stop";
  const verdict = isStopping ? null : frame.outcome?.verdict;
  const hint = isStopping && frame.speed_kmh ? `${figure(frame.speed_kmh)} km/h · ${advice}` : advice;
  const sign = SIGNS[frame.prompt] ?? "wait";
  const view = isDriving(frame) ? "driving" : verdict ? "verdict" : "message";
  showInstruction({ view, tone: VERDICT_TONES[verdict] ?? SIGN_TONES[sign], sign, instruction, hint });
  if (view === "driving") showFigures(frame);
  if (view === "verdict") {
    setAttribute(part("outcome-icon"), "href", `#${verdict}`);
    setText(part("verdict"), words.verdicts[verdict]);
  }
  setText(part("plate"), frame.plate ?? "");
  setText(part("mode"), modeText(frame));
  setText(part("alert"), voidText(frame.outcome) || alertText(frame, FAULTS_SHOWN));
  setText(part("rpm"), figure(frame.rpm === null ? null : Math.round(frame.rpm / 10) * 10));
  setText(part("brake"), brakeText(frame));
  setAttribute(part("progress"), "value", String(frame.step.startsWith("start") ? 0 : progress(frame)));
  part("simulated").hidden = !frame.simulated;
}

function paint() {
  requestAnimationFrame(paint);
  if (!needsDrawing) return;
  needsDrawing = false;
  if (newest) show(newest);
  else showNoLink();
}

function setContrast(contrast) {
  document.documentElement.dataset.contrast = contrast;
  localStorage.setItem("contrast", contrast);
  trace.readColours();
}

part("contrast").addEventListener("click", () => {
  setContrast(document.documentElement.dataset.contrast === "day" ? "night" : "day");
});
setContrast(localStorage.getItem("contrast") ?? "night");
follow("/ws/kiosk/", STALE_AFTER_MS, receive);
paint();
