"""The tables of form AB, as the page and the paper both show them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from reports import terms
from reports.explain import amount
from reports.terms import term

NOT_MEASURED = "—"
_UNITS = {"co_pct": "%", "hc_ppm": "×10⁻⁶", "no_ppm": "×10⁻⁶"}


class Cell(NamedTuple):
    value: str
    limit: str
    verdict: str  # empty where the mode reached no result


def result_tables(result: Result) -> list[dict[str, Any]]:
    """AB.4, once for each fuel."""
    return [
        {
            "fuel": run["fuel"],
            "verdict": run["verdict"],
            "limit_class": run["limit_class"],
            "modes": [{"name": name, "load_kw": f"{plan['load_kw']:.1f}"} for name, plan in run["plan"].items()],
            "rows": [
                {"name": symbol, "unit": _UNITS[gas], "cells": [_cell(run, name, gas) for name in run["plan"]]}
                for gas, symbol in terms.POLLUTANTS.items()
            ],
            "lambdas": [_lambda(run["modes"].get(name)) for name in run["plan"]],
        }
        for run in runs_of(result)
    ]


def _cell(run: Result, mode_name: str, gas: str) -> Cell:
    limit, mode = amount(gas, run["plan"][mode_name]["limits"][gas]), run["modes"].get(mode_name)
    if not mode:
        return Cell(NOT_MEASURED, limit, "")
    return Cell(amount(gas, mode["result"][gas]), limit, "fail" if gas in mode["over"] else "pass")


def _lambda(mode: Mapping[str, Any] | None) -> str:
    return f"{mode['result']['lambda']:.2f}" if mode and mode["result"]["lambda"] is not None else NOT_MEASURED


def vehicle_items(data: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """AB.1, in the order of the form."""
    vehicle = data["vehicle"]
    return [
        (_("Plate"), f"{vehicle['plate']} ({term(terms.PLATE_COLOURS, vehicle['plate_colour'])})"),
        (_("VIN"), vehicle["vin"]),
        (_("Vehicle model"), vehicle["model"]),
        (_("Vehicle maker"), vehicle["maker"]),
        (_("Reference mass (kg)"), runs_of(data["result"])[0]["reference_mass_kg"]),
        (_("Gross mass (kg)"), vehicle["gross_mass_kg"]),
        (_("Axle mass (kg)"), vehicle["axle_mass_kg"]),
        (_("Chassis model"), vehicle["chassis_model"] or NOT_MEASURED),
        (_("Drive"), term(terms.DRIVES, vehicle["drive"])),
        (_("Drive tyre pressure (kPa)"), vehicle["tyre_pressure_kpa"]),
        (_("Gearbox"), term(terms.GEARBOXES, vehicle["gearbox"])),
        (_("Gears"), vehicle["gears"] or NOT_MEASURED),
        (_("Engine model"), vehicle["engine_model"]),
        (_("Engine maker"), vehicle["engine_maker"]),
        (_("Cylinders"), vehicle["cylinders"]),
        (_("Displacement (L)"), vehicle["displacement_l"]),
        (_("Fuel"), f"{term(terms.FUELS, vehicle['fuel'])} / {term(terms.FUEL_SUPPLIES, vehicle['fuel_supply'])}"),
        (_("Catalytic converter"), term(terms.CATALYSTS, vehicle["catalyst"])),
        (_("Odometer (km)"), vehicle["odometer_km"]),
        (_("Fuel grade"), vehicle["fuel_grade"]),
        (_("Registration date"), vehicle["registered"]),
        (_("Owner"), vehicle["owner_name"]),
        (_("Owner's contact"), vehicle["owner_contact"]),
        (_("Kind of test"), term(terms.TEST_KINDS, vehicle["test_kind"])),
    ]


def equipment_items(data: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """AB.2."""
    station, models = data["station"], data["instruments"]
    items = [
        (_("Equipment certification code"), station["equipment_certificate"]),
        (_("Equipment name"), station["equipment_name"]),
        (_("Equipment model"), station["equipment_model"]),
        (_("Equipment maker"), station["equipment_maker"]),
        (_("Chassis dynamometer"), f"{models['dynamometer']} {station['dynamometer_serial']}"),
        (_("Exhaust analyser"), f"{models['analyser']} {station['analyser_serial']}"),
    ]
    return [(label, value or NOT_MEASURED) for label, value in items]


def weather_items(data: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """AB.3, with one reading for each fuel. The decimals are those that the correction used."""
    readings = [run["setup"]["ambient"] for run in data["runs"] if "ambient" in run["setup"]]
    labels = {
        "temperature_c": _("Temperature (°C)"),
        "pressure_kpa": _("Pressure (kPa)"),
        "humidity_pct": _("Relative humidity (%)"),
    }
    return [(label, " / ".join(f"{r[key]:.1f}" for r in readings) or NOT_MEASURED) for key, label in labels.items()]
