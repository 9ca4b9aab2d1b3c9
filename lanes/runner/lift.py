"""Moving the lift before a test."""

from instruments.drivers.port import Fault
from lanes.runner.cues import Cue, Step, Steps
from lanes.runner.floor import Floor

LIFT_TRAVEL_S = 3.0  # the controller confirms the command, not the end of the movement


def move_lift(floor: Floor, *, up: bool) -> Steps[None]:
    dynamometer, moving = floor.equipment.dynamometer, "lift_rising" if up else "lift_lowering"
    if dynamometer.lift_is_up == up:
        return
    while dynamometer.lift_is_up != up:
        prompt = moving if dynamometer.at_rest else "wait" if dynamometer.fault else "stop"
        yield Cue(Step.LIFT, prompt, asks=dynamometer.fault == Fault.REFUSED, lift_up=up, detail={"up": up})
        if floor.take_answer():  # a controller may say nothing of a lift that was already there
            floor.journal.write("lift_seen", {"up": up})
            return
    arrives_s = floor.now_s + LIFT_TRAVEL_S
    while floor.now_s < arrives_s:
        yield Cue(Step.LIFT, moving)
