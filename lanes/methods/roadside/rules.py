from collections.abc import Mapping
from dataclasses import dataclass

from lanes.methods.rules import under


@dataclass(frozen=True, kw_only=True)
class RoadsideRules:
    name: str
    limits: Mapping[str, float] = under("4")
    vsp_kw_t: tuple[float, float] = under("4.2")
    max_co_plus_co2_pct: float = under("4.2")
    pair_within_months: int = under("5")
    min_headway_s: float = under("A.1.1")
    max_wind_ms: float = under("A.1.2")
    temperature_c: tuple[float, float] = under("A.1.2")
    max_humidity_pct: float = under("A.1.2")
    calibration_lasts_min: float = under("D.3.1")
    check_lasts_days: int = under("D.1.2")
    one_sighting_s: float = 60  # the standard is silent, and two lanes' beams can both catch one vehicle


DB11_318_2022 = RoadsideRules(
    name="DB11/318-2022",
    limits={"co_pct": 2.0, "hc_ppm": 400, "no_ppm": 1400},
    vsp_kw_t=(0, 22),
    max_co_plus_co2_pct=21,
    pair_within_months=6,
    min_headway_s=1,
    max_wind_ms=5,
    temperature_c=(-20, 45),
    max_humidity_pct=85,
    calibration_lasts_min=120,
    check_lasts_days=365,
)
