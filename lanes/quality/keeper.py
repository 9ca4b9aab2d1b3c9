"""Begins checks on a lane, and knows the lane's situation."""

import secrets
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from instruments.drivers.kinds import GasPath
from lanes.accounts.access import Ability
from lanes.ledger.chain import open_ledger
from lanes.ledger.full_disk import is_nearly_full
from lanes.ledger.journal import DatabaseJournal, Scribe
from lanes.ledger.keys import KeyUnusableError
from lanes.methods.checks import remote
from lanes.methods.checks.declaration import Check
from lanes.quality.clock import ClockWatch
from lanes.quality.lock_outs import Situation, locking_check
from lanes.quality.models import CheckRun
from lanes.quality.sealing import next_check_number, open_run, seal_run
from lanes.quality.standing import History
from lanes.quality.stock import bottles_in_use
from lanes.runner.checks.job import CheckJob
from lanes.runner.config import LaneConfig
from lanes.runner.lane import Lane
from lanes.runner.readiness import Readiness
from lanes.runner.simulation import Simulation, simulated_lane
from lanes.station.models import Station
from lanes.station.parameters import Parameters
from reports.explain.check import GRADES
from reports.terms import term

SIMULATED_WARM_UP_S = 60


class CannotBeginError(Exception):
    pass


class Keeper:
    def __init__(self, lane: Lane, scribe: Scribe, simulation: Simulation | None) -> None:
        """A simulated rig comes warm and checked, as no real one does. It is still locked by what then fails."""
        self.lane, self._scribe, self._simulation = lane, scribe, simulation
        self.comes_checked, self.clock = bool(simulation), ClockWatch()
        if self.comes_checked:
            lane.readiness.mark_warm(lane.clock.now_s(), in_use_from_kmh=15)
        # A roadside check drives no instrument, and carries on after a restart.
        for number in CheckRun.objects.filter(record=None).exclude(rig=remote.RIG).values_list("number", flat=True):
            lane.equipment.analyser.route(GasPath.CLOSED)  # a bottle may still be flowing
            if relay := self.lane_config(history := self.history(), history.station.rig).valve_relay:
                lane.equipment.dynamometer.set_relay(relay, False)
            scribe.submit(partial(seal_run, number, abandoned=True))

    def dawn(self) -> None:
        """Make a simulated rig as a real one is in the morning: just switched on, with its checks due."""
        assert self._simulation
        self.comes_checked, self._simulation.rig.bench.warm_up_left_s = False, SIMULATED_WARM_UP_S
        self.lane.readiness = Readiness(self.lane.clock.now_s())

    def history(self) -> History:
        station, simulated = Station.load(), self.lane.equipment.simulated
        if self._simulation:  # its figures are its own, whatever Settings has
            rig = simulated_lane(station.rig)
            station.inertia_kg, station.analyser_warm_up_min = int(rig.inertia_kg), SIMULATED_WARM_UP_S // 60
            station.parasitic_25_kw, station.parasitic_40_kw = rig.parasitic_kw(25), rig.parasitic_kw(40)
        return History(station, Parameters.load(), simulated=simulated, comes_checked=self.comes_checked)

    def situation(self) -> Situation:
        is_failing = self._scribe.failing or is_nearly_full()
        trouble = _("The lane cannot save its records. Check the disk.") if is_failing else ""
        try:
            open_ledger()  # better to refuse now than to make a record that cannot be signed
        except KeyUnusableError as error:
            trouble = str(error)
        self.clock.look()
        history = self.history()
        missing = [] if self._simulation else history.station.missing_settings()
        return Situation(self.lane.state(), history, missing, trouble)

    def lane_config(self, history: History, rig: str) -> LaneConfig:
        """The last parasitic loss that passed corrects the load (DB11/182 E1.2)."""
        config = simulated_lane(rig) if self._simulation else history.station.lane_config()
        measured = history.newest("parasitic_loss", "pass") if rig == history.station.rig else None
        return replace(config, parasitic_curve=tuple(map(tuple, measured.figures["curve"]))) if measured else config

    def begin(
        self, name: str, operator: Mapping[str, Any], abilities: Collection[Ability], chosen: Mapping[str, str]
    ) -> str:
        """The lane must have been cleared. `chosen` has a bottle's id by grade, where the operator chose one."""
        situation = self.situation()
        history, equipment = situation.history, self.lane.equipment
        if not (standing := history.standings.get(name)):
            raise CannotBeginError(_("This lane has no such check."))
        if standing.ability not in abilities:
            raise CannotBeginError(_("Your role may not run this check."))
        if lock_outs := locking_check(situation, standing.check):
            raise CannotBeginError(" ".join(each.why for each in lock_outs))
        bottles, config = _bottles_for(standing.check, chosen), self.lane_config(history, history.station.rig)
        with transaction.atomic():
            number = next_check_number(history.station, simulated=equipment.simulated)
            job = CheckJob(
                number, standing.check, history.rules, config, bottles, history.known(name), secrets.randbits(64)
            )
            run = open_run(job, history.station, equipment, operator)
        journal = DatabaseJournal(run, self._scribe, open_ledger(), lambda: seal_run(number).sealed.data["result"])
        self.lane.begin_check(job, journal)
        return number


def _bottles_for(check: Check, chosen: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    bottles = {}
    for grade in check.grades:
        in_use, wanted = bottles_in_use(grade), chosen.get(grade)
        bottle = next((each for each in in_use if wanted in (None, str(each.facts["id"]))), None)
        if not bottle:
            raise CannotBeginError(_("No such bottle is on record: %(grade)s.") % {"grade": term(GRADES, grade)})
        if bottle.has_expired:
            raise CannotBeginError(
                _("The bottle %(serial)s expired on %(last_day)s, and cannot be used.") % bottle.facts
            )
        bottles[grade] = bottle.facts
    return bottles
