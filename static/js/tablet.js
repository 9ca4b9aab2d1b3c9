import { alertText, figure, follow, loadText, modeText, progress, setText, words } from "./feed.js";

const STALE_AFTER_MS = 1500;
const REFETCH_GAP_MS = 250;
const HEARTBEAT_MS = 700;
const DECIMALS = { hc_ppm: 0, no_ppm: 0, force_n: 0 };

const fetchedAt = {};
let newest = null;

// Unlike a vehicle's, these may be a little under zero, and that is worth seeing.
function checkTexts({ check, phase, seconds_left: left }) {
  const gas = words.flowing[phase];
  const readings = Object.entries(check).map(([name, value]) => [name, value?.toFixed(DECIMALS[name] ?? 2)]);
  return {
    ...Object.fromEntries(readings),
    doing: gas ? words.labels.flowing.replace("%(gas)s", gas) : (words.doing[phase] ?? words.prompts.wait[0]),
    countdown: left === null ? "" : `${words.labels.time_left} ${left} s`,
  };
}

function liveTexts(frame) {
  if (!frame) return { plate: "", hint: "", mode: "", countdown: "" };
  const [instruction, hint] = words.prompts[frame.prompt];
  return {
    plate: frame.plate ?? "",
    hint: frame.plate ? (words.inspector[frame.prompt] ?? (hint || instruction)) : "",
    mode: frame.step === "warm_up" ? "" : modeText(frame),
    speed: figure(frame.speed_kmh, 1),
    rpm: figure(frame.rpm),
    load: loadText(frame),
    oil: figure(frame.oil_c),
    left: figure(frame.seconds_left),
    ...(frame.check && checkTexts(frame)),
  };
}

// The server draws each part. It is fetched again only when its key changes, so a half-filled form is left alone.
function refetchChanged(keys) {
  for (const element of document.querySelectorAll("[data-part]")) {
    const { part, key, url } = element.dataset;
    const isBusy = element.matches(".htmx-request") || element.querySelector("form.htmx-request");
    if (key === keys[part] || isBusy || performance.now() - (fetchedAt[part] ?? 0) < REFETCH_GAP_MS) continue;
    fetchedAt[part] = performance.now();
    htmx.ajax("GET", url, { source: element, target: element, swap: "outerHTML" });
  }
}

function show(frame) {
  newest = frame;
  const texts = liveTexts(frame);
  for (const element of document.querySelectorAll("[data-live]")) {
    if (element.dataset.live === "progress") {
      element.hidden = !frame?.seconds_total;
      element.value = frame ? progress(frame) : 0;
    } else {
      setText(element, texts[element.dataset.live] ?? "—");
    }
  }
  const faultsAreListed = document.querySelector('#panel[data-step="idle"]');
  const alert = frame && alertText(frame, faultsAreListed ? 0 : Infinity);
  setText(document.getElementById("alert"), alert ?? words.labels.tablet_no_link);
  // With no link nobody knows that there is nothing to stop.
  document.getElementById("stop").disabled = frame?.can_stop === false;
}

function setProvince(province) {
  const input = document.getElementById("q");
  input.value = province + input.value.replace(/^\p{Script=Han}/u, "");
  input.focus();
}

document.addEventListener("click", ({ target }) => {
  if ("province" in target.dataset) setProvince(target.textContent);
  if (target.dataset.checkAll) {
    for (const choice of target.form.querySelectorAll(`[value="${target.dataset.checkAll}"]`)) choice.checked = true;
  }
});
// Manual control lasts only while someone can see its page.
setInterval(() => {
  const form = document.querySelector("form[data-heartbeat]");
  if (form && !document.hidden) fetch(form.action, { method: "POST", body: new FormData(form) }).catch(() => null);
}, HEARTBEAT_MS);
document.addEventListener("htmx:afterSwap", () => newest && show(newest));
// An expired page or a server error: its own page says which, and Stop stays in reach.
document.addEventListener("htmx:responseError", ({ detail }) => {
  if (detail.requestConfig.verb !== "post") return;
  const page = new DOMParser().parseFromString(detail.xhr.responseText, "text/html");
  document.querySelector("main").replaceChildren(page.querySelector(".card") ?? detail.xhr.statusText);
});

document.querySelector(".notice.error, .notice.warning, .invalid")?.scrollIntoView({ block: "center" });
follow("/ws/tablet/", STALE_AFTER_MS, (frame) => {
  show(frame);
  if (frame) refetchChanged(frame.keys);
});
