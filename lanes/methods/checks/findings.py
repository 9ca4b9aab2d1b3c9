"""What a rule is given, and what it finds."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lanes.methods.arithmetic import exceeds, is_under
from lanes.methods.checks.rules import CheckRules

PASS, WARN, FAIL, NOTED = "pass", "warn", "fail", "noted"

Sample = Mapping[str, float]  # a row of a trace


class Point(NamedTuple):
    """A steady reading, and what it should have been where that is known."""

    label: str
    reading: Mapping[str, float]
    bottle: Mapping[str, float]


@dataclass(frozen=True)
class Evidence:
    rules: CheckRules
    numbers: Mapping[str, float]
    points: Sequence[Point] = ()
    trace: Sequence[Sample] = ()
    figures: dict[str, Any] = field(default_factory=dict)  # a rule leaves here what it worked out on the way


class Finding(NamedTuple):
    item: str
    value: float | bool | None  # None could not be measured
    verdict: str
    clause: str
    where: str = ""
    unit: str = ""
    nominal: float | None = None
    low: float | None = None
    high: float | None = None
    strictly: bool = False  # a bound itself fails

    def as_json(self) -> dict[str, Any]:
        return {key: round(value, 4) + 0.0 if type(value) is float else value for key, value in self._asdict().items()}


class TraceEndedError(Exception):
    """The trace does not cover what is to be measured."""


def need(is_whole: object) -> None:
    if not is_whole:
        raise TraceEndedError


@dataclass(frozen=True)
class Rule:
    judge: Callable[[Evidence], Iterable[Finding]]
    needs: tuple[str, ...] = ()  # numbers
    may_have: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()  # of its trace
    points: str = ""  # "bottled" if each needs its bottle, "read" if not
    measured: tuple[str, ...] | None = None  # what each point must hold, where that is not the four pollutants


def unit_of(name: str) -> str:
    return {"ppm": "ppm", "pct": "%", "kmh": "km/h", "kw": "kW", "s": "s", "n": "N", "g": "g"}.get(
        name.rpartition("_")[2], ""
    )


def between(
    item: str,
    value: float | None,
    low: float | None,
    high: float | None,
    clause: str,
    where: str = "",
    *,
    nominal: float | None = None,
    strictly: bool = False,
) -> Finding:
    if value is None:
        holds = False
    elif strictly:
        holds = (low is None or exceeds(value, low)) and (high is None or is_under(value, high))
    else:
        holds = not (low is not None and is_under(value, low)) and not (high is not None and exceeds(value, high))
    verdict = FAIL if not holds else NOTED if low is None and high is None else PASS
    return Finding(item, value, verdict, clause, where, unit_of(item), nominal, low, high, strictly)


def around(
    item: str, value: float, nominal: float, tolerance: float, clause: str, where: str = "", *, strictly: bool = False
) -> Finding:
    low, high = nominal - tolerance, nominal + tolerance
    return between(item, value, low, high, clause, where, nominal=nominal, strictly=strictly)


def crossing_s(times_s: Sequence[float], values: Sequence[float], level: float, start: int = 0) -> float | None:
    """When the values first fall to `level`, between the two samples on either side of it."""
    for index in range(start + 1, len(values)):
        before, after = values[index - 1], values[index]
        if before >= level >= after and before != after:
            return times_s[index - 1] + (times_s[index] - times_s[index - 1]) * (before - level) / (before - after)
    return None
