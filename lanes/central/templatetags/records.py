import re
from typing import Any

from django import template
from django.utils.translation import gettext_noop as _

from reports import terms
from reports.filters import moment

register = template.Library()

_BARE_KEY = re.compile(r"[a-z]+|sign-in|(account|site|check-in)-\d+")
_KINDS = {
    "opening": _("Inspection begun"),
    "inspection": _("Inspection"),
    "check_opening": _("Check begun"),
    "check": _("Equipment check"),
    "evaporative_opening": _("Evaporative test begun"),
    "evaporative_step": _("Evaporative step"),
    "evaporative": _("Evaporative test"),
    "document": _("Report issued"),
    "sign_off": _("Sign-off"),
    "referral": _("Two-speed idle"),
    "maintenance": _("Maintenance"),
    "bottle": _("Gas bottle"),
    "certificate": _("Certificate"),
    "lock_out": _("Lock-out"),
    "sign_in_lock": _("Lock-out"),
    "account": _("Account"),
    "parameters": _("Parameters"),
    "settings": _("Settings"),
    "rule_set": _("Rules"),
    "enrolment": _("Lane enrolled"),
    "directives": _("Directives"),
    "unlock": _("Unlock by telephone"),
    "clock": _("The PC's clock"),
    "flag_note": _("The station's explanation"),
    "head_lost": _("The end of the chain was disturbed"),
    "passes": _("Passes"),
    "roadside_log": _("Roadside log"),
    "shift": _("Shift"),
    "site": _("Site"),
    "device": _("Device"),
    "case": _("Roadside case"),
    "correction": _("Plate corrected"),
    "picture": _("Pictures"),
    "inspected": _("Has since passed an inspection"),
    "pass_report": _("Report issued"),
}


@register.filter
def record_kind(kind: str) -> str:
    return terms.term(_KINDS, kind)


@register.filter
def record_subject(record: Any) -> str:
    """A number is shown as it is. The ledger's own keys mostly repeat the kind, in English."""
    key, _dash, rest = record.subject.partition("-")
    if key == "certificate":
        device, _dash, instrument = rest.rpartition("-")
        return f"{device} {terms.term(terms.INSTRUMENTS, instrument)}".strip()
    if key == "rules":
        return terms.term(terms.METHODS, rest)
    if key in ("passes", "calibrations", "weather", "device", "shifts"):
        return str(rest)
    return "" if _BARE_KEY.fullmatch(record.subject) else str(record.subject)


@register.filter
def record_summary(record: Any) -> str:
    words = {**terms.VERDICTS, **terms.CASE_STATES, **terms.PASS_VERDICTS}
    return terms.term(words, record.summary) if record.summary in words else ""


@register.filter
def sealed_at(record: Any) -> str:
    try:
        return moment(record.content["sealed_at"])
    except ValueError:
        return "—"
