"""One run: rows go to the journal and the method, and its guidance comes back as cues."""

from dataclasses import asdict

from instruments.drivers.port import Fault
from instruments.readings import Weather
from lanes.evidence.judge import machine_for
from lanes.methods.machine import Guidance, Result, Row
from lanes.methods.preparation import LOWEST_READING
from lanes.runner.cues import Cue, Interruption, Step, Steps, advice
from lanes.runner.floor import Floor
from lanes.runner.sampler import COLUMNS, Moment, Sampler

_PROMPTS_WHILE_AWAITING = {
    "rest": "stop",
    "engine": "start_engine",
    "flow": "low_flow",
    "exhaust": "await_exhaust",
    "idle": "idle_before_retry",
}


def drive(floor: Floor, weather: Weather) -> Steps[Result]:
    equipment = floor.equipment
    ambient = {name: value for name, value in asdict(weather).items() if value is not False}
    setup = floor.job.setup(floor.fuel) | {"ambient": ambient}  # DB44/592 A.2.4.3, DB11/182 A3.1.1
    machine = machine_for(setup)
    floor.journal.write(
        "run", {"setup": setup, "columns": COLUMNS, "fan_on": floor.fan_needed, "simulated": equipment.simulated}
    )
    equipment.purge.is_done = False
    sampler = Sampler(floor.job, floor.now_s)
    guidance = machine.guidance()
    while not machine.finished:
        yield _cue(guidance, floor)
        if cells := sampler.feed(floor.now_s, _observe(floor, is_between_attempts=guidance.elapsed_s is None)):
            floor.journal.write("row", {"cells": cells})
            machine.feed(Row._make(cells[: len(Row._fields)]))
            guidance = machine.guidance()
    return machine.result()


def _observe(floor: Floor, *, is_between_attempts: bool) -> Moment:
    equipment = floor.equipment
    for instrument, fault in floor.faults.items():
        if not (fault == Fault.NO_SIGNAL and is_between_attempts):  # a clamp can be put back while the rider waits
            raise Interruption("data_gap", instrument=instrument, fault=fault.value)
    gas, status = equipment.analyser.reading, equipment.analyser.status
    if gas is None or status is None or not floor.is_sampling:
        raise Interruption("data_gap", instrument="analyser", fault=Fault.NOT_SAMPLING.value)
    if any(getattr(gas, name) < lowest for name, lowest in LOWEST_READING.items()):
        raise Interruption("data_gap", instrument="analyser", fault=Fault.BELOW_ZERO.value)
    if floor.journal.failing:
        raise Interruption("storage_fault")
    samples = equipment.samples if floor.preparation.uses_rollers else ()
    return Moment(samples, gas, floor.rpm, status.low_flow, equipment.obd.reading if equipment.obd else None)


def _cue(guidance: Guidance, floor: Floor) -> Cue:
    return Cue(
        Step.TESTING,
        _prompt(guidance, floor),
        target=guidance.target,
        load=guidance.load,
        engine_band_rpm=guidance.engine_band_rpm,
        mode=guidance.mode,
        phase=guidance.phase,
        elapsed_s=guidance.elapsed_s,
        seconds_left=guidance.seconds_left,
        seconds_total=guidance.seconds_total,
        notice=guidance.restart_cause,
        restarts=guidance.restarts,
        retry=guidance.retry,
    )


def _prompt(guidance: Guidance, floor: Floor) -> str:
    if not guidance.target:
        return _PROMPTS_WHILE_AWAITING.get(guidance.awaiting or "", "wait")
    prompt = advice(guidance.target, floor.measure(guidance.target))
    if prompt != "hold_kmh":
        return prompt
    if (band := guidance.engine_band_rpm) and floor.rpm and not band[0] <= floor.rpm <= band[1]:  # A3.1.8
        return "shift_down" if floor.rpm < band[0] else "shift_up"
    return "hold_steadier" if guidance.unsteady else prompt
