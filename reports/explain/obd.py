"""The OBD findings in words."""

from collections.abc import Iterator, Sequence

from lanes.methods.machine import Result
from lanes.words import gettext as _
from lanes.words import gettext_noop
from reports import terms
from reports.explain.wording import Reason
from reports.terms import term

MOST_LISTED = 8

_CAUSES = {
    "codes": gettext_noop("OBD: an emission-related fault code is stored (%(codes)s)."),
    "no_communication": gettext_noop("OBD failed: the vehicle does not communicate."),
    "lamp_on": gettext_noop("OBD failed: the fault lamp is on."),
    "lamp_disagrees": gettext_noop("OBD failed: the fault lamp does not show what the control unit commands."),
    "not_ready": gettext_noop("OBD is not ready. These monitors are incomplete: %(monitors)s."),
}


def listed(texts: Sequence[str]) -> str:
    """A vehicle can hold more codes than a page."""
    return ", ".join(texts[:MOST_LISTED]) + (f" … ({len(texts)})" if len(texts) > MOST_LISTED else "")


def explain_obd(obd: Result) -> Iterator[Reason]:
    facts = {
        "codes": listed(obd["codes"]) or obd["code_count"],
        "monitors": listed([term(terms.MONITORS, name) for name in obd["incomplete_monitors"]]),
    }
    for cause in obd["causes"]:
        yield Reason("A.2.2.1.5" if cause == "codes" else "", _(_CAUSES[cause]) % facts)
