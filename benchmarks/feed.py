"""From the last byte on the dynamometer's port to the frame at each of five screens."""

import asyncio
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import AsyncExitStack, closing
from pathlib import Path
from statistics import median, quantiles
from threading import Event, Thread
from typing import Any

from websockets.asyncio.client import connect

from benchmarks.running import Figure, run_measured
from benchmarks.served import Browser, served, set_up, stored
from instruments.protocols import xincheng
from instruments.simulators.rig import STEP_S, Rig

SCREENS, IDLE_S, BUSY_S, SETTLING_S = 5, 15, 30, 2


def _speeds() -> Iterator[float]:
    """Up and down, and never the same within half a minute."""
    while True:
        yield from (round(20 + hundredths / 100, 2) for hundredths in (*range(0, 1000, 2), *range(999, 0, -2)))


async def _stream(rig: Rig, address: str, headers: Mapping[str, str], seconds: float) -> list[list[float]]:
    """For each screen, how many ms after its last byte each fresh speed came."""
    sent_at_s: dict[float, float] = {}
    delays_ms: list[list[float]] = [[] for _screen in range(SCREENS)]
    began_s, speeds = time.monotonic(), _speeds()

    async def watch(socket: Any, own: list[float]) -> None:
        last = None
        async for text in socket:
            now_s, speed_kmh = time.monotonic(), json.loads(text)["speed_kmh"]
            if speed_kmh != last and (at_s := sent_at_s.get(last := speed_kmh, 0)) > began_s + SETTLING_S:
                own.append(1000 * (now_s - at_s))

    async with AsyncExitStack() as stack:
        sockets = [
            await stack.enter_async_context(connect(address, additional_headers=headers, proxy=None)) for _ in delays_ms
        ]
        watchers = [asyncio.create_task(watch(*each)) for each in zip(sockets, delays_ms, strict=True)]
        began_s = time.monotonic()
        for step in range(round((SETTLING_S + seconds) / STEP_S)):
            await asyncio.sleep(began_s + step * STEP_S - time.monotonic())
            speed_kmh = next(speeds)
            sent_at_s[speed_kmh] = time.monotonic()
            rig.cables["dynamometer"].send(
                xincheng.encode_data(xincheng.DataFrame(xincheng.IDLE, (speed_kmh, 0, 0), 0))
            )
            await asyncio.sleep(STEP_S / 2)  # the other instruments answer in between
            rig.step()
        for watcher in watchers:
            watcher.cancel()
    return delays_ms


def _bare(rig: Rig) -> list[list[float]]:
    command = [sys.executable, "-m", "daphne", "--bind=127.0.0.1", "--port=0", "benchmarks.bare:application"]
    environment = os.environ | {"BARE_PORT": str(rig.cables["dynamometer"].path)}
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env=environment
    ) as bare:
        try:
            address = next(found[1] for line in bare.stderr or () if (found := re.search(r"TCP address (\S+)", line)))
            return asyncio.run(_stream(rig, f"ws://{address}/", {}, IDLE_S))
        finally:
            bare.terminate()


def _keep_busy(manager: Browser, number: str, is_done: Event) -> None:
    """A search each half second, and always a report to be made."""
    while not is_done.wait(0.5):
        manager.get("/manage/records/?q=A0")
        manager.post(f"/manage/records/{number}/issue/", language="en", with_trace="on")


def measure(scratch: Path) -> Iterator[Figure]:
    sys.setswitchinterval(0.0005)  # the manager's thread here must not hold up the screens' own
    set_up(data := scratch / "data")
    run_measured("selftest", "asm", "--data", data, "--out", scratch / "proof")
    with closing(Rig()) as rig:
        rig.dynamometer.step = lambda _step_s: rig.cables["dynamometer"].receive()
        for kind in ("analyser", "dynamometer", "tachometer", "weather"):
            stored(data, f"UPDATE station_station SET {kind}_port = ?", str(rig.cables[kind].path))
        bare_ms = _bare(rig)
        with served("serve", data) as server:
            manager, kiosk, is_done = Browser(server.address).sign_in(), Browser(server.address), Event()
            kiosk.get("/kiosk/")
            manager.post("/manage/screens/", code=stored(data, "SELECT code FROM screens_screen")[0][0], name="Bench")
            address = server.address.replace("http", "ws") + "/ws/kiosk/"
            idle_ms = asyncio.run(_stream(rig, address, kiosk.cookies, IDLE_S))
            number = stored(data, "SELECT number FROM inspections_inspection")[0][0]
            (busy := Thread(target=_keep_busy, args=(manager, number, is_done))).start()
            busy_ms = asyncio.run(_stream(rig, address, kiosk.cookies, BUSY_S))
            is_done.set()
            busy.join()
    if stored(data, "SELECT count(*) FROM ledger_record WHERE kind = 'document'")[0][0] < BUSY_S / 3:
        raise RuntimeError("Too few reports were made meanwhile.")
    yield Figure("frames_per_s", min(map(len, busy_ms)) / BUSY_S, 20, is_a_floor=True)
    yield Figure("feed_p99_ms", quantiles(_all(busy_ms), n=100)[-1], 20)
    yield Figure("feed_p50_ms", median(_all(idle_ms)))
    yield Figure("feed_vs_bare", median(_all(idle_ms)) / median(_all(bare_ms)), 2)


def _all(of_each_screen: list[list[float]]) -> list[float]:
    return [delay_ms for delays_ms in of_each_screen for delay_ms in delays_ms]
