"""What a site's own logs say of the moment at which a vehicle passed."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import accumulate
from typing import Any, NamedTuple

from lanes.methods.roadside.passes import Pass

WEATHER_LASTS = timedelta(hours=1)  # the standard is silent
LONGEST_ENTRY = timedelta(hours=24)
LONGEST_CALIBRATION = timedelta(hours=1)
OF_THE_WEATHER = ("wind_ms", "temperature_c", "humidity_pct", "weather", "pressure_kpa")
PASSED, FAILED, VEHICLE = "passed", "failed", "vehicle"  # the last is one that a vehicle spoiled (D.3.2.1)


class Calibration(NamedTuple):
    began_at: datetime
    time: datetime  # its end
    outcome: str

    def is_spoiled_by(self, passed_at: Sequence[datetime]) -> bool:
        """The vehicles' times are in order."""
        return bisect_left(passed_at, self.began_at) < bisect_left(passed_at, self.time)


class Weather(NamedTuple):
    time: datetime
    until: datetime
    wind_ms: float | None = None
    temperature_c: float | None = None
    humidity_pct: float | None = None
    weather: str | None = None
    pressure_kpa: float | None = None


class CalibrationLog:
    def __init__(self, entries: Sequence[Calibration]) -> None:
        # Of two accounts of one calibration, the worse stands.
        self.entries = sorted(entries, key=lambda entry: (entry.began_at, entry.outcome != PASSED, entry.time))
        self._starts = [entry.began_at for entry in self.entries]

    def last_before(self, at: datetime) -> Calibration | None:
        return self.entries[place - 1] if (place := bisect_right(self._starts, at)) else None

    def calibrated_at(self, one: Pass) -> datetime | None:
        """The pass's own word, unless a calibration since then has failed or is under way (D.3.2.2)."""
        last, own = self.last_before(one.time), one.calibrated_at
        if not last or one.uncalibrated or (own and own > last.time):
            return own
        return (own or last.time) if last.outcome == PASSED and last.time <= one.time else None


class WeatherLog:
    def __init__(self, entries: Sequence[Weather]) -> None:
        """Of two entries that cover a moment, the one that began later stands, or else the one given later."""
        in_order = sorted(entries, key=lambda entry: entry.time)
        self._entries = {name: [e for e in in_order if getattr(e, name) is not None] for name in OF_THE_WEATHER}
        self._times = {name: [entry.time for entry in entries] for name, entries in self._entries.items()}
        self._reaches = {name: [*accumulate((e.until for e in each), max)] for name, each in self._entries.items()}

    def __bool__(self) -> bool:
        return any(self._times.values())

    def value(self, name: str, at: datetime) -> Any:
        place, entries = bisect_right(self._times[name], at), self._entries[name]
        if not place or self._reaches[name][place - 1] < at:
            return None
        return next(getattr(entries[n], name) for n in reversed(range(place)) if at <= entries[n].until)

    def lacking_in(self, one: Pass) -> dict[str, Any]:
        """What the log can add to a pass. It never overrules a reading."""
        lacking = (name for name in OF_THE_WEATHER if getattr(one, name) is None)
        return {name: value for name in lacking if (value := self.value(name, one.time)) is not None}
