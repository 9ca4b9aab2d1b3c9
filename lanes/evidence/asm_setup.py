"""setup.json for the ASM test."""

from functools import partial

from lanes.evidence.document import Section
from lanes.evidence.setup import Prepared, parse_ambient, parse_car, parse_rules
from lanes.methods.asm.machine import NEEDED_READINGS, AsmMachine
from lanes.methods.asm.plan import TyreCorrection, TyreLoss, exclusion, make_plan
from lanes.methods.asm.rules import AsmRules
from lanes.methods.asm.setup import AsmSetup
from lanes.methods.cars import DRIVES, AsmCar
from lanes.words import gettext as _

ROLLER_RANGE_MM = (200, 530)  # A.2.3.1.4.1
MAX_ANALYSER_DELAY_S = 30


def prepare_asm(document: Section, needs_weather: bool) -> Prepared:
    rules, lane = parse_rules(document, AsmRules), document.section("lane")
    delay_s = lane.whole_number("analyser_delay_s", 0, MAX_ANALYSER_DELAY_S) if "analyser_delay_s" in lane else 0
    car = _car(document.section("vehicle"))
    setup = AsmSetup(
        rules=rules,
        vehicle=car,
        ambient=parse_ambient(document, needed=needs_weather),
        tyres=_tyres(lane, rules),
        analyser_delay_s=delay_s,
        starts_in_mode=document.flag("starts_in_mode"),
    )
    if setup.tyres and any(mode.load.power_kw <= 0 for mode in make_plan(rules, car, setup.tyres).modes):
        raise lane.error("tyre_loss", _("these coefficients leave no load. They are in kW, with speed in m/s."))
    excluded = exclusion(fuel=car.fuel, category=car.category, gross_mass_kg=car.gross_mass_kg, drive=car.drive)
    return Prepared(rules, excluded, NEEDED_READINGS, partial(AsmMachine, setup))


def _car(vehicle: Section) -> AsmCar:
    return AsmCar(
        **parse_car(vehicle),
        kerb_mass_kg=vehicle.number("kerb_mass_kg", 100, 60_000),
        registered=vehicle.day("registered"),
        drive=vehicle.choice("drive", DRIVES),
    )


def _tyres(lane: Section, rules: AsmRules) -> TyreCorrection | None:
    if "roller_mm" not in lane or lane.number("roller_mm", *ROLLER_RANGE_MM) == rules.reference_roller_mm:
        return None
    if "tyre_loss" not in lane:
        raise lane.error("tyre_loss", _("rollers other than 218 mm need the tyre-loss coefficients of annex AA."))
    curves = (lane.section("tyre_loss").section(name) for name in ("reference", "lane"))
    return TyreCorrection(*(TyreLoss(*(curve.number(term, -10, 10) for term in "abc")) for curve in curves))
