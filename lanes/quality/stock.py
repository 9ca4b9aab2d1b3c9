"""Gas bottles and the instruments' yearly certificates. Each is a sealed record, so none can be edited."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from lanes import official_time
from lanes.ledger.chain import append
from lanes.ledger.models import Record

CERTIFIED_INSTRUMENTS = ("tachometer", "weather")  # DB11/182 E3


@dataclass(frozen=True)
class Certified:
    """A bottle, or an instrument's certificate."""

    record: Record
    is_retired: bool = False

    @property
    def facts(self) -> dict[str, Any]:
        return {"id": self.record.sequence, **self.record.data}

    @property
    def last_day(self) -> date:
        return date.fromisoformat(self.record.data["last_day"])

    @property
    def has_expired(self) -> bool:
        return self.last_day < official_time.today()


def all_bottles() -> list[Certified]:
    records = list(Record.objects.filter(subject="bottles", kind="bottle"))
    retired = {record.data["bottle"] for record in records if record.summary == "retired"}
    return [Certified(record, record.sequence in retired) for record in records if record.summary == "added"]


def bottles_in_use(grade: str | None = None) -> list[Certified]:
    """Those that can be used first, and of them the one that expires soonest."""
    kept = (each for each in all_bottles() if not each.is_retired and grade in (None, each.facts["grade"]))
    return sorted(kept, key=lambda bottle: (bottle.has_expired, bottle.last_day))


def add_bottle(facts: Mapping[str, Any], last_day: date, by: Mapping[str, Any]) -> Certified:
    return Certified(append("bottle", "bottles", {**facts, "last_day": last_day.isoformat(), "by": by}, "added"))


def retire_bottle(bottle: Certified, by: Mapping[str, Any]) -> None:
    append("bottle", "bottles", {"bottle": bottle.record.sequence, "by": by}, "retired")


def certificates_of(instrument: str) -> list[Certified]:
    return [
        Certified(record) for record in Record.objects.filter(subject=f"certificate-{instrument}", kind="certificate")
    ]


def certificate_of(instrument: str) -> Certified | None:
    return next(reversed(certificates_of(instrument)), None)


def add_certificate(instrument: str, number: str, issued_on: date, last_day: date, by: Mapping[str, Any]) -> None:
    days = {"issued_on": issued_on.isoformat(), "last_day": last_day.isoformat()}
    append("certificate", f"certificate-{instrument}", {"instrument": instrument, "number": number, **days, "by": by})
