"""A queue or a worker that hangs or dies, and a printer that refuses: tests go on, and the paper follows."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.served import stored
from faults.demo import comes_true
from faults.figures import Figure, Plan, never
from faults.staff import Staff

CAUGHT_UP_S, TOLD_WITHIN_S = 30, 90
_REFUSAL = "lp: not accepting jobs"
_TOLD = {"queue": "The queue cannot be reached", "worker": "Reports waiting to be made", "printer": _REFUSAL}
_ALL = ("queue", "worker", "printer")
# What is out of order, and whether its processes are killed in the end or only wake.
_OUTAGES: Sequence[tuple[Sequence[str], bool]] = (
    *(([name], False) for name in _ALL),
    *((["queue"], True), (["worker"], True), (_ALL, True)),
)
_SHORT: Sequence[tuple[Sequence[str], bool]] = ((["queue"], True),)


class Printer:
    """A script in the place of CUPS's `lp`."""

    def __init__(self, scratch: Path) -> None:
        self._lp, self._jobs, self._down = (scratch / "printer" / name for name in ("lp", "jobs", "down"))

    def install(self) -> dict[str, str]:
        """Returns the environment in which a lane finds it."""
        self._lp.parent.mkdir()
        self._lp.write_text(
            f'#!/bin/sh\n[ -e "{self._down}" ] && {{ echo "{_REFUSAL}" >&2; exit 1; }}\necho "$@" >> "{self._jobs}"\n'
        )
        self._lp.chmod(0o755)
        self._jobs.touch()
        return {"PATH": f"{self._lp.parent}:{os.environ['PATH']}"}

    def copies_of(self, number: str) -> int:
        return sum(number in job for job in self._jobs.read_text().splitlines())

    @contextmanager
    def down(self) -> Iterator[None]:
        self._down.touch()
        try:
            yield
        finally:
            self._down.unlink()


def _is_told(staff: Staff, names: Sequence[str]) -> bool:
    """On the manager's first page."""
    time.sleep(0.5)
    page = staff.manager.get("/manage/")
    return _TOLD[names[0]] in page


def run(plan: Plan, staff: Staff) -> Iterator[Figure]:
    demo, printer = staff.demo, Printer(plan.scratch)
    stored(demo.data, "UPDATE station_station SET printer = 'office'")
    outages = _SHORT if plan.is_short else _OUTAGES
    failings, longest_s = [], 0.0
    for names, is_killed in outages:
        processes = [name for name in names if name != "printer"]
        with ExitStack() as stack:
            if "printer" in names:
                stack.enter_context(printer.down())
            for name in processes:
                stack.enter_context(demo.hung(name))
            frame = staff.test("clean")
            if frame["outcome"]["verdict"] != "pass":
                failings.append(f"{names}: a clean car ended as {frame['outcome']}")
            if not (is_killed or comes_true(lambda: _is_told(staff, names), TOLD_WITHIN_S)):  # noqa: B023
                failings.append(f"{names}: the manager was not told")
            for name in processes if is_killed else ():  # with whatever it held
                demo.kill(name)
        back_s = time.monotonic()
        comes_true(lambda: not demo.outstanding_tasks())
        longest_s = max(longest_s, time.monotonic() - back_s)
        if (copies := printer.copies_of(frame["number"])) != 1:
            failings.append(f"{names}: {copies} copies were printed")
    yield Figure("outages", len(outages))
    yield never("failings", failings)
    yield Figure("back_to_paper_s", longest_s, plan.aim(CAUGHT_UP_S))
