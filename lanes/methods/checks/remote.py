"""The yearly checks of a remote-sensing device (DB11/318 B.3.1, D.3.3, D.3.4). The operator enters each reading."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import stdev
from typing import NamedTuple

from lanes.methods.arithmetic import is_under, within
from lanes.methods.checks.bottles import Blend
from lanes.methods.checks.declaration import GUIDED, Ask, Check, Figure, Part
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.methods.checks.findings import Finding, around, between, need
from lanes.methods.roadside.fitness import DYNAMIC, REPEATABILITY, STABILITY, STATIC
from lanes.methods.roadside.rules import DB11_318_2022

RULES_NAME, RIG, INSTRUMENT = DB11_318_2022.name, "roadside", "beam"

TABLES: Mapping[str, Mapping[str, Blend]] = {  # D.1 and D.2, by the gas that stands for HC
    "propane": {
        f"propane_{number}": dict(zip(("co_pct", "hc_ppm", "co2_pct", "no_ppm"), values, strict=True))
        for number, values in enumerate(
            [(0.5, 500, 14.7, 500), (1.0, 1500, 14.2, 1000), (2.5, 2500, 13.1, 3000), (5.0, 4000, 11.3, 0)], start=1
        )
    },
    "butadiene": {
        f"butadiene_{number}": dict(zip(("co_pct", "hc_ppm", "co2_pct"), values, strict=True))
        for number, values in enumerate([(0.5, 0, 14.7), (0.5, 40, 14.7), (2.0, 100, 13.6), (4.0, 160, 12.2)], start=1)
    },
}
BLENDS = {grade: blend for table in TABLES.values() for grade, blend in table.items()}
BLEND_TOLERANCE_PCT, STATIC_BLEND_UNDER_PCT = 3, 2  # D.2.2, D.3.3.3
DYNAMIC_KMH = (10, 80)
REPEATS, STABILITY_MINUTES, PATHS = 6, (0, 15, 30, 45, 60), ("left", "middle", "right")

_ABSOLUTE = {"co_pct": 0.25, "co2_pct": 0.25, "no_ppm": 50, "propane": 100, "butadiene": 10}  # table B.1
_STATIC_PCT, _DYNAMIC_PCT = 10, 15
READINGS = {
    "co_pct": Figure("co_pct", "CO", "%", (-1, 25)),
    "hc_ppm": Figure("hc_ppm", _("HC, as the bottle's gas"), "ppm", (-500, 20_000)),
    "co2_pct": Figure("co2_pct", "CO₂", "%", (-1, 25)),
    "no_ppm": Figure("no_ppm", "NO", "ppm", (-500, 10_000)),
}
_SPEED = Figure("speed_kmh", _("Speed"), "km/h", DYNAMIC_KMH)


class Device(NamedTuple):
    hc_gas: str
    is_gantry: bool


class Shot(NamedTuple):
    """One release of gas."""

    ask: Ask
    grade: str
    after_s: int = 0  # from the check's first reading


class Point(NamedTuple):
    label: str
    reading: Mapping[str, float]
    bottle: Mapping[str, float]
    t_s: float


def _check(name: str, title: str, clause: str, advice: str) -> Check:
    return Check(name, title, clause, GUIDED, INSTRUMENT, (Part(name, ()),), advice)


_SERVICE = _("Clean the mirrors and the fibre, align the beam, and calibrate again.")
CHECKS = {
    check.name: check
    for check in (
        _check(STATIC, _("Static accuracy"), "D.3.3", _SERVICE),
        _check(DYNAMIC, _("Dynamic accuracy"), "D.3.4", _("Pass the static check again, then repeat this one.")),
        _check(REPEATABILITY, _("Repeatability"), "B.3.1 c)", _SERVICE),
        _check(STABILITY, _("Stability over one hour"), "B.3.1 d)", _SERVICE),
    )
}
_DRIVES = {
    "": _("Drive the electric car past the beam at 10 to 80 km/h, releasing the gas. Enter what the device read."),
    "left": _("Drive the electric car along the left of the lane, releasing the gas. Enter what the device read."),
    "middle": _("Drive the electric car along the middle of the lane, releasing the gas. Enter what the device read."),
    "right": _("Drive the electric car along the right of the lane, releasing the gas. Enter what the device read."),
}


def grades_for(check: str, device: Device) -> list[str]:
    """The static check takes all four. Another takes any one that holds every gas of its table."""
    return [grade for grade, blend in TABLES[device.hc_gas].items() if check == STATIC or all(blend.values())]


def is_fit_for(check: str, grade: str, bottle: Mapping[str, float]) -> bool:
    def is_close(found: float, nominal: float) -> bool:
        if check == STATIC:
            return is_under(abs(found - nominal), nominal * STATIC_BLEND_UNDER_PCT / 100)
        return within(found, nominal, nominal * BLEND_TOLERANCE_PCT / 100)

    return all(is_close(bottle[gas], nominal) for gas, nominal in BLENDS[grade].items() if nominal)


def shots_of(check: str, device: Device, grades: Sequence[str]) -> list[Shot]:
    readings = tuple(READINGS[gas] for gas in BLENDS[grades[0]])
    release = _("Release the gas into the beam as the maker's manual says, and enter what the device reads.")
    if check == STATIC:
        return [Shot(Ask(release, readings, point=grade), grade) for grade in grades]
    if check == DYNAMIC:
        paths = PATHS if device.is_gantry else ("",)
        return [Shot(Ask(_DRIVES[path], (_SPEED, *readings), point=path), grades[0]) for path in paths]
    if check == REPEATABILITY:
        return [Shot(Ask(release, readings, point=str(number + 1)), grades[0]) for number in range(REPEATS)]
    watch = _("Keep the gas in the beam, and enter what the device reads now.")
    return [Shot(Ask(watch, readings, point=f"{minute} min"), grades[0], 60 * minute) for minute in STABILITY_MINUTES]


def _allowed(gas: str, nominal: float, device: Device) -> float:
    """Meeting the absolute or the relative error is enough."""
    return max(_ABSOLUTE[device.hc_gas if gas == "hc_ppm" else gas], nominal * _STATIC_PCT / 100)


def _errors(points: Sequence[Point], device: Device, clause: str) -> Iterator[Finding]:
    for label, reading, bottle, _t_s in points:
        for gas, nominal in bottle.items():
            yield around(gas, reading[gas], nominal, _allowed(gas, nominal, device), clause, label)


def _static(points: Sequence[Point], device: Device) -> Iterator[Finding]:
    yield from _errors(points, device, "D.3.3.3")
    need(len({tuple(point.bottle.values()) for point in points}) >= len(TABLES[device.hc_gas]))


def _dynamic(points: Sequence[Point], device: Device) -> Iterator[Finding]:
    clause = "D.3.4.2" if device.is_gantry else "D.3.4.1"
    for label, reading, bottle, _t_s in points:
        yield between("speed_kmh", reading["speed_kmh"], *DYNAMIC_KMH, clause, label)
        for gas in filter(bottle.get, bottle):
            yield around(gas, reading[gas], bottle[gas], bottle[gas] * _DYNAMIC_PCT / 100, clause, label)
    need({point.label for point in points} >= {*PATHS} if device.is_gantry else points)


def _repeatability(points: Sequence[Point], device: Device) -> Iterator[Finding]:
    need(len(points) >= REPEATS)
    for gas, nominal in points[0].bottle.items():
        spread = stdev(point.reading[gas] for point in points)
        yield between(gas, spread, None, _allowed(gas, nominal, device) / 2, "B.3.1 c)", "deviation")


def _stability(points: Sequence[Point], device: Device) -> Iterator[Finding]:
    yield from _errors(points, device, "B.3.1 d)")
    need(len(points) >= len(STABILITY_MINUTES) and points[-1].t_s - points[0].t_s >= 60 * STABILITY_MINUTES[-1])


RULES: Mapping[str, Callable[[Sequence[Point], Device], Iterator[Finding]]] = {
    STATIC: _static,
    DYNAMIC: _dynamic,
    REPEATABILITY: _repeatability,
    STABILITY: _stability,
}
