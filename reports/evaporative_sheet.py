"""An evaporative test's record, laid out for a page or for paper."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext, gettext_noop

from lanes.evidence.evaporative import TANK_COLUMNS, stored_observations
from lanes.methods.evaporative.rules import (
    DIURNAL,
    HEAT_BUILDS,
    HOT_SOAK,
    MEASURED_PHASES,
    RULES_NAME,
    USUAL_VEHICLE_M3,
)
from reports.evaporative_plot import plot_of_drive, plots_of_phase
from reports.explain.check import title_of
from reports.explain.evaporative import PLACES, condition_rows, explain_evaporative
from reports.filters import moment
from reports.terms import term

_ = gettext_noop

MOST_EXCURSIONS_LISTED = 30
PURGES = {"driving": _("Driving at 60 km/h"), "air": _("Air through the canister")}
HEATER_TROUBLES = {
    "unanswered": _("The heater is off: the fuel did not warm. Check its pad and the tank's sensor."),
    "instrument": _("The heater is off while an instrument is at fault."),
    "storage": _("The heater is off while readings cannot be saved."),
    "tank_sensor": _("The heater is off: a tank's sensor is not connected."),
}
_EVENTS = {
    "prepared": _("Prepare the vehicle"),
    "parked": _("Parked for the soak"),
    "engine_off": _("Engine off"),
    **PLACES,
}
_MOMENTS = {"started": _("%(phase)s began"), "ended": _("%(phase)s ended"), "capped": _("%(phase)s: tanks closed")}
_NOTES = {
    "restarted": _("The server started again."),
    "clock_set_back": _("The PC's clock was found set back."),
    "purge_cut_short": _("The operator took the background as steady."),
    "sealed_again": _("The door was opened again, in time to be sealed anew."),
    "heater_reset": _("The heater was switched on again."),
    "filled_again": _("The tanks were to be drained and filled again."),
    "drive_broken_off": _("The drive was broken off, to be driven again."),
}


def sheet_of_test(data: Mapping[str, Any]) -> dict[str, Any]:
    observed, result = stored_observations(data), data["result"]

    def plots(phases: Sequence[str]) -> list[str]:
        return [plot.svg(450, 210) for phase in phases for plot in plots_of_phase(observed, phase, result["gaps"])]

    return {
        "data": data,
        "result": result,
        "reasons": explain_evaporative(result),
        "particulars": list(_particulars(data)),
        "equipment": list(_equipment(data)),
        "phases": [_arithmetic(phase, result) for phase in result["phases"]],
        "plots": plots(MEASURED_PHASES),
        "preparation_plots": plots(HEAT_BUILDS),
        "drives": [
            {"svg": plot_of_drive(observed, name, found).svg(900, 190), "excursions": _excursions(found)}
            for name, found in result["excursions"].items()
        ],
        "conditions": condition_rows(result),
        "diary": sorted(_diary(data), key=lambda line: datetime.fromisoformat(line[0])),
        "calibrations": [
            {"name": term(PLACES, each["phase"]), "is_before": each["when"] == "before", **each}
            for each in data["setup"]["calibrations"]
        ],
        "readings": list(zip_longest(*(_each_minute(data, phase) for phase in (DIURNAL, HOT_SOAK)))),
    }


def _particulars(data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    vehicle, fuel = data["vehicle"], data["fuel"]
    purge = next((event["values"]["purge"] for event in data["events"] if event["name"] == "prepared"), "—")
    yield gettext("Plate or fleet number"), vehicle["plate"]
    yield "VIN", vehicle["vin"] or "—"
    yield gettext("Make and model"), f"{vehicle['maker']} {vehicle['model']}"
    yield gettext("Odometer and gross mass"), f"{vehicle['odometer_km']} km · {vehicle['gross_mass_kg']} kg"
    yield gettext("Tanks"), " + ".join(f"{litres:g} L" for litres in vehicle["tanks_l"])
    yield gettext("Road load (N)"), "{:g} + {:g} v + {:g} v²".format(*vehicle["road_load"]).replace("+ -", "− ")
    yield gettext("Evaporative control"), vehicle["control"]
    yield gettext("Canister purge"), term(PURGES, purge)
    yield gettext("Reference fuel"), f"{fuel['name']} · {fuel['batch']}"
    yield gettext("Vapour pressure, density"), f"{fuel['vapour_pressure_kpa']:g} kPa · {fuel['density_kg_m3']:g} kg/m³"


def _equipment(data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if not (entered := next((event["values"] for event in data["events"] if event["name"] == "diurnal_begun"), None)):
        return
    volumes = entered["enclosure_m3"], data["vehicle"]["volume_m3"] or USUAL_VEHICLE_M3, data["result"]["net_m3"]
    yield gettext("Enclosure"), entered["enclosure_serial"]
    yield gettext("Net volume"), "{:g} − {:g} = {:g} m³".format(*volumes)
    yield gettext("FID analyser"), f"{entered['fid_model']} {entered['fid_serial']}"
    yield gettext("Span gas"), entered["span_serial"]
    yield from ((title_of(RULES_NAME, name), number) for name, number in entered["checks"].items())


def _arithmetic(phase: str, result: Mapping[str, Any]) -> dict[str, Any]:
    found, mass_g = result["phases"][phase], result[f"{phase}_g"]
    final, initial = ("{hc_ppmc:g} × {pressure_kpa:g} ÷ {air_k:g}".format(**found[end]) for end in ("final", "initial"))
    sum_text = f"{found['k']:g} × {result['net_m3']:g} × 10⁻⁴ × ({final} − {initial}) = {mass_g:.3f} g"
    return {**found, "name": term(PLACES, phase), "mass_g": mass_g, "sum": sum_text}


def _excursions(found: Sequence[Mapping[str, Any]]) -> str:
    def text(each: Mapping[str, Any]) -> str:
        beyond = "—" if each["beyond_kmh"] is None else f"{each['beyond_kmh']:+.1f} km/h"
        return f"{each['first_s']}–{each['last_s']} s ({beyond})"

    return "; ".join(map(text, found[:MOST_EXCURSIONS_LISTED])) + "; …" * (len(found) > MOST_EXCURSIONS_LISTED)


def _diary(data: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    """When, what, and who."""
    for event in data["events"]:
        name, who = event["name"], event.get("by", {}).get("name", "")
        phase, _bar, happening = name.rpartition("_")
        if "before_sealing_s" in event.get("values", ()):
            yield event["at"], gettext("Engine off, as entered after sealing"), who
        elif name in _EVENTS:
            yield event["at"], term(_EVENTS, name), who
        elif happening in _MOMENTS:
            yield event["at"], term(_MOMENTS, happening) % {"phase": term(PLACES, phase)}, who
    for note in data["notes"]:
        text = term(HEATER_TROUBLES, note["cause"]) if note["what"] == "heater_off" else term(_NOTES, note["what"])
        yield note["at"], text, note.get("by", {}).get("name", "")
    if stop := data["setup"].get("interruption"):
        yield stop["at"], gettext("The test was ended."), stop.get("by", {}).get("name", "")


def _each_minute(data: Mapping[str, Any], phase: str) -> list[dict[str, Any]]:
    """The first row of each minute, and the last of all. The record has the rest."""
    rows = [dict(zip(data["columns"], cells, strict=True)) for cells in data["rows"] if cells[1] == phase]
    times_s = [datetime.fromisoformat(row["time"]).timestamp() for row in rows]
    firsts = {(at_s - times_s[0]) // 60: index for index, at_s in reversed(list(enumerate(times_s)))}
    return [
        rows[index]
        | {
            "clock": moment(rows[index]["time"])[11:],
            "tanks_k": [rows[index][name] for name in TANK_COLUMNS if name in rows[index]],
        }
        for index in sorted({*firsts.values(), *range(len(rows))[-1:]})
    ]
