"""A site's own logs: its weather, and each device's calibrations and shifts."""

import json
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any

from django.db import transaction

from lanes.ledger.chain import append
from lanes.ledger.models import Record
from lanes.methods.roadside import logs
from lanes.methods.roadside.logs import Calibration, CalibrationLog, Weather, WeatherLog
from lanes.roadside.backlog import mark_stale
from lanes.roadside.equipment import devices_once_at
from lanes.roadside.models import Device, LogEntry, Site, placement_at
from lanes.roadside.times import moment_of, second_of, site_time

LOG, SHIFT = "roadside_log", "shift"
LONGEST_SHIFT = timedelta(hours=12)
REACH_S = round((logs.LONGEST_ENTRY + logs.LONGEST_CALIBRATION).total_seconds())  # no entry bears on a later pass

Source = Mapping[str, Any]


def _weather_of(site_id: int) -> str:
    return f"weather-{site_id}"


def _calibrations_of(device: Device) -> str:
    return f"calibrations-{device.code}"


def index_entry(record: Record, cells: Sequence[Any]) -> LogEntry:
    second = second_of(datetime.fromisoformat(cells[0]))
    return LogEntry(record=record, log=record.subject, second=second, cells=json.dumps(cells))


def _add(log: str, entries: Sequence[Weather | Calibration], source: Source) -> list[int]:
    """The second of each that was not there already."""
    seconds = [second_of(entry[0]) for entry in entries]
    kept = LogEntry.objects.filter(log=log, second__range=(min(seconds), max(seconds))).order_by("id")
    latest, rows = dict(kept.values_list("second", "cells")), []
    known = set(kept.values_list("cells", flat=True))
    for second, entry in zip(seconds, entries, strict=True):
        text = json.dumps(cells := [entry[0].isoformat(), entry[1].isoformat(), *entry[2:]])
        # An operator may say again what they said before, to put a slip right. A file that says it again adds nothing.
        if text not in known or (source["way"] == "page" and latest.get(second) != text):
            known.add(text)
            rows.append(cells)
    if not rows:
        return []
    record = append(LOG, log, {"source": source, "columns": entries[0]._fields, "rows": rows})
    return [each.second for each in LogEntry.objects.bulk_create(index_entry(record, cells) for cells in rows)]


@transaction.atomic
def add_weather(device: Device, entries: Sequence[Weather], source: Source) -> int:
    """Each goes to the site at which the device then stood. Returns how many were new."""
    placements, count = device.placements(), 0

    def site_of(entry: Weather) -> int:
        return placement_at(placements, entry.time).site_id

    for site_id, of_one_site in groupby(sorted(entries, key=site_of), key=site_of):
        added = _add(_weather_of(site_id), list(of_one_site), source)
        for each in devices_once_at(Site(id=site_id)) if added else ():
            mark_stale(each, min(added), max(added) + REACH_S)
        count += len(added)
    return count


@transaction.atomic
def add_calibrations(device: Device, entries: Sequence[Calibration], source: Source) -> int:
    if added := _add(_calibrations_of(device), entries, source) if entries else []:
        mark_stale(device, min(added), max(added) + REACH_S)
    return len(added)


def _entries(log: str, first: datetime, last: datetime) -> list[list[Any]]:
    kept = LogEntry.objects.filter(log=log, second__range=(second_of(first) - REACH_S, second_of(last)))
    return read_entries(kept.order_by("id").values_list("cells", flat=True))


def read_entries(texts: Iterable[str]) -> list[list[Any]]:
    rows = map(json.loads, texts)
    return [[*map(datetime.fromisoformat, cells[:2]), *cells[2:]] for cells in rows]


def weather_log(site_id: int, first: datetime, last: datetime) -> WeatherLog:
    return WeatherLog([Weather(*cells) for cells in _entries(_weather_of(site_id), first, last)])


def calibrations(device: Device, first: datetime, last: datetime) -> list[Calibration]:
    """As they were reported."""
    return [Calibration(*cells) for cells in _entries(_calibrations_of(device), first, last)]


def latest_calibrations(device: Device, most: int) -> list[Calibration]:
    """The newest first."""
    seconds = LogEntry.objects.filter(log=_calibrations_of(device)).order_by("-second").values_list("second", flat=True)
    if not (latest := list(seconds[:most])):
        return []
    return calibration_log(device, moment_of(latest[-1]), moment_of(latest[0])).entries[::-1][:most]


def calibration_log(device: Device, first: datetime, last: datetime) -> CalibrationLog:
    return as_witnessed(
        calibrations(device, first, last), lambda seconds: [each.as_read.time for each in device.passes_in(seconds)]
    )


def as_witnessed(entries: Sequence[Calibration], passes_in: Callable[[set[int]], list[datetime]]) -> CalibrationLog:
    """One during which a vehicle passed has not passed, whatever the device made of it (D.3.2.1)."""
    lasting = [each for each in entries if each.outcome == logs.PASSED and each.began_at < each.time]
    seconds = {s for each in lasting for s in range(second_of(each.began_at), second_of(each.time) + 1)}
    passed_at = sorted(passes_in(seconds))
    spoiled = {each for each in lasting if each.is_spoiled_by(passed_at)}
    return CalibrationLog([each._replace(outcome=logs.VEHICLE) if each in spoiled else each for each in entries])


def begin_shift(device: Device, operator: Mapping[str, Any]) -> None:
    """It ends the one before."""
    append(SHIFT, f"shifts-{device.code}", {"by": operator, "site": device.site.facts()}, "began")


def end_shift(device: Device, by: Mapping[str, Any]) -> None:
    append(SHIFT, f"shifts-{device.code}", {"by": by}, "ended")


class Shifts:
    """E.2's operator, with the start and end of their work. One that nobody ends is over after 12 h."""

    def __init__(self, device: Device, most: int | None = None) -> None:
        records = list(Record.objects.filter(subject=f"shifts-{device.code}", kind=SHIFT).reverse()[:most])[::-1]
        times = [site_time(record.sealed_at) for record in records]
        self.all = [
            {
                "operator": record.data["by"],
                "began_at": began,
                "ended_at": min([began + LONGEST_SHIFT, *times[n + 1 : n + 2]]),
            }
            for n, (record, began) in enumerate(zip(records, times, strict=True))
            if record.summary == "began"
        ]
        self._starts = [shift["began_at"] for shift in self.all]

    def at(self, moment: datetime) -> dict[str, Any] | None:
        place = bisect_right(self._starts, moment)
        return self.all[place - 1] if place and moment < self.all[place - 1]["ended_at"] else None
