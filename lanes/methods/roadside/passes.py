"""One vehicle going past the beam: whether its reading counts, and whether it is over."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from math import radians, sin
from typing import NamedTuple

from lanes.methods.arithmetic import exceeds, is_under, round_half_even
from lanes.methods.fuels import NOT_SPARK_IGNITION
from lanes.methods.machine import Result
from lanes.methods.roadside.rules import RoadsideRules


class Pass(NamedTuple):
    """Times are the site's own. HC is hexane. None is not measured, or not known."""

    time: datetime
    lane: str
    plate: str | None
    plate_colour: str | None
    fuel: str | None
    speed_kmh: float | None
    accel_ms2: float | None
    co_pct: float | None
    co2_pct: float | None
    hc_ppm: float | None
    no_ppm: float | None
    wind_ms: float | None
    temperature_c: float | None
    humidity_pct: float | None
    weather: str | None
    calibrated_at: datetime | None
    inspected_on: date | None = None  # the vehicle's last passed periodic inspection


def vsp_kw_t(speed_kmh: float, accel_ms2: float, slope_deg: float) -> float:
    """Formula (2), rounded as it is printed."""
    speed_ms = speed_kmh / 3.6
    per_speed = 1.1 * accel_ms2 + 9.81 * sin(radians(slope_deg)) + 0.132
    return round_half_even(speed_ms * per_speed + 3.22e-4 * speed_ms**3, 2)


def crowded(passes: Sequence[Pass], rules: RoadsideRules) -> set[int]:
    """The places of those that came too close behind another, or too close ahead of one."""
    in_order = sorted(range(len(passes)), key=lambda place: (passes[place].lane, passes[place].time))
    least = timedelta(seconds=rules.min_headway_s)
    return {
        place
        for ahead, behind in pairwise(in_order)
        if passes[ahead].lane == passes[behind].lane and passes[behind].time - passes[ahead].time < least
        for place in (ahead, behind)
    }


def judge_pass(one: Pass, rules: RoadsideRules, slope_deg: float, *, is_crowded: bool) -> Result:
    vsp = None if one.speed_kmh is None or one.accel_ms2 is None else vsp_kw_t(one.speed_kmh, one.accel_ms2, slope_deg)
    calibration_age = one.time - one.calibrated_at if one.calibrated_at else timedelta.max
    objections = {  # the first that holds is the reason
        "not_spark_ignition": one.fuel in NOT_SPARK_IGNITION,
        "downhill": slope_deg < 0,
        "calibration": not timedelta() <= calibration_age < timedelta(minutes=rules.calibration_lasts_min),
        "weather": not _is_fair(one, rules),
        "headway": is_crowded,
        "no_plume": one.co_pct is None or one.co2_pct is None,
        "vsp": not _is_between(vsp, *rules.vsp_kw_t),
        "co_plus_co2": exceeds((one.co_pct or 0) + (one.co2_pct or 0), rules.max_co_plus_co2_pct),
    }
    if reason := next(filter(objections.get, objections), None):
        return {"vsp_kw_t": vsp, "verdict": "invalid", "reason": reason}
    over = [gas for gas, limit in rules.limits.items() if exceeds(getattr(one, gas) or 0, limit)]
    return {"vsp_kw_t": vsp, "verdict": "over" if over else "within", "over": over}


def _is_between(value: float | None, low: float, high: float) -> bool:
    return value is not None and not is_under(value, low) and not exceeds(value, high)


def _is_fair(one: Pass, rules: RoadsideRules) -> bool:
    """Weather that is not known to be fair is not."""
    return (
        one.weather == "clear"
        and _is_between(one.wind_ms, 0, rules.max_wind_ms)
        and _is_between(one.temperature_c, *rules.temperature_c)
        and _is_between(one.humidity_pct, 0, rules.max_humidity_pct)
    )
