"""What the lane's own pages ask of the roadside."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django import template

from lanes.roadside.history import history_of
from lanes.roadside.models import Case, cases_in_use

register = template.Library()


@register.filter
def roadside_cases(vehicle: Mapping[str, Any] | None) -> list[Case]:
    """Its open ones, and a confirmed one until it has passed an inspection. A camera may not have told the colour."""
    if not vehicle or not vehicle.get("plate"):
        return []
    cases = cases_in_use().filter(plate=vehicle["plate"], state__in=(Case.OPEN, Case.CONFIRMED))
    if colour := vehicle.get("plate_colour"):
        cases = cases.filter(plate_colour__in=(colour, ""))
    return [case for case in cases if case.state == Case.OPEN or not _has_passed_since(case)]


def _has_passed_since(case: Case) -> bool:
    return any(moment > datetime.fromisoformat(case.last_at) for moment in history_of(case.vehicle).inspections)
