"""Judging a full two-mode ASM test again from its sealed text."""

import json
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.running import Figure, run_measured
from lanes.evidence.judge import judge_stored_runs

FOR_S = 5


def measure(scratch: Path) -> Iterator[Figure]:
    run_measured("selftest", "asm", "--vehicle", "marginal", "--data", scratch / "data", "--out", scratch / "proof")
    body, count, began_s = (scratch / "proof/record.json").read_text(), 0, time.monotonic()
    while time.monotonic() - began_s < FOR_S:
        data = json.loads(body)["data"]
        if judge_stored_runs(data["runs"]) != data["result"] or len(data["result"]["modes"]) != 2:
            raise RuntimeError("It is not a two-mode test with the result that was sealed.")
        count += 1
    yield Figure("rejudge_per_s", count / (time.monotonic() - began_s), 500, is_a_floor=True)
