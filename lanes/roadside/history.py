"""All that is known of a vehicle: its valid passes, its periodic inspections and its cases."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property

from lanes.evidence.roadside import pass_from
from lanes.inspections.models import sealed_inspections
from lanes.ledger.models import Record
from lanes.methods.roadside import cases
from lanes.methods.roadside.cases import Decision
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.vehicles import Judged, Pair, every_pair
from lanes.roadside.models import RULES, VALID, Case, Device, StoredPass, Vehicle
from lanes.roadside.times import site_time

INSPECTED = "inspected"
PERIODIC = ("periodic", "retest")


@dataclass
class History:
    vehicle: Vehicle
    valid: list[Judged]
    at_lanes: list[datetime]  # when it passed a periodic inspection here
    entered: list[date]  # or as a reviewer entered it
    cases: list[Case]

    @cached_property
    def pairs(self) -> list[Pair]:
        return list(every_pair([(self.with_inspection(one), result) for one, result in self.valid], RULES))

    @cached_property
    def inspections(self) -> list[datetime]:
        return sorted([*self.at_lanes, *(datetime.combine(day, time()) for day in self.entered)])

    @cached_property
    def _days_in_rows(self) -> set[date]:
        return {one.inspected_on for one, _result in self.valid if one.inspected_on}

    @property
    def last_inspected_on(self) -> date | None:
        return max([*self._days_in_rows, *(moment.date() for moment in self.inspections)], default=None)

    def with_inspection(self, one: Pass) -> Pass:
        if not (days := [moment.date() for moment in self.inspections if moment <= one.time]):
            return one
        return one._replace(inspected_on=max(days[-1], one.inspected_on or date.min))

    def holds(self, case: Case) -> bool:
        return cases.still_holds(case.pairs, self._by_serial, self.pairs, RULES)

    @cached_property
    def _by_serial(self) -> dict[int | None, Pass]:
        return {one.serial: one for one, _result in self.valid}

    def _decision_on(self, case: Case) -> Decision:
        passes, last_at = self._by_serial, datetime.fromisoformat(case.last_at)
        first_at = min((passes[serial].time for serial in case.serials if serial in passes), default=last_at)
        dismissed = [[passes[serial].time for serial in pair] for pair in case.dismissed if passes.keys() >= {*pair}]
        return Decision(first_at, last_at, case.is_lasting, dismissed)

    def undecided(self) -> list[Pair]:
        decisions = [
            self._decision_on(case)
            for case in self.cases
            if case.state == Case.DISMISSED or (case.state == Case.CONFIRMED and self.holds(case))
        ]
        of_rows = [datetime.combine(day, time()) for day in self._days_in_rows]
        return cases.undecided(self.pairs, decisions, [*self.inspections, *of_rows], RULES)


def subject_of(vehicle: Vehicle) -> str:
    return f"{'SIM-' * vehicle.simulated}vehicle-{vehicle.plate}-{vehicle.plate_colour}"


def lane_of(device_code: str, one: Pass) -> str:
    """Two devices each have their own lane 1."""
    return f"{device_code}/{one.lane}"


def history_of(vehicle: Vehicle) -> History:
    return next(histories_of([vehicle]))


def histories_of(vehicles: Collection[Vehicle]) -> Iterator[History]:
    plates, codes = {vehicle.plate for vehicle in vehicles}, dict(Device.objects.values_list("id", "code"))
    rows: dict[Sequence[object], list[tuple[int, int, str, str]]] = defaultdict(list)
    valid = StoredPass.objects.filter(plate__in=plates, outcome__in=VALID)
    for row in valid.values_list(*Vehicle._fields, "id", "device_id", "over", "cells").iterator():
        rows[row[:3]].append(row[3:])
    all_cases: dict[Vehicle, list[Case]] = defaultdict(list)
    for case in Case.objects.filter(plate__in=plates):
        all_cases[case.vehicle].append(case)
    entered = Record.objects.filter(subject__in=[subject_of(vehicle) for vehicle in vehicles], kind=INSPECTED)
    days, at_lanes = {record.subject: record.data["days"] for record in entered}, _passed_at_lanes(plates)
    for vehicle in vehicles:
        judged: list[Judged] = []
        for serial, device_id, over, cells in rows.pop(vehicle, ()):
            one = pass_from(json.loads(cells), serial)
            judged.append((one._replace(lane=lane_of(codes[device_id], one)), {"over": over.split()}))
        by_reviewers = [date.fromisoformat(day) for day in days.get(subject_of(vehicle), ())]
        yield History(vehicle, judged, at_lanes[vehicle], by_reviewers, all_cases[vehicle])


def _passed_at_lanes(plates: Collection[str]) -> dict[Vehicle, list[datetime]]:
    passed = defaultdict(list)
    for inspection in sealed_inspections().filter(plate__in=plates).order_by().select_related("record"):
        facts = inspection.sealed.data["vehicle"] if inspection.verdict == "pass" else None
        if facts and facts.get("test_kind", "periodic") in PERIODIC:
            vehicle = Vehicle(inspection.plate, facts["plate_colour"], inspection.simulated)
            passed[vehicle].append(site_time(datetime.fromisoformat(inspection.opened_at)))
    return passed
