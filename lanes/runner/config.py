"""What the runner is told about its lane and about the vehicle to test."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from lanes.methods.asm.plan import TyreCorrection
from lanes.methods.asm.rules import DB44_592_2009, AsmRules
from lanes.methods.fuels import fuels_to_test

_JUDGED_VEHICLE_FACTS = ("category", "seats", "kerb_mass_kg", "gross_mass_kg", "registered", "drive")


@dataclass(frozen=True)
class Connection:
    model: str
    port: str


@dataclass(frozen=True)
class Wiring:
    analyser: Connection
    dynamometer: Connection
    tachometer: Connection
    weather: Connection


@dataclass(frozen=True)
class LaneConfig:
    roller_mm: int
    inertia_kg: float
    analyser_delay_s: int
    parasitic_curve: tuple[tuple[float, float], ...]  # (km/h, kW), by rising speed
    tyre_loss: TyreCorrection | None = None
    fan_relay: int | None = None
    brake_input: int | None = None

    def parasitic_kw(self, speed_kmh: float) -> float:
        """Straight lines from standstill through the measured points; past the last, its line goes on."""
        segments = list(pairwise(((0.0, 0.0), *self.parasitic_curve)))
        (from_kmh, from_kw), (to_kmh, to_kw) = next((s for s in segments if speed_kmh <= s[1][0]), segments[-1])
        return from_kw + (to_kw - from_kw) * (speed_kmh - from_kmh) / (to_kmh - from_kmh)


@dataclass(frozen=True)
class Job:
    number: str
    vehicle: Mapping[str, Any]  # as checked in
    lane: LaneConfig
    waited_s: float = 0.0
    rules: AsmRules = DB44_592_2009

    @property
    def fuels(self) -> tuple[str, ...]:
        return fuels_to_test(self.vehicle["fuel"])

    def setup(self, fuel: str) -> dict[str, Any]:
        """The setup.json of one run, but for the weather."""
        return {
            "method": "asm",
            "rules": self.rules.name,
            "rules_version": self.rules.version,
            "parameters": {"min_co_plus_co2_pct": self.rules.min_co_plus_co2_pct},
            "vehicle": {name: self.vehicle[name] for name in _JUDGED_VEHICLE_FACTS} | {"fuel": fuel},
            "lane": asdict(self.lane),
        }
