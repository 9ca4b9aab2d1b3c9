"""The data items of annex AC, under the annex's own numbers."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from lanes.methods.arithmetic import round_half_even
from lanes.methods.asm.rules import DB44_592_2009
from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from reports import terms
from reports.explain import explain
from reports.terms import term

STANDARD_GRAVITY = 9.80665
FUEL_COLUMN = -4
_MODES = tuple(mode.name for mode in DB44_592_2009.modes)

Cells = list[Any]


def run_headings() -> list[str]:
    general = [
        (1, _("Record number")),
        (2, _("Station code")),
        (2, _("Inspector's badge number")),
        (3, _("Lane number")),
        (4, _("Dynamometer number")),
        (5, _("Test date")),
        (6, _("Exhaust test started")),
        (6, _("Result recorded")),
        (7, _("VIN")),
        (8, _("Plate")),
        (9, _("Report number")),
        (10, _("Owner")),
        (10, _("Owner's contact")),
        (11, _("Registration date")),
        (11, _("Vehicle maker")),
        (11, _("Vehicle model")),
        (11, _("Vehicle category")),
        (12, _("Cylinders")),
        (12, _("Displacement (L)")),
        (13, _("Gearbox")),
        (14, _("Odometer (km)")),
        (15, _("Kind of test")),
        (16, _("Relative humidity (%)")),
        (17, _("Temperature (°C)")),
        (18, _("Pressure (kPa)")),
    ]
    of_a_mode = [
        (19, "HC (ppm)"),
        (20, "CO (%)"),
        (21, "NO (ppm)"),
        (22, _("Load (kW)")),
        (23, _("Engine speed (r/min)")),
        (25, _("Mode time (s)")),
    ]
    numbered = general + [(item, f"{mode} {name}") for mode in _MODES for item, name in of_a_mode]
    numbered.append((24, _("Test time (s)")))
    return [f"({item}) {name}" for item, name in numbered] + [_("Fuel"), _("Verdict"), _("Reasons"), _("Simulated")]


def second_headings() -> list[str]:
    return [
        _("Second"),
        "(26) " + _("Speed (km/h)"),
        "(27) " + _("Engine speed (r/min)"),
        "(28) " + _("Load (kg)"),
        "(29) HC (ppm)",
        "(30) CO (%)",
        "(31) " + _("NO, corrected for humidity (ppm)"),
        "(32) CO2 (%)",
        "(33) O2 (%)",
    ]


def runs(content: Mapping[str, Any]) -> Iterator[tuple[Cells, list[Cells]]]:
    """For each fuel of a sealed record: its items (1) to (25), and items (26) to (33) for each second."""
    data = content["data"]
    for run, result in zip(data["runs"], runs_of(data["result"]), strict=True):
        yield _run_cells(content, run, result), _seconds(run, result)


def _run_cells(content: Mapping[str, Any], run: Mapping[str, Any], result: Result) -> Cells:
    data = content["data"]
    station, vehicle, ambient = data["station"], data["vehicle"], run["setup"].get("ambient", {})
    return [
        *(data["number"], station["code"], data["inspector"]["badge"], station["lane_code"]),
        *(station["dynamometer_serial"], data["opened_at"][:10], run["started_at"], content["sealed_at"]),
        *(vehicle["vin"], vehicle["plate"], data["number"], vehicle["owner_name"], vehicle["owner_contact"]),
        *(vehicle[name] for name in ("registered", "maker", "model", "category", "cylinders", "displacement_l")),
        *(
            term(terms.GEARBOXES, vehicle["gearbox"]),
            vehicle["odometer_km"],
            term(terms.TEST_KINDS, vehicle["test_kind"]),
        ),
        *(ambient.get(name) for name in ("humidity_pct", "temperature_c", "pressure_kpa")),
        *(cell for mode in _MODES for cell in _mode_cells(result, mode)),
        len(run["rows"]) or None,
        term(terms.FUELS, result["fuel"]),
        term(terms.VERDICTS, data["result"]["verdict"]),
        " ".join(reason.text for reason in explain(result, brief=True)),
        term(terms.YES_NO, "yes" if data["simulated"] else "no"),
    ]


def _mode_cells(result: Result, name: str) -> Cells:
    timer_s, mode = result["driven"].get(name, {}).get("timer_s"), result["modes"].get(name)
    if not mode:
        return [None] * 5 + [timer_s]
    gases = [mode["result"][gas] for gas in ("hc_ppm", "co_pct", "no_ppm")]
    return [*gases, mode["window"]["load_kw"], mode["window"]["rpm"], timer_s]


def _seconds(run: Mapping[str, Any], result: Result) -> list[Cells]:
    seconds = []
    for cells in run["rows"]:
        row = dict(zip(run["columns"], cells, strict=True))
        load_kg = None if row["force_n"] is None else round_half_even(row["force_n"] / STANDARD_GRAVITY, 1)
        no_ppm = None if row["no_ppm"] is None else int(round_half_even(row["no_ppm"] * result["humidity_factor"]))
        motion = (row["t_s"], row["speed_kmh"], row["rpm"], load_kg)
        seconds.append([*motion, row["hc_ppm"], row["co_pct"], no_ppm, row["co2_pct"], row["o2_pct"]])
    return seconds
