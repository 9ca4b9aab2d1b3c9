"""A roadside folder: the site in setup.json, and one row for each vehicle in trace.csv."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import tzinfo
from functools import partial
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from lanes.evidence.document import Section
from lanes.evidence.errors import BadValueError
from lanes.evidence.plates import normalise_plate, squeeze
from lanes.evidence.table import Column, Line, Table
from lanes.evidence.values import is_blank, parse_date, parse_moment, shown
from lanes.methods.machine import Result
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.rules import DB11_318_2022
from lanes.methods.roadside.vehicles import judge_traffic
from lanes.words import gettext as _

T = TypeVar("T")

# A name with no unit beside it is taken only where no unit could be mistaken.
_COLUMNS = {
    "time": Column(names=("检测时间", "时间", "JCSJ", "JCRQ")),
    "lane": Column(names=("车道", "车道序号", "CDXH")),
    "plate": Column(names=("号牌号码", "车牌号码", "车牌", "HPHM")),
    "plate_colour": Column(names=("plate color", "车牌颜色", "CPYS")),
    "fuel": Column(names=("燃料", "燃料种类", "RLZL")),
    "speed_kmh": Column(("km/h", "kmh", "kph"), ("speed", "车速", "速度", "CLSD")),
    "accel_ms2": Column(("m/s2", "m/s^2"), ("accel", "acceleration", "加速度", "CLJSD")),
    "co_pct": Column(("%", "pct"), ("co", "COJG")),
    "co2_pct": Column(("%", "pct"), ("co2", "CO2JG")),
    "hc_ppm": Column(("ppm",), ("hc", "HCJG")),
    "no_ppm": Column(("ppm",), ("no", "NOJG")),
    "wind_ms": Column(("m/s",), ("wind", "wind speed", "风速", "FS")),
    "temperature_c": Column(("°c", "c"), ("temperature", "温度", "环境温度", "HJWD")),
    "humidity_pct": Column(("%", "pct"), ("humidity", "湿度", "相对湿度", "SD")),
    "weather": Column(names=("天气",)),
    "calibrated_at": Column(names=("标定时间",)),
    "inspected_on": Column(names=("上次检验日期",)),
}
_POSSIBLE = {  # a beam's noise can take a reading a little under zero
    "speed_kmh": (0, 300),
    "accel_ms2": (-30, 30),
    "co_pct": (-5, 100),
    "co2_pct": (-5, 100),
    "hc_ppm": (-10_000, 100_000),
    "no_ppm": (-10_000, 100_000),
    "wind_ms": (0, 100),
    "temperature_c": (-60, 70),
    "humidity_pct": (0, 100),
}
_UNKNOWN = ("unknown", "未知")
_UNREAD_PLATES = {"UNKNOWN", "UNREAD", "未知", "未识别", "无法识别", "无牌", "无车牌", "车牌未识别"}


def _spellings(**words: tuple[str, ...]) -> dict[str, str | None]:
    known = {spelling: code for code, others in words.items() for spelling in (code.replace("_", " "), *others)}
    return {**known, **dict.fromkeys(_UNKNOWN)}


_WORDS = {
    "plate_colour": _spellings(
        **{
            code: (letter, f"{letter}色", f"{letter}牌")
            for code, letter in zip(("blue", "green", "yellow", "white", "black"), "蓝绿黄白黑", strict=True)
        }
    ),
    "fuel": _spellings(
        petrol=("gasoline", "汽油"),
        lpg=("液化石油气",),
        cng=("natural gas", "天然气"),
        petrol_lpg=(),
        petrol_cng=(),
        hybrid=("混合动力",),
        diesel=("柴油",),
        electric=("电", "电动", "纯电动"),
    ),
    "weather": _spellings(
        clear=("sunny", "cloudy", "overcast", "晴", "多云", "阴"),  # A.1.2 rules out only the four below
        rain=("雨", "小雨", "中雨", "大雨", "阵雨"),
        fog=("雾",),
        snow=("雪", "小雪", "大雪"),
        dust=("扬尘", "沙尘"),
    ),
}


def judge_roadside(document: Section, trace: Path) -> Result:
    document.choice("rules", [DB11_318_2022.name])
    site, rules = document.section("site"), DB11_318_2022
    if "calibration_lasts_min" in site:  # D.3.1 lets the maker set it
        rules = replace(rules, calibration_lasts_min=site.number("calibration_lasts_min", 1, 24 * 60))
    to_hexane = site.number("hc_to_hexane", 0.01, 100) if "hc_to_hexane" in site else 1
    slope_deg, passes = site.number("slope_deg", -15, 15), list(read_passes(trace, _time_zone(site), to_hexane))
    return judge_traffic(passes, rules, slope_deg)


def _time_zone(site: Section) -> tzinfo:
    name = str(site.values.get("time_zone") or os.environ.get("EMLANE_TIME_ZONE", "Asia/Shanghai"))
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise site.error("time_zone", _("give a name such as Asia/Shanghai.")) from None


def read_passes(path: Path, zone: tzinfo, to_hexane: float = 1) -> Iterator[Pass]:
    moment = partial(parse_moment, zone=zone)
    for line in Table(path, _COLUMNS, required=[name for name in _COLUMNS if name != "inspected_on"]):
        values: dict[str, Any] = {name: line.measurement(name, *bounds) for name, bounds in _POSSIBLE.items()}
        values |= {name: _cell(line, name, partial(_word, words)) for name, words in _WORDS.items()}
        values |= {"time": _cell(line, "time", moment), "calibrated_at": _cell(line, "calibrated_at", moment)}
        if values["time"] is None:
            raise line.error("time", _("the time is empty."))
        if values["hc_ppm"] is not None:
            values["hc_ppm"] *= to_hexane  # B.2.3
        lane = re.sub(r"^0+(?=\d)|[.,]0+$", "", line.cells["lane"])  # 01 and 1.0 are lane 1
        plate, inspected_on = _cell(line, "plate", _plate), _cell(line, "inspected_on", parse_date)
        yield Pass(lane=lane, plate=plate, inspected_on=inspected_on, **values)


def _cell(line: Line, column: str, parse: Callable[[str], T]) -> T | None:
    text = line.cells.get(column, "")
    try:
        return None if is_blank(text) else parse(text)
    except BadValueError as error:
        raise line.error(column, error) from None


def _word(words: Mapping[str, str | None], text: str) -> str | None:
    if (spelling := " ".join(text.lower().replace("_", " ").split())) not in words:
        message = _("“%(value)s” is not one of: %(choices)s.")
        choices = ", ".join(dict.fromkeys(filter(None, words.values())))
        raise BadValueError(message % {"value": shown(text), "choices": choices})
    return words[spelling]


def _plate(text: str) -> str | None:
    """One with a character that could not be read is no vehicle."""
    plate = normalise_plate(text)
    return plate if plate.isalnum() and squeeze(text) not in _UNREAD_PLATES else None
