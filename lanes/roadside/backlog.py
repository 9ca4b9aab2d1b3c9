"""Noting what must be judged again. Each note is written in the same transaction as its cause."""

from collections.abc import Iterable
from typing import Any

from lanes.inspections.models import Inspection
from lanes.roadside.models import Device, StaleSpan, UnsettledVehicle, Vehicle, exceedances
from lanes.roadside.times import FOR_EVER_S


def mark_stale(device: Device, from_s: int = 0, to_s: int = FOR_EVER_S) -> None:
    overlapping = StaleSpan.objects.filter(device=device, from_s__lte=to_s, to_s__gte=from_s)
    for span in overlapping:
        from_s, to_s = min(from_s, span.from_s), max(to_s, span.to_s)
    overlapping.delete()
    if device.passes.filter(second__range=(from_s, to_s)).exists():
        StaleSpan.objects.create(device=device, from_s=from_s, to_s=to_s)


def mark_unsettled(vehicles: Iterable[Vehicle]) -> None:
    marks = [UnsettledVehicle(**vehicle._asdict()) for vehicle in set(vehicles) if vehicle.plate]
    UnsettledVehicle.objects.bulk_create(marks, ignore_conflicts=True)


def mark_inspected(instance: Inspection, **_signal: Any) -> None:
    """One that a vehicle passes at a lane starts a new count."""
    if instance.verdict == "pass":
        mark_unsettled(
            Vehicle(*row) for row in exceedances().filter(plate=instance.plate).values_list(*Vehicle._fields)
        )


def has_backlog() -> bool:
    return StaleSpan.objects.exists() or UnsettledVehicle.objects.exists()
