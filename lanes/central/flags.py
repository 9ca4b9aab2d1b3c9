"""Raising the flags that are about a lane or its chain."""

from typing import Any

from lanes.central.models import Flag, Received
from lanes.oversight.rules.finding import Finding


def flag_for(lane_id: int, finding: Finding, key: object, record: Received | None = None) -> Flag:
    """`key` tells it from the lane's other flags of its kind."""
    found = {"code": finding.code, "figures": finding.figures, "charts": finding.charts}
    return Flag(lane_id=lane_id, key=f"{finding.code}:{lane_id}:{key}", record=record, **found)


def raise_flags(*flags: Flag) -> None:
    Flag.objects.bulk_create(flags, ignore_conflicts=True)


def raise_flag(lane_id: int, code: str, key: object, **figures: Any) -> None:
    raise_flags(flag_for(lane_id, Finding(code, figures), key))


def flag_problem(record: Received, problem: str) -> Flag:
    finding = Finding("verdict", {"sequence": record.sequence, "problem": problem})
    return flag_for(record.lane_id, finding, f"{record.pk}:{problem}", record)


def note_fork(lane_id: int, sequence: int) -> None:
    """One flag for one rewriting, however it comes to light. It names the earliest record known to differ."""
    if not (flag := Flag.objects.filter(lane_id=lane_id, code="fork", outcome="").first()):
        raise_flag(
            lane_id,
            "fork",
            f"{sequence}:{Received.objects.filter(lane_id=lane_id, sequence=sequence).count()}",
            sequence=sequence,
        )
    elif sequence < flag.figures["sequence"]:
        Flag.objects.filter(pk=flag.pk).update(figures={"sequence": sequence})
