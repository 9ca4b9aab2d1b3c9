"""A check's entries folded into what its record holds. A finished one and one cut off by a crash fold alike."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lanes.runner.checks.job import COLUMNS
from lanes.runner.transcript import Entry


def transcribe_check(
    setup: Mapping[str, Any], entries: Iterable[Entry], columns: Sequence[str] = COLUMNS
) -> dict[str, Any]:
    found: dict[str, list[Mapping[str, Any]]] = {
        kind: [] for kind in ("row", "part", "stage", "order", "adjusting", "interruption", "end")
    }
    for kind, _at, data in entries:
        found[kind].append(data)
    rows = [row["cells"] for row in found["row"]]
    moments_s = [0, *(row[0] for row in rows[-1:]), *(stage["first_s"] for stage in found["stage"])]
    duration_s = max(moments_s + [end["t_s"] for end in found["end"]])
    ends_s = [*(stage["first_s"] for stage in found["stage"][1:]), duration_s]
    return {
        "setup": {**setup, **({"interruption": found["interruption"][0]} if found["interruption"] else {})},
        "duration_s": duration_s,
        "stages": [{**stage, "last_s": end_s} for stage, end_s in zip(found["stage"], ends_s, strict=False)],
        "adjusted": bool(found["adjusting"]),
        "met_a_simulator": any(end["simulated"] for end in found["end"]),
        "orders": found["order"],
        "parts": found["part"],
        "columns": columns,
        "rows": rows,
    }
