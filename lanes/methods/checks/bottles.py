"""The standards' gases. HC is propane, but for the two hexane gases."""

from collections.abc import Mapping

from lanes.methods.arithmetic import exceeds, within
from lanes.methods.checks.tolerances import GASES

Blend = Mapping[str, float]

HEXANE_GRADES = ("hexane_low", "hexane_high")
ZERO_GAS_AT_MOST = {"hc_ppm": 1, "co_pct": 0.0001, "co2_pct": 0.02, "no_ppm": 1}  # DB11/182 E2.3
BLEND_TOLERANCE_PCT = 5  # E2.3


def _blend(*values: float) -> Blend:
    return dict(zip(GASES, values, strict=True))


DB11_BLENDS = {  # E2.3, DA3.3
    "zero": _blend(0, 0, 0, 0, 20.9),
    "low": _blend(200, 1.0, 6.0, 300, 0),
    "mid_low": _blend(960, 4.8, 3.6, 900, 0),
    "mid_high": _blend(1920, 9.6, 7.2, 1800, 0),
    "high": _blend(3200, 16.0, 12.0, 3000, 0),
    "hexane_low": _blend(100, 0, 0, 0, 0),
    "hexane_high": _blend(1600, 0, 0, 0, 0),
}
DB44_BLENDS = {  # A.2.4.2.5
    "zero": _blend(0, 0, 0, 0, 20.7),
    "low": _blend(200, 0.5, 6.0, 300, 0),
    "mid_low": _blend(960, 2.4, 3.6, 900, 0),
    "mid_high": _blend(1920, 4.8, 7.2, 1800, 0),
    "high": _blend(3200, 8.0, 12.0, 3000, 0),
}


def off_blend(certified: Blend, nominal: Blend, tolerance_pct: float = BLEND_TOLERANCE_PCT) -> list[str]:
    """The gases in which a bottle is not what the standard names."""
    return [
        gas
        for gas, value in nominal.items()
        if (
            not within(certified[gas], value, value * tolerance_pct / 100)
            if value
            else exceeds(certified[gas], ZERO_GAS_AT_MOST.get(gas, 0.01))
        )
    ]
