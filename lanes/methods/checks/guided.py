"""The verifications in which the operator does the work, and the lane asks what they found."""

from collections.abc import Iterator

from lanes.methods.checks import daily, gases
from lanes.methods.checks.declaration import GUIDED, Ask, Check, Figure, Gas, Leak, Part, Tick, Value
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.methods.checks.rules import CheckRules

_MEND = _("Mend or replace what did not meet its clause.")
_MM, _SHARE = (0, 20_000), (0, 100)
_READINGS = {
    "hc_ppm": Figure("hc_ppm", "HC", "ppm", (-100, 20_000)),
    "co_pct": Figure("co_pct", "CO", "%", (-1, 25)),
    "co2_pct": Figure("co2_pct", "CO₂", "%", (-1, 25)),
    "no_ppm": Figure("no_ppm", "NO", "ppm", (-100, 10_000)),
    "o2_pct": Figure("o2_pct", "O₂", "%", (-1, 30)),
}
_LOOK = _("Look, measure, and enter what you find.")
_RIG = _("Dynamometer and its installation")
_LINE = _("Probe, hose and filters")


def _form(name: str, title: str, clause: str, *values: Value, text: str = _LOOK) -> Check:
    return Check(name, title, clause, GUIDED, "", (Part(name, (Ask(text, values),)),), _MEND)


def _error(name: str, label: str, unit: str, most: float, clause: str) -> Figure:
    return Figure(name, label, unit, (-100, 100), -most, most, clause)


def guided_checks(rules: CheckRules) -> Iterator[Check]:
    is_car = rules.rig == "car"
    yield from _for_cars() if is_car else _for_motorcycles(rules)
    readings = tuple(_READINGS[gas] for gas in rules.interference.ranges)
    steps = (
        Ask(
            _("Feed the analyser a dry gas with no interfering gas in it, and enter its readings."),
            readings,
            {},
            "plain",
        ),
        Ask(
            _("Feed it the same with the interfering gases added, and enter its readings."), readings, {}, "interfered"
        ),
    )
    parts = (Part("interference", steps, gases.INTERFERENCE),)
    yield Check("interference", _("Interference"), rules.interference.clause, GUIDED, "", parts, _MEND)
    clause = "A.2.3.2.2" if is_car else "D5"
    yield _form(
        "instruments",
        _("Weather station, tachometer and timer"),
        clause,
        _error("humidity_error_pct", _("Hygrometer's error"), "%", 3, f"{clause}.1"),
        _error("temperature_error_c", _("Thermometer's error"), "°C", 1.5, f"{clause}.2"),
        _error("pressure_error_pct", _("Barometer's error"), "%", 3, f"{clause}.3"),
        *([] if is_car else [_error("rpm_error_pct", _("Tachometer's error"), "%", 5, "D5.4")]),
        _error("timer_error_pct", _("Timer's error"), "%", 0.1, f"{clause}.{4 if is_car else 5}"),
        text=_("Compare each with a reference instrument, and enter its largest error."),
    )


def _probe_depth(clause: str) -> Figure:
    return Figure("probe_mm", _("Depth that the probe reaches"), "mm", _MM, low=400, clause=clause)


def _for_cars() -> Iterator[Check]:
    yield _form(
        "rig",
        _RIG,
        "A.2.3.1",
        Figure("roller_mm", _("Roller diameter"), "mm", _MM, 200, 530, "A.2.3.1.4.1"),
        Figure("plate_inertia_kg", _("Base inertia on its plate"), "kg", (0, 10_000), low=880, clause="A.2.3.1.5.1"),
        Tick("absorbs", _("It absorbs 15 kW for 5 min, ten times, 3 min apart"), "A.2.3.1.3.2"),
        Tick("restrains", _("Its restraints hold the vehicle without loading it"), "A.2.3.1.6.2"),
        Tick("level", _("The vehicle stands level"), "A.2.3.1.6.4"),
    )
    yield _form(
        "sample_line",
        _LINE,
        "A.2.3.2.1",
        _probe_depth("A.2.3.2.1.2"),
        Tick("filters", _("The water trap and the filter are fitted, and can be seen"), "A.2.3.2.1.1"),
        Tick("twin_probe", _("The twin probe's branches draw alike"), "A.2.3.2.1.3"),
        _error("extraction_kpa", _("Change of pressure from the extraction"), "kPa", 0.25, "A.2.3.2.1.4"),
    )


def _for_motorcycles(rules: CheckRules) -> Iterator[Check]:
    yield _form(
        "rig",
        _RIG,
        "D1",
        Figure("roller_mm", _("Roller diameter"), "mm", _MM, 528, 532, "D1.3.1"),
        Figure("plate_inertia_kg", _("Base inertia on its plate"), "kg", (0, 10_000), 105, 135, "D1.2"),
        Figure("axle_kg", _("Greatest axle load"), "kg", (0, 10_000), low=250, clause="D1"),
        Figure("fan_m2", _("Area of the fan's outlet"), "m²", (0, 10), high=0.45, clause="D1.5.2"),
        _error("slope_deg", _("Slope of the vehicle"), "°", 5, "D1.5.4"),
        Tick("plate", _("Its plate is fixed and complete"), "D1"),
        Tick("absorbs", _("It absorbs 2.5 kW for 5 min, ten times, 3 min apart"), "D1.1.1"),
        Tick("restrains", _("Its restraints hold the vehicle without loading it"), "D1.5.1"),
        Tick("fan", _("The fan gives 85 m³/min or 4.5 m/s, from 300 mm ahead"), "D1.5.2"),
    )
    yield _form(
        "sample_line",
        _LINE,
        "D2",
        _probe_depth("D2.3.1"),
        Figure("hose_mm", _("Length of the hose"), "mm", _MM, 7350, 7650, "D2.4.1"),
        Figure("branches_pct", _("Difference in flow between the twin probes"), "%", _SHARE, high=10, clause="D2.5"),
        Figure("filter_pct", _("The filter's efficiency at 5 µm"), "%", _SHARE, low=97, clause="D2.6.1"),
        Tick("extension", _("There is a sealed tailpipe extension, about 600 mm by 40 mm"), "D2.2"),
        Tick("probe", _("The probe is flexible and heat-proof, and has a retainer"), "D2.3"),
        Tick("threaded", _("The hose's joints are threaded"), "D2.4.5"),
        Tick("filters", _("The water trap and the filter are fitted, and can be seen"), "D2.6.2"),
        Tick("low_flow", _("Pinching the hose makes the analyser report low flow"), "D2.7.3"),
    )
    crushed = Ask(
        _("Drive a car of 2,000 kg or more twice across the hose, on concrete, at 5 to 8 km/h."),
        (Tick("uncrushed", _("It takes its shape again, with no kink or damage"), "D2.4.3"),),
    )
    coiled = Ask(
        _(
            "Keep the hose straight at 16 ± 3 °C for 3 h, and coil it as tightly as it goes. "
            "Then pull a loop of 230 mm radius."
        ),
        (
            Figure("coil_mm", _("Diameter of the coil"), "mm", _MM, high=610, clause="D2.4.4"),
            Tick("unkinked", _("The loop rolls out without a kink"), "D2.4.4"),
        ),
    )
    yield Check("hose", _("Hose: crushing and coiling"), "D2.4", GUIDED, "", (Part("hose", (crushed, coiled)),), _MEND)
    yield _form(
        "dilution",
        _("Dilution by the sample flow"),
        "D2.7.6",
        Figure("air_pct", _("Share of air in the sample"), "%", _SHARE, high=2, clause="D2.7.6"),
        text=_("Sample a 1.6 L petrol car at idle, and work out how much air the probe draws in."),
    )
    yield _form(
        "endurance",
        _("Analyser: endurance and guards"),
        "D3.2",
        Tick("resolution", _("It displays at the resolutions of table D.6"), "D3.1.5"),
        Tick("endures", _("It takes ten tests an hour for 8 h with no added hang-up"), "D3.2.4"),
        Tick("beam", _("It locks when its infrared beam is too weak"), "D3.2.7"),
        Tick("zero_air", _("The zero air is bottled, or its generator meets D4.2"), "D4.2"),
    )
    yield from _with_the_analyser(rules)


def _with_the_analyser(rules: CheckRules) -> Iterator[Check]:
    def reading_at(depth_mm: int) -> tuple[Ask, Gas]:
        push = Ask(_("Set the probe %(depth_mm)d mm into the tailpipe."), facts={"depth_mm": depth_mm})
        return push, Gas("exhaust", 30, "probe", f"{depth_mm} mm")

    car = Ask(_("Let a warm petrol car of 1.3 to 1.8 L idle, tuned to give 1,000 ppm HC or 5 percent CO."))
    depths = (step for depth_mm in (400, 300, 400, 300, 400) for step in reading_at(depth_mm))
    parts: tuple[Part, ...] = (Part("probe_dilution", (car, *depths), gases.PROBE_DILUTION),)
    yield Check("probe_dilution", _("Dilution at the probe"), "D2.3.5", GUIDED, "analyser", parts, _MEND)

    prick = Ask(_("Prick the line before the pump, so that the high gas reads one hundredth lower."))
    found = Leak(daily.leak_values(rules, Tick("found", _("The leak check found the leak"), "DA2.6.1")), is_staged=True)
    bottles = Ask(
        _("Mend the line. Then shut the gas valves, open and shut each bottle, and watch its gauge for 10 min."),
        (
            Tick("holds_pressure", _("The pressure did not fall"), "DA2.6.2"),
            Tick("joints", _("The pipes and joints are tight and undamaged"), "DA2.6.2"),
        ),
    )
    parts = (
        Part("staged_leak", (prick, daily.CAP_PROBE, found)),
        Part("gas_valves", (bottles,)),
        *daily.leak_parts(rules),
    )
    yield Check("leak_detection", _("Finding a staged leak"), "D2.7.4", GUIDED, "analyser", parts, _MEND)

    def reading_on(volts: int) -> tuple[Ask, Gas]:
        supply = Ask(_("Set the analyser's supply to %(volts)d V."), facts={"volts": volts})
        return supply, Gas("high", 30, point=f"{volts} V")

    supplies = (step for volts in (220, 242, 198, 220) for step in reading_on(volts))
    parts = (Part("voltage", tuple(supplies), gases.VOLTAGE),)
    yield Check("voltage", _("Supply voltage"), "D3.2.5", GUIDED, "analyser", parts, _MEND)
