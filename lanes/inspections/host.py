"""The lane as a process holds it: the runner, its journal's writer and the sweep, each in a thread."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from threading import Event, Lock, Thread
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lanes.inspections.autopilot import Autopilot
from lanes.inspections.documents import new_task
from lanes.inspections.journal import DatabaseJournal, Scribe
from lanes.inspections.models import open_inspections
from lanes.inspections.samples import car_for, sample_station
from lanes.inspections.sealing import next_number, open_inspection, seal_inspection
from lanes.inspections.sweep import sweep
from lanes.ledger.chain import open_ledger
from lanes.ledger.keys import KeyUnusableError
from lanes.methods.asm.plan import TyreCorrection
from lanes.methods.rules import RuleSet
from lanes.runner.clock import SystemClock
from lanes.runner.config import Job
from lanes.runner.lane import Lane
from lanes.runner.loop import LaneLoop, Watcher
from lanes.runner.simulation import SIMULATED_LANE, Simulation, simulated_lane
from lanes.screens.feed import feed
from lanes.station.models import Station
from lanes.station.rule_sets import rules_in_force
from lanes.vehicles.models import waiting_vehicles
from lanes.vehicles.scope import needs_referral, refusal
from reports.terms import fault_text

logger = logging.getLogger(__name__)

ROUND_S = 1.0


class CannotBeginError(Exception):
    pass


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
        self.autopilot: Autopilot | None = None
        self.queue_reachable = True
        self._beginning, self._stopping = Lock(), Event()
        self._threads: list[tuple[Thread, Event]] = []
        for number in open_inspections().values_list("number", flat=True):
            self.scribe.submit(partial(seal_inspection, number, abandoned=True))

    def start(self) -> None:
        self.loop.start()  # first: it releases the load, whatever state the database is in
        self._repeat(self.scribe.catch_up, self.scribe.has_work)
        self._repeat(self.keep_house, new_task)
        if self.autopilot:
            self._repeat(self.autopilot.act, Event())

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
                check_in.vehicle, (timezone.now() - check_in.checked_in_at).total_seconds(), check_in.referral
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
            key = self._check_ready()
            station = Station.load()
            if not station.name:  # only a self-test gets this far before `emlane init`
                station = sample_station("模拟检测站", "SELFTEST")
            equipment = self.lane.clear(self.simulation.wiring if self.simulation else station.wiring())
            if not equipment:
                raise CannotBeginError(_("Another vehicle is on the lane."))
            with transaction.atomic():
                arrival = arrive()
                vehicle, rules = arrival.vehicle, arrival.rules_to_apply()
                if faults := self.lane.state().faults_locking(rules.method, vehicle):
                    raise CannotBeginError(" ".join(fault_text(*fault) for fault in faults.items()))
                config = simulated_lane(rules.method) if self.simulation else station.lane_config()
                job = Job(next_number(station, simulated=equipment.simulated), vehicle, config, arrival.waited_s, rules)
                inspection = open_inspection(job, station, equipment, inspector, arrival.referral)
            if self.simulation:
                self.simulation.next_car, self.simulation.mishap = car or car_for(vehicle["plate"]), mishap
            self.lane.begin(job, DatabaseJournal(inspection, self.scribe, key))
            return job.number

    def _check_ready(self) -> Ed25519PrivateKey:
        if missing := self.missing_settings():
            raise CannotBeginError(
                _("The lane is not set up. Missing: %(settings)s.") % {"settings": "; ".join(missing)}
            )
        try:
            key = open_ledger()  # better to refuse now than to test a vehicle whose record cannot be signed
        except KeyUnusableError as error:
            raise CannotBeginError(str(error)) from None
        self.scribe.catch_up()
        if self.scribe.failing:
            raise CannotBeginError(_("The lane cannot save its records. Check the disk."))
        return key

    def _repeat(self, work: Callable[[], None], wake: Event) -> None:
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
            if settings.DEMO and settings.DEMO_AUTOPILOT:
                host.autopilot = Autopilot(host.lane, host.begin)
            host.start()
            _current = host
        return _current
