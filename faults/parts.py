"""Which parts there are, and the served lane that most of them are given."""

import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module
from itertools import chain
from pathlib import Path

from faults import disk, outages
from faults.demo import Demo
from faults.figures import Figure, Plan, never
from faults.staff import Staff, is_ready

ALONE, SERVED = ("wires", "heater", "day"), ("screen", "tablet", "disk", "outages", "kills")
PARTS = (*ALONE, *SERVED)
SPEED, NAPPING_SPEED = 50, 2  # a lane that waits through the tablet's naps need not race


def _named(part: str, figures: Iterator[Figure]) -> Iterator[Figure]:
    """A lane that stops answering has broken a promise too, and the other parts still run."""
    try:
        yield from (replace(figure, key=f"{part}.{figure.key}") for figure in figures)
    except (OSError, RuntimeError) as error:
        yield never(f"{part}.broken_off", [f"{type(error).__name__}: {error}"])


def _on_one_lane(parts: Sequence[str], plan: Plan) -> Iterator[Figure]:
    with ExitStack() as stack:
        if "disk" in parts and not plan.is_short:
            stack.enter_context(disk.small_disk(plan.scratch))
        speed = NAPPING_SPEED if "tablet" in parts and not plan.is_short else SPEED
        demo = stack.enter_context(Demo(plan.scratch / "lane", speed, outages.Printer(plan.scratch).install()))
        staff = Staff(demo, plan.seed)
        runs = {part: _named(part, import_module(f"faults.{part}").run(plan, staff)) for part in parts}
        with ThreadPoolExecutor() as beside:  # a deaf screen only waits, so others can go on meanwhile
            watched = beside.submit(list[Figure], runs.pop("screen", ()))
            for part in ("tablet", "disk"):
                yield from runs.pop(part, ())
            yield from watched.result()
        yield from chain(*runs.values())
        yield from _named(parts[0] if len(parts) == 1 else "lane", _audit(staff))


def _audit(staff: Staff) -> Iterator[Figure]:
    staff.until(is_ready)
    yield from staff.receipts.audit()


def run(parts: Sequence[str], seed: int, *, is_short: bool) -> Iterator[Figure]:
    """The short run saves time by serving one lane for all that need one."""
    served = [part for part in SERVED if part in parts]
    groups = [[part] for part in ALONE if part in parts] + ([served] if is_short else [[part] for part in served])
    for group in filter(None, groups):
        with tempfile.TemporaryDirectory(prefix="emlane-faults-") as scratch:
            plan = Plan(Path(scratch), seed, is_short)
            if group[0] in ALONE:
                yield from _named(group[0], import_module(f"faults.{group[0]}").run(plan))
            else:
                yield from _on_one_lane(group, plan)
