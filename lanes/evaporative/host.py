"""The enclosure as a process holds it: its thread, and the logbooks of all open tests."""

import logging
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import partial
from threading import Event, Lock, Thread
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from lanes import official_time
from lanes.accounts.access import Ability
from lanes.evaporative.models import Enclosure, EvaporativeTest
from lanes.evaporative.samples import simulated_enclosure
from lanes.evaporative.sealing import AnchoredJournal, read_stored, seal_test
from lanes.evaporative.standing import Fitness
from lanes.inspections import host as lane_hosting
from lanes.inspections.documents import DocumentError
from lanes.ledger.keys import KeyUnusableError
from lanes.ledger.models import Record
from lanes.methods.evaporative.cycle import CYCLES
from lanes.quality.lock_outs import LockOut
from lanes.runner.cues import Interruption
from lanes.runner.evaporative.clock import ShedClock, SteadyClock
from lanes.runner.evaporative.logbook import Logbook
from lanes.runner.evaporative.phases import work_for
from lanes.runner.evaporative.shed import Shed
from lanes.runner.evaporative.simulation import ShedSimulation
from lanes.station.parameters import Parameters
from reports.terms import fault_text

logger = logging.getLogger(__name__)

_PAUSE_AFTER_ERROR_S = 0.5


class EnclosureHost:
    def __init__(
        self, lane_host: lane_hosting.LaneHost, simulation: ShedSimulation | None = None, *, is_selftest: bool = False
    ) -> None:
        """A self-test proves the PC. It leaves the station's open tests alone, and is not held by its checks."""
        self.lane_host, self.simulation, self.is_selftest = lane_host, simulation, is_selftest
        clock: ShedClock = simulation or SteadyClock(
            timezone.get_current_timezone(), lambda: official_time.now().timestamp()
        )
        self.shed = Shed(simulation.config if simulation else Enclosure.load().config(), clock)
        self.acting, self._stopping = Lock(), Event()
        self.unreadable: list[str] = []  # why an open test could not be taken up again
        self._books: dict[str, Logbook] = {}
        self._thread = Thread(target=self._run, name="enclosure", daemon=True)
        if simulation:
            simulation.drive_clock = self._drive_clock
        for test in EvaporativeTest.objects.filter(record=None).reverse() if not is_selftest else ():
            try:
                self._take_up(test)
            except (DocumentError, KeyUnusableError, Record.DoesNotExist) as error:  # the lane must still start
                self.unreadable.append(f"{test.number}: {error}")

    @property
    def books(self) -> dict[str, Logbook]:
        """Of the tests that have yet to be sealed, the oldest first."""
        return {number: book for number, book in self._books.items() if book.journal.result is None}

    def add(self, book: Logbook) -> None:
        self._books = self.books | {book.number: book}

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """The heaters go off, and open tests stay open. Call it before the lane stops, whose scribe stores them."""
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()
        self.shed.close()
        if self.simulation:
            self.simulation.close()

    def turn(self) -> None:
        self.shed.clock.wait(self.shed.ports())
        self.shed.tick()
        if self.simulation:
            work = self.shed.work
            self.simulation.watch(self.shed.cue, self._books.get(work.number) if work else None)

    def settings(self) -> Enclosure:
        return simulated_enclosure() if self.simulation else Enclosure.load()

    def parameters(self) -> Parameters:
        return Parameters(id=1) if self.is_selftest else Parameters.load()

    def fitness(self) -> Fitness:
        simulation, settings_now = self.simulation, self.settings()
        if self.is_selftest:  # so that no earlier check is found
            settings_now.enclosure_serial = settings_now.fid_serial = "SELFTEST"
        comes_checked = simulation and self.lane_host.keeper.comes_checked
        simulated_m3 = simulation.rig.enclosure.volume_m3 if simulation and comes_checked else None
        return Fitness(settings_now, self.parameters().enclosure_check_days, self.shed.simulated, simulated_m3)

    def of_instruments(self, *needed: str) -> Iterator[LockOut]:
        if not self.shed.config.points:
            why, how = _("The enclosure is not set up."), _("Enter its ports and its register map.")
            yield LockOut("not_set_up", why, None, how, Ability.SET_UP_LANE, "enclosure_settings")
            return
        how = _("Check the instrument's power and cable. The lane unlocks by itself when it answers.")
        for name, fault in self.shed.faults.items():
            if name in needed:
                yield LockOut("fault", fault_text(name, fault), None, how, instrument=name)

    def of_occupant(self) -> Iterator[LockOut]:
        if work := self.shed.work:
            book = self._books.get(work.number)
            why = (
                _("%(plate)s has the enclosure.") % book.facts["vehicle"]
                if book
                else _("The equipment is being checked.")
            )
            yield LockOut("occupied", why, None, _("Wait until it is free."))

    def interrupt(self, number: str, by: Mapping[str, Any]) -> None:
        """Ends a test as void, wherever it is, or stops a check."""
        interruption = Interruption("stopped", by=by)
        self.lane_host.lane.interrupt(number, interruption)
        self.shed.interrupt(number, interruption)
        if book := self._books.get(number):
            book.end(interruption)
        self.lane_host.scribe.catch_up()

    def _take_up(self, test: EvaporativeTest) -> None:
        stored, scribe = read_stored(test), self.lane_host.scribe
        journal = AnchoredJournal(test, scribe, len(stored.entries))
        book = Logbook(stored.facts, journal, self.shed.clock.now, stored.entries)
        if book.is_over or not stored.is_whole:
            scribe.submit(partial(seal_test, test.number))
            return
        if bool(book.facts["simulated_as"]) != bool(self.simulation):  # a self-test that was cut off
            book.end(Interruption("interrupted"))
            return
        if self.shed.clock.catch_up_with(datetime.fromisoformat(book.last_at)):
            book.note("clock_set_back")
            if "running" in book.evidence()["setup"]:  # nobody can say how much of its hour went unseen
                book.end(Interruption("interrupted"))
        for name in CYCLES:
            book.break_off_drive(name, Interruption("interrupted"))
        book.note("restarted", last_at=book.last_at)
        self.add(book)
        if work := work_for(self.shed, book):
            self.shed.begin(work)

    def _drive_clock(self) -> float | None:
        lane = self.lane_host.lane
        return lane.clock.now_s() if lane.is_driving_cycle else None

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self.turn()
            except Exception:  # a port that is opened afresh begins by putting the heaters off
                logger.exception("The enclosure's loop failed")
                self.shed.controller.close()
                self._stopping.wait(_PAUSE_AFTER_ERROR_S)


_current: EnclosureHost | None = None
_starting = Lock()


def running() -> EnclosureHost | None:
    return _current


def current() -> EnclosureHost:
    """This process's enclosure, started on first use."""
    global _current
    with _starting:
        if _current is None:
            simulation = ShedSimulation(official_time.local_now(), settings.DEMO_SPEED) if settings.DEMO else None
            host = EnclosureHost(lane_hosting.current(), simulation)
            host.start()
            _current = host
        return _current
