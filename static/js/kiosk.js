import { alertText, faultText, figure, follow, loadText, modeText, progress, setText, words } from "./feed.js";
import { makeSound } from "./sound.js";

const STALE_AFTER_MS = 500;
const FAULTS_SHOWN = 1;
// Digits cannot be read any faster, and changing them is what costs a slow PC its frames. The trace gets every reading.
const FIGURES_EVERY_MS = 50;
const CORNER_EVERY_MS = 200;
const SIGNS = {
  raise_kmh: "up",
  raise_rpm: "up",
  lower_kmh: "down",
  lower_rpm: "down",
  release_throttle: "down",
  shift_down: "swap",
  shift_up: "swap",
  keep_idling: "hold",
  hold_kmh: "hold",
  hold_rpm: "hold",
  hold_steadier: "hold",
  too_slow: "up",
  too_fast: "down",
  cycle_faster: "up",
  cycle_slower: "down",
  cycle_idle: "hold",
  to_soak: "go",
  to_enclosure: "go",
  drive_on: "go",
  drive_off: "go",
  ride_on: "go",
  ride_off: "go",
  leave: "go",
  stop: "halt",
  equipment_check: "halt",
  idle_before_retry: "halt",
  lift_held: "halt",
  lift_rising: "halt",
  lift_lowering: "halt",
  switch_fuel: "swap",
};
const SIGN_TONES = { up: "off", down: "off", hold: "good", go: "good", halt: "off" };
const PROMPT_TONES = { shift_down: "off", shift_up: "off", cycle_faster: "good", cycle_slower: "good" };
const TRACE_COLOURS = ["ink", "good", "off", "band", "muted", "panel", "ground"];
const VERDICT_TONES = { pass: "good", fail: "bad", void: "off" };

const part = (id) => document.getElementById(id);
const easel = openEasel(part("trace"));
const sound = makeSound(part("sound"));
const areFiguresDue = every(FIGURES_EVERY_MS);
const isCornerDue = every(CORNER_EVERY_MS);
let newest = null;
let isPaintDue = false;

function every(intervalMs) {
  let dueAtMs = 0;
  return () => {
    if (performance.now() < dueAtMs) return false;
    dueAtMs = performance.now() + intervalMs;
    return true;
  };
}

function openEasel(element) {
  const worker = new Worker(new URL("./easel.js", import.meta.url), { type: "module" });
  const canvas = element.transferControlToOffscreen();
  worker.postMessage({ order: "begin", canvas, cycles: words.cycles }, [canvas]);
  new ResizeObserver(fitEasel).observe(element);
  return worker;
}

// While it is hidden it keeps its size, and so its memory.
function fitEasel() {
  const { clientWidth, clientHeight } = part("trace");
  const [width, height] = [clientWidth, clientHeight].map((px) => Math.round(px * devicePixelRatio));
  if (width && height) easel.postMessage({ order: "resize", width, height });
}

function measured(frame) {
  return frame.target?.unit === "rpm" ? frame.rpm : frame.speed_kmh;
}

function isDriving(frame) {
  return Boolean(frame?.target) && measured(frame) !== null;
}

function soundChange(before, now) {
  const leftTheBand = now.cycle
    ? now.prompt !== before.prompt && now.prompt.startsWith("too_")
    : SIGNS[before.prompt] === "hold" && ["up", "down"].includes(SIGNS[now.prompt]);
  if (leftTheBand) sound(SIGNS[now.prompt]);
  else if (now.restarts > before.restarts) sound("restart");
}

// The frame is null when the link is lost.
function receive(frame) {
  if (isDriving(frame)) {
    const { cycle, clock_s: atS, target } = frame;
    easel.postMessage({ order: "add", cycle, atS, target, value: measured(frame) });
  } else if (isDriving(newest)) {
    easel.postMessage({ order: "clear" });
  }
  if (newest && frame) soundChange(newest, frame);
  if (areFiguresDue() || frame?.prompt !== newest?.prompt) askToPaint();
  newest = frame;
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
  for (const id of ["rpm", "brake", "elapsed", "deviation"]) setText(part(id), "—");
  setAttribute(part("progress"), "value", "0");
}

function showCycle({ cycle, target, speed_kmh: speedKmh }) {
  setText(part("speed"), figure(speedKmh));
  setText(part("unit"), "km/h");
  setAttribute(part("figures"), "data-unit", "cycle");
  setText(part("target"), figure(target.value));
  setText(part("band"), `± ${target.band}`);
  const next = cycle.next_kmh === null ? "time_left" : cycle.next_kmh ? "next_speed" : "next_stop";
  setText(part("left-caption"), words.labels[next].replace("%(speed)s", cycle.next_kmh));
  setText(part("left"), figure(cycle.next_in_s));
}

function showFigures(frame) {
  const { unit, value, band } = frame.target;
  setText(part("speed"), figure(measured(frame), unit === "kmh" ? 1 : 0));
  setText(part("unit"), unit === "kmh" ? `km/h · ${words.gears[frame.method][frame.gearbox]}` : "r/min");
  setAttribute(part("figures"), "data-unit", unit);
  setText(part("target"), band === null ? `<${value}` : figure(value));
  setText(part("band"), band === null ? "r/min" : `± ${band}`);
  setText(part("left-caption"), words.labels[frame.phase ?? "time_left"]);
  setText(part("left"), figure(frame.seconds_left));
}

function deviationText(frame) {
  if (!isDriving(frame) || frame.target.unit !== "kmh") return "—";
  const tenths = Math.round((frame.speed_kmh - frame.target.value) * 10);
  return `${tenths < 0 ? "−" : "+"}${(Math.abs(tenths) / 10).toFixed(1)}`;
}

// D6.4 of DB11/182 lists what the driver must be able to see all the time.
function showCorner(frame) {
  const [lowest, highest] = frame.engine_band_rpm ?? [];
  setText(part("rpm"), figure(frame.rpm === null ? null : Math.min(Math.round(frame.rpm / 10) * 10, 9999)));
  setText(part("engine-band"), lowest ? `${lowest}–${highest}` : "");
  setText(part("brake"), brakeText(frame));
  setText(part("elapsed"), frame.elapsed_s === null ? "—" : `${frame.elapsed_s} s`);
  setText(part("excursions"), figure(frame.cycle?.excursions));
}

function hintText(frame, advice) {
  if (frame.prompt === "stop" && frame.speed_kmh) return `${figure(frame.speed_kmh)} km/h · ${advice}`;
  if (frame.prompt === "tachometer") return `${figure(frame.rpm)} r/min · ${advice}`;
  if (frame.prompt === "warm_oil") return `${figure(frame.oil_c)} °C · ${advice}`;
  return ["idle_before_retry", "cycle_ready"].includes(frame.prompt) ? `${frame.seconds_left} s · ${advice}` : advice;
}

function brakeText(frame) {
  if (frame.speed_kmh === null) return "—";
  if (frame.load_kw !== null) return `${loadText(frame)} kW`;
  return frame.lift_is_up && frame.method !== "motorcycle" ? words.labels.brake_locked : words.labels.brake_off;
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
  const sign = SIGNS[frame.prompt] ?? "wait";
  const view = isDriving(frame) ? "driving" : verdict ? "verdict" : "message";
  const tone = VERDICT_TONES[verdict] ?? PROMPT_TONES[frame.prompt] ?? SIGN_TONES[sign];
  showInstruction({ view, tone, sign, instruction, hint: hintText(frame, advice) });
  if (view === "driving") (frame.cycle ? showCycle : showFigures)(frame);
  if (view === "verdict") {
    setAttribute(part("outcome-icon"), "href", `#${verdict}`);
    setText(part("verdict"), words.verdicts[verdict]);
  }
  setText(part("plate"), frame.plate ?? "");
  setText(part("mode"), modeText(frame));
  setText(part("alert"), voidText(frame.outcome) || alertText(frame, FAULTS_SHOWN));
  setAttribute(document.body, "data-method", frame.cycle ? "cycle" : (frame.method ?? ""));
  setText(part("deviation"), deviationText(frame)); // as often as the speed, or the two would disagree
  if (isCornerDue()) showCorner(frame);
  setAttribute(part("progress"), "value", String(frame.step.startsWith("start") || frame.check ? 0 : progress(frame)));
  part("simulated").hidden = !frame.simulated;
}

function paint() {
  isPaintDue = false;
  if (newest) show(newest);
  else showNoLink();
}

function askToPaint() {
  if (!isPaintDue) requestAnimationFrame(paint);
  isPaintDue = true;
}

function setContrast(contrast) {
  document.documentElement.dataset.contrast = contrast;
  localStorage.setItem("contrast", contrast);
  const style = getComputedStyle(document.documentElement);
  const colours = Object.fromEntries(TRACE_COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`)]));
  easel.postMessage({ order: "colour", colours });
}

part("contrast").addEventListener("click", () => {
  setContrast(document.documentElement.dataset.contrast === "day" ? "night" : "day");
});

export function runKiosk(path, watch) {
  setContrast(localStorage.getItem("contrast") ?? "night");
  paint();
  return follow(path, STALE_AFTER_MS, (frame) => {
    receive(frame);
    watch?.(frame);
  });
}
