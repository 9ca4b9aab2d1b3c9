"""The lane between two inspections."""

from lanes.methods.machine import AT_REST_KMH
from lanes.runner.clock import Clock
from lanes.runner.cues import Cue, Step, Steps
from lanes.runner.equipment import Equipment
from lanes.runner.lift import LIFT_TRAVEL_S

FAREWELL_S = 15.0
LIFT_REQUEST_S = 30.0


def stand_by(equipment: Equipment, clock: Clock, farewell: str | None = None) -> Steps[None]:
    """The last driver keeps their instruction for a while, however soon the inspector moves on."""
    farewell_ends_s = clock.now_s() + FAREWELL_S
    while True:
        traction = equipment.dynamometer.reading
        if traction and traction.speed_kmh > AT_REST_KMH:
            yield Cue(Step.IDLE, "stop")
        else:
            yield Cue(Step.IDLE, farewell if farewell and clock.now_s() < farewell_ends_s else "idle")


def free_vehicle(equipment: Equipment, clock: Clock) -> Steps[None]:
    """The request lapses, so that the lift never moves long after anyone expects it to."""
    dynamometer, lapses_s = equipment.dynamometer, clock.now_s() + LIFT_REQUEST_S
    while clock.now_s() < lapses_s:
        yield Cue(Step.IDLE, "lift_rising" if dynamometer.at_rest else "stop", lift_up=True)
        if dynamometer.lift_is_up:
            risen_s = clock.now_s() + LIFT_TRAVEL_S
            while clock.now_s() < risen_s:
                yield Cue(Step.IDLE, "lift_rising")
            break
    yield from stand_by(equipment, clock, "drive_off" if dynamometer.lift_is_up else None)
