"""One car's rows, second by second, with the method's own machine leading the driver."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from instruments.simulators.exhaust import AIR, Mixture
from lanes.central.simulation.fleet import Car
from lanes.evidence.judge import machine_for
from lanes.methods.machine import Row

_DIGITS = Mixture(co2_pct=2, co_pct=2, hc_ppm=0, no_ppm=0, o2_pct=2)
_NOISE = Mixture(co2_pct=0.02, co_pct=0.002, hc_ppm=0.4, no_ppm=1.0, o2_pct=0.01)
_GAS_COLUMNS = [Row._fields.index(name) for name in Mixture._fields]
_LONGEST_S = 700


@dataclass(frozen=True)
class Conduct:
    """How the test is run. The defaults are honest."""

    probe_share: float = 1.0
    is_frozen: bool = False
    replayed: Sequence[Sequence[Any]] = ()  # another test's rows, whose gases stand in
    obd_speed_share: float = 1.0
    stopped_at_s: int = _LONGEST_S
    obd: Mapping[str, Any] | None = None  # what OBD says in place of the truth


def rows_of(setup: Mapping[str, Any], car: Car, conduct: Conduct, chance: Random) -> Iterator[list[Any]]:
    machine, speed_kmh, rpm, sway, cells = machine_for(setup), 0.0, 800.0, 0.0, list(car.tune.gas("petrol", 0))
    on_rollers, share = setup["method"] == "asm", conduct.probe_share * car.tightness
    for t_s in range(conduct.stopped_at_s):
        guidance = machine.guidance()
        target, load_kw = guidance.target, guidance.load.power_kw if guidance.load else 0.0
        if on_rollers:
            speed_kmh += max(-4, min((target.value if target else 25) - speed_kmh, 4)) + chance.gauss(0, 0.08)
            rpm = max(800, 74 * speed_kmh)
        else:
            rpm = (target.value if target and target.band else 780) + chance.gauss(0, 15)
        sway = 0.85 * sway + chance.gauss(0, 0.025)
        exhaust = car.tune.gas("petrol", float(on_rollers and speed_kmh > 5) * (1 + sway))
        for place, (own, air) in enumerate(zip(exhaust, AIR, strict=True)):
            cells[place] += 0.4 * (share * own + (1 - share) * air - cells[place])
        gas = _as_read(cells, chance, is_frozen=conduct.is_frozen and t_s > 3, still=car.tune.gas("petrol", 1))
        if t_s < len(conduct.replayed):
            gas = Mixture(*(conduct.replayed[t_s][column] for column in _GAS_COLUMNS))
        rolled = (round(speed_kmh, 2), round(load_kw + chance.gauss(0, 0.03), 3)) if on_rollers else (None, None)
        row = Row(t_s, rolled[0], rolled[1], round(rpm), **gas._asdict(), oil_c=88.0, brake=False, low_flow=False)
        of_obd = [round(speed_kmh * conduct.obd_speed_share * 1.02), round(rpm)] if "obd" in setup else [None, None]
        yield [*row, None, None, None, *of_obd]
        machine.feed(row)
        if machine.finished:
            return


def _as_read(cells: Sequence[float], chance: Random, *, is_frozen: bool, still: Mixture) -> Mixture:
    noisy = (chance.gauss(value, noise + 0.002 * value) for value, noise in zip(cells, _NOISE, strict=True))
    values = zip(still if is_frozen else noisy, _DIGITS, strict=True)
    return Mixture(*(max(round(value, int(digits)), 0.0) for value, digits in values))
