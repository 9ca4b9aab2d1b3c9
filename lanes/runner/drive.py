"""One run on the rollers: rows go to the journal and the method, and its guidance comes back as cues."""

from dataclasses import asdict

from instruments.drivers.port import Fault
from instruments.readings import Weather
from lanes.evidence.judge import machine_for
from lanes.methods.asm.preparation import LOWEST_READING
from lanes.methods.machine import Guidance, Result, Row
from lanes.runner.cues import Cue, Interruption, Step, Steps, Target
from lanes.runner.floor import Floor
from lanes.runner.sampler import COLUMNS, Sampler

NOTICE_STAYS_S = 5


def drive(floor: Floor, weather: Weather) -> Steps[Result]:
    equipment = floor.equipment
    setup = floor.job.setup(floor.fuel) | {"ambient": asdict(weather)}  # A.2.4.3
    machine = machine_for(setup)
    floor.journal.write(
        "run", {"setup": setup, "columns": COLUMNS, "fan_on": floor.fan_needed, "simulated": equipment.simulated}
    )
    sampler = Sampler(floor.job.lane, floor.now_s)
    guidance = machine.guidance()
    while not machine.finished:
        yield _cue(guidance, floor.speed_kmh)
        for instrument, fault in equipment.faults.items():
            raise Interruption("data_gap", instrument=instrument, fault=fault.value)
        gas, rpm, status = equipment.analyser.reading, equipment.tachometer.reading, equipment.analyser.status
        if gas is None or rpm is None or status is None or not floor.is_sampling:
            raise Interruption("data_gap", instrument="analyser", fault=Fault.NOT_SAMPLING.value)
        if any(getattr(gas, name) < lowest for name, lowest in LOWEST_READING.items()):
            raise Interruption("data_gap", instrument="analyser", fault=Fault.BELOW_ZERO.value)
        if floor.journal.failing:
            raise Interruption("storage_fault")
        if cells := sampler.feed(floor.now_s, equipment.samples, gas, rpm, status.low_flow):
            floor.journal.write("row", {"cells": cells})
            machine.feed(Row._make(cells[: len(Row._fields)]))
            guidance = machine.guidance()
    return machine.result()


def _cue(guidance: Guidance, speed_kmh: float | None) -> Cue:
    target = Target("kmh", guidance.speed_kmh, guidance.band_kmh)
    prompt = target.advice(speed_kmh)
    timer_s = guidance.timer_s
    return Cue(
        Step.TESTING,
        "hold_steadier" if prompt == "hold_kmh" and guidance.unsteady else prompt,
        target=target,
        load_kw=guidance.load_kw,
        mode=guidance.mode,
        seconds_left=None if timer_s is None else guidance.duration_s - timer_s,
        seconds_total=guidance.duration_s,
        notice=guidance.restart_cause if (timer_s or 0) < NOTICE_STAYS_S else None,
        restarts=guidance.restarts,
    )
