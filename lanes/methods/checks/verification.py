"""The verifications that the lane runs itself (DB11/182 annexes D and DA, DB44/592 A.2.3)."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from lanes.methods.checks import coasting, daily, gases, response
from lanes.methods.checks.declaration import (
    MATRIX,
    ROLLERS_CLEAR,
    VERIFICATION,
    Ask,
    Check,
    Coast,
    Compare,
    Figure,
    Gas,
    Part,
    TorqueStep,
    VariableLoad,
)
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.methods.checks.rules import CheckRules


class Condition(NamedTuple):
    calibrated_c: int
    tested_c: int
    calibrated_v: int
    tested_v: int
    has_stood_longest: bool
    load_kw: float


LOAD_MATRIX = (  # table DA.1
    Condition(2, 43, 242, 198, False, 0.3),
    Condition(2, 43, 242, 198, True, 3.0),
    Condition(2, 43, 198, 242, False, 3.0),
    Condition(2, 43, 198, 242, True, 0.3),
    Condition(24, 24, 220, 242, False, 1.6),
    Condition(24, 24, 220, 242, True, 1.6),
    Condition(24, 24, 220, 198, False, 1.6),
    Condition(24, 24, 220, 198, True, 1.6),
    Condition(43, 2, 198, 220, False, 3.0),
    Condition(43, 2, 198, 220, True, 0.3),
    Condition(43, 2, 242, 220, False, 0.3),
    Condition(43, 2, 242, 220, True, 3.0),
)
TORQUE_STEPS = (  # table DA.2
    *((16, 0.4, 0.7), (16, 0.7, 0.3), (24, 1.2, 1.6), (24, 1.6, 1.2)),
    *((40, 1.5, 1.9), (40, 1.9, 1.5), (48, 0.4, 1.2), (48, 1.2, 0.4)),
)
SPAN_DRIFT_MINUTES = (*range(0, 30, 5), *range(30, 60, 10), *range(60, 181, 15))  # DA3.2.2

_CLEAR = Part("rollers_clear", (ROLLERS_CLEAR,))
_ABSORBER_ADVICE = _("Calibrate the load cell, measure the parasitic loss again, and tune the absorber's controller.")
_LINE_ADVICE = _("Check the pump, the filter, the flow regulator and the hose's length.")
_VALVE = Ask(_("Join the probe to a three-way valve: zero gas at rest, the test's bottle when switched."))


def _of_dynamometer(name: str, title: str, clause: str, *parts: Part, advice: str = _ABSORBER_ADVICE) -> Check:
    return Check(name, title, clause, VERIFICATION, "dynamometer", parts, advice)


def _of_analyser(name: str, title: str, clause: str, *parts: Part, advice: str = daily.ANALYSER_ADVICE) -> Check:
    return Check(name, title, clause, VERIFICATION, "analyser", parts, advice)


def _loaded(from_kmh: float, to_kmh: float, load_kw: float) -> Part:
    return Part("load_accuracy", (Coast(from_kmh, to_kmh, total_kw=load_kw),), coasting.LOAD_ACCURACY)


def verifications(rules: CheckRules) -> Iterator[Check]:
    is_car = rules.rig == "car"
    yield from _sensors(rules)
    loads = [(50, 30, kw) for kw in (4, 11, 18)] if is_car else [(48, 24, kw) for kw in coasting.LOAD_ACCURACY_PCT]
    parts = (_loaded(*load) for load in loads)
    yield _of_dynamometer("load_accuracy", _("Load accuracy"), rules.clause("load_accuracy"), _CLEAR, *parts)
    if not is_car:
        yield from _motorcycle_dynamometer()
    points = tuple(Gas(grade, 40, point=grade) for grade in daily.FIVE_GRADES)
    accuracy = (daily.zero_part(rules), daily.ask_pef(rules), Part("accuracy", points, gases.ACCURACY))
    yield _of_analyser("accuracy", _("Analyser accuracy"), rules.accuracy.clause, *accuracy)
    # 45 s, not DA2.4's 30: the O2 reading has 40 s in which to fall.
    switches = (Gas("zero", 30, "valve"), Gas("high", 45, "valve")) * 3
    system = Part("system_response", (_VALVE, *switches, Gas("zero", 30, "valve")), response.OF_THE_SYSTEM)
    title = _("System response time")
    yield _of_analyser("system_response", title, rules.clause("system_response"), system, advice=_LINE_ADVICE)
    if is_car:
        steady = [
            Part(
                "stability",
                (Gas(grade, 30, point="0 min"), Gas("zero", 270), Gas(grade, 30, point="5 min")),
                gases.STABILITY,
            )
            for grade in ("zero", "low")
        ]
        yield _of_analyser("stability", _("Zero and span over five minutes"), "A.2.4.2.1", *steady)
    else:
        yield from _motorcycle_analyser(rules)


def _sensors(rules: CheckRules) -> Iterator[Check]:
    weights = (Figure("force_n", _("Force computed from the weights"), "N", (0, 30_000)),)
    hang = _("Hang weights for about %(share)d %% of full scale on the load cell's arm.")
    steps: tuple[Ask | Compare, ...] = (
        Ask(_("Read the load cell's plate."), (Figure("full_scale_n", _("Full scale"), "N", (50, 30_000)),)),
        *(Compare(Ask(hang, weights, {"share": share})) for share in (0, 25, 50, 75, 100)),
    )
    advice = _("Set the load cell's zero and gain on the controller.")
    force = (Part("force", steps, coasting.FORCES), Part("unhang", (Ask(_("Take the weights and the arm off.")),)))
    yield _of_dynamometer("force", _("Force calibration"), rules.clause("force"), *force, advice=advice)
    tachometer = (Figure("speed_kmh", _("Speed on the reference tachometer"), "km/h", (0, 120)),)
    measure = Ask(_("Measure the roller's speed with an optical tachometer, without touching it."), tachometer)
    speeds = Part("speed", tuple(Compare(measure, kmh) for kmh in (20, 40, 60)), coasting.SPEEDS)
    advice = _("Check the speed sensor, and the roller diameter and pulse count set on the controller.")
    yield _of_dynamometer("speed", _("Speed calibration"), rules.clause("speed"), _CLEAR, speeds, advice=advice)


def _motorcycle_dynamometer() -> Iterator[Check]:
    steps = (Part("torque_step", (TorqueStep(*step),), coasting.TORQUE_STEP) for step in TORQUE_STEPS)
    yield _of_dynamometer("response_time", _("Absorber response time"), "D1.4.4", _CLEAR, *steps)
    variable = Part("variable_load", (VariableLoad(),), coasting.VARIABLE_LOAD)
    yield _of_dynamometer("variable_load", _("Variable-load coast-down"), "D1.4.5", _CLEAR, variable)
    actual = (  # the table's note lets a station come as near as it can
        Figure("calibrated_c", _("Temperature at calibration"), "°C", (-20, 60)),
        Figure("tested_c", _("Temperature now"), "°C", (-20, 60)),
        Figure("calibrated_v", _("Supply at calibration"), "V", (150, 280)),
        Figure("tested_v", _("Supply now"), "V", (150, 280)),
        Figure("soaked_h", _("Time at each temperature"), "h", (0, 1000), low=8, clause="DA1.1"),
        Figure("stood_min", _("Standing since the warm-up"), "min", (0, 1000)),
    )
    text = _(
        "Calibrate at %(calibrated_c)d °C and %(calibrated_v)d V, then test at %(tested_c)d °C and %(tested_v)d V. "
        "Enter the conditions that were reached."
    )
    for number, condition in enumerate(LOAD_MATRIX, start=1):
        asked = Part("conditions", (Ask(text, actual, condition._asdict()),))
        parts = (asked, _CLEAR, _loaded(48, 24, condition.load_kw))
        title, facts = _("Load accuracy, condition %(number)d"), {"number": number}
        yield Check(f"load_matrix_{number}", title, "DA1.1", MATRIX, "dynamometer", parts, _ABSORBER_ADVICE, facts)


def _motorcycle_analyser(rules: CheckRules) -> Iterator[Check]:
    zero = daily.zero_part(rules)
    by_port = (Gas("high", 30, point="port"), Gas("zero", 30)) * 5
    by_probe = (Gas("high", 35, "valve", "probe"), Gas("zero", 30, "valve")) * 5
    repeated = Part("repeatability", (*by_port, _VALVE, *by_probe), gases.REPEATABILITY)
    yield _of_analyser("repeatability", _("Repeatability"), "D3.1.3", zero, repeated)

    cells = Part("cell_times", (*(Gas("zero", 30), Gas("high", 30)) * 3, Gas("zero", 30)), response.OF_THE_CELLS)
    yield _of_analyser("cell_times", _("Cell response times"), "D3.1.6", cells)

    hour = (Gas("zero", 300 if minute else 15, point=f"{minute} min") for minute in range(0, 61, 5))
    yield _of_analyser(
        "zero_drift", _("Zero drift"), "D3.1.9.1", zero, Part("zero_drift", tuple(hour), gases.ZERO_DRIFT)
    )

    samples = [Gas("low", 40, "valve", "0 min")]
    for before, minute in pairwise(SPAN_DRIFT_MINUTES):
        samples += [Gas("zero", (minute - before) * 60 - 40, "valve"), Gas("low", 40, "valve", f"{minute} min")]
    drift = Part("span_drift", (_VALVE, *samples, Gas("zero", 10, "valve")), gases.SPAN_DRIFT)
    yield _of_analyser("span_drift", _("Span drift"), "D3.1.9.2", drift)

    pressures = tuple(Gas("mid_high", 35, "probe", f"{kpa:+d} kPa", kpa) for kpa in (0, 10, -10)) * 3
    flow = (*daily.zero_and_span(rules), Part("flow_sensitivity", pressures, gases.FLOW_SENSITIVITY))
    yield _of_analyser("flow_sensitivity", _("Flow sensitivity"), "D2.7.2", *flow, advice=_LINE_ADVICE)

    hexane = Part("hexane", tuple(Gas(grade, 40, point=grade) for grade in gases.HEXANE_ERROR_PPM), gases.HEXANE)
    advice = _("Have the analyser's maker measure its PEF again.")
    yield _of_analyser("pef", _("PEF against hexane"), "D3.2.6", *daily.zero_and_span(rules), hexane, advice=advice)
