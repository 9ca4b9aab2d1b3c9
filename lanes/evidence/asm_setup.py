"""setup.json for the ASM test."""

from dataclasses import replace

from lanes.evidence.document import Section
from lanes.methods.asm.plan import (
    DRIVES,
    HEAVY_CATEGORIES,
    LIGHT_CATEGORIES,
    TyreCorrection,
    TyreLoss,
    Vehicle,
    make_plan,
)
from lanes.methods.asm.rules import RULE_SETS, AsmRules
from lanes.methods.asm.setup import AsmSetup
from lanes.methods.corrections import FUELS, Ambient, humidity_factor
from lanes.methods.fuels import NOT_SPARK_IGNITION
from lanes.words import gettext as _

ROLLER_RANGE_MM = (200, 530)  # A.2.3.1.4.1
MAX_ANALYSER_DELAY_S = 30


def parse_asm_setup(document: Section, *, needs_weather: bool) -> AsmSetup:
    rules = _rules(document)
    lane = document.section("lane")
    delay_s = lane.whole_number("analyser_delay_s", 0, MAX_ANALYSER_DELAY_S) if "analyser_delay_s" in lane else 0
    setup = AsmSetup(
        rules=rules,
        vehicle=_vehicle(document.section("vehicle")),
        ambient=_ambient(document) if needs_weather or "ambient" in document else None,
        tyres=_tyres(lane, rules),
        analyser_delay_s=delay_s,
        starts_in_mode=document.flag("starts_in_mode"),
    )
    if setup.tyres and any(mode.load_kw <= 0 for mode in make_plan(rules, setup.vehicle, setup.tyres).modes):
        raise lane.error("tyre_loss", _("these coefficients leave no load. They are in kW, with speed in m/s."))
    return setup


def _rules(document: Section) -> AsmRules:
    name = document.choice("rules", sorted({name for name, _version in RULE_SETS}))
    newest = max(version for known, version in RULE_SETS if known == name)
    rules = RULE_SETS[name, document.whole_number("rules_version", 1, newest) if "rules_version" in document else 1]
    parameters = document.section("parameters")
    if "min_co_plus_co2_pct" in parameters:
        return replace(rules, min_co_plus_co2_pct=parameters.number("min_co_plus_co2_pct", 1, 15))
    return rules


def _vehicle(section: Section) -> Vehicle:
    vehicle = Vehicle(
        category=section.choice("category", LIGHT_CATEGORIES + HEAVY_CATEGORIES),
        seats=section.whole_number("seats", 1, 200),
        kerb_mass_kg=section.number("kerb_mass_kg", 100, 60_000),
        gross_mass_kg=section.number("gross_mass_kg", 100, 100_000),
        registered=section.day("registered"),
        fuel=section.choice("fuel", (*FUELS, *NOT_SPARK_IGNITION)),
        drive=section.choice("drive", DRIVES),
    )
    # 1300 and 1300.0 must give the same result, to the letter.
    whole = vehicle.kerb_mass_kg == int(vehicle.kerb_mass_kg)
    return replace(vehicle, kerb_mass_kg=int(vehicle.kerb_mass_kg)) if whole else vehicle


def _ambient(document: Section) -> Ambient:
    section = document.section("ambient")
    ambient = Ambient(
        temperature_c=section.number("temperature_c", -60, 70),
        humidity_pct=section.number("humidity_pct", 0, 100),
        pressure_kpa=section.number("pressure_kpa", 50, 120),
    )
    try:
        humidity_factor(ambient)
    except ValueError:
        raise document.error("ambient", _("the humidity correction has no value in such air.")) from None
    return ambient


def _tyres(lane: Section, rules: AsmRules) -> TyreCorrection | None:
    if "roller_mm" not in lane or lane.number("roller_mm", *ROLLER_RANGE_MM) == rules.reference_roller_mm:
        return None
    if "tyre_loss" not in lane:
        raise lane.error("tyre_loss", _("rollers other than 218 mm need the tyre-loss coefficients of annex AA."))
    curves = (lane.section("tyre_loss").section(name) for name in ("reference", "lane"))
    return TyreCorrection(*(TyreLoss(*(curve.number(term, -10, 10) for term in "abc")) for curve in curves))
