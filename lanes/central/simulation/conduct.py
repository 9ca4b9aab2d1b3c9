"""An honest station's visits, with all that goes a little wrong in them. And one way of cheating for each flag."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from lanes.central.simulation.drive import Conduct
from lanes.central.simulation.fleet import Car, any_car, tune_of
from lanes.central.simulation.lane import SimulatedLane

STOPPED_ONE_IN, MISTYPED_ONE_IN, REFLASHED_ONE_IN, SAME_DAY_ONE_IN = 40, 100, 60, 5

Cheat = Callable[[SimulatedLane, datetime, int], object]  # given a serial number that no other car has


def honest_visit(lane: SimulatedLane, at: datetime, serial: int, until: datetime) -> int:
    """A car's test, and its retest after a real repair. Returns the number of tests."""
    chance, tests = lane.chance, 1
    car = any_car(chance, serial)
    if not chance.randrange(STOPPED_ONE_IN):  # for a loose chock, say, whatever the gas reads
        lane.inspect(car, at, Conduct(stopped_at_s=chance.randint(3, 30)))
        at, tests = at + timedelta(minutes=6), 2
    is_mistyped = not chance.randrange(MISTYPED_ONE_IN)
    first = lane.inspect(car.declared(kerb_mass_kg=car.facts["kerb_mass_kg"] + 10 * is_mistyped), at)
    hours = chance.uniform(1.5, 6) if not chance.randrange(SAME_DAY_ONE_IN) else 24 * chance.randint(1, 10)
    if first["result"]["verdict"] != "fail" or (again_at := at + timedelta(hours=hours)) > until:
        return tests
    software = car.software + ("" if chance.randrange(REFLASHED_ONE_IN) else "b")
    mended = replace(car, tune=tune_of(chance, chance.uniform(0.15, 0.6)), software=software)
    lane.inspect(mended.declared(test_kind="retest"), again_at)
    return tests + 1


def _car(lane: SimulatedLane, serial: int, wear: float) -> Car:
    return any_car(lane.chance, serial, wear).declared(has_obd=True)


def _failed(lane: SimulatedLane, at: datetime, serial: int) -> Car:
    """It comes back, as dirty as it was."""
    lane.inspect(car := _car(lane, serial, 3), at)
    return car.declared(test_kind="retest")


def _as_if_mended(lane: SimulatedLane, car: Car) -> Car:
    return replace(car, tune=tune_of(lane.chance, 0.2))


def _obd_simulator(lane: SimulatedLane, at: datetime, serial: int) -> None:
    for place, (prefix, maker) in enumerate((("LZA", "示例甲汽车"), ("LZB", "示例乙汽车"))):
        car = _car(lane, serial + place, 0.3)
        car = replace(car.declared(maker=maker, vin=prefix + car.facts["vin"][3:]), software=f"BOX-{serial}")
        lane.inspect(car, at + timedelta(minutes=20 * place))


def _another_control_unit(lane: SimulatedLane, at: datetime, serial: int) -> None:
    car = _as_if_mended(lane, _failed(lane, at, serial))
    lane.inspect(replace(car, software=f"BORROWED-{serial}"), at + timedelta(days=1))


def _another_car_on_obd(lane: SimulatedLane, at: datetime, serial: int) -> None:
    car = _car(lane, serial, 0.3)
    lane.inspect(car, at, Conduct(obd=car.declared(vin=car.facts["vin"][:-1] + "X").obd()))


def _replay(lane: SimulatedLane, at: datetime, serial: int) -> None:
    rows = lane.inspect(_car(lane, serial, 0.6), at)["runs"][0]["rows"]
    lane.inspect(_car(lane, serial + 1, 3), at + timedelta(minutes=40), Conduct(replayed=[*rows[2:], *rows[-9:]]))


def _older_on_paper(lane: SimulatedLane, at: datetime, serial: int) -> None:
    car = _failed(lane, at, serial).declared(registered="1999-05-01", built="1999-02-01", kerb_mass_kg=1000)
    lane.inspect(car, at + timedelta(days=1))


def _to_idle(lane: SimulatedLane, at: datetime, serial: int) -> None:
    car = _as_if_mended(lane, _failed(lane, at, serial))
    lane.inspect(car.declared(method="idle"), at + timedelta(days=1))


def _hired_catalyst(lane: SimulatedLane, at: datetime, serial: int) -> None:
    lane.inspect(_as_if_mended(lane, _failed(lane, at, serial)), at + timedelta(minutes=35))


def _with(wear: float, conduct: Conduct) -> Cheat:
    return lambda lane, at, serial: lane.inspect(_car(lane, serial, wear), at, conduct)


CHEATS: dict[str, Cheat] = {
    "obd_shared": _obd_simulator,
    "obd_changed": _another_control_unit,
    "obd_vin": _another_car_on_obd,
    "obd_speed": _with(0.3, Conduct(obd_speed_share=0)),
    "diluted": _with(0.3, Conduct(probe_share=0.55)),
    "flat": _with(0.3, Conduct(is_frozen=True)),
    "repeated": _replay,
    "edited": _older_on_paper,
    "easier_method": _to_idle,
    "cut_off": _with(2.5, Conduct(stopped_at_s=28)),
    "quick_retest": _hired_catalyst,
}
