"""A disk that fills up between tests, while a vehicle is prepared, and under load."""

import os
import resource
import sqlite3
import subprocess
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from html import unescape
from pathlib import Path
from random import Random
from urllib.error import HTTPError

from benchmarks.served import Browser
from faults.demo import Demo
from faults.figures import Figure, Plan, never
from faults.staff import Frame, Staff, is_ready

ROUNDS = 2
SAID = "The lane cannot save its records"

Full = Callable[[Demo], AbstractContextManager[None]]


@contextmanager
def small_disk(folder: Path) -> Iterator[None]:
    """Only root can mount one. For anyone else the folder stays as it is."""
    mount = ["mount", "-t", "tmpfs", "-o", "size=200m", "tmpfs", str(folder)]
    is_mounted = os.geteuid() == 0 and not subprocess.run(mount, capture_output=True, check=False).returncode
    try:
        yield
    finally:
        if is_mounted:
            subprocess.run(["umount", "--lazy", str(folder)], check=True)


@contextmanager
def _filled(demo: Demo) -> Iterator[None]:
    filler = demo.data.parent / "filler"
    with closing(sqlite3.connect(demo.data / "emlane.sqlite3", timeout=30)) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # or its log would still have room of its own
    with suppress(OSError), filler.open("wb", buffering=0) as file:
        while file.write(bytes(1 << 20)):
            continue
    try:
        yield
    finally:
        filler.unlink()


@contextmanager
def _limited(demo: Demo) -> Iterator[None]:
    """No file may be written at all."""
    pids = [demo.pid_of(name) for name in ("web", "worker")]
    soft, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    for pid in pids:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, hard))
    try:
        yield
    finally:
        for pid in pids:
            with suppress(ProcessLookupError):
                resource.prlimit(pid, resource.RLIMIT_FSIZE, (soft, hard))


def _unless_it_says_so(what: str, act: Callable[[], object]) -> Iterator[str]:
    try:
        page = str(act())
    except HTTPError as error:
        page = error.read().decode()
    if SAID not in unescape(page):
        yield f"{what} did not say that the disk is at fault"


def _between_tests(staff: Staff, full: Full, _random: Random) -> Iterator[str]:
    staff.until(is_ready)
    place, stranger = staff.check_in(), Browser(staff.demo.address)
    stranger.get("/sign-in/")
    stranger.post("/language/", language="en", next="/sign-in/")
    with full(staff.demo):
        yield from _unless_it_says_so("Checking in", staff.check_in)
        yield from _unless_it_says_so("Beginning", lambda: staff.inspector.post(f"/tablet/queue/{place}/begin/"))
        yield from _unless_it_says_so("Signing in", lambda: stranger.sign_in("technician", "demo"))
        for number in staff.receipts.unapproved()[:1]:
            yield from _unless_it_says_so("Signing off", lambda: staff.sign_off(number))  # noqa: B023
        if staff.until(lambda _frame: True)["number"]:
            yield "A test began that could not be stored"


def _in_preparation(staff: Staff, full: Full, random: Random) -> Iterator[str]:
    step = random.choice(("condition", "obd", "checklist"))
    staff.begin("clean")
    staff.until(lambda frame: frame["step"] == step)
    with full(staff.demo):
        frame: Frame = {}
        while not frame:
            try:
                frame = staff.until(lambda frame: frame["step"] in ("starting", "testing") or frame["outcome"])
            except HTTPError as error:  # the driver's name is kept in the session
                if SAID not in error.read().decode():
                    raise
        if frame["step"] != "starting" or not frame["storage_failing"]:
            yield f"Filled at {step}, the lane went on to {frame['step']}"
        staff.inspector.post("/tablet/stop/")
        staff.until(lambda frame: not frame["is_testing"])
    staff.until(is_ready)


def _under_load(staff: Staff, full: Full, _random: Random) -> Iterator[str]:
    def has_halted(frame: Frame) -> bool:
        return not frame["is_testing"] and frame["speed_kmh"] == 0

    staff.begin("dirty")
    staff.until(lambda frame: frame["load_kw"])
    with full(staff.demo):
        frame = staff.until(has_halted)
        if frame["outcome"] or frame["load_kw"] is not None or not frame["storage_failing"]:
            yield f"Filled under load, it showed {[frame[name] for name in ('outcome', 'load_kw', 'storage_failing')]}"
        staff.inspector.get("/tablet/")
        if full is _filled:  # a restart must not need room either: it is what takes the load off after a crash
            staff.demo.kill("web")
            staff.demo.await_answer()
            yield from _unless_it_says_so("The tablet", lambda: staff.inspector.get("/tablet/"))
    if full is not _filled and (outcome := staff.until(lambda frame: frame["outcome"])["outcome"])["verdict"] != "void":
        yield f"Filled under load, it ended as {outcome}"


def run(plan: Plan, staff: Staff) -> Iterator[Figure]:
    random, is_small = Random(plan.seed), plan.scratch.is_mount()
    ways = [_limited, _filled] if is_small else [_limited]
    moments = (
        [_under_load, _between_tests] if plan.is_short else [_under_load, _between_tests, _in_preparation] * ROUNDS
    )
    failings = [
        f"{full.__name__.strip('_')}: {failing}"
        for full in ways
        for moment in moments
        for failing in moment(staff, full, random)
    ]
    if not plan.is_short and (outcome := staff.test("clean")["outcome"])["verdict"] != "pass":
        failings.append(f"With room again, a clean car ended as {outcome}")
    yield Figure("times_limited", len(moments))
    yield Figure("times_really_filled", len(moments) * is_small)
    yield never("failings", failings)
