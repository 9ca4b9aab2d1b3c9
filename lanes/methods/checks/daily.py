"""The checks that keep a lane open (DB11/182 annex E, DB44/592 A.2.4.2)."""

from collections.abc import Iterator

from lanes.methods.checks import coasting, gases, response
from lanes.methods.checks.declaration import (
    DAILY,
    ROLLERS_CLEAR,
    ROUTINE,
    Ask,
    ByHand,
    Check,
    Coast,
    Figure,
    Flush,
    Gas,
    Leak,
    Part,
    Span,
    Tick,
    WarmUp,
    Zero,
)
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.methods.checks.rules import CheckRules

FIVE_GRADES = ("low", "mid_low", "mid_high", "high", "zero")  # in the order of E2.2.1
CAP_PROBE = Ask(_("Cap the tip of the probe."))
ANALYSER_ADVICE = _(
    "Check the bottles' pressure and connections, and change the filter. If NO or O₂ is off or slow, change its cell."
)
BRAKE_ADVICE = _("Check the bearings and their grease, the belt, and the load cell's zero.")


def leak_values(rules: CheckRules, outcome: Tick) -> tuple[Tick, Figure]:
    most_s = 300 if rules.rig == "motorcycle" else None  # D3.1.8
    return outcome, Figure("leak_check_s", _("Duration"), "s", (0, 3600), high=most_s, clause=rules.clause("leak"))


def leak_parts(rules: CheckRules) -> tuple[Part, Part]:
    """A part ends with its measurement, so that stopping at the next question cannot lose a failure."""
    tight = Tick("tight", _("The sample line is tight"), rules.clause("leak"))
    return Part("leak", (CAP_PROBE, Leak(leak_values(rules, tight)))), Part(
        "uncap", (Ask(_("Take the cap off the probe.")),)
    )


def zero_part(rules: CheckRules, *, on_bottle: bool = True) -> Part:
    return Part("zero", (Zero((Tick("zeroed", _("The analyser zeroed"), rules.clause("zero")),), on_bottle),))


def pef_figure(rules: CheckRules) -> Figure:
    low, high, clause = (0.49, 0.54, "D3.2.6") if rules.rig == "motorcycle" else (None, None, "")
    return Figure("pef", _("Propane equivalency factor (PEF)"), "", (0.4, 0.7), low, high, clause)


def ask_pef(rules: CheckRules) -> Part:
    return Part("pef", (Ask(_("Read the PEF from the analyser's display or plate."), (pef_figure(rules),)),))


def zero_and_span(rules: CheckRules) -> tuple[Part, Part]:
    spanned = Tick("spanned", _("The analyser accepted the span"), rules.clause("zero"))
    steps = (Gas("high", 30), Span((pef_figure(rules), spanned)), Gas("high", 12, point="high"))
    return zero_part(rules), Part("span", steps, gases.ACCURACY)


def daily_checks(rules: CheckRules) -> Iterator[Check]:
    """In the order of a day's start. The dynamometer comes last, so that it is still warm for the first vehicle."""
    clause = rules.clause
    yield Check(
        "leak",
        _("Leak check"),
        clause("leak"),
        DAILY,
        "analyser",
        leak_parts(rules),
        _("Check the probe's cap, the hose and its joints, the filter bowl's seal and the water trap."),
    )
    low_gas = Part("low_gas", (Gas("low", 40, point="low"), Gas("zero", 10)), gases.ACCURACY)
    cells = Part("cell_response", (Gas("high", 5), Gas("zero", 30), Gas("high", 30)), response.AT_CALIBRATION)
    parts: tuple[Part, ...] = (*zero_and_span(rules), cells, low_gas)
    title = _("Zero, span and low-gas check")
    yield Check("calibration", title, clause("calibration"), DAILY, "analyser", parts, ANALYSER_ADVICE)
    if rules.rig == "motorcycle":
        parts = (*zero_and_span(rules), low_gas)  # a span made at the keypad is only as good as its proof
        yield Check(
            "zero_span", _("Daily zero and span"), clause("zero_span"), DAILY, "analyser", parts, ANALYSER_ADVICE
        )
    points = tuple(Gas(grade, rules.five_point_settling_s + 10, "probe", grade) for grade in FIVE_GRADES)
    parts = (zero_part(rules), *leak_parts(rules), ask_pef(rules), Part("five_point", points, gases.FIVE_POINT))
    yield Check("five_point", _("Five-point check"), rules.five_point.clause, DAILY, "analyser", parts, ANALYSER_ADVICE)
    yield _air_check(rules)
    yield from _dynamometer_checks(rules)
    yield Check("by_hand", _("Manual control"), clause("manual"), ROUTINE, "", (Part("by_hand", (ByHand(),)),))


def _air_check(rules: CheckRules) -> Check:
    clause = rules.clause("air")
    flowed = Tick("flowed", _("The sample flow is enough"), clause)
    readings = (Gas("air", 16, "room", "ambient"), Gas("air", 31, "probe", "background", values=(flowed,)))
    parts = (
        Part("flush", (Ask(_("Hang the probe in clean air, with its cap off.")), Flush())),
        zero_part(rules, on_bottle=rules.preparation.zeroes_on_bottle),
        Part("air", readings, gases.AIR),
    )
    advice = _("Ventilate the hall. Clean the probe and hose, empty the water trap and change the filter.")
    return Check("air", _("Air, flow and HC residue"), clause, DAILY, "analyser", parts, advice)


def _dynamometer_checks(rules: CheckRules) -> Iterator[Check]:
    clause, clear = rules.clause, Part("rollers_clear", (ROLLERS_CLEAR,))
    parts = (clear, Part("warm_up", (WarmUp(),)))
    yield Check("warm_up", _("Dynamometer warm-up"), clause("warm_up"), ROUTINE, "dynamometer", parts)
    free = Coast(coasting.CURVE_FROM_KMH, coasting.CURVE_TO_KMH)
    parts = (clear, Part("parasitic_curve", (free,), coasting.PARASITIC_CURVE))
    yield Check(
        "parasitic_loss", _("Parasitic loss"), clause("parasitic_loss"), DAILY, "dynamometer", parts, BRAKE_ADVICE
    )
    coasts = (
        Part("coast_down", (Coast(span.from_kmh, span.to_kmh, rules.coast_load_kw),), coasting.COAST_DOWN)
        for span in rules.coast_spans
    )
    title = _("Loaded coast-down")
    yield Check("coast_down", title, clause("coast_down"), DAILY, "dynamometer", (clear, *coasts), BRAKE_ADVICE)
