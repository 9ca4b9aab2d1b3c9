"""A day and a night of tests without a pause, on the real lane with its database and its feed."""

import asyncio
import gc
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from threading import Thread

from faults.demo import resident_mb
from faults.figures import Figure, Plan, never
from lanes.commands.boot import start_django
from lanes.datafolder import DataFolder
from lanes.screens.feed import feed

HOURS, WARM_UP_HOURS = 24, 2  # by then each port's log of its traffic is full
SHORT_HOURS, SHORT_WARM_UP_HOURS = 0.08, 0.04
GROWTH_MB, TESTS_AN_HOUR = 3, 10


async def _watch() -> None:
    """As a kiosk's socket does. The demo's inspector works only for an audience."""
    with feed.listen("kiosk") as fresh:
        while await fresh.wait():
            fresh.clear()
            feed.newest_frame()
            await asyncio.sleep(0.015)


def _memory() -> tuple[float, int]:
    gc.collect()
    return resident_mb(os.getpid()), sys.getallocatedblocks()


def _work(plan: Plan) -> list[Figure]:
    (folder := DataFolder(plan.scratch)).demo_marker.touch()
    start_django(folder, "en")
    from lanes.commands.demo_data import furnish
    from lanes.inspections.autopilot import Autopilot
    from lanes.inspections.host import CannotBeginError, LaneHost
    from lanes.inspections.models import sealed_inspections
    from lanes.inspections.verify import Verification
    from lanes.ledger.keys import public_key
    from lanes.runner.simulation import Simulation

    furnish()
    host = LaneHost(Simulation(seed=plan.seed))
    autopilot = Autopilot(host.lane, host.begin, host.lock_outs, host.begin_check)
    Thread(target=asyncio.run, args=(_watch(),), daemon=True).start()

    def work_until(hours: float) -> tuple[float, int]:
        while (now_s := host.lane.clock.now_s()) < 3600 * hours:
            while host.loop.turn().clock_s < now_s + 1:
                continue
            host.scribe.catch_up()
            try:
                autopilot.act()
            except CannotBeginError as error:  # which the parent cannot import
                raise RuntimeError(str(error)) from None
        return _memory()

    hours, warm_up_hours = (SHORT_HOURS, SHORT_WARM_UP_HOURS) if plan.is_short else (HOURS, WARM_UP_HOURS)
    (warm_mb, warm_blocks), (end_mb, end_blocks) = work_until(warm_up_hours), work_until(hours)
    verdicts = list(sealed_inspections().values_list("number", "verdict"))
    host.stop()
    return [
        Figure("simulated_hours", hours),
        Figure("inspections", len(verdicts), least=max(int(TESTS_AN_HOUR * hours), 1)),
        never("void", [number for number, verdict in verdicts if verdict == "void"]),
        Figure("after_warm_up_mb", warm_mb),
        Figure("at_the_end_mb", end_mb),
        Figure("growth_mb", end_mb - warm_mb, GROWTH_MB),
        Figure("growth_of_python_blocks_pct", 100 * (end_blocks / warm_blocks - 1)),
        never("verify_problems", Verification(public_key()).problems),
    ]


def run(plan: Plan) -> Iterator[Figure]:
    """In a process of its own, so that the memory is the lane's alone."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        yield from process.submit(_work, plan).result()
