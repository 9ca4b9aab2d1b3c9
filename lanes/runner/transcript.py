"""A journal's entries folded into what a record holds. A finished test and one cut off by a crash fold alike."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lanes.runner.sampler import COLUMNS

Entry = tuple[str, str, Mapping[str, Any]]  # kind, time, data

_ONCE = ("condition", "obd", "checklist", "tachometer", "oil")
_REPEATED = {
    "warm_up": "warm_ups",
    "gas_checks": "gas_checks",
    "lift_seen": "lifts_seen",
    "obd_trouble": "obd_troubles",
}


def transcribe(setups: Sequence[Mapping[str, Any]], entries: Iterable[Entry]) -> dict[str, Any]:
    """`setups` has one setup for each fuel. Each gets a run, whether it was driven or not."""
    transcript: dict[str, Any] = dict.fromkeys(_ONCE) | {key: [] for key in _REPEATED.values()}
    runs: list[dict[str, Any]] = []
    interruption = None
    for kind, at, data in entries:
        if kind == "run":
            runs.append({**data, "started_at": at, "ended_at": at, "rows": []})
        elif kind == "row":
            runs[-1]["rows"].append(data["cells"])
            runs[-1]["ended_at"] = at
        elif kind == "interruption":
            interruption = interruption or data
        elif kind in _REPEATED:
            transcript[_REPEATED[kind]].append({**data, "at": at})
        else:
            transcript[kind] = data
    driven = len(runs)
    runs += [
        {"setup": setup, "columns": COLUMNS, "started_at": None, "ended_at": None, "rows": []}
        for setup in setups[driven:]
    ]
    # It ended in the last run that was driven, or else before the next. A run that reached a verdict ignores this.
    for index, run in enumerate(runs):
        if transcript["obd"]:
            run["setup"] = {**run["setup"], "obd": transcript["obd"]}
        if interruption and driven - 1 <= index <= driven:
            run["setup"] = {**run["setup"], "interruption": interruption}
        elif index >= driven:
            run["setup"] = {**run["setup"], "interruption": {"reason": "not_run"}}
    return transcript | {"runs": runs}
