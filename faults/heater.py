"""The same mishaps on the enclosure's two cables, one after another through the heated hour of the diurnal phase."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from datetime import UTC, datetime
from math import inf
from random import Random

from faults.figures import Figure, Plan, never
from faults.line import KINDS, Line, Mishap
from instruments.simulators.enclosure_rig import REGISTER_MAP, EnclosureRig
from lanes.runner.evaporative.logbook import Logbook
from lanes.runner.evaporative.phases import work_for
from lanes.runner.evaporative.shed import Shed
from lanes.runner.evaporative.simulation import ShedSimulation
from lanes.runner.journal import MemoryJournal

HOURS, RECOVERY_S, OFF_WITHIN_S = 20, 3.0, 3.0
TRUE_WITHIN_PPMC = 3.0  # 1 % of full scale
_BEGINS = datetime(2026, 6, 1, 8, tzinfo=UTC)
_FINE_STEP_S, _AFTERMATH_S, _STUCK_AFTER_S = 0.2, 12, 3 * 3600
# The controller's watchdog is optional, and would hide a heater that the lane forgot.
_POINTS = {name: point for name, point in REGISTER_MAP.items() if name != "watchdog"}


@dataclass
class Tally:
    mishaps: int = 0
    rows: int = 0
    recovery_s: float = 0.0
    heat_left_s: float = 0.0
    false_rows: list[str] = field(default_factory=list)
    stuck: list[str] = field(default_factory=list)


class _Clock(ShedSimulation):
    fine_from_s = inf

    def _idle_step_s(self) -> float:
        return min(max(self.fine_from_s - self.now_s(), _FINE_STEP_S), super()._idle_step_s())


class Hour:
    def __init__(self, seed: int, tally: Tally, gap_s: float) -> None:
        self._random, self._tally, self._gap_s = Random(seed), tally, gap_s
        self._clock = _Clock(_BEGINS, rig=EnclosureRig(seed, _POINTS))
        self._rig, self._shed = self._clock.rig, Shed(self._clock.config, self._clock)
        self._lines = {name: Line(cable, self._random) for name, cable in self._rig.cables.items()}
        facts = {"number": f"seed {seed}", "opened_at": _BEGINS.isoformat(), "simulated": True}
        vehicle = {"simulated_as": ("clean", "dirty")[seed % 2], "vehicle": {"tanks_l": [50], "volume_m3": None}}
        self._book = Logbook(facts | vehicle, MemoryJournal(lambda _entries: {}), self._clock.now)
        self._book.mark("refuelled", values={"tanks": [{"litres": 20, "fuel_c": 12.5}]})
        self._book.mark("diurnal_begun")
        self._rows_seen, self._heat_wanted_s = 0, 0.0

    def run(self) -> None:
        work = work_for(self._shed, self._book)
        assert work
        with closing(self._clock), closing(self._shed):
            self._shed.begin(work)
            while self._turn() and "diurnal_started" not in self._book.events:
                continue
            while self._turn():
                self._suffer(self._random.choice(list(self._lines)), KINDS[self._tally.mishaps % len(KINDS)])
        if "diurnal_ended" not in self._book.events:
            self._tally.stuck.append(f"{self._book.number}: {self._shed.cue}")

    def _suffer(self, instrument: str, kind: str) -> None:
        line, driver, tally = self._lines[instrument], self._shed.drivers[instrument], self._tally
        mishap = Mishap.drawn(kind, self._shed.now_s + self._random.uniform(0, 2 * self._gap_s), self._random)
        self._clock.fine_from_s, is_awaited = mishap.at_s, kind == "pulled"
        tally.mishaps += 1
        while self._turn(mishap) and (is_awaited or self._shed.now_s < mishap.ends_s + _AFTERMATH_S):
            if is_awaited and line.is_sound and self._shed.now_s >= mishap.ends_s:
                tally.recovery_s = max(tally.recovery_s, self._shed.now_s - mishap.ends_s)
                is_awaited = driver.reading is None
            line.suffer(mishap, self._shed.now_s)

    def _turn(self, mishap: Mishap | None = None) -> bool:
        shed, book, tally = self._shed, self._book, self._tally
        self._clock.wait(shed.ports())
        if self._rig.controller.outputs["heater_1"] and self._lines["enclosure"].is_sound and not any(shed.heaters_pct):
            tally.heat_left_s = max(tally.heat_left_s, shed.now_s - self._heat_wanted_s)
        else:
            self._heat_wanted_s = self._clock.now_s()
        shed.tick()
        self._clock.watch(shed.cue, book)
        if shed.cue.question:
            shed.answer(book.number, shed.cue.question, {})
        # Any row might have been the hour's last, on which the mass and so the verdict rest.
        for cells in book.rows[self._rows_seen :]:
            logged_ppmc, true_ppmc = cells[book.columns.index("hc_ppmc")], self._rig.enclosure.sampled_ppmc
            if logged_ppmc is not None and abs(logged_ppmc - true_ppmc) > TRUE_WITHIN_PPMC:
                tally.false_rows.append(f"{book.number}, {mishap}: {logged_ppmc} ppmC for {true_ppmc:.2f}")
            tally.rows, self._rows_seen = tally.rows + 1, len(book.rows)
        return "diurnal_ended" not in book.events and shed.now_s < _STUCK_AFTER_S


def run(plan: Plan) -> Iterator[Figure]:
    tally, random = Tally(), Random(plan.seed)
    for _hour in range(1 if plan.is_short else HOURS):
        Hour(random.getrandbits(16), tally, gap_s=120 if plan.is_short else 10).run()
    yield Figure("mishaps", tally.mishaps, least=len(KINDS))
    yield Figure("rows", tally.rows, least=1)
    yield never("stuck", tally.stuck)
    yield never("false_rows", tally.false_rows)
    yield Figure("replug_to_reading_s", tally.recovery_s, RECOVERY_S)
    yield Figure("heat_left_on_s", tally.heat_left_s, OFF_WITHIN_S)
