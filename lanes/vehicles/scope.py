"""What the lane will do with a vehicle, said as soon as enough of it is known."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from lanes.evidence.errors import EvidenceError
from lanes.evidence.judge import machine_for
from lanes.methods.asm.plan import TyreCorrection, exclusion
from lanes.methods.fuels import fuel_exclusion
from lanes.runner.config import fuels_of, run_setup
from lanes.station.models import Station
from lanes.station.rule_sets import lane_methods, rules_in_force
from lanes.vehicles.models import CheckIn
from reports import terms
from reports.results import judged_modes, setting_of
from reports.terms import term


def cannot_take_asm(known: Mapping[str, Any]) -> str | None:
    """The cause, where the vehicle's build leaves it only the two-speed idle test."""
    excluded = exclusion(fuel=None, **{name: known.get(name) for name in ("category", "gross_mass_kg", "drive")})
    return excluded.cause if excluded else None


def needs_referral(known: Mapping[str, Any]) -> bool:
    """Typing in another drive or mass is no way round the manager for a vehicle that has been on the rollers."""
    if known["method"] != "idle":
        return False
    return not cannot_take_asm(known) or CheckIn.objects.filter(vin=known.get("vin"), took_asm=True).exists()


def refusal(known: Mapping[str, Any]) -> str | None:
    """Why this lane cannot test the vehicle."""
    method = known["method"]
    if excluded := fuel_exclusion(known.get("fuel")):
        return term(terms.EXCLUSIONS, excluded.cause)
    if method not in lane_methods():
        return _("This lane is not built for this kind of vehicle.")
    if rules_in_force(method):
        return None
    cause = term(terms.EXCLUSIONS, cannot_take_asm(known)) + " " if method == "idle" and cannot_take_asm(known) else ""
    message = _("%(method)s: the authority has not switched this test on for this lane.")
    return cause + message % {"method": term(terms.METHODS, method)}


def plan_so_far(known: Mapping[str, Any], tyres: TyreCorrection | None) -> dict[str, Any] | None:
    """From the same machine that will run the test."""
    method = known["method"]
    if refusal(known) or not known.get("fuel") or not (rules := rules_in_force(method)):
        return None
    lane = {"roller_mm": Station.load().roller_mm, "tyre_loss": asdict(tyres)} if tyres else {}
    try:
        planned = machine_for(run_setup(rules, known, lane, fuels_of(method, known)[0])).result()
    except EvidenceError:
        return None
    settings = [(term(terms.MODES, name), setting_of(planned, name)) for name in judged_modes(planned)]
    return {
        "method": method,
        "rules": rules,
        "limit_class": planned["limit_class"],
        "reference_mass_kg": planned.get("reference_mass_kg"),
        "settings": [(mode, setting) for mode, setting in settings if setting],
    }
