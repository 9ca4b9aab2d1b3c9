"""Traffic, and one pass of it, in words."""

from collections import Counter

from lanes.methods.checks.remote import RULES_NAME
from lanes.methods.machine import Result
from lanes.methods.roadside.fitness import CERTIFICATES
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.rules import DB11_318_2022
from lanes.words import gettext, gettext_noop
from reports import terms
from reports.explain.check import title_of, title_of_certificate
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
_OF_ONE_PASS = {
    "not_spark_ignition": _("The standard covers only spark-ignition vehicles. The fuel is: %(fuel)s."),
    "downhill": _("The road goes downhill, at %(slope_deg)s°."),
    "calibration": _("The device had no calibration in date. The last that counts: %(calibrated_at)s."),
    "weather": _(
        "The weather must be dry and clear, with wind up to 5 m/s, -20 to 45 °C and humidity up to 85 %%. "
        "It was: %(weather)s, %(wind_ms)s m/s, %(temperature_c)s °C, %(humidity_pct)s %%."
    ),
    "headway": _("Another vehicle passed in the same lane less than 1 s before or after."),
    "no_plume": _("CO or CO₂ was not measured."),
    "vsp": _("VSP must be 0 to 22 kW/t, and needs the speed, the acceleration and the slope. It was: %(vsp)s."),
    "co_plus_co2": _("CO + CO₂ must be at most 21 %%. It was %(co_pct)s + %(co2_pct)s %%."),
}
UNITS = {"co_pct": "%", "hc_ppm": "ppm", "no_ppm": "ppm"}


def in_full(value: float | None) -> str:
    """Readings are compared unrounded, so none may look equal to a limit that it is over."""
    return "—" if value is None else f"{round(value, 9) + 0:.12g}"


def title_of_yearly(what: str) -> str:
    return title_of_certificate(what) if what in CERTIFICATES else title_of(RULES_NAME, what)


def explain_pass(one: Pass, result: Result) -> list[Reason]:
    if reason := result.get("reason"):
        facts = {name: in_full(value) for name, value in one._asdict().items() if isinstance(value, float | int | None)}
        facts["fuel"], facts["vsp"] = terms.term(terms.FUELS, one.fuel), in_full(result["vsp_kw_t"])
        facts["weather"] = terms.term(terms.WEATHERS, one.weather or "—")
        facts["calibrated_at"] = f"{one.calibrated_at:%Y-%m-%d %H:%M:%S}" if one.calibrated_at else "—"
        return [Reason(_INVALID[reason][0], gettext(_OF_ONE_PASS[reason]) % facts)]
    reasons = [Reason("4.2", gettext("The pass is valid, at a VSP of %(vsp)g kW/t.") % {"vsp": result["vsp_kw_t"]})]
    for gas in result["over"]:
        facts = {"gas": terms.POLLUTANTS[gas], "value": in_full(one.amount(gas)), "unit": UNITS[gas]}
        message = gettext("%(gas)s is %(value)s %(unit)s, over its limit of %(limit)g %(unit)s.")
        reasons.append(Reason("4", message % (facts | {"limit": DB11_318_2022.limits[gas]})))
    if one.hc_ppm is not None and one.hc_to_hexane not in (None, 1):
        message = gettext("HC was read as %(value)s ppm, and multiplied by %(factor)g to give hexane.")
        reasons.append(Reason("B.2.3", message % {"value": in_full(one.hc_ppm), "factor": one.hc_to_hexane}))
    return reasons


def explain_pair(gas: str, first: Pass, second: Pass) -> Reason:
    message = gettext("%(gas)s was over its limit twice in a row within six months: at %(first)s and at %(second)s.")
    times = {"first": f"{first.time:%Y-%m-%d %H:%M:%S}", "second": f"{second.time:%Y-%m-%d %H:%M:%S}"}
    return Reason("5", message % (times | {"gas": terms.POLLUTANTS[gas]}))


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
