"""Keeping each vehicle's cases in step with its passes. Every step of a case is a sealed record."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import Max

from lanes.ledger.chain import Draft, append_all
from lanes.methods.roadside.cases import serials_of
from lanes.roadside.history import History, histories_of
from lanes.roadside.models import Case, UnsettledVehicle, Vehicle
from lanes.station.models import Station

CASE = "case"
VEHICLES_AT_ONCE = 200
INDEXED = ("number", *Vehicle._fields, "state", "pairs", "last_at", "is_lasting", "dismissed", "had_notice")

Step = tuple[Case, Mapping[str, Any]]  # the case as it now is, and what else its record says


def steps_due(history: History) -> Iterator[Step]:
    """It leaves the cases of `history` as they then are."""
    for case in history.cases:
        if case.state == Case.CONFIRMED and not history.holds(case):
            case.state, case.is_lasting = Case.WITHDRAWN, False
            yield case, {"step": "withdrawn"}
    undecided, open_case = history.undecided(), next((case for case in history.cases if case.state == Case.OPEN), None)
    if open_case and not undecided:
        open_case.state = Case.WITHDRAWN
        yield open_case, {"step": "withdrawn"}
    elif undecided and (not open_case or open_case.pairs != serials_of(undecided)):
        undecided_yet = {"state": Case.OPEN, "is_lasting": False, "dismissed": [], "had_notice": False}
        case = open_case or Case(**history.vehicle._asdict(), **undecided_yet)
        case.pairs, case.last_at = serials_of(undecided), max(pair.later.time for pair in undecided).isoformat()
        yield case, {"step": "amended" if open_case else "opened"}


def index_of(case: Case) -> dict[str, Any]:
    return {name: getattr(case, name) for name in INDEXED}


@transaction.atomic
def seal_steps(steps: Sequence[Step]) -> None:
    if not steps:
        return
    new, known = [case for case, _data in steps if not case.pk], [case for case, _data in steps if case.pk]
    code, last_id = Station.load().code, Case.objects.aggregate(last=Max("id"))["last"] or 0
    for case_id, case in enumerate(new, start=last_id + 1):
        case.id, case.number = case_id, "-".join(filter(None, ("SIM" * case.simulated, code, f"Y{case_id:06d}")))
    drafts = [Draft(CASE, case.number, {**index_of(case), **data}, case.state) for case, data in steps]
    for (case, _data), record in zip(steps, append_all(drafts), strict=True):
        case.record = record
    Case.objects.bulk_create(new)
    for case in known:
        case.save()


@transaction.atomic
def settle(vehicles: Collection[Vehicle]) -> None:
    histories = histories_of([vehicle for vehicle in dict.fromkeys(vehicles) if vehicle.plate])
    seal_steps([step for history in histories for step in steps_due(history)])


@transaction.atomic
def settle_marked(after_id: int = 0) -> bool:
    """One helping. False if there was none."""
    marked = UnsettledVehicle.objects.filter(id__gt=after_id).order_by("id")
    if not (rows := list(marked.values_list("id", *Vehicle._fields)[:VEHICLES_AT_ONCE])):
        return False
    settle([Vehicle(*row[1:]) for row in rows])
    marked.filter(id__lte=rows[-1][0]).delete()
    return True
