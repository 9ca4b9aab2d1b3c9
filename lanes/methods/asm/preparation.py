"""What must hold before an ASM test starts (A.2.2.1, A.2.3.2.1.6, A.2.4)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lanes.methods.arithmetic import exceeds, round_half_even

CONDITION_CLAUSES = {
    "mechanical": "A.2.2.1.1",
    "no_gas_leak": "A.2.2.1.2",
    "no_fluid_leak": "A.2.2.1.3",
    "tyres": "A.2.2.1.4",
    "obd_codes": "A.2.2.1.5",
}

CHECKLIST_CLAUSES = {
    "sensors_fitted": "A.2.4.1.1",
    "accessories_off": "A.2.4.1.2",
    "gear_agreed": "A.2.4.1.4",
    "wheels_set": "A.2.4.1.5",
    "restrained": "A.2.4.1.6",
}

FAN_ABOVE_C = 22.0  # A.2.3.1.6.3
MAX_WAIT_S = 20 * 60  # A.2.4.1.3, as are the next four
MAX_ENGINE_OFF_S = 5 * 60
WARM_UP_RPM = 2500
WARM_UP_UNLOADED_S = 4 * 60
WARM_UP_LOADED_S = 60
WARM_UP_BAND_RPM = 200  # the standard gives no tolerance
GAS_CHECKS_VALID_S = 120  # A.2.4.2.2
MAX_HC_RESIDUE_PPM = 10  # A.2.3.2.1.6

# The standard sets no bound on ambient air. These are its bounds on interfering gas (A.2.3.2.1.6).
MAX_AMBIENT = {"hc_ppm": 10, "co_pct": 0.05, "co2_pct": 0.20, "no_ppm": 25}
# No gas is below zero. Three times the absolute error of table A.2 is a zero that has drifted, not noise.
LOWEST_READING = {"hc_ppm": -30, "co_pct": -0.15, "no_ppm": -75}
_DECIMALS = {"hc_ppm": 0, "co_pct": 2, "co2_pct": 2, "no_ppm": 0}


def condition_items(*, has_obd: bool) -> list[str]:
    return [item for item in CONDITION_CLAUSES if has_obd or item != "obd_codes"]


def needs_fan(temperature_c: float) -> bool:
    return exceeds(temperature_c, FAN_ABOVE_C)


def warm_up_cause(waited_s: float, engine_off_s: float) -> str | None:
    if engine_off_s > MAX_ENGINE_OFF_S:
        return "engine_off"
    return "waited" if waited_s > MAX_WAIT_S else None


@dataclass(frozen=True)
class AirCheck:
    """Ten-second means of room air, taken directly and then through the probe."""

    ambient: Mapping[str, float]
    background: Mapping[str, float]

    @property
    def hc_residue_ppm(self) -> int:
        return int(round_half_even(self.background["hc_ppm"] - self.ambient["hc_ppm"]))

    def failure(self) -> str | None:
        ambient = _rounded(self.ambient)
        if any(exceeds(abs(ambient[gas]), bound) for gas, bound in MAX_AMBIENT.items()):
            return "ambient_air"
        return "hc_residue" if self.hc_residue_ppm > MAX_HC_RESIDUE_PPM else None

    def as_json(self) -> dict[str, Any]:
        means = {"ambient": _rounded(self.ambient), "background": _rounded(self.background)}
        return means | {"hc_residue_ppm": self.hc_residue_ppm}


def _rounded(means: Mapping[str, float]) -> dict[str, float]:
    return {gas: round_half_even(means[gas], decimals) for gas, decimals in _DECIMALS.items()}
