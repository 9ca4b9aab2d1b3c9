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

PICTURES = ("picture_1", "picture_2", "picture_3")
MEDIA = (*PICTURES, "video")


class Pass(NamedTuple):
    """Times are the site's own. None is not measured, or not known. Records hold these fields by their place."""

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
    slope_deg: float | None = None  # None is the site's
    hc_to_hexane: float | None = None  # None where HC is hexane already
    calibration_lasts_min: float | None = None  # the maker's interval (D.3.1)
    pressure_kpa: float | None = None
    uncalibrated: bool | None = None  # the device said so, and no log may say otherwise
    reference: str | None = None  # the device's own number for it
    picture_1: str | None = None
    picture_2: str | None = None
    picture_3: str | None = None
    video: str | None = None
    serial: int | None = None

    def amount(self, gas: str) -> float | None:
        """As it is compared with table 1: HC as hexane (B.2.3)."""
        read: float | None = getattr(self, gas)
        return read * (self.hc_to_hexane or 1) if read and gas == "hc_ppm" else read

    @property
    def pictures(self) -> tuple[str | None, ...]:
        return self.picture_1, self.picture_2, self.picture_3

    @property
    def readings(self) -> tuple[float | None, ...]:
        return self.speed_kmh, self.accel_ms2, self.co_pct, self.co2_pct, self.hc_ppm, self.no_ppm


def vsp_kw_t(speed_kmh: float, accel_ms2: float, slope_deg: float) -> float:
    """Formula (2), rounded as it is printed."""
    speed_ms = speed_kmh / 3.6
    per_speed = 1.1 * accel_ms2 + 9.81 * sin(radians(slope_deg)) + 0.132
    return round_half_even(speed_ms * per_speed + 3.22e-4 * speed_ms**3, 2)


def crowded(passes: Sequence[Pass], rules: RoadsideRules) -> set[int]:
    """The places of those that came too close to another vehicle. A row that is written twice is one vehicle."""
    least = timedelta(seconds=rules.min_headway_s)
    in_order = sorted((one.lane, one.time, place) for place, one in enumerate(passes))
    too_close: set[int] = set()
    bunch: list[int] = []  # each is close behind the one before it
    for ahead, behind in pairwise([*in_order, None]):
        assert ahead
        if behind and ahead[0] == behind[0] and behind[1] - ahead[1] < least:
            bunch.append(ahead[2])
        elif bunch:
            bunch.append(ahead[2])
            if len({(one.time, one.plate, one.readings) for one in map(passes.__getitem__, bunch)}) > 1:
                too_close.update(bunch)
            bunch = []
    return too_close


def judge_pass(one: Pass, rules: RoadsideRules, slope_deg: float | None = None, *, is_crowded: bool) -> Result:
    slope_deg, vsp = slope_deg if one.slope_deg is None else one.slope_deg, None
    if one.speed_kmh is not None and one.accel_ms2 is not None and slope_deg is not None:
        vsp = vsp_kw_t(one.speed_kmh, one.accel_ms2, slope_deg)
    lasts_s = 60 * (one.calibration_lasts_min or rules.calibration_lasts_min)
    objections = {  # the first that holds is the reason
        "not_spark_ignition": one.fuel in NOT_SPARK_IGNITION,
        "downhill": (slope_deg or 0) < 0,
        "calibration": not one.calibrated_at or not 0 <= (one.time - one.calibrated_at).total_seconds() < lasts_s,
        "weather": not is_fair(one, rules),
        "headway": is_crowded,
        "no_plume": one.co_pct is None or one.co2_pct is None,
        "vsp": not _is_between(vsp, *rules.vsp_kw_t),
        "co_plus_co2": exceeds((one.co_pct or 0) + (one.co2_pct or 0), rules.max_co_plus_co2_pct),
    }
    if reason := next(filter(objections.get, objections), None):
        return {"vsp_kw_t": vsp, "verdict": "invalid", "reason": reason}
    over = [gas for gas, limit in rules.limits.items() if exceeds(one.amount(gas) or 0, limit)]
    return {"vsp_kw_t": vsp, "verdict": "over" if over else "within", "over": over}


def _is_between(value: float | None, low: float, high: float) -> bool:
    return value is not None and not is_under(value, low) and not exceeds(value, high)


def is_fair(one: Pass, rules: RoadsideRules) -> bool:
    """Weather that is not known to be fair is not."""
    return (
        one.weather == "clear"
        and _is_between(one.wind_ms, 0, rules.max_wind_ms)
        and _is_between(one.temperature_c, *rules.temperature_c)
        and _is_between(one.humidity_pct, 0, rules.max_humidity_pct)
    )
