"""All that is known of one test. Times are seconds on any one clock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from lanes.methods.evaporative.rules import HEAT_BUILDS, HOT_SOAK, PHASES, Tolerance


class Reading(NamedTuple):
    at_s: float
    phase: str
    hc_ppmc: float | None
    air_k: float | None
    pressure_kpa: float | None
    fuel_k: tuple[float | None, ...] = ()  # of each tank
    wall_k: float | None = None  # the coldest
    is_paused: bool = False  # the FID was on zero or span gas
    door_opened: bool | None = None  # since the row before

    @property
    def has_gas(self) -> bool:
        return None not in (self.hc_ppmc, self.air_k, self.pressure_kpa)

    @property
    def is_whole(self) -> bool:
        """It has all that its phase must log (6.3.2.1, 6.5.3)."""
        has_fuel = bool(self.fuel_k) and None not in self.fuel_k
        return (self.has_gas or self.phase in HEAT_BUILDS) and (has_fuel or self.phase == HOT_SOAK)


class Fill(NamedTuple):
    event: str
    tank: int  # from 1
    share_pct: float
    fuel_c: float


class Soak(NamedTuple):
    lowest_c: float
    highest_c: float
    area_c: float  # this and the next two at its end
    oil_c: float
    coolant_c: float


class Calibration(NamedTuple):
    """Each error is in per cent of full scale, on zero gas or span gas, whichever was further off."""

    phase: str
    when: str  # before or end
    found_pct: float
    left_pct: float


@dataclass(frozen=True)
class Observed:
    enclosure_m3: float | None  # unknown until the enclosure has been entered
    vehicle_m3: float
    limit_g: float
    events_s: Mapping[str, float]
    readings: Sequence[Reading]
    fid_curve: Sequence[float] = ()
    full_scale_ppmc: float | None = None
    fills: Sequence[Fill] = ()
    soak: Soak | None = None
    calibrations: Sequence[Calibration] | None = None  # None where they were not kept
    drives: Mapping[str, Sequence[float | None]] = field(default_factory=dict)
    tolerance: Tolerance = field(default_factory=Tolerance)
    running: str | None = None  # the phase that has yet to end
    as_of_s: float | None = None  # of a test that has not reached its end

    @cached_property
    def phases(self) -> dict[str, list[Reading]]:
        return {phase: rows for phase in PHASES if (rows := [row for row in self.readings if row.phase == phase])}

    @cached_property
    def moments_s(self) -> dict[str, float]:
        """A phase lasts from its first row to its last."""
        starts = {f"{phase}_started": rows[0].at_s for phase, rows in self.phases.items()}
        ends = {f"{phase}_ended": rows[-1].at_s for phase, rows in self.phases.items() if phase != self.running}
        return {**self.events_s, **starts, **ends}

    def whole(self, phase: str) -> list[Reading]:
        return [row for row in self.phases.get(phase, ()) if row.is_whole]

    def with_gas(self, phase: str) -> list[Reading]:
        return [row for row in self.phases.get(phase, ()) if row.has_gas]

    def has_ended(self, phase: str) -> bool:
        return phase in self.phases and phase != self.running
