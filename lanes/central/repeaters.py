"""The six-month rule of DB11/318 clause 5, over every site's passes and every lane's inspections."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from datetime import date

from lanes.central.flags import flag_problem, raise_flags
from lanes.central.models import HeldTest, Received, Repeater, Sighting, SiteCase
from lanes.methods.roadside.vehicles import Judged
from lanes.oversight.examiner import MALFORMED
from lanes.roadside.history import INSPECTED, PERIODIC, History, subject_of
from lanes.roadside.models import VALID, Case, Vehicle
from lanes.roadside.times import second_of, site_time


def _entered_days(vehicle: Vehicle) -> list[date]:
    """By any site's reviewer. Each site's latest word stands."""
    records = Received.objects.filter(subject=subject_of(vehicle), kind=INSPECTED).order_by("id")
    days: list[date] = []
    for record in {record.lane_id: record for record in records}.values():
        with suppress(*MALFORMED):
            days += map(date.fromisoformat, record.data["days"])
    return days


def _judged(sightings: Collection[Sighting]) -> list[Judged]:
    return [(one.as_read._replace(lane=f"{one.lane_id}/{one.device}"), {"over": one.over.split()}) for one in sightings]


def _history(vehicle: Vehicle, sightings: Collection[Sighting]) -> History:
    passed = HeldTest.objects.filter(verdict="pass", **vehicle._asdict())
    at_lanes = [site_time(test.opened_at) for test in passed if test.profile["test_kind"] in PERIODIC]
    return History(vehicle, _judged(sightings), at_lanes, _entered_days(vehicle), [])


def settle(plates: Collection[str]) -> None:
    seen: dict[Vehicle, dict[int, Sighting]] = defaultdict(dict)
    for sighting in Sighting.objects.filter(plate__in=plates, outcome__in=VALID):
        seen[Vehicle(sighting.plate, sighting.plate_colour, sighting.simulated)][sighting.pk] = sighting
    repeaters = {}
    for vehicle, sightings in seen.items():
        if sum(each.outcome == "over" for each in sightings.values()) < 2:
            continue
        history = _history(vehicle, sightings.values())
        if latest := {pair.gas: (pair.earlier, pair.later) for pair in history.pairs}:
            pairs = {gas: [one.serial or 0 for one in two] for gas, two in latest.items()}
            last_at, inspected_on = max(two[1].time for two in latest.values()), history.last_inspected_on
            repeaters[vehicle] = Repeater(
                **vehicle._asdict(),
                pairs=pairs,
                last_second=second_of(last_at),
                is_across_sites=any(sightings[a].lane_id != sightings[b].lane_id for a, b in pairs.values()),
                was_inspected_since=bool(inspected_on and inspected_on > last_at.date()),
            )
    Repeater.objects.filter(plate__in=plates).delete()
    Repeater.objects.bulk_create(repeaters.values())
    # A site cannot know of a clean pass or an inspection elsewhere, which breaks the row.
    for case in SiteCase.objects.filter(plate__in=plates, state__in=(Case.OPEN, Case.CONFIRMED)):
        vehicle = Vehicle(case.plate, case.plate_colour, case.simulated)
        own = [each for each in seen[vehicle].values() if each.lane_id == case.lane_id]
        if vehicle not in repeaters and History(vehicle, _judged(own), [], [], []).pairs:
            raise_flags(flag_problem(case.record, "not_borne_out"))
