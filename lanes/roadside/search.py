"""Finding passes. Each query follows one index and counts nothing, so a million passes are as quick as ten."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time

from django.db.models import F, Q, QuerySet

from lanes.evidence.plates import normalise_plate
from lanes.roadside.models import VALID, Device, StoredPass
from lanes.roadside.times import FOR_EVER_S, second_of
from lanes.vehicles.identity import PROVINCES

_OF_VERDICT = {"": Q(), "over": Q(over__gt=""), "within": Q(outcome="within"), "invalid": ~Q(outcome__in=VALID)}


def plates_meant_by(typed: str) -> set[str]:
    """The province may be left out."""
    return {normalise_plate(province + typed) for province in ("", *PROVINCES)}


@dataclass(frozen=True)
class Search:
    devices: list[Device]
    plate: str = ""
    first_day: date | None = None
    last_day: date | None = None
    verdict: str = ""

    def _queries(self, to_s: int = FOR_EVER_S) -> Iterator[QuerySet[StoredPass]]:
        from_s = second_of(datetime.combine(self.first_day, time())) if self.first_day else -FOR_EVER_S
        if self.last_day:
            to_s = min(to_s, second_of(datetime.combine(self.last_day, time.max)))
        passes = StoredPass.objects.filter(_OF_VERDICT[self.verdict], second__range=(from_s, to_s))
        if self.plate:  # the sum keeps SQLite from choosing the device's index over the plate's
            of_plate = passes.filter(plate__in=plates_meant_by(self.plate)).alias(by=F("device_id") + 0)
            yield of_plate.filter(by__in=[device.pk for device in self.devices])
        else:
            yield from (passes.filter(device=device) for device in self.devices)

    def newest(self, count: int, before: tuple[int, int] = (FOR_EVER_S, 0)) -> list[StoredPass]:
        """`before` is a second and a serial number."""
        earlier = (query.exclude(second=before[0], id__gte=before[1]) for query in self._queries(before[0]))
        found = [stored for query in earlier for stored in query.order_by("-second", "-id")[:count]]
        devices = {device.pk: device for device in self.devices}
        for stored in found:
            stored.device = devices[stored.device_id]
        return sorted(found, key=lambda stored: (stored.second, stored.id), reverse=True)[:count]

    def serials(self, most: int | None = None) -> list[int]:
        return sorted(serial for query in self._queries() for serial in query.values_list("id", flat=True)[:most])
