"""An evaporative test's result in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from lanes.methods.evaporative.rules import MEASURED_PHASES
from lanes.methods.machine import Result
from lanes.words import gettext, gettext_noop
from reports.explain.check import Row, row_of, text_of
from reports.explain.wording import VOID_REASONS, Reason
from reports.terms import term

_ = gettext_noop

PLACES = {
    "purge": _("Canister purge"),
    "heat_build_1": _("First heat build"),
    "heat_build_2": _("Second heat build"),
    "diurnal": _("Diurnal phase"),
    "hot_soak": _("Hot soak"),
    "preconditioning": _("Preconditioning drive"),
    "drive": _("Test drive"),
    "filled_1": _("First fill"),
    "filled_2": _("Second fill"),
    "refuelled": _("Fill for the test"),
}
REASONS = VOID_REASONS | {
    "soak_time": _("The soak was too short or too long."),
    "logging_gap": _("Readings are missing from a measured hour."),
    "diurnal_duration": _("The diurnal phase did not last 60 ± 2 min."),
    "fuel_start": _("The fuel did not start at 289 ± 1 K."),
    "fuel_ramp": _("The fuel left its ramp by more than 1.5 K."),
    "fuel_rise": _("The fuel did not rise by 14 ± 0.5 K."),
    "drive_late": _("The drive did not begin within an hour of the diurnal phase."),
    "sealed_late": _("The enclosure was not sealed in time for the hot soak."),
    "hot_soak_duration": _("The hot soak did not last 60 ± 0.5 min."),
    "hot_soak_temperature": _("The enclosure's air left 296 to 304 K during the hot soak."),
    "wall_temperature": _("A wall of the enclosure fell under 293 K."),
    "soak_temperature": _("The soak area or the engine was not at the right temperature."),
    "fill_temperature": _("The fuel was not filled at 10 to 14 °C."),
    "fill_level": _("A tank was not filled to 40 ± 2 %."),
    "tank_agreement": _("The tanks differed by more than 1.5 K."),
    "door_opened": _("The door was opened during a measured hour."),
    "fid_calibration": _("The FID was not zeroed and spanned as it must be."),
    "over_range": _("The FID reached the top of its range, so the mass may be too low."),
    "negative_mass": _("Hydrocarbons were lost from the enclosure."),
    "cycle_not_driven": _("The vehicle did not drive the cycle."),
    "preparation": _("The vehicle was not prepared as the standard says."),
}
_ITEMS = {
    "to_refuelling_h": _("From preconditioning to the fill"),
    "to_drive_h": _("From preconditioning to the drive"),
    "after_diurnal_min": _("From the diurnal phase to the drive"),
    "after_engine_off_s": _("From engine off to sealing"),
    "after_drive_s": _("From the drive to sealing"),
    "purge_min": _("Canister purge"),
    "to_refill_min": _("From the first heat build to the second fill"),
    "to_reheat_min": _("Between the heat builds"),
    "to_rollers_min": _("From the second heat build to preconditioning"),
    "to_parking_s": _("From preconditioning to parking"),
    "first_reading_s": _("Time to the initial reading"),
    "gap_s": _("Longest time between readings"),
    "pause_s": _("Pause for zero and span"),
    "duration_min": _("Duration"),
    "fuel_start_k": _("Fuel at the start"),
    "off_ramp_k": _("Furthest from the ramp"),
    "fuel_rise_k": _("Rise of the fuel"),
    "coldest_air_k": _("Coldest air"),
    "warmest_air_k": _("Warmest air"),
    "coldest_wall_k": _("Coldest wall"),
    "coldest_soak_c": _("Soak area, lowest"),
    "warmest_soak_c": _("Soak area, highest"),
    "oil_c": _("Engine oil"),
    "coolant_c": _("Coolant"),
    "fill_c": _("Fuel as filled"),
    "fill_pct": _("Share of the tank"),
    "between_tanks_k": _("Between the tanks"),
    "stayed_sealed": _("The door stayed sealed"),
    "fid_before_pct": _("FID error after zero and span, at the start"),
    "fid_end_pct": _("FID error after zero and span, at the end"),
    "fid_drift_pct": _("FID drift"),
    "highest_ppmc": _("Highest reading"),
    "mass_g": _("Mass"),
    "events_in_order": _("The events are in their order"),
    "driven_km": _("Distance driven"),
    "out_of_band_s": _("Time outside the band"),
}


def tank_text(number: object) -> str:
    return gettext("Tank %(number)s") % {"number": number}


def _row(finding: Mapping[str, Any]) -> Row:
    place, _slash, tank = finding["where"].partition("/")
    where = term(PLACES, place) + (f" · {tank_text(tank)}" if tank else "")
    return row_of(finding, term(_ITEMS, finding["item"]), where)


def condition_rows(result: Result) -> list[Row]:
    return [_row(finding) for finding in result["findings"]]


def missed(result: Result) -> Iterator[Reason]:
    """Each condition that was not met, with its figures."""
    for finding in result["findings"]:
        if finding["verdict"] == "fail":
            yield Reason(finding["clause"], f"{term(REASONS, finding['reason'])} {text_of(_row(finding))}")
    for gap in (gap for gap in result["gaps"] if gap["phase"] in MEASURED_PHASES):
        times = {end: f"{gap[end] // 60}:{gap[end] % 60:02d}" for end in ("first_s", "last_s")}
        message = gettext("%(phase)s: there is no whole reading from %(first_s)s to %(last_s)s.")
        yield Reason("6.5.3", message % {"phase": term(PLACES, gap["phase"]), **times})


def explain_evaporative(result: Result) -> list[Reason]:
    reasons = list(missed(result))
    if result["verdict"] in ("void", "incomplete") and (
        ending := result["interruption"] or (not reasons and result["reason"])
    ):
        reasons.append(Reason("", term(REASONS, ending)))
    for phase in result["phases"]:
        facts = {"phase": term(PLACES, phase), "grams": result[f"{phase}_g"]}
        reasons.append(Reason("8.1", gettext("%(phase)s: %(grams).3f g of hydrocarbons.") % facts))
    if result["verdict"] == "pass":
        reasons.append(
            Reason("8.2", gettext("The total, %(total_g).3f g, is under the limit of %(limit_g)g g.") % result)
        )
    elif result["verdict"] == "fail":
        message = gettext("The total, %(total_g).3f g, is not under the limit of %(limit_g)g g.")
        reasons.append(Reason("8.2", message % result))
    return reasons
