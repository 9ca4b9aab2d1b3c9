"""What happens between checks and bears on them: maintenance, and a fault that a test came upon."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet

from lanes.ledger.chain import append
from lanes.ledger.models import Record

UPKEEP = "upkeep"  # a repair's summary is its instrument instead
_OF_THE_AIR = ("zero", "ambient_air", "background_air", "hc_residue", "negative_residue", "low_flow")


def maintenance_log() -> QuerySet[Record]:
    return Record.objects.filter(subject="maintenance", kind="maintenance").reverse()


def log_maintenance(instrument: str, cause: str, parts: str, by: Mapping[str, Any], *, is_repair: bool) -> None:
    """DB11/182 C2.5."""
    data = {"instrument": instrument, "cause": cause, "parts": parts, "is_repair": is_repair, "by": by}
    append("maintenance", "maintenance", data, instrument if is_repair else UPKEEP)


def last_repair(instrument: str) -> Record | None:
    return maintenance_log().filter(summary=instrument).first()


def _air_subject(*, simulated: bool) -> str:
    return "air-simulated" if simulated else "air"


def note_air_trouble(inspection: Mapping[str, Any]) -> None:
    """An inspection that ends on a failed gas check, or on low flow, leaves the analyser locked (D2.7.3, D3.2.1.3)."""
    last_checks = inspection["gas_checks"][-1:]
    cause = "low_flow" if inspection["result"]["reason"] == "low_flow" else last_checks and last_checks[0]["failure"]
    if cause in _OF_THE_AIR:
        subject = _air_subject(simulated=inspection["simulated"])
        append("lock_out", subject, {"inspection": inspection["number"]}, cause)


def last_air_trouble(*, simulated: bool) -> Record | None:
    return Record.objects.filter(subject=_air_subject(simulated=simulated), kind="lock_out").last()
