"""One trainee's drive, on simulated instruments that only this lesson holds."""

from collections.abc import Callable, Mapping
from math import inf
from typing import Any

from instruments.simulators.rig import Rig
from lanes import __version__
from lanes.evidence.judge import judge_stored_runs
from lanes.runner.config import Job
from lanes.runner.cues import Interruption, Step
from lanes.runner.journal import MemoryJournal
from lanes.runner.lane import Lane
from lanes.runner.loop import LaneLoop
from lanes.runner.simulation import Simulation, routine_answer
from lanes.runner.state import LaneState
from lanes.runner.transcript import Entry, transcribe
from lanes.screens.feed import Feed
from lanes.training.score import Score

FAULT_LASTS_S = 8.0


def _stall(rig: Rig, is_on: bool) -> None:
    if rig.vehicle:
        rig.vehicle.running = not is_on


def _drop_probe(rig: Rig, is_on: bool) -> None:
    rig.probe_in &= not is_on


def _block(rig: Rig, is_on: bool) -> None:
    rig.bench.blocked = is_on


def _sag(rig: Rig, is_on: bool) -> None:
    rig.rollers.absorber_share = 0.7 if is_on else 1.0


def _unclamp(rig: Rig, is_on: bool) -> None:
    rig.tachometer.clamped_on = not is_on


FAULTS: Mapping[str, Callable[[Rig, bool], None]] = {
    "stall": _stall,
    "probe": _drop_probe,
    "filter": _block,
    "load": _sag,
    "tachometer": _unclamp,
}


class Lesson:
    def __init__(self, job: Job, car: str, facts: Mapping[str, Any], speed: float | None) -> None:
        """`facts` is what a record says of the station, the people and the time."""
        self.job, self.feed, self.score = job, Feed(), Score()
        self.pedal, self.is_braking, self.is_over = 0.0, False, False
        self.report_jobs: dict[str, str] = {}  # by language
        self._facts, self._simulation = facts, Simulation(speed)
        self._simulation.next_car = car
        self._lane = Lane(self._simulation.wiring, self._simulation)
        self.loop = LaneLoop(self._lane, [self._simulation.watch, self._teach, self.feed.publish])
        self._journal = MemoryJournal(self._fold)
        self._faults_end_s = dict.fromkeys(FAULTS, -inf)
        self._last_s = 0.0

    @property
    def record(self) -> dict[str, Any]:
        """What a record would hold. Empty until the test has ended."""
        return self._journal.transcript

    def hand_fault(self, name: str) -> None:
        self._faults_end_s[name] = self._simulation.now_s() + FAULT_LASTS_S

    def stop(self) -> None:
        self._lane.interrupt(self.job.number, Interruption("stopped"))

    def close(self) -> None:
        self.is_over = True
        self.loop.stop()
        self._simulation.close()

    def _teach(self, state: LaneState) -> None:
        """The inspector's part is played for the trainee."""
        rig, cue = self._simulation.rig, state.cue
        if not (state.job or state.faults or self.record):
            self._lane.begin(self.job, self._journal)
        elif cue.asks and cue.step != Step.DONE:
            self._lane.answer(self.job.number, cue.step, routine_answer(state, self._facts["inspector"]["name"]))
        is_driving = cue.step == Step.TESTING
        rig.person.pedal = self.pedal if is_driving else None
        rig.person.only_revs = not self.job.preparation.uses_rollers
        if rig.vehicle:
            rig.person.foot_on_brake_n = 1.5 * rig.vehicle.build.stopping_brake_n * (is_driving and self.is_braking)
        for name, ends_s in self._faults_end_s.items():
            FAULTS[name](rig, state.clock_s < ends_s)
        self._mark(state)

    def _mark(self, state: LaneState) -> None:
        target, seconds, self._last_s = state.cue.target, state.clock_s - self._last_s, state.clock_s
        actual = state.rpm if target and target.unit == "rpm" else state.speed_kmh
        if state.cue.step == Step.TESTING and target and actual is not None:
            self.score.add(seconds, target, actual)
        else:
            self.score.pause()
        self.score.restarts = max(self.score.restarts, state.cue.restarts)

    def _fold(self, entries: list[Entry]) -> dict[str, Any]:
        job = self.job
        data: dict[str, Any] = transcribe([job.setup(fuel) for fuel in job.fuels], entries) | {
            **self._facts,
            "number": job.number,
            "software": f"emlane {__version__}",
            "simulated": True,
            "training": True,
            "instruments": {name: driver.model for name, driver in self._lane.equipment.drivers.items()},
            "vehicle": job.vehicle,
            "referral": None,
            "first_test": None,
        }
        return data | {"result": judge_stored_runs(data["runs"])}
