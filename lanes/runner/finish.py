"""However an inspection ended: seal it, purge the line, and let the vehicle go."""

from dataclasses import replace

from lanes.runner.cues import Cue, Interruption, Step, Steps
from lanes.runner.floor import Floor
from lanes.runner.lift import LIFT_TRAVEL_S

FAREWELLS = ("drive_off", "ride_off", "leave", "to_soak", "to_enclosure")


def finish(floor: Floor, interruption: Interruption | None) -> Steps[None]:
    if interruption:
        floor.journal.write("interruption", interruption.entry)
    floor.journal.seal()
    if floor.equipment.obd:
        floor.equipment.obd.leave_vehicle()
    if floor.line_used:
        floor.purge_line()
    if interruption and interruption.entry["reason"] == "called_off":
        while floor.journal.result is None:
            yield Cue(Step.SEALING, "wait")
        return
    farewell = "leave"
    if floor.on_rollers and floor.preparation.has_lift:
        farewell = "drive_off"
        if not (yield from _raise_lift(floor)):
            return
    elif floor.on_rollers:
        farewell = "ride_off"
        yield from _await_rollers(floor)
    while not floor.take_answer():
        prompt = "remove_probe" if floor.equipment.purge.awaits_probe else farewell  # C2.2.9
        yield _once_sealed(floor, Cue(Step.DONE, prompt, asks=True))


def _await_rollers(floor: Floor) -> Steps[None]:
    dynamometer = floor.equipment.dynamometer
    while not (dynamometer.at_rest or dynamometer.fault):
        yield _once_sealed(floor, Cue(Step.DONE, "stop"))
    floor.on_rollers = False


def _once_sealed(floor: Floor, cue: Cue) -> Cue:
    return cue if floor.journal.result else replace(cue, step=Step.SEALING, asks=False)


def _raise_lift(floor: Floor) -> Steps[bool]:
    """False if the dynamometer is at fault and the inspector closes the result without it."""
    dynamometer = floor.equipment.dynamometer
    while True:
        while floor.lift_held:
            yield _once_sealed(floor, Cue(Step.DONE, "lift_held", asks=True, detail={"lift_held": True}))
            floor.lift_held = not floor.take_answer()
        prompt = "lift_rising" if dynamometer.at_rest else "stop"
        yield _once_sealed(floor, Cue(Step.DONE, prompt, asks=bool(dynamometer.fault), lift_up=True))
        if floor.take_answer():
            return False
        if dynamometer.lift_is_up:
            break
    risen_s = floor.now_s + LIFT_TRAVEL_S
    while floor.now_s < risen_s:
        yield _once_sealed(floor, Cue(Step.DONE, "lift_rising"))
    floor.on_rollers = False
    return True
