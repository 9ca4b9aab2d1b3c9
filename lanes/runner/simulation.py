"""The simulated rig as the lane's clock, with people in it who do what the screens say."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from instruments.simulators import vehicle as vehicles
from instruments.simulators.exhaust import TUNES
from instruments.simulators.obd import healthy_ecus
from instruments.simulators.rig import STEP_S, Rig
from instruments.simulators.rollers import CAR_BED, MOTORCYCLE_BED, Bed
from instruments.simulators.wear import WEAR
from lanes.runner.checks.simulation import Operator
from lanes.runner.config import Connection, Job, LaneConfig, Wiring
from lanes.runner.course import CycleState
from lanes.runner.cues import Cue, Step
from lanes.runner.finish import FAREWELLS
from lanes.runner.state import LaneState

SIMULATED_CARS = tuple(TUNES["car"])
MISHAPS = ("brakes_once", "obd_code")

_HURRY = 8  # nobody wants to watch a simulated analyser zero itself for a minute
_HURRIED = (Step.GAS_CHECKS, Step.STARTING, Step.CHECK)
_BRAKES_AT_S, _BRAKES_FOR_S = 8, 1.5
_SOAK_S, _SOAK_STRIDE = 150, 15  # while one gas flows for longer than this, the rig takes steps this many times as long
_GAS_PHASES = ("zeroing", "leak_check", "purging")
_SPED_UP_STRIDE = 4  # no screen shows more readings than come in real time
_GAS_CHECK_STRIDE = 5  # the rollers stand still, and the analyser is asked no more often than this
_CYCLE_STRIDE, _HURRIED_CYCLE_PACE = 14, 50  # the stride is just short of a stale speed


def _lane_on(bed: Bed) -> LaneConfig:
    curve = tuple((kmh, round(bed.parasitic_force_n(kmh) * kmh / 3600, 2)) for kmh in (25, 40))
    return LaneConfig(
        bed.roller_mm,
        bed.inertia_kg,
        analyser_delay_s=6,
        parasitic_curve=curve,
        fan_relay=1,
        valve_relay=2,
        warm_up_s=60,
    )


SIMULATED_LANE, SIMULATED_MOTORCYCLE_LANE = _lane_on(CAR_BED), _lane_on(MOTORCYCLE_BED)


def simulated_lane(method: str) -> LaneConfig:
    return SIMULATED_MOTORCYCLE_LANE if method == "motorcycle" else SIMULATED_LANE


class Simulation:
    def __init__(
        self, speed: float | None = None, seed: int = 0, models: Mapping[str, str] | None = None, stride: int = 1
    ) -> None:
        """`speed` is simulated seconds to a real one; None is as fast as the PC can go.

        Outside a check, which times fractions of a second, each turn is `stride` of the rig's steps.
        """
        self.rig = Rig(seed, models)
        self.next_car = SIMULATED_CARS[0]
        self.mishap: str | None = None
        self.is_hurried = False  # for the rest of a driving cycle
        self.worn: set[str] = set()
        self._speed = speed
        self._turn_s = STEP_S / speed if speed else 0.0  # of real time
        self._operator, self._stride = Operator(self.rig), 1
        self._usual_stride = stride
        self._steps = 0
        self._due_s = 0.0
        self._brakes_until_s = inf
        self._number: str | None = None

    @property
    def wiring(self) -> Wiring:
        return Wiring(
            **{name: Connection(self.rig.models[name], str(cable.path)) for name, cable in self.rig.cables.items()}
        )

    def now_s(self) -> float:
        return self._steps * STEP_S

    def wait(self, ports: Sequence[int]) -> None:
        if self._turn_s:
            # After a stall, carry on from now: racing to catch up would look like a glitch.
            self._due_s = max(self._due_s + self._turn_s, time.monotonic() - 0.1)
            time.sleep(max(0.0, self._due_s - time.monotonic()))
        self._steps += self._stride
        self.rig.step(self._stride * STEP_S)

    def watch(self, state: LaneState) -> None:
        rig, cue = self.rig, state.cue
        self._set_pace(cue)
        self._operator.watch(state)
        if state.job and state.job.number != self._number:
            self._number = state.job.number
            self._bring(state.job)
        elif state.cycle and cue.prompt in ("lift_lowering", "cycle_ready"):
            rig.rollers.bed = CAR_BED
            rig.vehicle = vehicles.Vehicle(TUNES["car"]["clean"], vehicles.car_with_five_gears())
        elif cue.prompt in (*FAREWELLS, "idle") and rig.rollers.lift_up:
            rig.vehicle, rig.obd.powered = None, False
        if rig.vehicle and state.fuel:
            rig.vehicle.fuel = state.fuel
        rig.probe_in = cue.step in (Step.STARTING, Step.TESTING)
        self._follow_cycle(state.cycle)
        target = cue.target if cue.target and cue.target.band and not state.cycle else None
        rig.person.target_kmh = target.value if target and target.unit == "kmh" else 0.0
        rig.person.target_rpm = target.value if target and target.unit == "rpm" else 0.0
        self._brake_by_mistake(cue)

    def wear(self, names: set[str]) -> None:
        """Whatever is not named is mended."""
        for name in names ^ self.worn:
            WEAR[name](self.rig, name in names)
        self.worn = names

    def close(self) -> None:
        self.rig.close()

    def _set_pace(self, cue: Cue) -> None:
        is_check = cue.step == Step.CHECK
        is_soaking = cue.detail.get("is_timed") is False and (not self._speed or (cue.seconds_total or 0) > _SOAK_S)
        self._stride = 1 if is_check else self._usual_stride
        if is_soaking and (cue.seconds_left or 0) > 1:
            self._stride = _SOAK_STRIDE
        if self._speed != 1 and (cue.step == Step.GAS_CHECKS or (is_check and cue.phase in _GAS_PHASES)):
            self._stride = _GAS_CHECK_STRIDE
        self.is_hurried &= cue.step == Step.CYCLE
        if cue.step == Step.CYCLE and (self.is_hurried or not self._speed):
            self._stride = _CYCLE_STRIDE
        if not self._speed:
            return
        stands_idle = cue.prompt == "idle" and not self.rig.bench.warm_up_left_s
        if stands_idle or (is_check and (cue.asks or cue.phase == "by_hand")):
            pace = 1.0  # a person's deadlines are not hurried, and nor is the dynamometer's cooling
        elif self.is_hurried:
            pace = _HURRIED_CYCLE_PACE
        else:
            pace = max(self._speed, _HURRY) if cue.step in _HURRIED else self._speed
        self._turn_s = STEP_S / pace
        if self._stride == 1 and not is_check:
            self._stride = max(1, int(min(self._speed, pace, _SPED_UP_STRIDE)))
            self._turn_s *= self._stride

    def _follow_cycle(self, driven: CycleState | None) -> None:
        self.rig.person.following = None
        if driven and driven.t_s is not None:
            now_kmh, soon_kmh = (driven.job.cycle.speed_kmh(driven.t_s + ahead_s) for ahead_s in (0, 0.5))
            self.rig.person.following = now_kmh, 2 * (soon_kmh - now_kmh)

    def _bring(self, job: Job) -> None:
        rig, facts = self.rig, job.vehicle
        if job.method == "motorcycle":
            build = vehicles.motorcycle(facts["displacement_ml"], geared=facts["gearbox"] == "manual")
            rig.rollers.bed, tunes = MOTORCYCLE_BED, TUNES[facts["kind"]]
        else:
            build, rig.rollers.bed, tunes = vehicles.car(facts["kerb_mass_kg"] + 100), CAR_BED, TUNES["car"]
        rig.vehicle = vehicles.Vehicle(tunes[self.next_car], build)
        rig.obd.powered, rig.obd.ecus = job.reads_obd, healthy_ecus(facts["vin"])
        if self.mishap == "obd_code":
            rig.obd.ecus[0] = replace(rig.obd.ecus[0], lamp_on=True, codes=("P0420",))

    def _brake_by_mistake(self, cue: Cue) -> None:
        is_measuring = cue.step == Step.TESTING and cue.load and not cue.phase and cue.seconds_left is not None
        timer_s = (cue.seconds_total or 0) - (cue.seconds_left or 0)
        if self.mishap == "brakes_once" and self.rig.vehicle and is_measuring and timer_s >= _BRAKES_AT_S:
            self.mishap, self._brakes_until_s = None, self.now_s() + _BRAKES_FOR_S
            self.rig.person.foot_on_brake_n = 1.5 * self.rig.vehicle.build.stopping_brake_n
        elif self.now_s() >= self._brakes_until_s:
            self.rig.person.foot_on_brake_n, self._brakes_until_s = 0.0, inf


def routine_answer(state: LaneState, driver_name: str) -> Mapping[str, Any]:
    """What an inspector answers when all is in order."""
    assert state.job
    preparation = state.job.preparation
    answers: dict[Step, Mapping[str, Any]] = {
        Step.CONDITION: dict.fromkeys(preparation.condition, True),
        Step.OBD: {"lamp_lit": False},
        Step.OBD_TROUBLE: {"next": "retry"},
        Step.CHECKLIST: {"driver": driver_name, "confirmed": list(preparation.checklist), "warm_up_cause": ""},
        Step.TACHOMETER: {"pickup": "contact", "ignition": "four_stroke"},
        Step.WARM_UP_CHOICE: {"method": "loaded"},
        Step.START: {"probe": True, "fan": True},
    }
    return answers.get(state.cue.step, {})
