"""The parts of setup.json that every method reads alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from lanes.evidence.document import Section
from lanes.methods.cars import HEAVY_CATEGORIES, LIGHT_CATEGORIES
from lanes.methods.catalogue import METHODS
from lanes.methods.corrections import FUELS, Ambient, humidity_factor
from lanes.methods.fuels import NOT_SPARK_IGNITION
from lanes.methods.machine import Machine
from lanes.methods.plan import Exclusion
from lanes.methods.rules import LimitTable, RuleSet
from lanes.words import gettext as _

Rules = TypeVar("Rules", bound=RuleSet)

FUEL_CHOICES = (*FUELS, *NOT_SPARK_IGNITION)
LIMIT_RANGES = {"co_pct": (0.01, 20), "hc_ppm": (1, 10_000), "no_ppm": (1, 10_000)}


@dataclass(frozen=True)
class Prepared:
    """A setup that has been read, and what judges its rows."""

    rules: RuleSet
    exclusion: Exclusion | None
    needed_readings: tuple[str, ...]
    new_machine: Callable[[], Machine]  # only where there is no exclusion


def parse_rules(document: Section, kind: type[Rules]) -> Rules:
    known = [rules for rules in METHODS[kind.method].rule_sets if isinstance(rules, kind)]
    name = document.choice("rules", sorted({rules.name for rules in known}))
    versions = {rules.version: rules for rules in known if rules.name == name}
    rules = versions[document.whole_number("rules_version", 1, max(versions)) if "rules_version" in document else 1]
    parameters = document.section("parameters")
    if "min_co_plus_co2_pct" in parameters:
        rules = replace(rules, min_co_plus_co2_pct=parameters.number("min_co_plus_co2_pct", 1, 15))
    if "limits" in parameters:
        version = parameters.whole_number("limits_version", 2, 10**6)
        rules = replace(rules, limits=_limits(parameters.section("limits"), rules.limits), limits_version=version)
    return rules


def rules_as_setup(rules: RuleSet) -> dict[str, Any]:
    """What `parse_rules` reads back. Entered limits travel with it, since only their own lane knows them."""
    parameters: dict[str, Any] = {"min_co_plus_co2_pct": rules.min_co_plus_co2_pct}
    if rules.limits_version > 1:
        parameters |= {"limits_version": rules.limits_version, "limits": rules.limits}
    return {"method": rules.method, "rules": rules.name, "rules_version": rules.version, "parameters": parameters}


def _limits(entered: Section, published: LimitTable) -> LimitTable:
    return {
        row: {
            mode: {gas: entered.section(row).section(mode).number(gas, *LIMIT_RANGES[gas]) for gas in limits}
            for mode, limits in modes.items()
        }
        for row, modes in published.items()
    }


def parse_car(vehicle: Section) -> dict[str, Any]:
    """The fields of `Car`."""
    return {
        "category": vehicle.choice("category", LIGHT_CATEGORIES + HEAVY_CATEGORIES),
        "seats": vehicle.whole_number("seats", 1, 200),
        "gross_mass_kg": vehicle.number("gross_mass_kg", 100, 100_000),
        "fuel": vehicle.choice("fuel", FUEL_CHOICES),
    }


def parse_ambient(document: Section, *, needed: bool) -> Ambient | None:
    if not needed and "ambient" not in document:
        return None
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
