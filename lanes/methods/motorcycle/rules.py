"""The rule set for motorcycles and mopeds. Annex B repeats annex A's clauses, so annex A's are cited."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from lanes.methods.plan import Pollutants
from lanes.methods.rules import LimitTable, RuleSet, under


@dataclass(frozen=True)
class Cycle:
    speeds_kmh: Mapping[str, float]  # by mode, in order
    load_from_kmh: float


@dataclass(frozen=True)
class LoadRow:
    up_to_ml: int | None
    by_mode_kw: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class MotorcycleRules(RuleSet):
    method = "motorcycle"

    limits: LimitTable = under("4, table 1, table 2")
    class_2_from: date = under("4.1, 4.2")
    max_moped_ml: int = under("3.4")
    cycles: Mapping[str, Cycle] = under("A3.2.2.1, A3.3.2.1")
    loads: tuple[LoadRow, ...] = under("table A.1, table A.2")
    engine_band_rpm: tuple[int, int] = under("A3.1.8")
    speed_band_kmh: float = under("A3.2.2.3")
    load_band_share: float = under("A3.2.2.5")
    load_band_kw: float = under("A3.2.2.5")
    wide_band_kmh: float = under("A3.2.2.2")
    max_outside_wide_band_s: int = under("A3.2.2.2")
    max_outside_wide_band_in_all_s: int = under("A3.2.2.2")
    settling_s: tuple[int, int] = under("A3.2.2.4, A3.3.2.3")  # by mode
    early_start_s: tuple[int, int] = under("A3.2.2.4, A3.3.2.2")  # held rows in a row that end the settling at once
    last_start_s: int = under("A3.2.2.3")  # those that are enough in its last second
    max_off_target_s: int = under("A3.2.2.5")
    max_off_target_in_all_s: int = under("A3.2.2.5")
    window_s: int = under("AB")
    mode_s: int = under("A3.2.2.5")
    windows_to_pass: int = under("A3.2.2.6")
    windows_to_fail: int = under("A3.2.2.7")
    early_pass_from_s: int = under("A3.2.2.8")
    max_slowing_kmh: float = under("A3.2.2.8")
    max_attempt_s: int = under("A3.1.4")
    idle_before_retry_s: int = under("A3.5")
    max_retries: int = under("A3.5")
    min_co_plus_co2_pct: float = under("A3.1.2")


def _limits(modes: str, co_pct: float, hc_ppm: int, no_ppm: int) -> dict[str, dict[str, float]]:
    return {modes: Pollutants(co_pct, hc_ppm, no_ppm)._asdict()}


DB11_182_2008 = MotorcycleRules(
    name="DB11/182-2008",
    version=1,
    limits={  # class I's NO limits are the lower ones, as printed
        "motorcycle I": _limits("BM25/BM40", 11.0, 750, 340),
        "motorcycle II": _limits("BM25/BM40", 9.5, 600, 1300),
        "moped I": _limits("BP20/BP30", 14.0, 3000, 450),
        "moped II": _limits("BP20/BP30", 7.5, 570, 1000),
    },
    class_2_from=date(2001, 1, 1),
    max_moped_ml=50,
    cycles={
        "motorcycle": Cycle({"BM25": 25.0, "BM40": 40.0}, load_from_kmh=16.0),
        "moped": Cycle({"BP20": 20.0, "BP30": 30.0}, load_from_kmh=12.0),
    },
    loads=(
        LoadRow(50, (0.25, 0.20)),
        LoadRow(100, (0.35, 0.27)),
        LoadRow(125, (0.85, 0.69)),
        LoadRow(200, (1.20, 1.00)),
        LoadRow(250, (1.80, 1.50)),
        LoadRow(None, (2.25, 1.87)),
    ),
    engine_band_rpm=(3000, 5000),
    speed_band_kmh=1.5,
    load_band_share=0.02,
    load_band_kw=0.02,
    wide_band_kmh=5.0,
    max_outside_wide_band_s=1,
    max_outside_wide_band_in_all_s=4,
    settling_s=(25, 15),
    early_start_s=(11, 5),
    last_start_s=5,
    max_off_target_s=2,
    max_off_target_in_all_s=5,
    window_s=10,
    mode_s=90,
    windows_to_pass=15,
    windows_to_fail=25,
    early_pass_from_s=25,
    max_slowing_kmh=0.8,
    max_attempt_s=145,
    idle_before_retry_s=10,
    max_retries=2,
    min_co_plus_co2_pct=6.0,
)
