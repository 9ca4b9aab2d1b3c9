"""The columns that a roadside file may have, with the names, units and words that they are met under."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import atan, degrees
from typing import NamedTuple

from lanes.words import gettext_noop as _

PASSES, WEATHER, CALIBRATIONS = KINDS = ("passes", "weather", "calibrations")


class Unit(NamedTuple):
    spellings: str  # between bars
    to_ours: Callable[[float], float] | None = None
    is_rival: bool = True  # a column that names no unit might be in this one


@dataclass(frozen=True)
class Field:
    label: str
    names: str  # between bars
    units: Mapping[str, Unit] = field(default_factory=dict)  # ours first
    possible: tuple[float, float] | None = None  # outside this, a number is a wrong unit or a shifted column
    typical: tuple[float, float] = (0, 0)  # the middle of any site's values is in here, whatever its sign
    words: Mapping[str, str] = field(default_factory=dict)  # each code's other spellings, between bars


_PCT, _PPM = "%|pct|percent|%vol|vol%|10-2|x10-2|体积浓度%", "ppm|ppmv|ppm vol|10-6|x10-6|体积浓度10-6|μmol/mol"
_IN_PCT = {"%": Unit(_PCT), "ppm": Unit(_PPM, lambda ppm: ppm / 10_000)}
_IN_PPM = {"ppm": Unit(_PPM), "%": Unit(_PCT, lambda pct: pct * 10_000)}
_KMH, _MS = "km/h|kph|公里/小时|千米/小时|千米/时", "m/s|米/秒"
HEXANE, OTHER_HC = "ppm hexane", "ppm propane, butadiene"


def _gas(name: str, chinese: str) -> str:
    return "|".join(f"{name}{end}" for end in ("", "JG", "浓度", "结果", "测量结果", "检测结果")) + f"|{chinese}"


def _hc_as(*gases: str) -> Unit:
    spellings = (each for gas in gases for ppm in ("ppm", "10-6") for each in (f"{ppm} {gas}", f"{gas} {ppm}"))
    return Unit("|".join(spellings), is_rival=False)


def _colour(*letters: str) -> str:
    return "|".join(f"{letter}{end}" for letter in letters for end in ("", "色", "牌"))


FIELDS = {
    "time": Field(_("Time"), "timestamp|datetime|检测时间|时间|通过时间|过车时间|测量时间|监测时间|记录时间|JCSJ"),
    "date": Field(_("Date"), "day|日期|检测日期|JCRQ"),
    "lane": Field(_("Road lane"), "road lane|lane number|lane no|车道|车道号|车道序号|车道编号|CDXH"),
    "plate": Field(
        _("Plate"), "license plate|licence plate|plate number|号牌号码|车辆号牌号码|车牌号码|车牌号|车牌|号牌|HPHM"
    ),
    "plate_colour": Field(
        _("Plate colour"),
        "plate color|车牌颜色|号牌颜色|CPYS",
        words={
            "blue": _colour("蓝", "藍"),
            "green": _colour("绿", "渐变绿", "黄绿"),
            "yellow": _colour("黄"),
            "white": _colour("白"),
            "black": _colour("黑"),
        },
    ),
    "fuel": Field(
        _("Fuel"),
        "fuel type|燃料|燃料方式|燃料种类|燃料类型|燃油类型|RLZL",
        words={
            "petrol": "gasoline|汽油|汽油车",
            "lpg": "液化石油气",
            "cng": "natural gas|lng|天然气|压缩天然气|液化天然气",
            "petrol_lpg": "petrol and lpg|汽油/液化石油气|汽油和液化石油气",
            "petrol_cng": "petrol and natural gas|汽油/天然气|汽油和天然气",
            "hybrid": "petrol hybrid|汽油混合动力|混合动力|混动|油电混合",
            "diesel": "柴油|柴油车",
            "electric": "电|电动|纯电|纯电动",
        },
    ),
    "speed_kmh": Field(
        _("Speed"),
        "speed|vehicle speed|车速|速度|车辆速度|行驶速度|CLSD",
        {
            "km/h": Unit(_KMH),
            "m/s": Unit(_MS, lambda ms: ms * 3.6),
            "mph": Unit("mph", lambda mph: mph * 1.609344, is_rival=False),
        },
        (0, 300),
        (1, 120),
    ),
    "accel_ms2": Field(
        _("Acceleration"),
        "accel|acceleration|加速度|车辆加速度|CLJSD",
        {"m/s²": Unit("m/s2|m/s/s|米/秒2"), "km/h/s": Unit("km/h/s|kph/s", lambda each: each / 3.6, is_rival=False)},
        (-30, 30),
        (0, 30),
    ),
    # A beam's noise can take a reading a little under zero.
    "co_pct": Field("CO", _gas("CO", "一氧化碳"), _IN_PCT, (-5, 100), (0.002, 15)),
    "co2_pct": Field("CO₂", _gas("CO2", "二氧化碳"), _IN_PCT, (-5, 100), (1, 20)),
    "hc_ppm": Field(
        "HC",
        _gas("HC", "碳氢|碳氢化合物"),
        _IN_PPM
        | {
            HEXANE: _hc_as("hexane", "正己烷", "正己烷当量"),
            OTHER_HC: _hc_as("propane", "butadiene", "丙烷", "丁二烯"),
        },
        (-10_000, 100_000),
        (1, 9000),
    ),
    "no_ppm": Field("NO", _gas("NO", "一氧化氮"), _IN_PPM, (-10_000, 100_000), (1, 9000)),
    "wind_ms": Field(
        _("Wind"),
        "wind|wind speed|风速|FS",
        {"m/s": Unit(_MS), "km/h": Unit(_KMH, lambda kmh: kmh / 3.6, is_rival=False)},  # E.3 asks for m/s
        (0, 100),
        (0, 100),
    ),
    "temperature_c": Field(
        _("Temperature"),
        "temperature|temp|温度|环境温度|气温|HJWD",
        {
            "°C": Unit("°c|c|摄氏度"),
            "K": Unit("k", lambda kelvin: kelvin - 273.15),
            "°F": Unit("°f|f", lambda degrees_f: (degrees_f - 32) / 1.8, is_rival=False),
        },
        (-60, 70),
        (0, 50),
    ),
    "humidity_pct": Field(
        _("Humidity"),
        "humidity|relative humidity|rh|湿度|相对湿度|环境湿度|SD",
        {"%": Unit("%|pct|%rh"), "0–1": Unit("0-1", lambda share: share * 100)},
        (0, 100),
        (1.5, 100),
    ),
    "pressure_kpa": Field(
        _("Air pressure"),
        "pressure|air pressure|气压|大气压|大气压力|DQY",
        {"kPa": Unit("kpa"), "hPa": Unit("hpa|mbar", lambda hpa: hpa / 10), "Pa": Unit("pa", lambda pa: pa / 1000)},
        (0, 120),
        (50, 120),
    ),
    "weather": Field(
        _("Weather"),
        "天气|天气状况|天气情况",
        words={  # A.1.2 rules out only the last four
            "clear": "dry and clear|sunny|fine|cloudy|overcast|晴|晴天|晴朗|晴或阴|多云|少云|阴|阴天",
            "rain": "rainy|drizzle|雨|雨天|小雨|中雨|大雨|暴雨|阵雨|雷阵雨|雨夹雪",
            "fog": "foggy|mist|雾|雾天|轻雾|大雾|浓雾",
            "snow": "snowy|雪|雪天|小雪|中雪|大雪|暴雪|阵雪",
            "dust": "dusty|扬尘|浮尘|扬沙|沙尘|沙尘暴",
        },
    ),
    "calibrated_at": Field(_("Calibration time"), "calibration time|last calibration|标定时间|上次标定时间|校准时间"),
    "inspected_on": Field(
        _("Last periodic inspection"),
        "last inspection|last periodic inspection|上次定期检验|上次检验日期|上次年检日期|检验日期",
    ),
    "slope_deg": Field(
        _("Slope"),
        "slope|坡度|车道坡度|道路坡度|CDPD",
        {"°": Unit("°|deg|degrees|度"), "%": Unit("%", lambda pct: degrees(atan(pct / 100)))},
        (-15, 15),
        (0, 15),
    ),
    "hc_to_hexane": Field(_("HC to hexane"), "正己烷折算系数", possible=(0.01, 100)),
    "calibration_lasts_min": Field(_("Calibration lasts (min)"), "标定间隔|标定间隔(min)", possible=(1, 24 * 60)),
    "reference": Field(_("The device's number for it"), "记录编号|JLBH"),
    **{f"picture_{n}": Field(f"TP{n}", f"image {n}|photo {n}|图片{n}|照片{n}|TP{n}") for n in (1, 2, 3)},
    "video": Field(_("Video"), "视频|视频1|视频文件|SP1"),
    "began_at": Field(_("Began"), "start|started at|start time|开始时间|标定开始时间"),
    "until": Field(_("Until"), "end|ended at|end time|结束时间|标定结束时间"),
    "outcome": Field(
        _("Result"),
        "result|passed|结果|标定结果|是否通过",
        words={
            "passed": "pass|ok|success|yes|true|成功|通过|合格|是",
            "failed": "fail|no|false|失败|未通过|不通过|不合格|否",
            "vehicle": "vehicle passed|有车通过|车辆通过",
        },
    ),
}
UNKNOWN_WORDS = ("unknown", "other", "未知", "不详", "其他", "其它", "未识别", "无")

_OF_LOGS = ("began_at", "until", "outcome")
FIELDS_OF = {
    PASSES: tuple(name for name in FIELDS if name not in _OF_LOGS),
    WEATHER: (
        "time",
        "date",
        "began_at",
        "until",
        "wind_ms",
        "temperature_c",
        "humidity_pct",
        "pressure_kpa",
        "weather",
    ),
    CALIBRATIONS: ("time", "date", "calibrated_at", *_OF_LOGS),
}
TIME_FROM = {  # the first of these that a file has is each row's time
    PASSES: ("time", "date"),
    WEATHER: ("time", "began_at", "date"),
    CALIBRATIONS: ("calibrated_at", "until", "time", "began_at", "date"),
}
NEEDED = {PASSES: ("plate", "speed_kmh", "accel_ms2", "co_pct", "co2_pct"), WEATHER: (), CALIBRATIONS: ()}
# A file may lack these. Sealed without one that it had under another name, it could not be put right, so we ask.
EXPECTED = {PASSES: ("lane", "plate_colour", "hc_ppm", "no_ppm"), WEATHER: (), CALIBRATIONS: ("outcome",)}
