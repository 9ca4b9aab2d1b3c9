"""One whole inspection on the simulated rig and its clock, with one mishap on one cable or with none."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from math import inf
from random import Random
from typing import Any, NamedTuple

from faults.line import Line, Mishap
from instruments.drivers.port import Fault
from lanes.evidence.judge import judge_stored_runs
from lanes.methods.catalogue import METHODS
from lanes.runner.config import Job
from lanes.runner.cues import Step
from lanes.runner.journal import MemoryJournal
from lanes.runner.lane import Lane
from lanes.runner.loop import LaneLoop
from lanes.runner.simulation import Simulation, routine_answer, simulated_lane
from lanes.runner.state import LaneState
from lanes.runner.transcript import Entry, transcribe

STUCK_AFTER_S = 1200
_ANY = {"plate": "粤F00001", "vin": "1M8GDM9AXKP042788", "registered": "2012-03-15", "fuel": "petrol"}
_MOTORCYCLE = _ANY | {"kind": "motorcycle", "displacement_ml": 125, "gearbox": "manual"}
_CAR = _ANY | {
    **{"category": "M1", "seats": 5, "kerb_mass_kg": 1300, "gross_mass_kg": 1800, "built": "2012-01-01"},
    **{"drive": "front", "gearbox": "manual", "has_obd": True, "rated_rpm": 6000},
    **{"fuel_supply": "closed_loop", "catalyst": "three_way"},
}


class Vehicle(NamedTuple):
    method: str
    tune: str
    has_fault_code: bool = False


@dataclass
class Outcome:
    verdict: str = "stuck"
    reason: str = ""
    obd: Mapping[str, Any] | None = None
    spans_s: dict[Step, tuple[float, float]] = field(default_factory=dict)
    recovery_s: float = inf  # from the end of the mishap to the next reading
    load_left_s: float = 0.0  # the longest that it stayed on unasked, with the dynamometer in reach
    blind_s: float = 0.0  # of the run, in which the analyser was not drawing from the probe


class Trial:
    def __init__(self, models: Mapping[str, str], vehicle: Vehicle, seed: int) -> None:
        self._simulation, self._seed = Simulation(seed=seed, models=models), seed
        self._simulation.next_car = vehicle.tune
        self._simulation.mishap = "obd_code" if vehicle.has_fault_code else None
        facts: Mapping[str, Any] = _MOTORCYCLE if vehicle.method == "motorcycle" else _CAR
        self._job = Job("T-1", facts, simulated_lane(vehicle.method), 0, METHODS[vehicle.method].usual)
        self._lane, self._journal = Lane(self._simulation.wiring, self._simulation), MemoryJournal(self._fold)
        self._outcome, self._load_left_s, self._seen_s = Outcome(), 0.0, 0.0

    def _fold(self, entries: list[Entry]) -> dict[str, Any]:
        transcript = transcribe([self._job.setup(fuel) for fuel in self._job.fuels], entries)
        return transcript | {"result": judge_stored_runs(transcript["runs"])}

    def run(self, instrument: str = "weather", mishap: Mishap | None = None) -> Outcome:
        mishap, outcome, lane = mishap or Mishap("late", 0, 0), self._outcome, self._lane
        line = Line(self._simulation.rig.cables[instrument], Random(self._seed))
        loop, driver = LaneLoop(lane, [self._simulation.watch]), lane.equipment.drivers[instrument]
        with closing(self._simulation), closing(lane):
            lane.begin(self._job, self._journal)
            while (state := loop.turn()).clock_s < STUCK_AFTER_S:
                # Between vehicles the OBD adapter has nothing to read, and the tachometer no engine to hear.
                is_heard = driver.reading is not None or driver.fault == Fault.NO_SIGNAL
                is_back = not driver.link.fault if instrument == "obd" else is_heard
                if is_back and line.is_sound and state.clock_s >= mishap.ends_s:
                    outcome.recovery_s = min(outcome.recovery_s, state.clock_s - mishap.ends_s)
                self._observe(state, is_in_reach=line.is_sound or instrument != "dynamometer")
                line.suffer(mishap, state.clock_s)
                if state.cue.asks:
                    lane.answer(self._job.number, state.cue.step, routine_answer(state, "Driver"))
                is_settled = outcome.recovery_s < inf and not (state.faults or self._simulation.rig.rollers.loaded)
                if state.cue.step == Step.IDLE and is_settled and (result := self._journal.result):
                    outcome.verdict, outcome.reason = result["verdict"], result["reason"]
                    outcome.obd = self._journal.transcript["obd"]
                    break
        return outcome

    def _observe(self, state: LaneState, *, is_in_reach: bool) -> None:
        outcome, rig, step = self._outcome, self._simulation.rig, state.cue.step
        step_s, self._seen_s = state.clock_s - self._seen_s, state.clock_s
        outcome.spans_s[step] = outcome.spans_s.get(step, (state.clock_s,))[0], state.clock_s
        is_left_on = rig.rollers.loaded and is_in_reach and not state.cue.load
        self._load_left_s = (self._load_left_s + step_s) * is_left_on
        outcome.load_left_s = max(outcome.load_left_s, self._load_left_s)
        outcome.blind_s += step_s * (step == Step.TESTING and rig.bench.action != "probe")
