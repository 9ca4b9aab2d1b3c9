"""setup.json for a motorcycle or a moped."""

from functools import partial

from lanes.evidence.document import Section
from lanes.evidence.setup import FUEL_CHOICES, Prepared, parse_ambient, parse_rules
from lanes.methods.fuels import fuel_exclusion
from lanes.methods.motorcycle.machine import MotorcycleMachine, needed_readings
from lanes.methods.motorcycle.plan import KINDS, Motorcycle, MotorcycleSetup
from lanes.methods.motorcycle.rules import MotorcycleRules
from lanes.words import gettext as _

DISPLACEMENT_RANGE_ML = (20, 3000)


def prepare_motorcycle(document: Section, needs_weather: bool) -> Prepared:
    rules, section = parse_rules(document, MotorcycleRules), document.section("vehicle")
    vehicle = Motorcycle(
        kind=section.choice("kind", KINDS),
        displacement_ml=section.number("displacement_ml", *DISPLACEMENT_RANGE_ML),
        registered=section.day("registered"),
        is_manual=section.choice("gearbox", ("manual", "automatic", "cvt")) == "manual",
        fuel=section.choice("fuel", FUEL_CHOICES) if "fuel" in section else "petrol",
    )
    if vehicle.kind == "moped" and vehicle.displacement_ml > rules.max_moped_ml:
        raise section.error("displacement_ml", _("a moped has at most 50 ml. A larger one is a motorcycle."))
    setup = MotorcycleSetup(
        rules, vehicle, parse_ambient(document, needed=needs_weather), document.flag("starts_in_mode")
    )
    return Prepared(rules, fuel_exclusion(vehicle.fuel), needed_readings(setup), partial(MotorcycleMachine, setup))
