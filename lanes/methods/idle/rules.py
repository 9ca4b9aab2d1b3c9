"""Two-speed idle rule sets. Neither text was to hand: these come from lane software and published summaries."""

from dataclasses import dataclass, replace
from datetime import date

from lanes.methods.obd import NATIONAL_OBD_RULES
from lanes.methods.rules import ObdRules, RuleSet

HIGH_IDLE, IDLE = "high_idle", "idle"


@dataclass(frozen=True)
class BuildClass:
    row: str
    holds_for: str  # heavy, light, first_class or second_class
    built_from: date | None


@dataclass(frozen=True, kw_only=True)
class IdleRules(RuleSet):
    method = "idle"

    classes: tuple[BuildClass, ...]  # the last that fits holds; none where one row of limits holds for all
    preconditioning_share: float  # of the rated speed
    preconditioning_band_rpm: int
    preconditioning_s: int
    high_idle_rpm: int
    heavy_high_idle_rpm: int
    band_rpm: int
    idle_under_rpm: int
    settling_s: int
    mode_s: int
    lambda_range: tuple[float, float]


def _row(idle: tuple[float, int], high_idle: tuple[float, int]) -> dict[str, dict[str, float]]:
    return {
        mode: {"co_pct": co_pct, "hc_ppm": hc_ppm} for mode, (co_pct, hc_ppm) in ((HIGH_IDLE, high_idle), (IDLE, idle))
    }


GB_18285_2005 = IdleRules(
    name="GB 18285-2005",
    version=1,
    provisional=True,
    limits={
        "light_early": _row((4.5, 1200), (3.0, 900)),
        "light_1995": _row((4.5, 900), (3.0, 900)),
        "first_class_2000": _row((0.8, 150), (0.3, 100)),
        "second_class_2001": _row((1.0, 200), (0.5, 150)),
        "heavy_early": _row((5.0, 2000), (3.5, 1200)),
        "heavy_1995": _row((4.5, 1200), (3.0, 900)),
        "heavy_2004": _row((1.5, 250), (0.7, 200)),
    },
    classes=(
        BuildClass("light_early", "light", None),
        BuildClass("light_1995", "light", date(1995, 7, 1)),
        BuildClass("first_class_2000", "first_class", date(2000, 7, 1)),
        BuildClass("second_class_2001", "second_class", date(2001, 10, 1)),
        BuildClass("heavy_early", "heavy", None),
        BuildClass("heavy_1995", "heavy", date(1995, 7, 1)),
        BuildClass("heavy_2004", "heavy", date(2004, 9, 1)),
    ),
    obd=ObdRules(),
    preconditioning_share=0.7,
    preconditioning_band_rpm=200,  # no source gives a tolerance
    preconditioning_s=30,
    high_idle_rpm=2500,
    heavy_high_idle_rpm=1800,
    band_rpm=100,
    idle_under_rpm=1500,
    settling_s=15,
    mode_s=45,
    lambda_range=(0.97, 1.03),
    min_co_plus_co2_pct=6.0,
)

GB_18285_2018 = replace(
    GB_18285_2005,
    name="GB 18285-2018",
    limits={"all": _row((0.6, 80), (0.3, 50))},
    classes=(),
    obd=NATIONAL_OBD_RULES,
    band_rpm=200,
    lambda_range=(0.95, 1.05),
)
