"""What the runner is told about a check."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lanes.evidence.check import rules_as_setup
from lanes.methods.checks.declaration import Check
from lanes.methods.checks.rules import CheckRules
from lanes.methods.checks.tolerances import GASES
from lanes.runner.config import LaneConfig

# DB11/182 C2.3.2 and C2.4.2 name what is kept for each second.
COLUMNS = ("t_s", "roller_rpm", "speed_kmh", "load_kw", "force_n", *GASES)


@dataclass(frozen=True)
class CheckJob:
    number: str
    check: Check
    rules: CheckRules
    lane: LaneConfig
    bottles: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by grade, as certified
    known: Mapping[str, float] = field(default_factory=dict)  # from earlier checks, for a rule that needs it
    seed: int = 0  # for a load that is drawn at random

    def setup(self, name: str | None = None) -> dict[str, Any]:
        return rules_as_setup(self.rules) | {"check": name or self.check.name}

    def blend(self, grade: str) -> dict[str, float]:
        return {gas: self.bottles[grade][gas] for gas in GASES}
