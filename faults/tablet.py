"""A tablet that sleeps while the lane moves on, in real Chromium. Awake, it must catch up without a tap."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from random import Random

from playwright.sync_api import CDPSession, sync_playwright

from benchmarks.chromium import launch
from faults.demo import comes_true
from faults.figures import Figure, Plan, never
from faults.relay import Relay
from faults.staff import Frame, Staff, is_ready

SLEEPS = ("dead_socket", "stalled", "frozen")
NAPS_S = (1, 5, 25)  # the server gives up on a socket after 15 s
AWAKE_WITHIN_S, _PATIENCE_S = 5, 60
_SHOWN = """["#panel", "[data-live=plate]", "#alert"].map((selector) => document.querySelector(selector))
    .map((element) => element.dataset.step ?? element.textContent)"""


@contextmanager
def _asleep(how: str, relay: Relay, tools: CDPSession) -> Iterator[None]:
    if how == "frozen":
        tools.send("Debugger.pause")
    else:
        relay.is_flowing.clear()
    yield
    for is_dead in relay.websockets if how == "dead_socket" else ():
        is_dead.set()
    relay.is_flowing.set()
    if how == "frozen":
        tools.send("Debugger.resume")


def _shows(tools: CDPSession, frame: Frame) -> bool:
    """The step, the plate, and no alert."""
    shown = tools.send("Runtime.evaluate", {"expression": _SHOWN, "returnByValue": True})["result"].get("value")
    return bool(shown == [frame["step"], frame["plate"] or "", ""])


def _move_on(staff: Staff, random: Random) -> Frame:
    if staff.frame["number"]:
        staff.stop()
        return staff.frame
    step = random.choice(("condition", "obd", "checklist"))
    staff.begin("clean")
    return staff.until(lambda frame: frame["step"] == step)


def run(plan: Plan, staff: Staff) -> Iterator[Figure]:
    naps = [(SLEEPS[0], 0)] if plan.is_short else [(how, nap_s) for how in SLEEPS for nap_s in NAPS_S]
    random, stale, slept_through, longest_s = Random(plan.seed), [], 0, 0.0
    with Relay(staff.demo.address) as relay, sync_playwright() as playwright, closing(launch(playwright)) as chromium:
        page = chromium.new_page()
        cookies = (cookie.split("=", 1) for cookie in staff.inspector.cookies["Cookie"].split("; "))
        page.context.add_cookies([{"name": name, "value": value, "url": relay.address} for name, value in cookies])
        staff.until(is_ready)
        page.goto(f"{relay.address}/tablet/", timeout=1000 * _PATIENCE_S)
        (tools := page.context.new_cdp_session(page)).send("Debugger.enable")
        comes_true(lambda: relay.websockets and _shows(tools, staff.frame), _PATIENCE_S)
        for how, nap_s in naps:
            with _asleep(how, relay, tools):
                time.sleep(nap_s / 2)
                _move_on(staff, random)
                time.sleep(nap_s / 2)
                slept_through += not _shows(tools, staff.frame)
            woke_s = time.monotonic()
            if not comes_true(lambda: _shows(tools, staff.frame), _PATIENCE_S):
                stale.append(f"{how} for {nap_s} s")
            longest_s = max(longest_s, time.monotonic() - woke_s)
    staff.stop()
    yield Figure("steps_slept_through", slept_through, least=len(naps))
    yield never("left_stale", stale)
    yield Figure("waking_to_current_s", longest_s, plan.aim(AWAKE_WITHIN_S))
