// The lane's live feed. A socket can look open and be dead, so only fresh frames count as a connection.

const RECONNECT_AFTER_MS = 3000;
const RETRY_MS = 500;
const CLOCK_DRIFT = 0.001; // far more than two quartz clocks drift apart
const REFUSALS_BEFORE_RELOAD = 3;

export const words = JSON.parse(document.getElementById("words").textContent);

// Calls show(frame) for each fresh frame, and show(null) once when they stop. Returns a function that sends.
export function follow(path, staleAfterMs, show) {
  let socket;
  let freshAt = 0;
  let openedAt = 0;
  let isLive = true;
  let refusals = 0;

  function connect() {
    if (socket) {
      socket.onmessage = socket.onclose = null;
      socket.close();
    }
    openedAt = performance.now();
    let quickest = Infinity;
    let heardAt = openedAt;
    socket = new WebSocket(`${location.protocol.replace("http", "ws")}//${location.host}${path}`);
    socket.onmessage = (message) => {
      const frame = JSON.parse(message.data);
      const now = performance.now();
      // The two clocks differ by an unknown amount, so a frame's age is measured against the quickest seen.
      quickest = Math.min(quickest + (now - heardAt) * CLOCK_DRIFT, now - frame.sent_ms);
      heardAt = now;
      refusals = 0;
      if (now - frame.sent_ms - quickest > staleAfterMs) return;
      freshAt = now;
      isLive = true;
      document.body.toggleAttribute("data-testing", frame.is_testing);
      show(frame);
    };
    socket.onclose = () => {
      openedAt = performance.now() - RECONNECT_AFTER_MS + RETRY_MS;
      freshAt = 0;
      refusals += 1;
      if (refusals % REFUSALS_BEFORE_RELOAD === 0) reloadIfRefused();
    };
  }

  // A refused socket does not say why. If the page itself now leads elsewhere, this screen has lost its access.
  async function reloadIfRefused() {
    const page = location.pathname;
    const answer = await fetch(page, { method: "HEAD" }).catch(() => null);
    if (answer && (answer.redirected || answer.status === 403 || answer.headers.has("Refresh"))) location.assign(page);
  }

  connect();
  setInterval(() => {
    const now = performance.now();
    if (isLive && now - freshAt > staleAfterMs && (freshAt || now - openedAt > staleAfterMs)) {
      isLive = false;
      show(null);
    }
    if (now - Math.max(freshAt, openedAt) > RECONNECT_AFTER_MS) connect();
  }, 100);
  return (message) => socket.readyState === WebSocket.OPEN && socket.send(JSON.stringify(message));
}

export function faultText(instrument, fault) {
  return words.faults[fault].replace("%(instrument)s", words.instruments[instrument]);
}

// What is wrong, or why the timer restarted. Empty when all is well.
export function alertText(frame, mostFaults = Infinity) {
  const faults = Object.entries(frame.faults).map(([instrument, fault]) => faultText(instrument, fault));
  if (frame.storage_failing) faults.push(words.labels.storage_failing);
  if (faults.length || !frame.notice) return faults.slice(0, mostFaults).join(" ");
  const isBetweenAttempts = frame.elapsed_s === null;
  return words.labels[isBetweenAttempts ? "attempt_ended" : "restarted"].replace(
    "%(cause)s",
    words.restarts[frame.notice],
  );
}

export function modeText(frame) {
  const mode = frame.step === "warm_up" ? words.labels.warm_up : (words.modes[frame.mode] ?? frame.mode);
  const retry =
    frame.retry && words.labels.retry.replace("%(number)s", frame.retry[0]).replace("%(most)s", frame.retry[1]);
  return [mode, words.fuels[frame.fuel], retry].filter(Boolean).join(" · ");
}

export function loadText(frame) {
  return figure(frame.load_kw, frame.method === "motorcycle" || frame.check ? 2 : 1);
}

export function setText(element, text) {
  if (element.textContent === text) return;
  // A new text node would have the styles worked out again.
  if (text && element.firstChild) element.firstChild.data = text;
  else element.textContent = text;
}

export function figure(value, decimals = 0) {
  return value === null || value === undefined ? "—" : Math.max(value, 0).toFixed(decimals);
}

export function progress(frame) {
  return frame.seconds_left === null ? 0 : 1 - frame.seconds_left / frame.seconds_total;
}
