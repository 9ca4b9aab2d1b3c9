"""A driving cycle on the lane's rollers, under the vehicle's road load (HJ/T 26.3 7.1.11, 7.3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any, Protocol

from instruments.drivers.port import Fault
from lanes.methods.evaporative.cycle import CYCLES, Cycle, RoadLoad
from lanes.methods.evaporative.rules import Tolerance
from lanes.methods.machine import Target
from lanes.runner.config import LaneConfig
from lanes.runner.cues import Cue, Drive, Interruption, Step, Steps
from lanes.runner.equipment import Equipment
from lanes.runner.lift import LIFT_TRAVEL_S

GET_READY_S, LIFT_WITHIN_S = 10, 30
STORED_EVERY_S = 20
BLIND_FOR_S = 10  # a dynamometer that is silent for less leaves an excursion, and two days are not lost
FORCE_STEP_N = 5  # each change is a command on the wire
_FAREWELLS = {"preconditioning": "to_soak", "drive": "to_enclosure"}


class CycleLog(Protocol):
    def start(self) -> None: ...

    def add(self, speeds_kmh: Sequence[float | None]) -> None: ...

    def finish(self) -> None: ...

    def break_off(self, interruption: Interruption) -> None: ...


@dataclass(frozen=True)
class CycleJob:
    number: str
    name: str
    plate: str
    road_load: RoadLoad
    tolerance: Tolerance
    lane: LaneConfig

    @property
    def cycle(self) -> Cycle:
        return CYCLES[self.name]


@dataclass(frozen=True)
class CycleState:
    job: CycleJob
    t_s: float | None  # None before and after the cycle itself
    excursions: int

    def as_frame(self) -> dict[str, Any]:
        job, t_s = self.job, self.t_s
        frame = {"name": job.name, "t_s": t_s and round(t_s, 2), "excursions": self.excursions}
        frame |= {"within_kmh": job.tolerance.kmh, "within_s": job.tolerance.s}
        if t_s is None:
            return frame
        leg, *later = job.cycle.legs_from(t_s)
        return frame | {"next_kmh": later[0].to_kmh if later else None, "next_in_s": ceil(leg.ends_s - t_s)}


class Course:
    def __init__(self, job: CycleJob, equipment: Equipment, log: CycleLog, now_s: float) -> None:
        self.job, self.now_s, self._dynamometer, self._log = job, now_s, equipment.dynamometer, log
        self._t_s: float | None = None
        self._unstored: list[float | None] = []
        self._seconds = self._excursions = 0
        self._was_out, self._heard_s = False, now_s

    def state(self) -> CycleState:
        return CycleState(self.job, self._t_s, self._excursions)

    def drive(self) -> Steps[None]:
        yield from self._lower_lift()
        starts_s = self.now_s + GET_READY_S
        while self.now_s < starts_s:
            self._speed_kmh()
            yield Cue(Step.CYCLE, "cycle_ready", seconds_left=ceil(starts_s - self.now_s), seconds_total=GET_READY_S)
        self._log.start()
        began_s = self.now_s
        while True:
            self._t_s, speed_kmh = self.now_s - began_s, self._speed_kmh()
            self._sample(self._t_s, speed_kmh)
            if self._t_s >= self.job.cycle.duration_s:
                break
            yield Cue(Step.CYCLE, "wait") if speed_kmh is None else self._cue(self._t_s, speed_kmh)
        self._store()
        self._log.finish()

    def finish(self, interruption: Interruption | None) -> Steps[None]:
        """After a stop the lift stays down, since somebody may be under the vehicle."""
        dynamometer, self._t_s = self._dynamometer, None
        if interruption:
            self._store()
            self._log.break_off(interruption)
            return
        give_up_s = self.now_s + LIFT_WITHIN_S
        while not dynamometer.lift_is_up:
            if self.now_s > give_up_s:
                return
            yield Cue(Step.CYCLE, "lift_rising" if dynamometer.at_rest else "stop", lift_up=True)
        risen_s = self.now_s + LIFT_TRAVEL_S
        while self.now_s < risen_s:
            yield Cue(Step.CYCLE, "lift_rising")
        yield Cue(Step.CYCLE, _FAREWELLS.get(self.job.name, "leave"))

    def _lower_lift(self) -> Steps[None]:
        give_up_s = self.now_s + LIFT_WITHIN_S
        while self._dynamometer.lift_is_up is not False:
            if self.now_s > give_up_s:
                raise Interruption("data_gap", instrument="dynamometer", fault=Fault.REFUSED.value)
            self._speed_kmh()
            yield Cue(Step.CYCLE, "lift_lowering", lift_up=False)

    def _speed_kmh(self) -> float | None:
        if traction := self._dynamometer.reading:
            self._heard_s = self.now_s
            return max(traction.speed_kmh, 0.0)
        if self.now_s - self._heard_s > BLIND_FOR_S:
            raise Interruption("data_gap", instrument="dynamometer", fault=str(self._dynamometer.fault))
        return None

    def _sample(self, t_s: float, speed_kmh: float | None) -> None:
        cycle = self.job.cycle
        while self._seconds <= min(t_s, cycle.duration_s):
            kmh = round(speed_kmh, 1) if speed_kmh is not None and t_s - self._seconds < 1 else None
            is_out = kmh is None or bool(cycle.beyond_kmh(self._seconds, kmh, self.job.tolerance))
            self._excursions += is_out and not self._was_out
            self._seconds, self._was_out = self._seconds + 1, is_out
            self._unstored.append(kmh)
        if len(self._unstored) >= STORED_EVERY_S:
            self._store()

    def _store(self) -> None:
        if self._unstored:
            self._log.add(self._unstored)
        self._unstored = []

    def _cue(self, t_s: float, speed_kmh: float) -> Cue:
        job, leg = self.job, self.job.cycle.legs_from(t_s)[0]
        if beyond_kmh := job.cycle.beyond_kmh(t_s, speed_kmh, job.tolerance):
            prompt = "too_fast" if beyond_kmh > 0 else "too_slow"
        elif leg.from_kmh == leg.to_kmh:
            prompt = "hold_kmh" if leg.to_kmh else "cycle_idle"
        else:
            prompt = "cycle_faster" if leg.to_kmh > leg.from_kmh else "cycle_slower"
        # The rollers' own loss is part of the road load, so the absorber takes only the rest.
        moving_kmh = max(speed_kmh, 1)
        absorbed_n = job.road_load.force_n(moving_kmh) - job.lane.parasitic_kw(moving_kmh) * 3600 / moving_kmh
        force_n = max(round(absorbed_n / FORCE_STEP_N), 0) * FORCE_STEP_N if speed_kmh >= 1 else 0
        return Cue(
            Step.CYCLE,
            prompt,
            target=Target("kmh", round(job.cycle.speed_kmh(t_s), 1), job.tolerance.kmh),
            drive=Drive(force_n=force_n, fan_on=True),
            mode=job.name,
            elapsed_s=int(t_s),
            seconds_left=ceil(job.cycle.duration_s - t_s),
            seconds_total=job.cycle.duration_s,
        )
