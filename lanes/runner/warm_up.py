"""Warming up a vehicle that has waited or stood (A.2.4.1.3)."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil

from lanes.evidence.judge import machine_for
from lanes.methods.arithmetic import within
from lanes.methods.asm import preparation
from lanes.runner.cues import Cue, Step, Steps, Target
from lanes.runner.floor import Floor


def warm_up(floor: Floor, cause: str) -> Steps[None]:
    answer = yield from floor.ask(Cue(Step.WARM_UP_CHOICE, "wait", detail={"cause": cause}))
    if answer["method"] == "unloaded":
        target = Target("rpm", preparation.WARM_UP_RPM, preparation.WARM_UP_BAND_RPM)
        cue = Cue(Step.WARM_UP, "", target=target, seconds_total=preparation.WARM_UP_UNLOADED_S)
        yield from _hold(floor, cue, lambda: floor.equipment.tachometer.reading)
    else:
        mode = machine_for(floor.job.setup(floor.fuel)).guidance()
        target = Target("kmh", mode.speed_kmh, mode.band_kmh)
        cue = Cue(Step.WARM_UP, "", target=target, load_kw=mode.load_kw, seconds_total=preparation.WARM_UP_LOADED_S)
        yield from _hold(floor, cue, lambda: floor.speed_kmh)
    floor.journal.write("warm_up", {"cause": cause, "method": answer["method"], "held_s": cue.seconds_total})
    floor.mark_warm()
    yield from come_to_rest(floor)


def _hold(floor: Floor, cue: Cue, measure: Callable[[], float | None]) -> Steps[None]:
    """Only time inside the band and under any load that is asked counts, and none while an instrument is at fault."""
    assert cue.target
    left_s = float(cue.seconds_total or 0)
    while left_s > 0:
        before_s = floor.now_s
        actual = None if floor.equipment.faults else measure()
        yield replace(cue, prompt=cue.target.advice(actual), seconds_left=ceil(left_s))
        traction = floor.equipment.dynamometer.reading
        is_loaded = cue.load_kw is None or (traction is not None and traction.loaded)
        if is_loaded and actual is not None and within(actual, cue.target.value, cue.target.band):
            left_s -= floor.now_s - before_s


def come_to_rest(floor: Floor) -> Steps[None]:
    while not floor.equipment.dynamometer.at_rest:
        yield Cue(Step.STOPPING, "stop")
