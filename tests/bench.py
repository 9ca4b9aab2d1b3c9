"""A lane on the simulated rig, turned by hand, with its journal in memory."""

import json
from dataclasses import replace

from lanes.evidence.check import judge_stored_check
from lanes.evidence.judge import judge_stored_runs
from lanes.methods.catalogue import METHODS
from lanes.methods.checks.catalogue import CHECKS
from lanes.methods.checks.rules import RULES_BY_RIG
from lanes.runner.checks.job import CheckJob
from lanes.runner.checks.simulation import routine_values
from lanes.runner.checks.transcript import transcribe_check
from lanes.runner.config import Job
from lanes.runner.cues import Step
from lanes.runner.journal import MemoryJournal
from lanes.runner.lane import Lane
from lanes.runner.loop import LaneLoop
from lanes.runner.simulation import Simulation, routine_answer, simulated_lane
from lanes.runner.transcript import transcribe

VEHICLE = {
    "plate": "粤A12345",
    "category": "M1",
    "seats": 5,
    "kerb_mass_kg": 1300,
    "gross_mass_kg": 1800,
    "registered": "2012-03-15",
    "fuel": "petrol",
    "drive": "front",
    "gearbox": "manual",
    "has_obd": True,
    "vin": "1M8GDM9AXKP042788",
    "built": "2012-01-01",
    "rated_rpm": 6000,
    "fuel_supply": "closed_loop",
    "catalyst": "three_way",
}
MOTORCYCLE = {
    "plate": "京B12345",
    "vin": "1M8GDM9AXKP042788",
    "kind": "motorcycle",
    "displacement_ml": 125,
    "registered": "2012-03-15",
    "fuel": "petrol",
    "gearbox": "manual",
}


class Journal(MemoryJournal):
    def __init__(self, job):
        super().__init__(self._fold_check if isinstance(job, CheckJob) else self._fold_inspection)
        self.job = job

    def _fold_inspection(self, entries):
        transcript = transcribe([self.job.setup(fuel) for fuel in self.job.fuels], entries)
        return transcript | {"result": judge_stored_runs(transcript["runs"])}

    def _fold_check(self, entries):
        transcript = json.loads(json.dumps(transcribe_check(self.job.setup(), entries)))
        return transcript | {"result": judge_stored_check(transcript)}

    def of_kind(self, wanted):
        return [data for kind, _at, data in self.entries if kind == wanted]


class Bench:
    def __init__(self, seed=0, stride=1, **models):
        self.simulation = Simulation(seed=seed, models=models, stride=stride)
        self.rig = self.simulation.rig
        self.lane = Lane(self.simulation.wiring, self.simulation)
        self.watchers = [self.simulation.watch]
        self.loop = LaneLoop(self.lane, self.watchers)

    @property
    def state(self):
        return self.lane.state()

    def begin(self, car="clean", *, waited_s=0, lane=None, number="T-1", method="asm", rules=None, **vehicle):
        self.simulation.next_car = car
        facts = (MOTORCYCLE if method == "motorcycle" else VEHICLE) | vehicle
        rule_set = METHODS[method].newest[rules] if rules else METHODS[method].usual
        job = Job(number, facts, replace(simulated_lane(method), **lane or {}), waited_s, rule_set)
        self.journal = Journal(job)
        self.lane.begin(job, self.journal)

    def begin_check(self, name, rig="motorcycle", *, seed=0, lane=None, **known):
        rules = RULES_BY_RIG[rig]
        check = CHECKS[rules.name][name]
        config = replace(simulated_lane(rig), **lane or {})
        job = CheckJob("Q-1", check, rules, config, {grade: rules.blends[grade] for grade in check.grades}, known, seed)
        self.until(lambda state: not state.faults)
        self.journal = Journal(job)
        self.lane.begin_check(job, self.journal)

    def check(self, *args, **kwargs):
        self.begin_check(*args, **kwargs)
        self.until(Step.IDLE, within_s=12_000)
        return self.journal.result

    def answer(self, **values):
        state = self.state
        if state.check:
            seen = routine_values(self.rig, state.cue.detail["ask"])
            return self.lane.answer_check(state.number, state.check.question, {**seen, **values})
        return self.lane.answer(state.job.number, state.cue.step, {**routine_answer(state, "Driver"), **values})

    def until(self, condition, *, within_s=900, answering=True):
        """Turn the lane until `condition`, a step or a function of the state, holds."""
        reached = (lambda state: state.cue.step == condition) if isinstance(condition, Step) else condition
        deadline_s = self.simulation.now_s() + within_s
        while not reached(state := self.loop.turn()):
            assert state.clock_s < deadline_s, f"stuck at {state.cue}, faults {state.faults}"
            if answering and state.cue.asks and state.cue.step != Step.DONE:
                self.answer()
        return state

    def for_s(self, seconds):
        ends_s = self.simulation.now_s() + seconds
        return self.until(lambda state: state.clock_s >= ends_s, within_s=seconds + 1, answering=False)

    def until_timer(self, timer_s):
        def is_due(state):
            cue = state.cue
            return cue.step == Step.TESTING and cue.seconds_total == 90 and cue.seconds_left == 90 - timer_s

        return self.until(is_due)

    def result(self):
        self.until(Step.DONE)
        return self.journal.result

    def close(self):
        self.loop.stop()
        self.simulation.close()
