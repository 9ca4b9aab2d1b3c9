"""What the screens may know about the lane. No vehicle's emission value is in it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from instruments.readings import Gas
from lanes.methods.checks.declaration import Action
from lanes.methods.checks.tolerances import GASES
from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from lanes.runner.checks.job import CheckJob
from lanes.runner.config import Job, needed_instruments
from lanes.runner.course import CycleState
from lanes.runner.cues import Cue, Step


def outcome_of(result: Result) -> dict[str, str | None]:
    """The verdict and its cause, without its figures."""
    detail = next(run["detail"] for run in runs_of(result) if run["verdict"] == result["verdict"])
    return {key: (result | detail).get(key) for key in ("verdict", "reason", "instrument", "fault")}


@dataclass(frozen=True)
class CheckState:
    job: CheckJob
    stage: int  # counted from 1
    action: Action | None  # None once it has ended
    question: int
    gas: Gas | None
    force_n: float | None

    def as_frame(self) -> dict[str, Any]:
        gases = {name: getattr(self.gas, name, None) for name in GASES}
        return gases | {"force_n": None if self.force_n is None else round(self.force_n, 1)}


@dataclass(frozen=True)
class LaneState:
    clock_s: float
    cue: Cue
    job: Job | None
    fuel: str | None
    outcome: Mapping[str, str | None] | None
    speed_kmh: float | None
    rpm: int | None
    oil_c: float | None  # only while it is being waited for
    load_kw: float | None  # None while the absorber is off
    lift_is_up: bool | None
    fan_needed: bool
    faults: Mapping[str, str]
    storage_failing: bool
    simulated: bool
    check: CheckState | None = None
    troubles_s: Mapping[str, float] = field(default_factory=dict)  # how long each of `Readiness` has lasted
    cycle: CycleState | None = None

    @property
    def number(self) -> str | None:
        """Of the inspection, the check or the driving cycle that has the lane."""
        other = self.check or self.cycle
        return other.job.number if other else self.job.number if self.job else None

    @property
    def is_testing(self) -> bool:
        return self.cue.step not in (Step.IDLE, Step.SEALING, Step.DONE, Step.CHECK)

    @property
    def can_stop(self) -> bool:
        """Stop also holds a lift that is waiting to rise."""
        return self.is_testing or self.check is not None or (self.job is not None and bool(self.cue.lift_up))

    @property
    def is_free(self) -> bool:
        has_left = self.cue.step == Step.DONE and self.cue.asks and not self.cue.detail.get("lift_held")
        return self.cue.step == Step.IDLE or has_left

    def faults_locking(self, method: str, vehicle: Mapping[str, Any]) -> dict[str, str]:
        """What keeps this vehicle's inspection from beginning."""
        needed = needed_instruments(method, vehicle)
        return {instrument: fault for instrument, fault in self.faults.items() if instrument in needed}

    @property
    def revision(self) -> str:
        """Changes exactly when the tablet must show something else, so a half-filled form is left alone."""
        if check := self.check:
            return f"{check.job.number}:{check.stage}:{check.question}:{self.cue.asks:d}:{check.action is None:d}"
        number = self.number or ""
        variant = [name for name in ("confirm_fan", "lift_held") if self.cue.detail.get(name)]
        return ":".join([number, self.cue.step, f"{self.cue.asks:d}", *variant])

    def as_frame(self) -> dict[str, Any]:
        cue, job = self.cue, self.job
        return {
            "clock_s": round(self.clock_s, 3),
            "revision": self.revision,
            "step": cue.step,
            "prompt": cue.prompt,
            "notice": cue.notice,
            "restarts": cue.restarts,
            "retry": cue.retry,
            "mode": cue.mode,
            "phase": cue.phase,
            "elapsed_s": cue.elapsed_s,
            "engine_band_rpm": cue.engine_band_rpm,
            "target": cue.target and asdict(cue.target),
            "seconds_left": cue.seconds_left,
            "seconds_total": cue.seconds_total,
            "number": None if self.check else self.number,
            "method": job and job.method,
            "plate": self.cycle.job.plate if self.cycle else job and job.vehicle["plate"],
            "gearbox": job and job.vehicle["gearbox"],
            "fuel": self.fuel if job and len(job.fuels) > 1 and not self.outcome else None,
            "outcome": self.outcome,
            "can_stop": self.can_stop,
            "speed_kmh": None if self.speed_kmh is None else round(self.speed_kmh, 2),
            "rpm": self.rpm,
            "oil_c": None if self.oil_c is None else round(self.oil_c),
            "load_kw": None if self.load_kw is None else round(self.load_kw, 2),
            "lift_is_up": self.lift_is_up,
            "fan_needed": self.fan_needed,
            "faults": dict(self.faults),
            "storage_failing": self.storage_failing,
            "simulated": self.simulated,
            "is_testing": self.is_testing,
            "check": self.check and self.check.as_frame(),
            "cycle": self.cycle and self.cycle.as_frame(),
        }
