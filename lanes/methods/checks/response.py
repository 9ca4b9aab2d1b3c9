"""The analyser, judged by how fast it follows a change of gas. In a trace, `on` is 1 while the bottle is selected."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import fmean

from lanes.methods.arithmetic import exceeds, is_under
from lanes.methods.checks.findings import (
    FAIL,
    WARN,
    Evidence,
    Finding,
    Rule,
    Sample,
    TraceEndedError,
    between,
    crossing_s,
)
from lanes.methods.checks.tolerances import DB11_ACCURACY, GASES

ONSET_SHARE = 0.02  # of the step: the first response that noise cannot fake
STEADY_S = 3
O2_GRACE_DAYS = 14  # E2.1.3 3)

_INFRARED = ("hc_ppm", "co_pct", "co2_pct")
_CELLS_S = {  # table D.7
    **{gas: {"t90_s": 3.5, "t95_s": 4.5, "t10_s": 3.7, "t5_s": 4.7} for gas in _INFRARED},
    "no_ppm": {"t90_s": 4.5, "t95_s": 5.5, "t10_s": 4.7, "t5_s": 5.7},
}
_FAILS_AT_S = {  # E2.1.3 2)
    "co_pct": {"t90_s": 5.5, "t10_s": 5.7},
    "no_ppm": {"t90_s": 7.0, "t10_s": 7.0},
    "o2_pct": {"t90_s": 7.5, "t10_s": 8.5},
}
_SYSTEM_S: dict[str, dict[str, dict[str, float]]] = {
    "motorcycle": {  # D2.7.1
        **{gas: {"transport_s": 5, "t90_s": 8, "t10_s": 8.3} for gas in _INFRARED},
        "no_ppm": {"transport_s": 7.5, "t90_s": 12, "t10_s": 12.4},
        "o2_pct": {"transport_s": 7.5, "t90_s": 15, "to_empty_s": 40},
    },
    "car": {  # DB44/592 A.2.3.2.1.8
        **{gas: {"t90_s": 8, "t95_s": 12} for gas in _INFRARED},
        "no_ppm": {"t90_s": 12, "t10_s": 12},
    },
}
_EMPTY_O2_PCT = 0.1
# Whether the reading rises, and the share of its step that is then covered.
_MARKS = {
    "t90_s": (True, 0.9),
    "t95_s": (True, 0.95),
    "t10_s": (False, 0.9),
    "t5_s": (False, 0.95),
    "transport_s": (True, ONSET_SHARE),
}


@dataclass(frozen=True)
class _Change:
    """One gas, from the last row before a switch to the next switch."""

    times_s: Sequence[float]
    values: Sequence[float]
    start: float
    end: float

    def after_s(self, share: float) -> float | None:
        to_go = [(self.end - value) / (self.end - self.start) for value in self.values]
        return crossing_s(self.times_s, to_go, 1 - share)


def _steady(rows: Sequence[Sample], gas: str) -> float:
    return fmean(row[gas] for row in rows if row["t_s"] >= rows[-1]["t_s"] - STEADY_S)


def _changes(trace: Sequence[Sample], gas: str, *, rising: bool) -> list[_Change]:
    """A cell that hardly moves has none."""
    stretches = [list(rows) for _on, rows in groupby(trace, key=lambda row: row["on"])]
    if len(stretches) < 3:
        raise TraceEndedError
    changes = []
    for before, rows in pairwise(stretches):
        start, end = _steady(before, gas), _steady(rows, gas)
        if (end - start) * (1 if rising else -1) > 10 * DB11_ACCURACY.at(gas, 0):
            times_s = [0.0, *(row["t_s"] - rows[0]["t_s"] for row in rows)]
            changes.append(_Change(times_s, [start, *(row[gas] for row in rows)], start, end))
    return changes


def _mean_s(times_s: Sequence[float | None]) -> float | None:
    return fmean(known) if (known := [each for each in times_s if each is not None]) and known == times_s else None


def _system_s(trace: Sequence[Sample], gas: str, mark: str) -> float | None:
    if mark == "to_empty_s":
        falls = _changes(trace, gas, rising=False)
        return _mean_s([crossing_s(fall.times_s, fall.values, _EMPTY_O2_PCT) for fall in falls])
    rising, share = _MARKS[mark]
    return _mean_s([change.after_s(share) for change in _changes(trace, gas, rising=rising)])


def _cell_s(trace: Sequence[Sample], gas: str, mark: str) -> float | None:
    """D3.1.6 counts from the cell's own first response."""
    rising, share = _MARKS[mark]
    changes = _changes(trace, gas, rising=rising)
    reached_s, onset_s = (_mean_s([change.after_s(each) for change in changes]) for each in (share, ONSET_SHARE))
    return None if reached_s is None or onset_s is None else reached_s - onset_s


def _at_calibration(evidence: Evidence) -> Iterator[Finding]:
    clause = evidence.rules.clause("cell_response")
    for gas, marks in _FAILS_AT_S.items():
        for mark, fails_at_s in marks.items():
            took_s = _cell_s(evidence.trace, gas, mark)
            finding = between(mark, took_s, None, fails_at_s, clause, gas, strictly=True)
            if gas != "o2_pct":
                is_warned = finding.verdict != FAIL and took_s and not is_under(took_s, _CELLS_S[gas][mark] + 1)
            else:
                is_warned = finding.verdict == FAIL and exceeds(O2_GRACE_DAYS, evidence.numbers.get("o2_slow_days", 0))
                evidence.figures["o2_is_slow"] = evidence.figures.get("o2_is_slow") or finding.verdict == FAIL
            yield finding._replace(verdict=WARN) if is_warned else finding


def _of_the_cells(evidence: Evidence) -> Iterator[Finding]:
    for gas, marks in _CELLS_S.items():
        took_s = {mark: _cell_s(evidence.trace, gas, mark) for mark in marks}
        yield from (between(mark, took_s[mark], None, most_s, "D3.1.6", gas) for mark, most_s in marks.items())
        for rise, fall in (("t90_s", "t10_s"), ("t95_s", "t5_s")):
            rise_s, fall_s = took_s[rise], took_s[fall]
            gap_s = None if rise_s is None or fall_s is None else abs(rise_s - fall_s)
            yield between(f"{rise[:-2]}_less_{fall}", gap_s, None, 0.3, "D3.1.6", gas)


def _of_the_system(evidence: Evidence) -> Iterator[Finding]:
    rules = evidence.rules
    for gas, marks in _SYSTEM_S[rules.rig].items():
        for mark, most_s in marks.items():
            took_s = _system_s(evidence.trace, gas, mark)
            yield between(mark, took_s, None, most_s, rules.clause("system_response"), gas, strictly=rules.rig == "car")


_COLUMNS = ("t_s", "on", *GASES)
AT_CALIBRATION = Rule(_at_calibration, may_have=("o2_slow_days",), columns=_COLUMNS)
OF_THE_CELLS = Rule(_of_the_cells, columns=_COLUMNS)
OF_THE_SYSTEM = Rule(_of_the_system, columns=_COLUMNS)
