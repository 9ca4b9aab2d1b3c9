"""What a method asks for before its first row, as data that the runner's one procedure follows."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

from lanes.methods.arithmetic import exceeds, is_under, round_half_even

GAS_CHECKS_VALID_S = 120  # DB44/592 A.2.4.2.2, DB11/182 A2.3.3
# No gas is below zero. Three times the absolute error of DB44/592 table A.2 is a zero that has drifted, not noise.
LOWEST_READING = {"hc_ppm": -30, "co_pct": -0.15, "no_ppm": -75}
AIR_DECIMALS = {"hc_ppm": 0, "co_pct": 2, "co2_pct": 2, "no_ppm": 0, "o2_pct": 1}  # DB11/182 D3.2.1.2


@dataclass(frozen=True, kw_only=True)
class Preparation:
    condition: Mapping[str, str]  # what the inspector looks over, each item with its clause
    checklist: Mapping[str, str]
    max_ambient: Mapping[str, float]  # room air, taken directly
    background_under: Mapping[str, float]  # room air, taken through the probe
    hc_residue_ppm: tuple[float, float]
    uses_rollers: bool = True
    has_lift: bool = False
    fan_above_c: float = inf
    warms_up_after_waiting: bool = False
    min_oil_c: float | None = None
    chooses_tachometer: bool = False
    zeroes_on_bottle: bool = False  # or else on the room's air
    timed_purge_s: int | None = None  # or else the analyser times its own

    def needs_fan(self, temperature_c: float) -> bool:
        return exceeds(temperature_c, self.fan_above_c)


@dataclass(frozen=True)
class AirCheck:
    """Ten-second means of room air, taken directly and then through the probe."""

    ambient: Mapping[str, float]
    background: Mapping[str, float]

    @property
    def hc_residue_ppm(self) -> int:
        return int(round_half_even(self.background["hc_ppm"] - self.ambient["hc_ppm"]))

    def failure(self, bounds: Preparation) -> str | None:
        ambient, background = _rounded(self.ambient), _rounded(self.background)
        if any(exceeds(abs(ambient[gas]), bound) for gas, bound in bounds.max_ambient.items()):
            return "ambient_air"
        lowest_ppm, highest_ppm = bounds.hc_residue_ppm
        if self.hc_residue_ppm > highest_ppm:
            return "hc_residue"
        if not all(is_under(abs(background[gas]), bound) for gas, bound in bounds.background_under.items()):
            return "background_air"
        return "negative_residue" if self.hc_residue_ppm < lowest_ppm else None

    def as_json(self) -> dict[str, Any]:
        means = {"ambient": _rounded(self.ambient), "background": _rounded(self.background)}
        return means | {"hc_residue_ppm": self.hc_residue_ppm}


def _rounded(means: Mapping[str, float]) -> dict[str, float]:
    return {gas: round_half_even(mean, AIR_DECIMALS[gas]) for gas, mean in means.items()}
