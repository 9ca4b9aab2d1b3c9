"""An inspection from the vehicle's condition to its last row. The method's preparation says which steps it has."""

from instruments.readings import Weather
from lanes.methods.arithmetic import is_under
from lanes.methods.machine import Verdict
from lanes.methods.preparation import GAS_CHECKS_VALID_S
from lanes.runner.cues import Cue, Interruption, Step, Steps
from lanes.runner.drive import drive
from lanes.runner.floor import Floor
from lanes.runner.gas_checks import check_gases
from lanes.runner.lift import move_lift
from lanes.runner.obd_check import check_obd
from lanes.runner.warm_up import come_to_rest, warm_oil, warm_up


def inspect(floor: Floor) -> Steps[None]:
    condition = yield from floor.ask(Cue(Step.CONDITION, "wait_for_inspector"))
    floor.journal.write("condition", condition)
    if faulty := [item for item, in_order in condition.items() if not in_order]:
        raise Interruption("vehicle_condition", items=faulty)

    if floor.preparation.uses_rollers:
        yield from _drive_on(floor)
    if floor.job.reads_obd:
        yield from check_obd(floor)

    checklist = yield from floor.ask(Cue(Step.CHECKLIST, "get_ready" if floor.job.method != "motorcycle" else "wait"))
    floor.journal.write("checklist", checklist)
    floor.declared_warm_up_cause, floor.watching_engine = checklist.get("warm_up_cause") or None, True
    if floor.preparation.chooses_tachometer:
        choice = yield from floor.ask(Cue(Step.TACHOMETER, "tachometer"))
        floor.journal.write("tachometer", choice)
        floor.tachometer_skipped = choice["pickup"] == "skipped"
    if floor.preparation.min_oil_c:
        yield from warm_oil(floor, floor.preparation.min_oil_c)

    for fuel in floor.job.fuels:  # DB44/592 clause 6
        if fuel != floor.fuel:
            yield from _switch_fuel(floor, fuel)
        weather = yield from _get_ready(floor)
        result = yield from drive(floor, weather)
        if result["verdict"] == Verdict.VOID:
            return
        floor.mark_warm()


def _drive_on(floor: Floor) -> Steps[None]:
    has_lift = floor.preparation.has_lift
    if has_lift:
        yield from move_lift(floor, up=True)
    yield from floor.ask(Cue(Step.DRIVE_ON, "drive_on" if has_lift else "ride_on"))
    floor.on_rollers = True
    if has_lift:
        yield from move_lift(floor, up=False)


def _switch_fuel(floor: Floor, fuel: str) -> Steps[None]:
    floor.purge_line()
    yield from come_to_rest(floor)
    floor.fuel = fuel
    yield from floor.ask(Cue(Step.SWITCH_FUEL, "switch_fuel"))


def _get_ready(floor: Floor) -> Steps[Weather]:
    """Go round until the vehicle is warm, the gas checks are fresh and the inspector starts, all at once."""
    while True:
        if cause := floor.warm_up_cause():
            yield from warm_up(floor, cause)
        lapses_s = yield from check_gases(floor)
        if weather := (yield from _await_start(floor, lapses_s)):
            return weather


def _await_start(floor: Floor, lapses_s: float) -> Steps[Weather | None]:
    started = fan_confirmed = False
    # An analyser that drops out or stops sampling may have restarted, and lost its zero.
    while floor.now_s <= lapses_s and not floor.warm_up_cause() and floor.is_sampling:
        if answer := floor.take_answer():
            started, fan_confirmed = True, bool(answer.get("fan"))
        confirm_fan = floor.fan_needed and not floor.job.lane.fan_relay
        started = started and (fan_confirmed or not confirm_fan)
        obstacle = _obstacle(floor) if started else "await_start"
        if not obstacle:
            return floor.equipment.weather.reading
        yield Cue(
            Step.STARTING if started else Step.START,
            obstacle,
            asks=not started,
            seconds_left=floor.seconds_until(lapses_s),
            seconds_total=GAS_CHECKS_VALID_S,
            detail={"confirm_fan": confirm_fan},
        )
    return None


def _obstacle(floor: Floor) -> str | None:
    gas, status = floor.equipment.analyser.reading, floor.equipment.analyser.status
    if floor.faults or floor.journal.failing or not gas or not status:
        return "wait"
    if floor.rpm is not None and not floor.engine_running:
        return "start_engine"
    if floor.on_rollers and not floor.equipment.dynamometer.at_rest:
        return "stop"
    if status.low_flow:
        return "low_flow"
    return "await_exhaust" if is_under(gas.co_pct + gas.co2_pct, floor.job.rules.min_co_plus_co2_pct) else None
