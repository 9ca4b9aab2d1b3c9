"""What every rule set has. A published version is never edited; a change is a new version."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from datetime import date
from typing import Any, ClassVar

LimitTable = Mapping[str, Mapping[str, Mapping[str, float]]]  # by class of vehicle, then mode, then pollutant


def under(clause: str) -> Any:
    """A rule, with the clause of the method's own standard that sets it."""
    return field(metadata={"clause": clause})


@dataclass(frozen=True)
class ObdRules:
    codes_stop_the_test: bool = False
    judged_from_build_date: date | None = None  # the lamp, the link and the monitors of light vehicles
    max_incomplete_monitors: int = 0


@dataclass(frozen=True, kw_only=True)
class RuleSet:
    method: ClassVar[str]

    name: str
    version: int
    provisional: bool = False  # its text was not to hand, so it cites no clause
    limits: LimitTable
    limits_version: int = 1  # 1 is as published; each table that an authority enters is the next
    min_co_plus_co2_pct: float
    obd: ObdRules | None = None  # None where the method reads no OBD
    timeout_s: int = 300  # no standard sets a bound

    @property
    def national_class(self) -> str:
        """GB 18285-2018 publishes limit a. Sources disagree on limit b, so that is what an authority enters."""
        return "a" if self.limits_version == 1 else "b"

    def clauses(self) -> dict[str, str]:
        return (
            {} if self.provisional else {rule.name: rule.metadata["clause"] for rule in fields(self) if rule.metadata}
        )

    def as_json(self) -> dict[str, Any]:
        """Every value with its clause, for a record to keep."""
        return {"method": self.method, **asdict(self, dict_factory=_with_dates_as_text), "clauses": self.clauses()}


def _with_dates_as_text(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: value.isoformat() if isinstance(value, date) else value for key, value in pairs}
