"""A procedure is a generator that yields a cue on every tick: what the people and the dynamometer should do now."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal, TypeVar

T = TypeVar("T")


class Step(StrEnum):
    IDLE = "idle"
    CONDITION = "condition"
    DRIVE_ON = "drive_on"
    LIFT = "lift"
    CHECKLIST = "checklist"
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


@dataclass(frozen=True)
class Target:
    unit: Literal["kmh", "rpm"]
    value: float
    band: float

    def advice(self, actual: float | None) -> str:
        """The prompt that leads from `actual` into the band."""
        if actual is None:
            return "wait"
        if abs(actual - self.value) <= self.band:
            return f"hold_{self.unit}"
        return f"raise_{self.unit}" if actual < self.value else f"lower_{self.unit}"


@dataclass(frozen=True)
class Cue:
    """Load and lift are asked for anew on every tick, so whatever ends a procedure also ends them."""

    step: Step
    prompt: str
    asks: bool = False  # the inspector's answer to this step is awaited
    target: Target | None = None
    load_kw: float | None = None  # indicated plus parasitic
    lift_up: bool | None = None
    mode: str | None = None
    seconds_left: int | None = None
    seconds_total: int | None = None
    notice: str | None = None  # why the timer restarted
    restarts: int = 0
    detail: Mapping[str, Any] = field(default_factory=dict)  # for the tablet's form; never sent in a frame


Steps = Generator[Cue, None, T]


class Interruption(Exception):
    """Ends an inspection as void, for a cause that its rows cannot show."""

    def __init__(self, reason: str, **detail: Any) -> None:
        super().__init__(reason)
        self.entry = {"reason": reason, **detail}
