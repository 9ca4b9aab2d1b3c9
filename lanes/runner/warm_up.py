"""Warming up a vehicle that has waited or stood (DB44/592 A.2.4.1.3), or whose oil is cold."""

from dataclasses import replace
from math import ceil

from lanes.evidence.judge import machine_for
from lanes.methods.asm import preparation
from lanes.methods.machine import Target
from lanes.runner.cues import Cue, Step, Steps, advice
from lanes.runner.floor import Floor


def warm_up(floor: Floor, cause: str) -> Steps[None]:
    answer = yield from floor.ask(Cue(Step.WARM_UP_CHOICE, "wait", detail={"cause": cause}))
    if answer["method"] == "unloaded":
        target = Target("rpm", preparation.WARM_UP_RPM, preparation.WARM_UP_BAND_RPM)
        cue = Cue(Step.WARM_UP, "", target=target, seconds_total=preparation.WARM_UP_UNLOADED_S)
    else:
        mode = machine_for(floor.job.setup(floor.fuel)).guidance()
        cue = Cue(Step.WARM_UP, "", target=mode.target, load=mode.load, seconds_total=preparation.WARM_UP_LOADED_S)
    yield from _hold(floor, cue)
    floor.journal.write("warm_up", {"cause": cause, "method": answer["method"], "held_s": cue.seconds_total})
    floor.mark_warm()
    yield from come_to_rest(floor)


def _hold(floor: Floor, cue: Cue) -> Steps[None]:
    """Only time inside the band and under any load that is asked counts, and none while an instrument is at fault."""
    assert cue.target
    left_s = float(cue.seconds_total or 0)
    while left_s > 0:
        before_s = floor.now_s
        actual = None if floor.faults else floor.measure(cue.target)
        yield replace(cue, prompt=advice(cue.target, actual), seconds_left=ceil(left_s))
        traction = floor.equipment.dynamometer.reading
        is_loaded = cue.load is None or (traction is not None and traction.loaded)
        if is_loaded and actual is not None and cue.target.holds(actual):
            left_s -= floor.now_s - before_s


def warm_oil(floor: Floor, min_oil_c: float) -> Steps[None]:
    """Where the probe does not fit the dipstick tube, the inspector may go by the vehicle's own gauge."""
    while True:
        gas = floor.equipment.analyser.reading
        is_warm = gas is not None and gas.oil_c >= min_oil_c
        if is_warm or floor.take_answer():
            floor.journal.write("oil", {"oil_c": gas and gas.oil_c, "by_gauge": not is_warm})
            return
        yield Cue(Step.OIL, "warm_oil", asks=True, detail={"min_oil_c": min_oil_c})


def come_to_rest(floor: Floor) -> Steps[None]:
    while floor.on_rollers and not floor.equipment.dynamometer.at_rest:
        yield Cue(Step.STOPPING, "stop")
