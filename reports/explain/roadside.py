"""A day's traffic in words."""

from collections import Counter

from lanes.methods.machine import Result
from lanes.words import gettext, gettext_noop
from reports import terms
from reports.explain.wording import Reason

_ = gettext_noop

_INVALID = {
    "not_spark_ignition": ("1", _("Invalid, as diesel or electric: %(count)d.")),
    "downhill": ("A.1.1", _("Invalid, as the road goes downhill: %(count)d.")),
    "calibration": ("D.3", _("Invalid, with no calibration in date: %(count)d.")),
    "weather": ("A.1.2", _("Invalid, as the weather was not known to be fit: %(count)d.")),
    "headway": ("A.1.1", _("Invalid, as less than 1 s from another vehicle: %(count)d.")),
    "no_plume": ("", _("Invalid, with no CO or CO₂ measured: %(count)d.")),
    "vsp": ("4.2", _("Invalid, with VSP outside 0 to 22 kW/t: %(count)d.")),
    "co_plus_co2": ("4.2", _("Invalid, with CO + CO₂ over 21 %%: %(count)d.")),
}


def explain_roadside(result: Result) -> list[Reason]:
    counts = Counter(one.get("reason") or one["verdict"] for one in result["passes"])
    reasons = [Reason("4", gettext("Passes within the limits: %(within)d. Over: %(over)d.") % counts)]
    for code, (clause, text) in _INVALID.items():
        if counts[code]:
            reasons.append(Reason(clause, gettext(text) % {"count": counts[code]}))
    message = gettext("%(plate)s (%(colour)s) fails: %(gas)s was over its limit at %(first)s, and again at %(second)s.")
    for vehicle in result["failed_vehicles"]:
        for gas, times in vehicle["pairs"].items():
            first, second = (time[:19].replace("T", " ") for time in times)
            colour = terms.term(terms.PLATE_COLOURS, vehicle["plate_colour"]) or "—"
            facts = {"plate": vehicle["plate"], "colour": colour, "gas": terms.POLLUTANTS[gas]}
            reasons.append(Reason("5", message % (facts | {"first": first, "second": second})))
    return reasons if result["failed_vehicles"] else [*reasons, Reason("5", gettext("No vehicle fails."))]
