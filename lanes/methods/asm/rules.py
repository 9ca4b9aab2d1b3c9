"""ASM rule sets: limits and timings as data."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from lanes.methods.obd import NATIONAL_OBD_RULES
from lanes.methods.plan import Pollutants
from lanes.methods.rules import LimitTable, ObdRules, RuleSet, under


@dataclass(frozen=True)
class ModeRule:
    name: str
    speed_kmh: float
    kg_per_kw: float  # AA.1


@dataclass(frozen=True)
class Classes:
    """The rows of table 1, by registration date and then by reference mass."""

    second_from_first_class: date
    second_from_second_class: date
    third_from: date
    mass_bounds_kg: Mapping[str, tuple[int, int]]


@dataclass(frozen=True, kw_only=True)
class AsmRules(RuleSet):
    method = "asm"

    modes: tuple[ModeRule, ...] = under("A.2.5.2, A.2.5.3")
    limits: LimitTable = under("4, table 1")
    classes: Classes | None = under("4")  # None where one row of limits holds for all
    obd: ObdRules = under("A.2.2.1.5")
    reference_mass_added_kg: int = under("3.6")
    reference_roller_mm: int = under("AA.1")
    speed_band_kmh: float = under("A.2.5.2")
    load_band_share: float = under("A.2.5.2")
    load_band_kw: float = under("A.2.3.1.3.1")
    holds_torque: bool = under("A.2.5.2")
    lead_in_s: int = under("A.2.5.2")  # the held rows in a row whose last is t = 0
    settling_s: int = under("A.2.5.2")
    max_off_target_s: int = under("A.2.5.2")
    max_off_target_in_all_s: int | None = under("A.2.5.2")
    inertia_error_s: int = under("A.2.1.1.1")
    max_inertia_restarts: int = under("A.2.1.1.1")
    window_s: int = under("A.2.6")
    fast_check_s: int = under("table A.1")
    mode_s: int = under("table A.1")
    drift_kmh: float = under("A.2.5.2")
    fast_pass_share: float = under("7.1.1")
    gross_multiple: float = under("7.1.2")
    every_window_counts: bool = under("7.2")  # or else only the last valid one
    second_mode_after: str = under("A.2.5.2")  # this reason for the end of the first
    min_co_plus_co2_pct: float = under("A.2.4.4")


def _row(*by_mode: tuple[float, int, int]) -> dict[str, dict[str, float]]:
    return {name: Pollutants(*limits)._asdict() for name, limits in zip(("ASM5025", "ASM2540"), by_mode, strict=True)}


DB44_592_2009 = AsmRules(
    name="DB44/592-2009",
    version=1,
    modes=(ModeRule("ASM5025", 25.0, 148), ModeRule("ASM2540", 40.0, 185)),
    limits={
        "I, RM ≤ 1250": _row((2.00, 200, 4000), (2.50, 200, 3500)),
        "I, RM ≤ 1700": _row((1.50, 160, 2800), (2.00, 160, 2600)),
        "I, RM > 1700": _row((1.20, 130, 2100), (1.60, 130, 2000)),
        "II, RM ≤ 1250": _row((0.95, 150, 1650), (0.90, 120, 1400)),
        "II, RM ≤ 1700": _row((0.80, 115, 1250), (0.80, 110, 1150)),
        "II, RM > 1700": _row((0.75, 95, 950), (0.70, 100, 850)),
        "III, RM ≤ 1305": _row((0.95, 150, 1650), (0.90, 120, 1400)),
        "III, RM ≤ 1760": _row((0.80, 115, 1250), (0.80, 110, 1150)),
        "III, RM > 1760": _row((0.75, 95, 950), (0.70, 100, 850)),
    },
    classes=Classes(
        second_from_first_class=date(2000, 7, 1),
        second_from_second_class=date(2001, 10, 1),
        third_from=date(2008, 7, 1),
        mass_bounds_kg={"I": (1250, 1700), "II": (1250, 1700), "III": (1305, 1760)},
    ),
    obd=ObdRules(codes_stop_the_test=True),
    reference_mass_added_kg=100,
    reference_roller_mm=218,
    speed_band_kmh=1.5,
    load_band_share=0.05,
    load_band_kw=0.2,
    holds_torque=False,
    lead_in_s=1,
    settling_s=5,
    max_off_target_s=5,
    max_off_target_in_all_s=None,
    inertia_error_s=3,
    max_inertia_restarts=1,
    window_s=10,
    fast_check_s=25,
    mode_s=90,
    drift_kmh=0.5,
    fast_pass_share=0.5,
    gross_multiple=5,
    every_window_counts=True,
    second_mode_after="within_limits",
    min_co_plus_co2_pct=6.0,
)

GB_18285_2018 = replace(
    DB44_592_2009,
    name="GB 18285-2018",
    provisional=True,
    limits={"all": _row((0.50, 90, 700), (0.40, 80, 650))},
    classes=None,
    obd=NATIONAL_OBD_RULES,
    speed_band_kmh=2.0,
    holds_torque=True,
    lead_in_s=5,
    settling_s=0,
    max_off_target_s=1,
    max_off_target_in_all_s=4,
    fast_check_s=20,
    drift_kmh=1.0,
    every_window_counts=False,
    second_mode_after="over_limit",
)
