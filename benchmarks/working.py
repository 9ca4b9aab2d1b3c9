"""A lane at work in real time: its start, its memory, what it adds to a test, its report, and its kiosk."""

import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.kiosk import watch_kiosk
from benchmarks.running import Figure
from benchmarks.served import Browser, Server, served, set_up, stored
from lanes.methods.asm.preparation import PREPARATION

TESTS = 2
_ANSWERS: dict[str, dict[str, str]] = {
    "condition": dict.fromkeys(PREPARATION.condition, "ok"),
    "obd": {"lamp_lit": "no"},
    "checklist": dict.fromkeys(PREPARATION.checklist, "on") | {"warmth": "warm", "driver": "D"},
    **{step: {} for step in ("drive_on", "start", "done")},
}


class Timing(NamedTuple):
    overhead_s: float
    report_s: float


def _frames(server: Server, inspector: Browser, data: Path) -> Iterator[dict[str, Any]]:
    """Of one clean car's test, each with when it came, and when its question was answered."""
    kiosk = Browser(server.address)
    answered: set[str] = set()
    kiosk.get(server.kiosk_path)
    stored(data, "UPDATE vehicles_checkin SET waiting = 1 WHERE id = 1")
    with kiosk.socket("kiosk") as feed:
        while json.loads(feed.recv(60))["faults"]:
            continue
        inspector.post("/tablet/queue/1/begin/")
        while (frame := json.loads(feed.recv(60)))["step"] != "idle" or not answered:
            frame["at_s"] = time.monotonic()
            yield frame
            if frame["revision"].split(":")[2:3] == ["1"] and frame["step"] not in answered:
                answered.add(frame["step"])
                inspector.post("/tablet/answer/", number=frame["number"], step=frame["step"], **_ANSWERS[frame["step"]])


def _time_a_test(server: Server, inspector: Browser, data: Path) -> Timing:
    """The standard and the instruments demand the rows' seconds, and the wait for exhaust to reach the cells."""
    firsts: dict[str, float] = {}
    for frame in _frames(server, inspector, data):
        firsts.setdefault(frame["step"], frame["at_s"])
        if frame["outcome"] and "verdict" not in firsts:
            firsts["verdict"], number = frame["at_s"], frame["number"]
            while not stored(data, "SELECT 1 FROM ledger_record WHERE subject = ? AND kind = 'document'", number):
                time.sleep(0.01)
            firsts["report"] = time.monotonic()
    ((body,),) = stored(data, "SELECT body FROM ledger_record WHERE subject = ? AND kind = 'inspection'", number)
    demanded_s = len(json.loads(body)["data"]["runs"][0]["rows"]) + firsts["testing"] - firsts["starting"]
    return Timing(firsts["verdict"] - firsts["start"] - demanded_s, firsts["report"] - firsts["verdict"])


def _peak_mb(server: Server, data: Path) -> float:
    """While a report is made again. Looking costs time, so it is not done while one is timed."""
    manager, documents = (
        Browser(server.address).sign_in("manager", "demo"),
        "SELECT 1 FROM ledger_record WHERE kind = 'document'",
    )
    ((number,),), before = stored(data, "SELECT max(number) FROM inspections_inspection"), stored(data, documents)
    manager.post(f"/manage/records/{number}/issue/", language="en", with_trace="on")
    sizes_mb = [server.megabytes()]
    while stored(data, documents) == before:
        sizes_mb.append(server.megabytes())
    return max(sizes_mb)


def _begin_driving(server: Server, inspector: Browser, data: Path) -> None:
    next(frame for frame in _frames(server, inspector, data) if frame["step"] == "testing" and frame["target"])


def measure(scratch: Path) -> Iterator[Figure]:
    set_up(real := scratch / "real")
    began_s = time.monotonic()
    with served("serve", real):
        yield Figure("start_s", time.monotonic() - began_s, 5)
    with served("demo", demo := scratch / "demo", "--manual") as server:
        inspector = Browser(server.address).sign_in("inspector", "demo")
        timings = [_time_a_test(server, inspector, demo) for _test in range(TESTS)]
        yield Figure("report_s", max(timing.report_s for timing in timings), 1)
        yield Figure("overhead_s", max(timing.overhead_s for timing in timings), 1)
        yield Figure("lane_mb", server.megabytes(), 400)
        yield Figure("lane_peak_mb", _peak_mb(server, demo))
        dropped = watch_kiosk(server.address + server.kiosk_path, lambda: _begin_driving(server, inspector, demo))
        yield Figure("kiosk_dropped_pct", dropped.page_pct, 0)
        yield Figure("trace_dropped_pct", dropped.trace_pct, 0)
