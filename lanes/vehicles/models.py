from collections.abc import Mapping
from typing import Any

from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lanes import official_time
from lanes.station.models import rig_for
from lanes.vehicles.identity import normalise_plate, normalise_vin, squeeze

MAX_WAITING = 50


class QueueError(Exception):
    pass


class CheckIn(models.Model):
    """One visit. A vehicle's latest check-in is what the lane remembers of it."""

    plate = models.CharField(max_length=12, db_index=True)
    plate_colour = models.CharField(max_length=12)
    vin = models.CharField(max_length=17, db_index=True)
    model_key = models.CharField(max_length=40, db_index=True)
    vehicle = models.JSONField()
    referral = models.JSONField(null=True)  # to two-speed idle: the reason, who gave it, and the manager's approval
    took_asm = models.BooleanField(default=False)
    checked_in_at = models.DateTimeField(default=timezone.now)
    waiting = models.BooleanField(default=True)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["id"], condition=models.Q(waiting=True), name="waiting_check_ins")]

    def __str__(self) -> str:
        return self.plate

    @property
    def rig(self) -> str:
        return rig_for(self.vehicle["method"])

    @property
    def awaits_approval(self) -> bool:
        return self.referral is not None and not self.referral["approval"]


def waiting_vehicles() -> models.QuerySet[CheckIn]:
    return CheckIn.objects.filter(waiting=True)


@transaction.atomic
def join_queue(vehicle: Mapping[str, Any], referral: Mapping[str, Any] | None = None) -> CheckIn:
    identity = {name: vehicle[name] for name in ("plate", "plate_colour", "vin")}
    same = models.Q(plate=identity["plate"], plate_colour=identity["plate_colour"]) | models.Q(vin=identity["vin"])
    if already := waiting_vehicles().filter(same).first():
        raise QueueError(_("%(plate)s is already waiting, with this plate or VIN.") % {"plate": already.plate})
    if waiting_vehicles().count() >= MAX_WAITING:
        raise QueueError(_("The queue is full: it holds %(limit)d vehicles.") % {"limit": MAX_WAITING})
    return CheckIn.objects.create(
        vehicle=dict(vehicle),
        referral=referral,
        checked_in_at=official_time.now(),
        model_key=_key(vehicle["model"]),
        **identity,
    )


def _key(model: str) -> str:
    return squeeze(model)[:40]


def same_model(model: str, rig: str) -> CheckIn | None:
    """The latest check-in of this model, however its name was spaced or cased."""
    latest = CheckIn.objects.filter(model_key=_key(model)).exclude(model_key="").reverse()[:20]
    return next((check_in for check_in in latest if check_in.rig == rig), None)


def recall(typed: str) -> list[CheckIn]:
    """The latest check-in of each vehicle with this plate or VIN. One number can be on plates of two colours."""
    found = CheckIn.objects.filter(models.Q(plate=normalise_plate(typed)) | models.Q(vin=normalise_vin(typed)))
    by_vin = {check_in.vin: check_in for check_in in found}
    by_plate = {(c.plate, c.plate_colour): c for c in sorted(by_vin.values(), key=lambda check_in: check_in.pk)}
    return list(by_plate.values())
