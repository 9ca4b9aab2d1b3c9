"""setup.json for the two-speed idle test."""

from functools import partial

from lanes.evidence.document import Section
from lanes.evidence.setup import Prepared, parse_car, parse_rules
from lanes.methods.cars import IdleCar
from lanes.methods.fuels import fuel_exclusion
from lanes.methods.idle.machine import NEEDED_READINGS, IdleMachine
from lanes.methods.idle.plan import IdleSetup
from lanes.methods.idle.rules import IdleRules
from lanes.words import gettext as _

LAMBDA_RANGE = (0.7, 2.0)


def prepare_idle(document: Section, _needs_weather: bool) -> Prepared:
    rules, vehicle = parse_rules(document, IdleRules), document.section("vehicle")
    car = IdleCar(
        **parse_car(vehicle),
        built=vehicle.day("built") if rules.classes else None,
        closed_loop_catalyst=vehicle.flag("closed_loop_catalyst"),
        lambda_range=_lambda_range(vehicle),
    )
    rpm = document.whole_number("preconditioning_rpm", 1000, 10_000) if "preconditioning_rpm" in document else None
    setup = IdleSetup(rules, car, rpm, document.flag("starts_in_mode"))
    return Prepared(rules, fuel_exclusion(car.fuel), NEEDED_READINGS, partial(IdleMachine, setup))


def _lambda_range(vehicle: Section) -> tuple[float, float] | None:
    if "lambda_range" in vehicle:
        pair = vehicle.values["lambda_range"]
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise vehicle.error("lambda_range", _("this must be the lowest and the highest value, in [ ]."))
        ends = vehicle.with_values("lambda_range", {"lowest": pair[0], "highest": pair[1]})
        lowest = ends.number("lowest", *LAMBDA_RANGE)
        return lowest, ends.number("highest", lowest, LAMBDA_RANGE[1])
    return None
