"""A row's values as a pass, or as an entry of a log."""

from collections.abc import Callable, Mapping
from typing import Any

from lanes.evidence.errors import BadValueError
from lanes.evidence.traffic.fields import CALIBRATIONS, PASSES, WEATHER
from lanes.methods.roadside import logs
from lanes.methods.roadside.logs import Calibration, Weather
from lanes.methods.roadside.passes import Pass
from lanes.words import gettext as _

Entry = Pass | Weather | Calibration

_NOTHING_KNOWN = dict.fromkeys(Pass._fields)


class BadCellError(BadValueError):
    def __init__(self, field: str, cause: object) -> None:
        super().__init__(str(cause))
        self.field = field


def _pass(values: Mapping[str, Any]) -> Pass:
    return Pass._make({**_NOTHING_KNOWN, **values, "lane": values.get("lane") or ""}.values())


def _weather(values: Mapping[str, Any]) -> Weather:
    until = values.get("until") or values["time"] + logs.WEATHER_LASTS
    if not values["time"] < until <= values["time"] + logs.LONGEST_ENTRY:
        raise BadCellError("until", _("an entry must end after it begins, and within 24 h."))
    if all(values.get(name) is None for name in logs.OF_THE_WEATHER):
        raise BadCellError("weather", _("this value is missing."))
    return Weather(values["time"], until, *map(values.get, logs.OF_THE_WEATHER))


def _calibration(values: Mapping[str, Any]) -> Calibration:
    began_at = values.get("began_at") or values["time"]
    if not began_at <= values["time"] <= began_at + logs.LONGEST_CALIBRATION:
        raise BadCellError("began_at", _("a calibration must end after it begins, and within 1 h."))
    if not (outcome := values.get("outcome", logs.PASSED)):
        raise BadCellError("outcome", _("this value is missing."))
    return Calibration(began_at, values["time"], outcome)


_BUILDERS: Mapping[str, Callable[[Mapping[str, Any]], Entry]] = {
    PASSES: _pass,
    WEATHER: _weather,
    CALIBRATIONS: _calibration,
}


def entry_from(kind: str, values: Mapping[str, Any]) -> Entry:
    if values.get("time") is None:
        raise BadCellError("time", _("the time is empty."))
    return _BUILDERS[kind](values)
