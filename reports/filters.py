"""Template filters for what records hold."""

from datetime import datetime

from django import template

from reports import terms

register = template.Library()


@register.filter
def term(code: object, table: str) -> str:
    """{{ vehicle.fuel|term:"FUELS" }}"""
    return terms.term(getattr(terms, table), code)


@register.filter
def moment(stamp: str | None) -> str:
    """A record's time as the station's clock showed it."""
    return datetime.fromisoformat(stamp).strftime("%Y-%m-%d %H:%M:%S") if stamp else "—"
