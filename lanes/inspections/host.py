"""The lane as a process holds it: the runner, its journal's writer and the sweep, each in a thread."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from threading import Event, Lock, Thread
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.utils.translation import gettext as _

from lanes import official_time
from lanes.accounts.access import Ability, abilities_of, spare_those_at_work
from lanes.accounts.models import User
from lanes.inspections.autopilot import Autopilot
from lanes.inspections.documents import new_task
from lanes.inspections.models import open_inspections
from lanes.inspections.samples import STAND_IN, car_for, named_station
from lanes.inspections.sealing import next_number, open_inspection, seal_inspection
from lanes.inspections.sweep import sweep
from lanes.ledger.chain import open_ledger
from lanes.ledger.journal import DatabaseJournal, Scribe
from lanes.methods.asm.plan import TyreCorrection
from lanes.methods.machine import Result
from lanes.methods.rules import RuleSet
from lanes.quality.keeper import CannotBeginError as CannotBeginError
from lanes.quality.keeper import Keeper
from lanes.quality.lock_outs import LockOut, locking_tests
from lanes.runner.clock import SystemClock
from lanes.runner.config import Job
from lanes.runner.course import CycleJob, CycleLog
from lanes.runner.equipment import Equipment
from lanes.runner.lane import Lane
from lanes.runner.loop import LaneLoop, Watcher
from lanes.runner.simulation import SIMULATED_LANE, Simulation
from lanes.screens.feed import feed
from lanes.station.enrolment import Enrolment
from lanes.station.models import Station, rig_for
from lanes.station.rule_sets import rules_in_force
from lanes.vehicles.models import waiting_vehicles
from lanes.vehicles.scope import needs_referral, refusal

logger = logging.getLogger(__name__)

ROUND_S = 1.0


@dataclass(frozen=True)
class Arrival:
    vehicle: Mapping[str, Any]
    waited_s: float = 0.0
    referral: Mapping[str, Any] | None = None
    rules: RuleSet | None = None  # a self-test names its own

    def rules_to_apply(self) -> RuleSet:
        if self.rules:
            return self.rules
        if reason := refusal(self.vehicle):
            raise CannotBeginError(reason)
        if (self.referral or needs_referral(self.vehicle)) and not (self.referral or {}).get("approval"):
            raise CannotBeginError(_("The manager has not yet approved the two-speed idle test for this vehicle."))
        rules = rules_in_force(self.vehicle["method"])
        assert rules
        return rules


class LaneHost:
    def __init__(self, simulation: Simulation | None = None) -> None:
        self._ownership = settings.DATA_FOLDER.lock("lane")
        self.simulation = simulation
        self.lane = Lane(simulation.wiring, simulation) if simulation else Lane(Station.load().wiring(), SystemClock())
        watchers: list[Watcher] = [simulation.watch, feed.publish] if simulation else [feed.publish]
        self.loop, self.scribe = LaneLoop(self.lane, watchers), Scribe()
        self.keeper = Keeper(self.lane, self.scribe, simulation)
        self.autopilot: Autopilot | None = None
        self.operator_id: int | None = None  # whose inspection or check was begun last
        self._lock_outs_seen: list[tuple[str, str, str]] = []
        spare_those_at_work(lambda account: account.pk == self.operator_id and not self.lane.state().is_free)
        self.queue_reachable = True
        self._beginning, self._stopping = Lock(), Event()
        self._threads: list[tuple[Thread, Event]] = []
        for number in open_inspections().values_list("number", flat=True):
            self.scribe.submit(partial(seal_inspection, number, abandoned=True))

    def start(self) -> None:
        self.loop.start()  # first: it releases the load, whatever state the database is in
        self.repeat(self.scribe.catch_up, self.scribe.has_work)
        self.repeat(self.keep_house, new_task)
        if self.autopilot:
            self.repeat(self.autopilot.act, Event())

    def stop(self) -> None:
        """The load comes off, and a running test is sealed as interrupted."""
        self._stopping.set()
        self.loop.stop()
        for thread, wake in self._threads:
            wake.set()
            thread.join()
        self.scribe.catch_up()
        if self.simulation:
            self.simulation.close()
        self._ownership.close()

    def keep_house(self) -> None:
        if not self.simulation:
            self.lane.rewire(Station.load().wiring())
        self.queue_reachable = sweep()
        if self.lane.state().is_testing:  # no lock-out bears on it, and its feed comes first
            self.keeper.clock.look()
        else:
            self.announce_lock_outs()

    def announce_lock_outs(self) -> None:
        """Tablets draw their panel again when these change."""
        seen = [(each.code, each.check, each.instrument) for each in self.lock_outs()]
        seen += [("notice", text, "") for link in Enrolment.objects.all() for text in link.notices()]
        if seen != self._lock_outs_seen:
            self._lock_outs_seen = seen
            feed.queue_changed()

    def lock_outs(self, vehicle: Mapping[str, Any] | None = None) -> list[LockOut]:
        return locking_tests(self.keeper.situation(), vehicle, vehicle["method"] if vehicle else "")

    def missing_settings(self) -> list[str]:
        return [] if self.simulation else Station.load().missing_settings()

    def tyre_correction(self) -> TyreCorrection | None:
        return SIMULATED_LANE.tyre_loss if self.simulation else Station.load().tyre_correction()

    def begin_waiting(
        self, check_in_id: int, inspector: Mapping[str, Any], car: str | None = None, mishap: str | None = None
    ) -> str:
        def take_from_queue() -> Arrival:
            check_in = waiting_vehicles().filter(id=check_in_id).first()
            if not check_in:
                raise CannotBeginError(_("That vehicle is no longer waiting."))
            waiting_vehicles().filter(id=check_in_id).update(waiting=False)
            transaction.on_commit(feed.queue_changed)
            return Arrival(
                check_in.vehicle, (official_time.now() - check_in.checked_in_at).total_seconds(), check_in.referral
            )

        return self._begin(take_from_queue, inspector, car, mishap)

    def begin(
        self,
        vehicle: Mapping[str, Any],
        inspector: Mapping[str, Any],
        car: str | None = None,
        rules: RuleSet | None = None,
    ) -> str:
        """Returns the inspection's number. `car` and `rules` count only on a simulated lane."""
        return self._begin(lambda: Arrival(vehicle, rules=rules if self.simulation else None), inspector, car, None)

    def _begin(
        self, arrive: Callable[[], Arrival], inspector: Mapping[str, Any], car: str | None, mishap: str | None
    ) -> str:
        with self._beginning:
            equipment, situation = self._clear_lane(), self.keeper.situation()
            station = situation.history.station if situation.history.station.name else named_station()
            with transaction.atomic():
                arrival = arrive()
                vehicle, rules = arrival.vehicle, arrival.rules_to_apply()
                lock_outs = locking_tests(situation, vehicle, rules.method)
                # A self-test proves the PC, not the station or its instruments.
                if whys := [each.why for each in lock_outs if not arrival.rules or each.code == "storage"]:
                    raise CannotBeginError(" ".join(whys))
                config = self.keeper.lane_config(situation.history, rig_for(rules.method))
                job = Job(next_number(station, simulated=equipment.simulated), vehicle, config, arrival.waited_s, rules)
                inspection = open_inspection(job, station, equipment, inspector, arrival.referral)
            if self.simulation:
                self.simulation.next_car, self.simulation.mishap = car or car_for(vehicle["plate"]), mishap
            self.operator_id = inspector["account"]
            self.lane.begin(job, DatabaseJournal(inspection, self.scribe, open_ledger(), partial(_seal, job.number)))
            return job.number

    def begin_check(self, name: str, operator: User | None, bottles: Mapping[str, str] | None = None) -> str:
        """Returns the run's number. With no operator it is the demo's stand-in inspector."""
        abilities = abilities_of(operator) if operator else {Ability.CALIBRATE}
        with self._beginning:
            self._clear_lane()
            number = self.keeper.begin(
                name, operator.as_signatory() if operator else STAND_IN, abilities, bottles or {}
            )
            self.operator_id = operator.pk if operator else None
            return number

    def begin_cycle(self, job_on: Callable[..., CycleJob], log: CycleLog, operator_id: int | None) -> None:
        """`job_on` is given the lane's figures, and whether it is `simulated`, once the lane is known to be free."""
        with self._beginning:
            simulated = self._clear_lane().simulated
            self.operator_id = operator_id
            self.lane.begin_cycle(
                job_on(self.keeper.lane_config(self.keeper.history(), "car"), simulated=simulated), log
            )

    @contextmanager
    def between_tests(self) -> Iterator[bool]:
        """Whether the lane is free. Nothing begins meanwhile."""
        with self._beginning:
            self.keeper.clock.look()
            yield self.lane.state().is_free and not open_inspections().exists()

    def _clear_lane(self) -> Equipment:
        self.scribe.catch_up()
        if equipment := self.lane.clear(self.simulation.wiring if self.simulation else Station.load().wiring()):
            return equipment
        if self.scribe.failing:
            raise CannotBeginError(_("The lane cannot save its records. Check the disk."))
        if self.lane.state().check:
            raise CannotBeginError(_("The equipment is being checked."))
        raise CannotBeginError(_("Another vehicle is on the lane."))

    def repeat(self, work: Callable[[], None], wake: Event) -> None:
        """In a thread of its own, each second or when woken, until the lane stops."""

        def run() -> None:
            while not self._stopping.is_set():
                wake.clear()
                try:
                    work()
                except Exception:
                    logger.exception("%s failed, and will be tried again", work.__qualname__)
                wake.wait(ROUND_S)
            connection.close()

        self._threads.append((Thread(target=run, name=work.__name__, daemon=True), wake))
        self._threads[-1][0].start()


def _seal(number: str) -> Result:
    result: Result = seal_inspection(number).sealed.data["result"]
    return result


_current: LaneHost | None = None
_starting = Lock()


def is_running() -> bool:
    return _current is not None


def current() -> LaneHost:
    """This process's lane, started on first use."""
    global _current
    with _starting:
        if _current is None:
            host = LaneHost(Simulation(speed=settings.DEMO_SPEED) if settings.DEMO else None)
            if settings.DEMO and settings.DEMO_MORNING:
                host.keeper.dawn()
            elif settings.DEMO and settings.DEMO_AUTOPILOT:
                host.autopilot = Autopilot(host.lane, host.begin, host.lock_outs, host.begin_check)
            host.start()
            _current = host
        return _current
