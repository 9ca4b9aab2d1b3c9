"""The frames that the kiosk drops on a slow PC: those of its page, and those of the thread that draws its trace."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from playwright.sync_api import sync_playwright

from benchmarks.chromium import launch

THROTTLE, WATCHED_FOR_S, DISPLAY_HZ = 4, 20, 60
SETTLES_S = 45  # a new Chromium tidies its profile on every core, and a kiosk has been open for hours
VIEW_CHANGES_S = 0.5  # the page is laid out afresh, and the vehicle still stands

_WATCH_PAGE = """(seconds) => {
    const times = [];
    self.watched = new Promise((done) => requestAnimationFrame(function note(now) {
        if (document.body.dataset.view === "driving") times.push(now);
        if (now - times[0] > 1000 * seconds) done(times);
        else requestAnimationFrame(note);
    }));
}"""
# Chromium throttles no worker, so this does as it would: it spins for as long again as a slower processor would take.
# The canvas is painted after the callback, in the same task, and so the spin is in the next one.
_WATCH_WORKER = """(throttle) => {
    const [ask, { port1, port2 }] = [requestAnimationFrame, new MessageChannel()];
    self.drawnAt = [];
    port1.onmessage = ({ data: began }) => {
        const ends = began + throttle * (performance.now() - began);
        while (performance.now() < ends);
    };
    self.requestAnimationFrame = (draw) => ask((now) => {
        drawnAt.push(now);
        port2.postMessage(performance.now());
        draw(now);
    });
}"""


class Dropped(NamedTuple):
    page_pct: float
    trace_pct: float


def _dropped_pct(times_ms: Sequence[float]) -> float:
    """Of the frames due in the last seconds, which are the watched ones. Drawing that stopped early is an error."""
    watched_ms = [at_ms for at_ms in times_ms if at_ms > times_ms[-1] - 1000 * WATCHED_FOR_S]
    due = sum(max(round((to_ms - from_ms) * DISPLAY_HZ / 1000), 1) for from_ms, to_ms in pairwise(watched_ms))
    if due < 0.95 * WATCHED_FOR_S * DISPLAY_HZ:
        raise RuntimeError("The kiosk did not draw for the whole time")
    return 100 * (1 - (len(watched_ms) - 1) / due)


def watch_kiosk(address: str, wait_for_a_test: Callable[[], object]) -> Dropped:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        with page.expect_worker() as started:
            page.goto(address)
        started.value.evaluate(_WATCH_WORKER, THROTTLE)
        page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": THROTTLE})
        page.wait_for_timeout(1000 * SETTLES_S)
        page.evaluate(_WATCH_PAGE, VIEW_CHANGES_S + WATCHED_FOR_S)
        wait_for_a_test()
        page_ms = page.evaluate("watched")
        trace_ms = started.value.evaluate("drawnAt")
        browser.close()
    return Dropped(_dropped_pct(page_ms), _dropped_pct(trace_ms))
