"""Manual control (DB11/182 C2.5). It lasts only as long as its page keeps speaking."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Any

from instruments.drivers.kinds import GasPath
from lanes.methods.checks.declaration import ByHand
from lanes.runner.absorber import LOAD_OFF_KMH
from lanes.runner.between import LIFT_REQUEST_S
from lanes.runner.checks.bay import Bay
from lanes.runner.cues import Drive, Steps

SILENCE_S = 3.0
LONGEST_S = 2 * 3600
MAX_MOTOR_KMH = 60
GAS_ORDERS = ("zero", *(path.name.lower() for path in GasPath))


class _Controls:
    def __init__(self, bay: Bay) -> None:
        self._bay, self.drive = bay, Drive()
        self.lift_up: bool | None = None
        self.lift_lapses_s, self.is_over = -inf, False

    def obey(self, order: Mapping[str, Any]) -> None:
        bay, analyser = self._bay, self._bay.equipment.analyser
        match order["control"], order["value"]:
            case "gas", "zero":
                bay.gas_path = None
                analyser.start_zero(on_bottle=bay.job.rules.preparation.zeroes_on_bottle)
            case "gas", path:
                bay.gas_path = None
                bay.route(GasPath[path.upper()])
            case "motor", kmh:
                bay.has_driven, held_kmh = True, min(kmh, MAX_MOTOR_KMH)
                ceiling_kmh = held_kmh + 10 if held_kmh else 0
                self.drive = replace(self.drive, motor_under_kmh=ceiling_kmh, speed_kmh=held_kmh or None, power_kw=None)
            case "load", load_kw:
                most_kw = bay.job.rules.coast_load_kw[1]
                self.drive = Drive(power_kw=min(load_kw, most_kw) or None, fan_on=self.drive.fan_on)
            case "fan", is_on:
                self.drive = replace(self.drive, fan_on=bool(is_on))
            case "lift", is_up if bay.equipment.dynamometer.at_rest and not self.drive.motor_under_kmh:
                self.lift_up, self.lift_lapses_s = bool(is_up), bay.t_s + LIFT_REQUEST_S
            case "end", _:
                self.is_over = True


def control_by_hand(bay: Bay, _step: ByHand) -> Steps[None]:
    controls, dynamometer = _Controls(bay), bay.equipment.dynamometer
    bay.heard_s = bay.t_s + SILENCE_S  # the page has yet to load
    while not controls.is_over and bay.t_s - bay.heard_s < SILENCE_S and bay.t_s < LONGEST_S:
        while bay.orders:
            order = bay.orders.pop(0)
            bay.journal.write("order", {**order, "t_s": round(bay.t_s, 1)})
            controls.obey(order)
        traction = dynamometer.reading
        if not traction or (
            bay.job.rules.preparation.has_lift and not bay.is_lift_told_down
        ):  # nothing starts again by itself when a cable or the lift comes back
            controls.drive = Drive(fan_on=controls.drive.fan_on)
        is_too_slow = not traction or traction.speed_kmh < LOAD_OFF_KMH
        drive = replace(controls.drive, power_kw=None) if is_too_slow else controls.drive
        lift_up = controls.lift_up if traction and bay.t_s < controls.lift_lapses_s else None
        yield bay.cue("by_hand", drive=drive, lift_up=lift_up)
    bay.is_stopped = True  # so the load stays off while the rollers run down
