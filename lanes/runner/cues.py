"""A procedure is a generator that yields a cue on every tick: what the people and the dynamometer should do now."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeVar

from lanes.methods.machine import Load, Target

T = TypeVar("T")


class Step(StrEnum):
    IDLE = "idle"
    CONDITION = "condition"
    DRIVE_ON = "drive_on"
    LIFT = "lift"
    OBD = "obd"
    OBD_READING = "obd_reading"
    OBD_TROUBLE = "obd_trouble"
    OBD_BY_HAND = "obd_by_hand"
    OBD_REVIEW = "obd_review"
    CHECKLIST = "checklist"
    TACHOMETER = "tachometer"
    OIL = "oil"
    WARM_UP_CHOICE = "warm_up_choice"
    WARM_UP = "warm_up"
    GAS_CHECKS = "gas_checks"
    GAS_CHECKS_FAILED = "gas_checks_failed"
    START = "start"
    STARTING = "starting"
    TESTING = "testing"
    STOPPING = "stopping"
    SWITCH_FUEL = "switch_fuel"
    SEALING = "sealing"
    DONE = "done"
    CHECK = "check"
    CYCLE = "cycle"


def advice(target: Target, actual: float | None) -> str:
    """The prompt that leads from `actual` into the band."""
    if actual is None:
        return "wait"
    if target.band is None:
        return "keep_idling" if target.holds(actual) else "release_throttle"
    if target.holds(actual):
        return f"hold_{target.unit}"
    return f"raise_{target.unit}" if actual < target.value else f"lower_{target.unit}"


@dataclass(frozen=True)
class Drive:
    """What a check or a driving cycle wants of the dynamometer. The absorber holds at most one of the three."""

    motor_under_kmh: float = 0.0  # the motor runs while the rollers are slower than this
    power_kw: float | None = None
    force_n: float | None = None
    speed_kmh: float | None = None
    valve_on: bool = False
    fan_on: bool = False


@dataclass(frozen=True)
class Cue:
    """Load and lift are asked for anew on every tick, so whatever ends a procedure also ends them."""

    step: Step
    prompt: str
    asks: bool = False  # the inspector's answer to this step is awaited
    target: Target | None = None
    load: Load | None = None
    drive: Drive = field(default_factory=Drive)
    engine_band_rpm: tuple[int, int] | None = None
    lift_up: bool | None = None
    mode: str | None = None
    phase: str | None = None
    elapsed_s: int | None = None
    seconds_left: int | None = None
    seconds_total: int | None = None
    notice: str | None = None  # why the timer restarted, or the last attempt ended
    restarts: int = 0
    retry: tuple[int, int] | None = None
    detail: Mapping[str, Any] = field(default_factory=dict)  # for the tablet's form; never sent in a frame


Steps = Generator[Cue, None, T]


class Interruption(Exception):
    """Ends an inspection as void, for a cause that its rows cannot show."""

    def __init__(self, reason: str, **detail: Any) -> None:
        super().__init__(reason)
        self.entry = {"reason": reason, **detail}
