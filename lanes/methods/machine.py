"""What every method shares: a row goes in; guidance and at last a result come out."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple, Protocol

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


@dataclass(frozen=True)
class Guidance:
    """What the driver and the dynamometer should do now. It never holds an emission value."""

    mode: str
    speed_kmh: float
    band_kmh: float
    load_kw: float
    duration_s: int
    timer_s: int | None  # None while waiting for t = 0
    restart_cause: str | None  # why the timer last went back to waiting in this mode
    restarts: int
    unsteady: bool  # inside the band, but drifting too much for a valid window


class Machine(Protocol):
    @property
    def finished(self) -> bool: ...

    def feed(self, row: Row) -> None: ...

    def interrupt(self, reason: str, detail: dict[str, Any]) -> None:
        """End an unfinished test as void, for a cause that the rows cannot show."""

    def guidance(self) -> Guidance: ...

    def result(self) -> Result: ...
