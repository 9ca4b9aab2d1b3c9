"""Template filters for what records hold."""

from datetime import datetime

from django import template
from django.utils.translation import gettext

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


@register.filter
def fitted(is_fitted: bool) -> str:
    return gettext(terms.FITTED if is_fitted else terms.CATALYSTS["none"])


register.filter("limit_class", terms.limit_class_text)


@register.filter
def fault(code: str, instrument: str) -> str:
    return terms.fault_text(instrument, code)


@register.filter
def codes(read: list[str] | None) -> str:
    """Not reported is not the same as none stored."""
    return "—" if read is None else ", ".join(read) or gettext("None found")


@register.filter
def in_words(clause: str) -> str:
    return clause.replace("table", gettext("table"))
