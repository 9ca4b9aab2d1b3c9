"""What every method shares: a row goes in; guidance and at last a result come out."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Literal, NamedTuple

from lanes.methods.arithmetic import is_under, within
from lanes.methods.rules import RuleSet

Result = dict[str, Any]

AT_REST_KMH = 1.0
ENGINE_RUNNING_RPM = 200


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    VOID = "void"
    INCOMPLETE = "incomplete"
    NOT_APPLICABLE = "not_applicable"


class Row(NamedTuple):
    """One second: its mean speed and load, and its latest gas reading, uncorrected. None is not measured."""

    t_s: int
    speed_kmh: float | None = None
    load_kw: float | None = None
    rpm: float | None = None
    hc_ppm: float | None = None
    co_pct: float | None = None
    no_ppm: float | None = None
    co2_pct: float | None = None
    o2_pct: float | None = None
    oil_c: float | None = None
    brake: bool | None = None
    low_flow: bool | None = None
    inertia_error: bool | None = None


class Restart(NamedTuple):
    t_s: int
    cause: str


@dataclass(frozen=True)
class Target:
    unit: Literal["kmh", "rpm"]
    value: float
    band: float | None  # None is anything under the value

    def holds(self, actual: float) -> bool:
        return is_under(actual, self.value) if self.band is None else within(actual, self.value, self.band)


@dataclass(frozen=True)
class Load:
    """Indicated plus parasitic power, at the target speed."""

    power_kw: float
    speed_kmh: float
    holds_torque: bool = False
    eased_in_kmh: tuple[float, float] | None = None  # from nothing at the first speed to all of it at the second


@dataclass(frozen=True)
class Guidance:
    """What the driver and the dynamometer should do now. It never holds an emission value."""

    mode: str
    target: Target | None = None  # None while waiting for an attempt to begin
    load: Load | None = None
    phase: str | None = None  # what the countdown is for, where that is not the measurement itself
    seconds_left: int | None = None
    seconds_total: int | None = None
    elapsed_s: int | None = None  # in this mode
    awaiting: str | None = None  # with no target: what must happen first
    engine_band_rpm: tuple[int, int] | None = None
    unsteady: bool = False  # inside the band, but drifting too much for a valid window
    restart_cause: str | None = None  # while it is news
    restarts: int = 0
    retry: tuple[int, int] | None = None  # which, and of how many


class Machine(ABC):
    """One test on one fuel. The live lane and every later judgement feed it the same rows."""

    def __init__(self, rules: RuleSet) -> None:
        self._rule_set = rules
        self._verdict, self._reason = Verdict.INCOMPLETE, "trace_ended"
        self._detail: dict[str, Any] = {}
        self._last_t_s: int | None = None
        self._engine_has_run = self.finished = False

    def feed(self, row: Row) -> None:
        if self.finished:
            return
        previous_t_s, self._last_t_s = self._last_t_s, row.t_s
        if previous_t_s is not None and row.t_s != previous_t_s + 1:
            self._note_gap({"after_s": previous_t_s})
        if not self.finished:
            self._take(row)

    def interrupt(self, reason: str, detail: dict[str, Any]) -> None:
        """End an unfinished test as void."""
        if not self.finished:
            self._end(Verdict.VOID, reason)
            self._detail = detail

    def result(self) -> Result:
        ending = {"ended_s": self._last_t_s if self.finished else None, "detail": self._detail}
        return heading(self._rule_set, self._verdict, self._reason) | ending | self._findings()

    @abstractmethod
    def guidance(self) -> Guidance: ...

    @abstractmethod
    def _take(self, row: Row) -> None: ...

    @abstractmethod
    def _findings(self) -> Result: ...

    def _end(self, verdict: Verdict, reason: str) -> None:
        self._verdict, self._reason, self.finished = verdict, reason, True

    def _note_gap(self, detail: dict[str, Any]) -> None:
        self.interrupt("data_gap", detail)

    def _is_diluted(self, row: Row) -> bool:
        return is_under((row.co_pct or 0) + (row.co2_pct or 0), self._rule_set.min_co_plus_co2_pct)

    def _reason_to_void(self, row: Row, seconds_in_mode: int, *, sampling: bool) -> str | None:
        """What ends a car's test (DB44/592 A.2.4.4). A motorcycle is given another attempt instead."""
        if seconds_in_mode > self._rule_set.timeout_s:
            return "timeout"
        if (row.rpm or 0) >= ENGINE_RUNNING_RPM:
            self._engine_has_run = True
        elif self._engine_has_run:
            return "engine_stalled"
        if sampling and self._is_diluted(row):
            return "diluted"
        return "low_flow" if sampling and row.low_flow else None


def heading(rules: RuleSet, verdict: Verdict, reason: str) -> Result:
    which = {"method": rules.method, "rules": rules.name}
    return which | {
        "verdict": verdict.value,
        "reason": reason,
        "provisional": rules.provisional,
        "limits_version": rules.limits_version,
    }


def missing_readings(row: Row, needed: Sequence[str]) -> list[str]:
    return [name for name in needed if getattr(row, name) is None]


def is_news(timer_s: int | None) -> bool:
    """The cause of a restart is shown until the timer has run again for a few seconds."""
    return (timer_s or 0) < 5
