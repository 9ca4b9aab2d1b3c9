"""Sending a vehicle that could take ASM to the two-speed idle test. The manager's decision is sealed."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from lanes.ledger.chain import append, timestamp
from lanes.vehicles.models import CheckIn, waiting_vehicles
from lanes.vehicles.scope import cannot_take_asm


def refer(vehicle: Mapping[str, Any], by: Mapping[str, Any]) -> dict[str, Any] | None:
    reason = vehicle.get("idle_reason")
    return {"reason": reason, "by": by, "at": timestamp(), "approval": None} if reason else None


def awaiting_approval() -> list[CheckIn]:
    return [check_in for check_in in waiting_vehicles() if check_in.awaits_approval]


@transaction.atomic
def decide(check_in_id: int, by: Mapping[str, Any], *, approved: bool) -> CheckIn | None:
    """None if nothing awaits a decision. A refused vehicle takes ASM if it can, and otherwise leaves the queue."""
    check_in = waiting_vehicles().filter(id=check_in_id).first()
    if not check_in or not check_in.awaits_approval:
        return None
    decision: dict[str, Any] = {"plate": check_in.plate, "vin": check_in.vin, "referral": check_in.referral, "by": by}
    record = append("referral", f"check-in-{check_in.pk}", decision, summary="approved" if approved else "refused")
    if approved:
        approval = {"by": by, "at": record.content["sealed_at"], "record": record.digest}
        check_in.referral = {**decision["referral"], "approval": approval}
    else:
        check_in.referral, check_in.waiting = None, not cannot_take_asm(check_in.vehicle)
        check_in.vehicle |= {"method": "asm", "idle_reason": ""}
    check_in.save()
    return check_in
