"""The simulated rig as the lane's clock, with people in it who do what the screens say."""

import time
from collections.abc import Mapping, Sequence
from typing import Any

from instruments.simulators import rollers
from instruments.simulators.car import TUNES, Car
from instruments.simulators.rig import STEP_S, Rig
from lanes.methods.asm.preparation import CHECKLIST_CLAUSES, condition_items
from lanes.runner.config import Connection, LaneConfig, Wiring
from lanes.runner.cues import Step
from lanes.runner.state import LaneState

SIMULATED_CARS = tuple(TUNES)
SIMULATED_LANE = LaneConfig(
    roller_mm=218,
    inertia_kg=rollers.INERTIA_KG,
    analyser_delay_s=6,
    parasitic_curve=tuple((kmh, round(rollers.parasitic_force_n(kmh) * kmh / 3600, 2)) for kmh in (25, 40)),
    fan_relay=1,
)
_MODELS = {"analyser": "mqw50a", "dynamometer": "xincheng", "tachometer": "rpm5300", "weather": "wxt"}
_HURRY = 8  # nobody wants to watch a simulated analyser zero itself for a minute


class Simulation:
    def __init__(self, speed: float | None = None, seed: int = 0) -> None:
        """`speed` is simulated seconds to a real one; None is as fast as the PC can go."""
        self.rig = Rig(seed)
        self.next_car = SIMULATED_CARS[0]
        self._speed, self._hurrying = speed, False
        self._steps = 0
        self._due_s = 0.0
        self._number: str | None = None

    @property
    def wiring(self) -> Wiring:
        return Wiring(**{name: Connection(_MODELS[name], str(cable.path)) for name, cable in self.rig.cables.items()})

    def now_s(self) -> float:
        return self._steps * STEP_S

    def wait(self, ports: Sequence[int]) -> None:
        if self._speed:
            speed = max(self._speed, _HURRY) if self._hurrying else self._speed
            # After a stall, carry on from now: racing to catch up would look like a glitch.
            self._due_s = max(self._due_s + STEP_S / speed, time.monotonic() - 0.1)
            time.sleep(max(0.0, self._due_s - time.monotonic()))
        self._steps += 1
        self.rig.step()

    def watch(self, state: LaneState) -> None:
        rig, cue = self.rig, state.cue
        self._hurrying = cue.step in (Step.GAS_CHECKS, Step.STARTING)
        if state.job and state.job.number != self._number and cue.step == Step.DRIVE_ON:
            self._number = state.job.number
            rig.car = Car(TUNES[self.next_car], mass_kg=state.job.vehicle["kerb_mass_kg"] + 100)
        elif cue.prompt in ("drive_off", "leave", "idle") and rig.rollers.lift_up:
            rig.car = None
        if rig.car and state.fuel:
            rig.car.fuel = state.fuel
        rig.probe_in = cue.step in (Step.STARTING, Step.TESTING)
        target = cue.target
        rig.person.target_kmh = target.value if target and target.unit == "kmh" else 0.0
        rig.person.target_rpm = target.value if target and target.unit == "rpm" else 0.0

    def close(self) -> None:
        self.rig.close()


def routine_answer(state: LaneState, driver_name: str) -> Mapping[str, Any]:
    """What an inspector answers when all is in order."""
    assert state.job
    answers: dict[Step, Mapping[str, Any]] = {
        Step.CONDITION: dict.fromkeys(condition_items(has_obd=state.job.vehicle["has_obd"]), True),
        Step.CHECKLIST: {"driver": driver_name, "confirmed": list(CHECKLIST_CLAUSES), "warm_up_cause": ""},
        Step.WARM_UP_CHOICE: {"method": "loaded"},
        Step.START: {"probe": True, "fan": True},
    }
    return answers.get(state.cue.step, {})
