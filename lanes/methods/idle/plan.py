"""A vehicle's engine speeds and limits in the two-speed idle test, and all else but the rows that a verdict needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from lanes.methods.cars import IdleCar
from lanes.methods.idle.rules import HIGH_IDLE, IDLE, IdleRules
from lanes.methods.machine import Target

PRECONDITIONING = "preconditioning"


@dataclass(frozen=True)
class IdleSetup:
    rules: IdleRules
    vehicle: IdleCar
    preconditioning_rpm: int | None = None  # None where the trace begins after it
    starts_in_mode: bool = False


@dataclass(frozen=True)
class Stage:
    name: str
    target: Target
    duration_s: int
    limits: Mapping[str, float]  # none in the preconditioning
    lambda_range: tuple[float, float] | None = None

    def as_json(self) -> dict[str, Any]:
        engine = {"rpm": self.target.value, "band_rpm": self.target.band}
        return engine | {"limits": dict(self.limits), "lambda_range": self.lambda_range and list(self.lambda_range)}


def preconditioning_rpm(rules: IdleRules, rated_rpm: int, neutral_limit_rpm: int | None) -> int:
    """An engine that limits its speed in neutral is held as high as it can go."""
    wanted_rpm = round(rated_rpm * rules.preconditioning_share / 50) * 50
    return min(wanted_rpm, neutral_limit_rpm or wanted_rpm)


def limit_row(rules: IdleRules, car: IdleCar) -> str:
    kinds = {"heavy"} if car.is_heavy else {"light", "first_class" if car.is_first_class else "second_class"}
    fitting = [
        each.row
        for each in rules.classes
        if each.holds_for in kinds and (each.built_from or date.min) <= (car.built or date.min)
    ]
    return fitting[-1] if rules.classes else "all"


def plan_stages(setup: IdleSetup) -> list[Stage]:
    rules, car = setup.rules, setup.vehicle
    limits = rules.limits[limit_row(rules, car)]
    high_idle = Target("rpm", rules.heavy_high_idle_rpm if car.is_heavy else rules.high_idle_rpm, rules.band_rpm)
    lambda_range = (car.lambda_range or rules.lambda_range) if car.closed_loop_catalyst else None
    stages = [
        Stage(HIGH_IDLE, high_idle, rules.mode_s, limits[HIGH_IDLE], lambda_range),
        Stage(IDLE, Target("rpm", rules.idle_under_rpm, None), rules.mode_s, limits[IDLE]),
    ]
    if setup.preconditioning_rpm and not setup.starts_in_mode:
        target = Target("rpm", setup.preconditioning_rpm, rules.preconditioning_band_rpm)
        stages.insert(0, Stage(PRECONDITIONING, target, rules.preconditioning_s, {}))
    return stages
