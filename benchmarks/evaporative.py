"""Both days of an evaporative test on the fast clock."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.running import Figure, run_measured


def measure(scratch: Path) -> Iterator[Figure]:
    took_s, _mb = run_measured("selftest", "evaporative", "--data", scratch / "shed", "--out", scratch / "proof")
    yield Figure("selftest_evaporative_s", took_s, 60)
