"""What the lane will do with a vehicle, said as soon as enough of it is known."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from lanes.methods.asm.plan import Plan, TyreCorrection, Vehicle, exclusion, make_plan
from lanes.methods.asm.rules import DB44_592_2009
from reports.terms import EXCLUSIONS


def refusal(known: Mapping[str, Any]) -> str | None:
    """Why this lane cannot test the vehicle."""
    facts = {name: known.get(name) for name in ("fuel", "category", "gross_mass_kg", "drive")}
    excluded = exclusion(DB44_592_2009, **facts)
    return _(EXCLUSIONS[excluded.cause]) if excluded else None


def plan_so_far(known: Mapping[str, Any], tyres: TyreCorrection | None) -> Plan | None:
    if refusal(known) or any(known.get(name) is None for name in Vehicle.__dataclass_fields__):
        return None
    return make_plan(DB44_592_2009, Vehicle(**{name: known[name] for name in Vehicle.__dataclass_fields__}), tyres)
