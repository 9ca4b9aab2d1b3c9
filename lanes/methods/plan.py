"""What a vehicle must do on the rollers, or why it is outside a standard."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from lanes.methods.arithmetic import within
from lanes.methods.machine import Load, Result, Target, Verdict, heading
from lanes.methods.rules import RuleSet


class Pollutants(NamedTuple):
    co_pct: float
    hc_ppm: float
    no_ppm: float


@dataclass(frozen=True)
class ModePlan:
    name: str
    target: Target
    load: Load
    load_band_kw: float
    limits: Pollutants

    def load_is_right(self, speed_kmh: float, load_kw: float) -> bool:
        """Where torque is held, power rises with speed, so it is first brought to the target speed."""
        compared_kw = load_kw * self.target.value / speed_kmh if self.load.holds_torque else load_kw
        return within(compared_kw, self.load.power_kw, self.load_band_kw)

    def is_met(self, speed_kmh: float, load_kw: float) -> bool:
        return self.target.holds(speed_kmh) and self.load_is_right(speed_kmh, load_kw)

    def miss(self, speed_kmh: float) -> str:
        """Why a row did not meet it."""
        if self.target.holds(speed_kmh):
            return "load"
        return "too_fast" if speed_kmh > self.target.value else "too_slow"

    def as_json(self) -> dict[str, Any]:
        return {
            "speed_kmh": self.target.value,
            "band_kmh": self.target.band,
            "load_kw": self.load.power_kw,
            "band_kw": round(self.load_band_kw, 6),
            "limits": self.limits._asdict(),
        }


@dataclass(frozen=True)
class Exclusion:
    reason: str
    cause: str

    def result(self, rules: RuleSet) -> Result:
        return heading(rules, Verdict.NOT_APPLICABLE, self.reason) | {"detail": {"cause": self.cause}, "modes": {}}
