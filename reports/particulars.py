"""What a record says of the vehicle, its OBD, the weather and the equipment, as labels and values."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from reports import terms
from reports.explain.obd import listed
from reports.results import NOT_MEASURED
from reports.terms import term

Items = list[tuple[str, Any]]

_FORM_AB = (
    *("plate", "vin", "model", "maker", "reference_mass_kg", "gross_mass_kg", "axle_mass_kg", "chassis_model"),
    *("drive", "tyre_pressure_kpa", "gearbox", "gears", "engine_model", "engine_maker", "cylinders"),
    *("displacement_l", "fuel", "catalyst", "odometer_km", "fuel_grade", "registered", "owner_name"),
    *("owner_contact", "test_kind"),
)
_IDLE_FORM = (
    *("plate", "vin", "model", "maker", "category", "gross_mass_kg", "drive", "seats", "engine_model", "rated_rpm"),
    *("cylinders", "displacement_l", "fuel", "catalyst", "built", "registered", "odometer_km", "test_kind"),
    *("owner_name", "owner_contact"),
)
_FORM_CA = (
    *("plate", "vin", "kind", "maker_and_model", "gross_mass_kg", "engine", "registered", "odometer_km"),
    *("fuel_supply", "test_kind"),
)
_MOTORCYCLE = (
    *("plate", "vin", "kind", "maker", "model", "registered", "odometer_km", "test_kind", "displacement_ml"),
    *("cylinders", "strokes", "gearbox", "fuel", "exhausts", "exhaust_type", "catalyst", "secondary_air", "canister"),
    *("owner_name", "owner_contact", "owner_address", "engine_number", "model_year", "kerb_mass_kg", "gross_mass_kg"),
    *("rated_kw", "rated_rpm", "emission_standard"),
)
ON_THE_FORM = {"asm": _FORM_AB, "idle": _IDLE_FORM, "motorcycle": _FORM_CA}
ON_THE_PAGE = {"asm": (*_FORM_AB, "built"), "idle": _IDLE_FORM, "motorcycle": _MOTORCYCLE}


def fact_text(vehicle: Mapping[str, Any], name: str) -> Any:
    """One fact of a check-in in words, or None if it was not given."""
    value = vehicle.get(name)
    if value in (None, ""):
        return None
    if isinstance(value, bool):
        return term(terms.YES_NO, "yes" if value else "no")
    return term(terms.FACT_TERMS[name], value) if name in terms.FACT_TERMS else value


def vehicle_items(vehicle: Mapping[str, Any], names: tuple[str, ...]) -> Items:
    def text(name: str) -> Any:
        return NOT_MEASURED if (value := fact_text(vehicle, name)) is None else value

    joined = {
        "plate": f"{vehicle['plate']} ({text('plate_colour')})",
        "fuel": f"{text('fuel')} / {text('fuel_supply')}",
        "maker_and_model": f"{text('maker')} {text('model')}",
        "engine": f"{text('engine_number')} / {text('displacement_ml')} ml / {text('strokes')}",
    }
    labels = terms.FACTS_ON_FORM_CA if vehicle["method"] == "motorcycle" else terms.FACTS
    return [(term(labels, name), joined.get(name) or text(name)) for name in names]


def tested_vehicle(data: Mapping[str, Any]) -> dict[str, Any]:
    return {**data["vehicle"], "reference_mass_kg": runs_of(data["result"])[0].get("reference_mass_kg")}


def obd_items(findings: Mapping[str, Any], judged: Result) -> Items:
    def lamp(is_on: bool) -> str:
        return term(terms.LAMP, "on" if is_on else "off")

    def read(text: str) -> str:
        return text if findings["communicates"] else NOT_MEASURED

    verdict, by_hand = term(terms.OBD_VERDICTS, judged["verdict"]), _("Entered by hand")
    differs = _("differs from the check-in")
    link = findings["protocol"] if findings["communicates"] else _("No communication")
    vins = ", ".join(findings["vins"]) or NOT_MEASURED
    monitors = [term(terms.MONITORS, name) for name in findings["incomplete_monitors"]]
    return [
        (_("OBD check"), f"{verdict} · {by_hand}" if findings["by_hand"] else verdict),
        (_("Communication"), link or term(terms.YES_NO, "yes")),
        (_("Lamp: seen / commanded"), f"{lamp(findings['lamp_lit'])} / {read(lamp(findings['lamp_commanded']))}"),
        (_("Fault codes"), read(listed(findings["codes"]) or str(findings["code_count"] or _("None found")))),
        (_("Incomplete monitors"), read(listed(monitors) or _("None found"))),
        (_("VIN in the OBD"), f"{vins} ({differs})" if findings["other_vins"] else vins),
        ("CALID", listed(findings["calids"]) or NOT_MEASURED),
        ("CVN", listed(findings["cvns"]) or NOT_MEASURED),
    ]


def equipment_items(data: Mapping[str, Any]) -> Items:
    """DB44/592 AB.2."""
    station, models = data["station"], data["instruments"]
    items = [
        (_("Equipment certification code"), station["equipment_certificate"]),
        (_("Equipment name"), station["equipment_name"]),
        (_("Equipment model"), station["equipment_model"]),
        (_("Equipment maker"), station["equipment_maker"]),
        (_("Chassis dynamometer"), f"{models['dynamometer']} {station['dynamometer_serial']}"),
        (_("Exhaust analyser"), f"{models['analyser']} {station['analyser_serial']}"),
    ]
    if data["result"]["method"] == "idle":
        items[4] = (_("Tachometer"), models["tachometer"])
    return [(label, value or NOT_MEASURED) for label, value in items]


def weather_items(data: Mapping[str, Any]) -> Items:
    """One reading for each fuel. The decimals are those that the correction used."""
    readings = [run["setup"]["ambient"] for run in data["runs"] if "ambient" in run["setup"]]
    labels = {
        "temperature_c": _("Temperature (°C)"),
        "pressure_kpa": _("Pressure (kPa)"),
        "humidity_pct": _("Relative humidity (%)"),
    }
    if any(reading.get("is_pressure_entered") for reading in readings):
        labels["pressure_kpa"] = _("Pressure, as entered (kPa)")
    return [(label, " / ".join(f"{r[key]:.1f}" for r in readings) or NOT_MEASURED) for key, label in labels.items()]
