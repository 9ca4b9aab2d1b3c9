"""The checks of the evaporative enclosure and its FID (HJ/T 26.3 annex A). A trace starts as the door is sealed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from lanes.methods.checks.curve import least_squares, true_ppmc
from lanes.methods.checks.declaration import GUIDED, Action, Ask, Check, Figure, InEnclosure, Part, Tick
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.methods.checks.findings import Finding, Sample, TraceEndedError, around, between, need
from lanes.methods.evaporative.rules import RULES_NAME as RULES_NAME
from lanes.methods.evaporative.rules import USUAL_VEHICLE_M3

RIG = "enclosure"
COLUMNS = ("t_s", "hc_ppmc", "air_k", "pressure_kpa")
VOLUME, BACKGROUND, PROPANE = "enclosure_volume", "enclosure_background", "propane"
RESPONSE, CURVE = "fid_response", "fid_curve"

PROPANE_K = 17.6  # A2.4. The scan's 1.76 is a slip, as the gas law shows
MIXING_S, STANDING_S = 5 * 60, 4 * 3600
LEAST_GASES, MOST_GASES = 5, 12  # A4.1


class Bottle(NamedTuple):
    label: str
    bottle_ppmc: float
    reading_ppmc: float


@dataclass(frozen=True)
class Gathered:
    numbers: Mapping[str, float]
    trace: Sequence[Sample] = ()
    bottles: Sequence[Bottle] = ()
    figures: dict[str, Any] = field(default_factory=dict)  # a rule leaves here what later work needs


def _after(trace: Sequence[Sample], seconds: float) -> Sample:
    row = next((row for row in trace if row["t_s"] - trace[0]["t_s"] >= seconds), None)
    if row is None:
        raise TraceEndedError
    return row


def _last_after_standing(trace: Sequence[Sample]) -> Sample:
    _after(trace, STANDING_S)
    return trace[-1]


def gained_g(enclosure_m3: float, first: Sample, last: Sample) -> float:
    before, after = (row["hc_ppmc"] * row["pressure_kpa"] / row["air_k"] for row in (first, last))
    return PROPANE_K * enclosure_m3 * 1e-4 * (after - before)


def background(trace: Sequence[Sample], enclosure_m3: float) -> Iterator[Finding]:
    last = _last_after_standing(trace)
    yield between("background_g", gained_g(enclosure_m3, trace[0], last), None, 0.4, "A2.2.6")


def propane(trace: Sequence[Sample], enclosure_m3: float, propane_g: float) -> Iterator[Finding]:
    mixed = _after(trace, MIXING_S)
    recovered_g = gained_g(enclosure_m3, trace[0], mixed)
    yield around("recovered_g", recovered_g, propane_g, 0.02 * propane_g, "A2.3.5")
    retained_g = gained_g(enclosure_m3, trace[0], _last_after_standing(trace))
    yield around("retained_g", retained_g, recovered_g, 0.04 * abs(recovered_g), "A2.3.7")


def _volume(gathered: Gathered) -> Iterator[Finding]:
    sizes = gathered.numbers
    enclosure_m3 = round(sizes["length_m"] * sizes["width_m"] * sizes["height_m"] - sizes["fittings_m3"], 3)
    gathered.figures["enclosure_m3"] = enclosure_m3
    yield between("enclosure_m3", enclosure_m3, None, None, "A2.1.1")._replace(unit="m³")
    yield between("net_m3", enclosure_m3 - USUAL_VEHICLE_M3, 0, None, "A2.1.2", strictly=True)._replace(unit="m³")


def _response(gathered: Gathered) -> Iterator[Finding]:
    """A3.3. Propane in air is the reference, whose factor is 1.00."""
    bottles = {bottle.label: bottle for bottle in gathered.bottles}
    need({"in_air", "in_nitrogen"} <= bottles.keys())
    for label, bottle_ppmc, _reading_ppmc in bottles.values():  # "about 80 %" is read as 6.3.1.2 has it
        yield around("of_scale_pct", 100 * bottle_ppmc / gathered.numbers["full_scale_ppmc"], 80, 20, "A3.3", label)
    air, nitrogen = (
        bottles[label].reading_ppmc / (bottles[label].bottle_ppmc or 1) for label in ("in_air", "in_nitrogen")
    )
    yield around("response_factor", air, 1, 0.02, "A3.3", "in_air")  # the bottle's own accuracy
    yield between("response_factor", nitrogen / air if air > 0 else None, 0.95, 1.05, "A3.3", "in_nitrogen", nominal=1)


def _curve(gathered: Gathered) -> Iterator[Finding]:
    """Zero gas helps to settle the curve. It is not one of the five gases, and has no relative error."""
    degree, full_scale_ppmc = int(gathered.numbers["degree"]), gathered.numbers["full_scale_ppmc"]
    gases = [bottle for bottle in gathered.bottles if bottle.bottle_ppmc]
    levels = [0, *sorted({bottle.bottle_ppmc for bottle in gases})]
    need(gases)
    yield between("gases", len(levels) - 1, max(LEAST_GASES, degree + 2), None, "A4.2" if degree > 3 else "A4.1")
    yield between("highest_pct", 100 * levels[-1] / full_scale_ppmc, 80, None, "A4.1")
    # "Evenly spread" is read as no step over twice the even one.
    widest = max(higher - lower for lower, higher in pairwise(levels)) / levels[-1]
    yield between("widest_step_pct", 100 * widest, None, 200 / (len(levels) - 1), "A4.1")
    curve = least_squares([(bottle.reading_ppmc, bottle.bottle_ppmc) for bottle in gathered.bottles], degree)
    for label, nominal, reading_ppmc in gases:
        on_curve = true_ppmc(curve, reading_ppmc) if curve else None
        finding = between("on_curve_ppmc", on_curve, 0.98 * nominal, 1.02 * nominal, "A4.3", label, nominal=nominal)
        yield finding._replace(unit="ppmC")
    if curve:
        gathered.figures.update(fid_curve=curve, full_scale_ppmc=full_scale_ppmc)


RULES: Mapping[str, Callable[[Gathered], Iterator[Finding]]] = {
    VOLUME: _volume,
    RESPONSE: _response,
    CURVE: _curve,
    BACKGROUND: lambda gathered: background(gathered.trace, gathered.numbers["enclosure_m3"]),
    PROPANE: lambda gathered: propane(gathered.trace, gathered.numbers["enclosure_m3"], gathered.numbers["propane_g"]),
}

_MEASURE = Ask(
    _("Measure the inside of the enclosure, and the volume of its struts and other fittings."),
    (
        Figure("length_m", _("Length"), "m", (1, 20), clause="A2.1.1"),
        Figure("width_m", _("Width"), "m", (1, 8), clause="A2.1.1"),
        Figure("height_m", _("Height"), "m", (1, 6), clause="A2.1.1"),
        Figure("fittings_m3", _("Fittings"), "m³", (0, 20), clause="A2.1.1"),
    ),
)
_INJECT = Ask(
    _("Inject about 4 g of propane, weighed to 0.5 %. Enter its mass once it is all in."),
    (Figure("propane_g", _("Propane injected"), "g", (2, 8)),),
)
_TUNE = Ask(
    _("Tune the FID on propane in air as its maker says. Time its response to 90 % with a recorder."),
    (
        Tick("is_tuned", _("The response is at its best"), "A3.1"),
        Tick("bottles_stood", _("The bottles have stood for 24 h at 20 to 30 °C"), "A3.3"),
        Figure("response_s", _("Response time"), "s", (0.05, 60), high=1.5, clause="6.3.1.2"),
    ),
)
_PLAN = Ask(
    _("Choose at least five gases, evenly spread. Of full scale, the highest must be at least 80 %."),
    (
        Figure("gas_count", _("Number of gases"), "", (LEAST_GASES, MOST_GASES), clause="A4.1", is_whole=True),
        Figure("degree", _("Degree of the polynomial"), "", (1, 4), clause="A4.2", is_whole=True),
        Figure("fuel_h2_pct", _("Hydrogen in the FID's fuel, the rest helium"), "%", (0, 100), 38, 42, "6.7.1"),
        Figure("air_kpa", _("Pressure of the FID's air"), "kPa", (1, 1000), clause="A4.4"),
    ),
)
_BOTTLE = (Figure("bottle_ppmc", _("On the certificate"), "ppmC", (1, 50_000)),)
_IN_AIR = Ask(_("Feed propane in air to the sample inlet. ppmC is three times its ppm."), _BOTTLE, point="in_air")
_IN_NITROGEN = Ask(_("Feed propane in nitrogen to the sample inlet."), _BOTTLE, point="in_nitrogen")
_NEXT_GAS = Ask(_("Feed gas %(number)d of %(count)d to the sample inlet. ppmC is three times its ppm."), _BOTTLE)

_ZERO_AND_SPAN = InEnclosure("calibrating")
_SEALED = (_ZERO_AND_SPAN, InEnclosure("purging"), InEnclosure("sealing"))
_STANDING = InEnclosure("standing", STANDING_S)
_FID_ADVICE = _("Check the bottles and the FID's fuel and air. If they are right, have the FID serviced.")


def one_part_check(name: str, title: str, clause: str, instrument: str, advice: str, *steps: Action) -> Check:
    return Check(name, title, clause, GUIDED, instrument, (Part(name, steps),), advice)


CHECKS = {
    check.name: check
    for check in (
        one_part_check(VOLUME, _("Enclosure volume"), "A2.1", RIG, _("Measure the enclosure again."), _MEASURE),
        one_part_check(
            *(RESPONSE, _("FID response and oxygen interference"), "A3", "fid", _FID_ADVICE),
            *(_TUNE, _ZERO_AND_SPAN, InEnclosure("bottle", ask=_IN_AIR), InEnclosure("bottle", ask=_IN_NITROGEN)),
        ),
        one_part_check(
            *(CURVE, _("FID calibration curve"), "A4", "fid", _FID_ADVICE),
            *(_PLAN, _ZERO_AND_SPAN, InEnclosure("bottles", ask=_NEXT_GAS)),
        ),
        one_part_check(
            *(BACKGROUND, _("Background emission"), "A2.2", RIG),
            _("Take out whatever gives off hydrocarbons, and air the enclosure."),
            *(*_SEALED, _STANDING),
        ),
        one_part_check(
            *(PROPANE, _("Propane recovery and retention"), "A2.3", RIG),
            _("Check the door's seal, the sample's return line and the measured volume."),
            *(*_SEALED, InEnclosure("injecting", ask=_INJECT), InEnclosure("mixing", MIXING_S), _STANDING),
        ),
    )
}
