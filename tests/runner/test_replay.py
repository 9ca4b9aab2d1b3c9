"""A live test with a careless driver, through the serial drivers, against its sealed rows and its exported folder."""

from random import Random

import pytest

from lanes.evidence.folder import judge_folder, write_folder
from lanes.evidence.judge import machine_for
from lanes.runner import drive
from lanes.runner.cues import Step
from tests.bench import Bench

TESTS = [
    {"method": "motorcycle"},
    {"method": "motorcycle", "kind": "moped", "displacement_ml": 49, "gearbox": "automatic"},
    {"method": "motorcycle", "displacement_ml": 600},
    {"method": "idle"},
    {"method": "asm", "rules": "GB 18285-2018"},
    {"method": "asm"},
]


class Carelessness:
    def __init__(self, rig, random):
        self.rig, self.random = rig, random
        self.lapse, self.ends_s = None, 0

    def __call__(self, state):
        rig, person = self.rig, self.rig.person
        if state.cue.step != Step.TESTING:
            return
        if state.clock_s > self.ends_s:
            self.lapse = None if self.lapse else self.random.choice(["brake", "slow", "slow", "fast", "gear", "probe"])
            self.ends_s = state.clock_s + (self.random.uniform(0.5, 6) if self.lapse else self.random.uniform(15, 140))
        person.foot_on_brake_n = 1.5 * rig.vehicle.build.stopping_brake_n if self.lapse == "brake" else 0
        person.stuck_in_gear = int(self.lapse == "gear")
        share = {"slow": 0.85, "fast": 1.1}.get(self.lapse, 1)
        person.target_kmh, person.target_rpm = person.target_kmh * share, person.target_rpm * share
        rig.probe_in = self.lapse != "probe"


@pytest.mark.parametrize("seed", range(2 * len(TESTS)))
def test_a_live_test_and_its_replay_agree(seed, tmp_path, monkeypatch, one_core):
    live = []
    monkeypatch.setattr(drive, "machine_for", lambda setup: live.append(machine_for(setup)) or live[0])
    bench, random = Bench(seed, stride=3), Random(seed)
    bench.watchers.append(Carelessness(bench.rig, random))
    try:
        bench.begin(random.choice(["clean", "marginal", "dirty"]), **TESTS[seed % len(TESTS)])
        bench.until(Step.DONE, within_s=1800)
    finally:
        bench.close()

    sealed = bench.journal.result
    assert live[0].finished
    assert live[0].result() == {key: value for key, value in sealed.items() if key != "obd"}
    write_folder(tmp_path, bench.journal.transcript["runs"])
    assert judge_folder(tmp_path) == sealed
