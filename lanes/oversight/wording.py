"""Each flag in words: its name, what was found, and what might explain it."""

from collections import defaultdict
from typing import Any, NamedTuple

from django.utils.translation import gettext, gettext_noop

from reports import terms

_ = gettext_noop


class Kind(NamedTuple):
    title: str
    found: str
    innocently: str = ""


KINDS = {
    "obd_shared": Kind(
        _("CALID and CVN of another make"),
        _("This %(maker)s reported the same CALID and CVN as a %(other)s."),
        _("Two makes may share an engine. An OBD simulator gives the same answer for every vehicle."),
    ),
    "obd_changed": Kind(
        _("CALID or CVN changed on a retest"),
        _("The control unit did not identify itself as it did when the vehicle failed."),
        _("A dealer may have updated its software. Ask for the invoice."),
    ),
    "obd_vin": Kind(
        _("Another vehicle's VIN on OBD"),
        _("OBD reported %(read)s, and the vehicle was checked in as %(vin)s."),
        _("The VIN may have been mistyped, or a used control unit fitted."),
    ),
    "obd_speed": Kind(
        _("OBD speed is not this vehicle's"),
        _("OBD reported %(read)s %(unit)s while the lane measured %(measured)s %(unit)s."),
        _("Some vehicles take their speed from the wheels that stand still. A tachometer may be set wrongly."),
    ),
    "diluted": Kind(
        _("Passed on diluted gas"),
        _("CO + CO₂ was %(found)s %% in a window that passed, so about %(air)s %% of the sample was air."),
        _("A leak in the exhaust or the hose does the same as a probe that is barely in."),
    ),
    "flat": Kind(
        _("Flat readings"),
        _("No gas moved by one digit in the %(seconds)s s that decided the test."),
        _("The analyser may have frozen, or been fed from a bottle."),
    ),
    "repeated": Kind(
        _("A trace that repeats another"),
        _("For %(seconds)s s on end, the gas readings are those of an earlier test, digit for digit."),
    ),
    "edited": Kind(
        _("Details changed after a failure"),
        _("Changed since the vehicle was failing: %(facts)s."),
        _("A mistake may have been put right. Compare the registration certificate."),
    ),
    "easier_method": Kind(
        _("An easier method than last time"),
        _("The vehicle took ASM last time, and the two-speed idle test this time."),
        _("It may no longer be safe on the rollers. See the reason in its record."),
    ),
    "cut_off": Kind(
        _("Ended while failing"),
        _("The test became void while %(gas)s was at %(times)s times its limit."),
        _("An engine in poor order may stall, and a test may have to be stopped for safety."),
    ),
    "quick_retest": Kind(
        _("Much better on a quick retest"),
        _("%(gas)s fell by %(fall)s %% in the %(minutes)s min between the failure and the pass."),
        _("A catalyst may have been cold the first time. It may also have been hired."),
    ),
    "pass_rate": Kind(
        _("Pass rate apart from its peers"),
        _("%(rate)s %% of %(tests)s first tests passed in 30 days. At the median lane %(usual)s %% did."),
        _("A lane may serve a fleet that is much newer or older than most."),
    ),
    "gas_bias": Kind(
        _("Gas checks apart from its peers"),
        _("Its %(gas)s checks are off by %(found)s %% of the tolerance, and the median lane's by %(usual)s."),
        _("A bottle's label may be wrong."),
    ),
    "gas_steady": Kind(
        _("Gas checks too steady"),
        _("Its %(gas)s checks scatter by %(found)s %% of the tolerance, and the median lane's by %(usual)s."),
    ),
    "verdict": Kind(
        _("The readings give another result"),
        _("Record %(sequence)s: %(problem)s"),
        _("The lane may run a newer release than this server."),
    ),
    "rules": Kind(
        _("Not the authority's rules"),
        _("The test was judged by %(rules)s with limits that were not in force that day."),
        _("The lane may have been cut off for more than a week since they were changed."),
    ),
    "fork": Kind(
        _("History rewritten"),
        _("From record %(sequence)s on, the lane has signed a history other than the one that it sent before."),
        _("A lane that was restored from a backup does the same. Both histories are kept here."),
    ),
    "cut_short": Kind(
        _("History cut short"),
        _("The lane had sent %(held)s records, and now says that it has %(newest)s."),
        _("A lane that was restored from a backup does the same. Both histories are kept here."),
    ),
    "gap": Kind(_("Records are missing"), _("The lane's chain lacks records %(first)s to %(last)s.")),
    "vanished": Kind(_("Begun and never sealed"), _("Inspection %(number)s was begun, and has no result.")),
    "head_lost": Kind(
        _("The end of the chain was disturbed"),
        _("At record %(sequence)s the lane found its ledger.head missing or changed."),
    ),
    "clock": Kind(
        _("Wrong clock"),
        _("The PC's clock was out by %(seconds)s s. The lane stamps its records by central time."),
        _("Its battery may be flat. The lane has been told to have it mended."),
    ),
    "postdated": Kind(
        _("Dated in the future"),
        _("Inspection %(number)s is dated %(minutes)s min after it was received."),
        _("The PC's clock may have been changed while the lane had no link."),
    ),
    "unlock": Kind(
        _("Unlocked with a code that was never given"),
        _("The lane says that it was unlocked with telephone code %(number)s, which nobody here has read out."),
    ),
}
OUTCOMES = {"explained": _("Explained"), "upheld": _("Upheld")}
PROBLEMS = {
    "differs": _("it was sealed with a result that its readings do not give."),
    "malformed": _("it cannot be judged again."),
    "not_borne_out": _("with what other sites and lanes saw, its passes do not fail this vehicle."),
}
CHART_WORDS = {
    "measured": _("Measured"),
    "judged": _("As judged"),
    "obd": "OBD",
    "earlier": _("The earlier test"),
    "later": _("The later test"),
    "peers": _("Other lanes"),
    "this_lane": _("This lane"),
    "same_calibration": _("With this CALID and CVN"),
    "carbon": "CO + CO₂",
    "speed_kmh": _("Speed (km/h)"),
    "rpm": _("Engine speed (r/min)"),
    "gas_pct": _("Gas (%)"),
    "hc_ppm": "HC (ppm)",
    "co_pct": "CO (%)",
    "no_ppm": "NO (ppm)",
    "co2_pct": "CO₂ (%)",
    "o2_pct": "O₂",
    "share": _("Result, as a share of its limit"),
    "vehicles": _("Vehicles"),
    "pass_pct": _("Passed first time (%), lane by lane"),
    "check_bias": _("Mean error as a share of the tolerance, lane by lane"),
    "check_spread": _("Scatter as a share of the tolerance, lane by lane"),
    "check_errors": _("Error as a share of the tolerance, check by check"),
}
GAS_NAMES = {**terms.POLLUTANTS, "co2_pct": "CO₂", "lambda": "λ"}


def title_of(code: str) -> str:
    return gettext(KINDS[code].title) if code in KINDS else code


def sentence_of(flag: Any) -> str:
    figures = defaultdict(str, flag.figures)
    figures["gas"] = GAS_NAMES.get(figures["gas"], "")
    figures["facts"] = ", ".join(terms.term(terms.FACTS, name) for name in figures["facts"])
    figures["problem"] = figures["problem"] and terms.term(PROBLEMS, figures["problem"])
    return gettext(KINDS[flag.code].found) % figures if flag.code in KINDS else ""
