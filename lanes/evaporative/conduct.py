"""What a person does to a test: opens it, takes its next step, answers the enclosure, or takes a step back."""

from collections.abc import Mapping
from copy import copy
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from lanes import __version__
from lanes.evaporative.host import EnclosureHost
from lanes.evaporative.sealing import AnchoredJournal, open_test
from lanes.evidence.evaporative import judge_stored_test
from lanes.inspections.host import CannotBeginError
from lanes.inspections.samples import named_station
from lanes.methods.evaporative.cycle import RoadLoad
from lanes.methods.evaporative.rules import DIURNAL, HOT_SOAK, Tolerance
from lanes.methods.evaporative.timeline import Step
from lanes.methods.machine import Result
from lanes.quality.authority import BAR_CODES
from lanes.quality.lock_outs import LockOut, locking_rollers, locking_work
from lanes.runner.config import LaneConfig
from lanes.runner.course import CycleJob
from lanes.runner.evaporative.logbook import FILL_BEFORE, DriveLog, Logbook
from lanes.runner.evaporative.phases import work_for
from lanes.station.enrolment import is_enrolled

MAX_OPEN_TESTS = 50
_CANNOT_WAIT = ("park", "engine_off")  # they say when something happened, and a clause is counting


def refuse_for(lock_outs: list[LockOut]) -> None:
    if lock_outs:
        raise CannotBeginError(" ".join(each.why for each in lock_outs))


def _heeded(host: EnclosureHost, lock_outs: list[LockOut]) -> list[LockOut]:
    return [each for each in lock_outs if not host.is_selftest or each.code == "storage"]


def obstacles_to_opening(host: EnclosureHost) -> list[LockOut]:
    """A day's preparation is not begun for an enclosure that is locked."""
    not_set_up = list(host.of_instruments())
    of_enclosure = not_set_up or host.fitness().lock_outs()
    return _heeded(host, [*locking_work(host.lane_host.keeper.situation()), *of_enclosure])


def obstacles_to(host: EnclosureHost, step: Step) -> list[LockOut]:
    if step.name in _CANNOT_WAIT:
        return []
    situation = host.lane_host.keeper.situation()
    lock_outs = locking_rollers(situation) if step.where == "rollers" else locking_work(situation)
    if is_enrolled():  # what comes down never bears on a test that has begun (DB11/182 C2.1.6)
        lock_outs = [each for each in lock_outs if each.code not in BAR_CODES]
    if step.where == "enclosure":
        lock_outs += host.of_instruments("enclosure", *(["fid"] if step.name == DIURNAL else []))
    if step.name in ("refuel", DIURNAL):
        lock_outs += host.fitness().lock_outs()
    return _heeded(host, lock_outs) + (list(host.of_occupant()) if step.where == "enclosure" else [])


def is_under_way(host: EnclosureHost, book: Logbook, step: Step) -> bool:
    if step.where == "rollers":
        return host.lane_host.lane.state().number == book.number
    return step.name == HOT_SOAK or f"{step.name}_begun" in book.events


def open_new(host: EnclosureHost, given: Mapping[str, Any], by: Mapping[str, Any]) -> Logbook:
    """`given` has the vehicle, its fuel, and for the simulator what it is to be."""
    with host.acting:
        refuse_for(obstacles_to_opening(host))
        _refuse_vehicle(host, given["vehicle"])
        if not host.books:
            host.shed.clock.follow_the_wall()
        station, parameters, simulated = named_station(), host.parameters(), host.shed.simulated
        with transaction.atomic():
            facts = {
                "number": station.next_number("E", simulated=simulated),
                "software": f"emlane {__version__}",
                "simulated": simulated,
                "simulated_as": (given.get("simulated_as") or "clean") if host.simulation else None,
                "opened_at": host.shed.clock.now().isoformat(),
                "station": station.facts(),
                "operator": by,
                "vehicle": given["vehicle"],
                "fuel": given["fuel"],
                "limit_g": parameters.evaporative_limit_g,
                "tolerance": asdict(Tolerance(parameters.cycle_within_kmh, parameters.cycle_within_s)),
            }
            test = open_test(facts)
        host.add(book := Logbook(facts, AnchoredJournal(test, host.lane_host.scribe), host.shed.clock.now))
        return book


def _refuse_vehicle(host: EnclosureHost, vehicle: Mapping[str, Any]) -> None:
    others = [book.facts["vehicle"] for book in host.books.values()]
    if len(others) >= MAX_OPEN_TESTS:
        raise CannotBeginError(_("At most %(most)d tests may be open at once.") % {"most": MAX_OPEN_TESTS})
    if any(vehicle[name] and other[name] == vehicle[name] for other in others for name in ("plate", "vin")):
        raise CannotBeginError(_("This vehicle already has an open test."))
    _refuse_unless_it_fits(host, vehicle)


def _refuse_unless_it_fits(host: EnclosureHost, vehicle: Mapping[str, Any]) -> None:
    if len(vehicle["tanks_l"]) > (count := host.shed.controller.tank_count):
        raise CannotBeginError(_("The register map has heaters for only %(count)d tanks.") % {"count": count})
    if (vehicle["volume_m3"] or 0) >= (host.fitness().enclosure_m3 or 0):
        raise CannotBeginError(_("The enclosure must be larger than the vehicle."))


def take_step(host: EnclosureHost, book: Logbook, name: str, values: Mapping[str, Any], by: Mapping[str, Any]) -> bool:
    """False for a tap that is late or repeated, which changes nothing."""
    with host.acting:
        step = book.step
        if not step or step.name != name or is_under_way(host, book, step):
            return False
        if (window := book.window(step)).state(book.now().timestamp()) == "early":
            raise CannotBeginError(_("It is too early for this step (%(clause)s).") % {"clause": window.clause})
        refuse_for(obstacles_to(host, step))
        if step.where == "by_hand":
            book.mark(step.ended_by, by=by, values=values, **_when(book, step, values))
        elif step.where == "enclosure":
            _enter_enclosure(host, book, step, by)
        else:
            _drive(host, book, step, by)
    host.lane_host.scribe.catch_up()
    return True


def is_told_late(book: Logbook, step: Step) -> bool:
    """The door was sealed before anyone had said that the engine was off."""
    return step.name == "engine_off" and f"{HOT_SOAK}_started" in book.events


def _when(book: Logbook, step: Step, values: Mapping[str, Any]) -> dict[str, str]:
    if not is_told_late(book, step):
        return {}
    if "before_sealing_s" not in values:
        raise CannotBeginError(_("The door has been sealed meanwhile. Enter how long before that the engine was off."))
    sealed_at = datetime.fromisoformat(book.events[f"{HOT_SOAK}_started"]["at"])
    return {"at": (sealed_at - timedelta(seconds=values["before_sealing_s"])).isoformat()}


def _enter_enclosure(host: EnclosureHost, book: Logbook, step: Step, by: Mapping[str, Any]) -> None:
    _refuse_unless_it_fits(host, book.facts["vehicle"])
    values = {}
    if step.name == DIURNAL:
        fitness = host.fitness()
        checks = {name: each.passed.number for name, each in fitness.standings.items() if each.passed}
        values = (
            fitness.known()
            | fitness.settings.facts()
            | {"checks": checks, "full_scale_ppmc": host.shed.config.full_scale_ppmc}
        )
    book.mark(f"{step.name}_begun", by=by, values=values)
    if work := work_for(host.shed, book):
        host.shed.begin(work)


def _drive(host: EnclosureHost, book: Logbook, step: Step, by: Mapping[str, Any]) -> None:
    vehicle, tolerance = book.facts["vehicle"], Tolerance(**book.facts["tolerance"])

    def job_on(lane: LaneConfig, *, simulated: bool) -> CycleJob:
        book.mark(f"{step.name}_begun", by=by, values={"lane": asdict(lane)}, simulated=simulated)
        return CycleJob(book.number, step.name, vehicle["plate"], RoadLoad(*vehicle["road_load"]), tolerance, lane)

    host.lane_host.begin_cycle(job_on, DriveLog(book, step.name), by["account"])


def may_step_back(book: Logbook) -> bool:
    """Until an hour's first reading, nothing has been measured."""
    step = book.step
    return bool(step and step.name in FILL_BEFORE and f"{step.name}_started" not in book.events)


def step_back(host: EnclosureHost, book: Logbook, name: str, by: Mapping[str, Any]) -> None:
    """Frees the enclosure, and has the tanks drained and filled again."""
    with host.acting:

        def is_still_due() -> bool:
            return bool(book.step and book.step.name == name and may_step_back(book))

        if is_still_due() and (f"{name}_begun" not in book.events or host.shed.release(book.number, is_still_due)):
            undone = [FILL_BEFORE[name], *(f"{name}_{event}" for event in ("begun", "connected", "capped"))]
            book.note("filled_again", by=by, undoes=undone)
    host.lane_host.scribe.catch_up()


def result_if(book: Logbook, step: Step, values: Mapping[str, Any]) -> Result:
    """Only the conditions that these values would newly miss."""
    trial, now = copy(book), book.now().isoformat()
    before = {(each["item"], each["where"]) for each in judge_stored_test(book.so_far())["findings"]}
    trial.take("event", {"name": step.ended_by, "at": now, "values": values, **_when(book, step, values)})
    result = judge_stored_test(trial.evidence(now))
    return result | {"gaps": [], "findings": [e for e in result["findings"] if (e["item"], e["where"]) not in before]}
