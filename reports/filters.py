"""Template filters for what records hold."""

from datetime import datetime, timedelta

from django import template
from django.utils import timezone
from django.utils.translation import gettext

from lanes.methods.checks.catalogue import RULES_NAMES
from reports import terms
from reports.explain.check import GRADES, MARKS, title_of
from reports.explain.roadside import in_full

register = template.Library()


@register.filter
def term(code: object, table: str) -> str:
    """{{ vehicle.fuel|term:"FUELS" }}"""
    return terms.term(getattr(terms, table), code)


@register.filter
def word(code: str) -> str:
    """Of a roadside file's cell."""
    return terms.term({**terms.PLATE_COLOURS, **terms.FUELS, **terms.WEATHERS, **terms.CALIBRATION_OUTCOMES}, code)


@register.filter
def moment(stamp: str | None) -> str:
    """A record's time as the station's clock showed it."""
    return datetime.fromisoformat(stamp).strftime("%Y-%m-%d %H:%M:%S") if stamp else "—"


@register.filter
def fitted(is_fitted: bool) -> str:
    return gettext(terms.FITTED if is_fitted else terms.CATALYSTS["none"])


register.filter("limit_class", terms.limit_class_text)
register.filter("in_full", in_full)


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


@register.filter
def check_title(name: str, rig: str) -> str:
    return title_of(RULES_NAMES[rig], name)


@register.filter
def grade(code: str) -> str:
    return terms.term(GRADES, code)


@register.filter
def mark(verdict: str) -> str:
    return terms.term(MARKS, verdict)


@register.filter
def minutes(seconds: int) -> str:
    return f"{seconds // 60}:{seconds % 60:02d}"


@register.filter
def last_moment(due_at: datetime) -> datetime:
    """What lasts until midnight lasts through the day before it."""
    return timezone.localtime(due_at - timedelta(seconds=1))
