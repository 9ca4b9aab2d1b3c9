"""The data items that each standard wants kept, under its annex's own numbers."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from lanes.methods.arithmetic import round_half_even
from lanes.methods.corrections import floored_dilution_factor
from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from reports import terms
from reports.explain import explain
from reports.particulars import fact_text
from reports.results import judged_modes
from reports.terms import term

STANDARD_GRAVITY = 9.80665
ANNEX_NAMES = {"asm": "AC", "motorcycle": "AA", "idle": "idle"}


@dataclass(frozen=True)
class Run:
    """One fuel of a sealed record."""

    content: Mapping[str, Any]
    stored: Mapping[str, Any]
    result: Result

    @property
    def data(self) -> Any:
        return self.content["data"]

    def seconds(self) -> Iterator[dict[str, Any]]:
        for cells in self.stored["rows"]:
            yield dict(zip(self.stored["columns"], cells, strict=True)) | {"result": self.result}

    def of_mode(self, index: int, part: str, name: str) -> Any:
        mode = self.result["modes"].get(judged_modes(self.result)[index], {})
        return (mode.get(part) or {}).get(name)


RunColumn = tuple[str, Callable[[Run], Any]]
SecondColumn = tuple[str, Callable[[Mapping[str, Any]], Any]]


def runs_in(content: Mapping[str, Any]) -> Iterator[Run]:
    for stored, result in zip(content["data"]["runs"], runs_of(content["data"]["result"]), strict=True):
        yield Run(content, stored, result)


def run_columns(method: str) -> list[RunColumn]:
    items = {"asm": _annex_ac, "motorcycle": _annex_aa, "idle": _idle_items}[method]()
    return [
        *items,
        (_("Rule set"), lambda run: run.result["rules"]),
        (_("First test"), lambda run: (run.data["first_test"] or {}).get("number")),
        (_("Fuel"), fuel_of),
        (_("Verdict"), lambda run: term(terms.VERDICTS, run.data["result"]["verdict"])),
        (_("Reasons"), lambda run: " ".join(reason.text for reason in explain(run.result, brief=True))),
        (_("Simulated"), lambda run: fact_text(run.data, "simulated")),
    ]


def fuel_of(run: Run) -> str:
    return term(terms.FUELS, run.result["fuel"])


def second_columns(method: str) -> list[SecondColumn]:
    def column(item: str, heading: str, name: str) -> SecondColumn:
        return f"{item} {heading}".strip(), lambda row: row[name]

    second = column("", _("Second"), "t_s")
    obd = [column("", _("OBD speed (km/h)"), "obd_speed_kmh"), column("", _("OBD engine speed (r/min)"), "obd_rpm")]
    if method == "idle":
        gases = {"hc_ppm": "HC (ppm)", "co_pct": "CO (%)", "co2_pct": "CO2 (%)", "o2_pct": "O2 (%)"}
        headings = {"rpm": _("Engine speed (r/min)"), **gases, "oil_c": _("Oil temperature (°C)")}
        return [second, *(column("", heading, name) for name, heading in headings.items()), *obd]
    is_car = method == "asm"
    items = [f"({item})" for item in range(26, 34)] if is_car else [f"AA4({item})" for item in range(3, 11)]
    load = (f"{items[2]} " + _("Load (kg)"), _load_kg) if is_car else column(items[2], _("Load (kW)"), "load_kw")
    return [
        second,
        column(items[0], _("Speed (km/h)"), "speed_kmh"),
        column(items[1], _("Engine speed (r/min)"), "rpm"),
        load,
        column(items[3], "HC (ppm)", "hc_ppm"),
        column(items[4], "CO (%)", "co_pct"),
        (f"{items[5]} " + _("NO, corrected for humidity (ppm)"), _humid_no_ppm),
        column(items[6], "CO2 (%)", "co2_pct"),
        column(items[7], "O2 (%)", "o2_pct"),
        *(obd if is_car else [("AA4(11) DCF", _dilution), (_("Attempt"), _attempt_number)]),
    ]


def _load_kg(row: Mapping[str, Any]) -> float | None:
    return None if row["force_n"] is None else round_half_even(row["force_n"] / STANDARD_GRAVITY, 1)


def _humid_no_ppm(row: Mapping[str, Any]) -> int | None:
    return None if row["no_ppm"] is None else int(round_half_even(row["no_ppm"] * row["result"]["humidity_factor"]))


def _dilution(row: Mapping[str, Any]) -> float:
    return round_half_even(floored_dilution_factor(row["co_pct"], row["co2_pct"]), 3)


def _attempt_number(row: Mapping[str, Any]) -> int | None:
    attempts = enumerate(row["result"]["attempts"], start=1)
    return next((number for number, each in attempts if each["first_s"] <= row["t_s"] <= each["last_s"]), None)


def _facts(item: str, *names: str) -> list[RunColumn]:
    def fact(name: str, run: Run) -> Any:
        return fact_text(run.data["vehicle"], name)

    return [(f"{item} {term(terms.FACTS, name)}".strip(), partial(fact, name)) for name in names]


def _weather(*items: str) -> list[RunColumn]:
    def reading(name: str, run: Run) -> Any:
        return run.stored["setup"].get("ambient", {}).get(name)

    names = ("humidity_pct", "temperature_c", "pressure_kpa")
    headings = (_("Relative humidity (%)"), _("Temperature (°C)"), _("Pressure (kPa)"))
    return [
        (f"{item} {heading}".strip(), partial(reading, name))
        for item, heading, name in zip(items, headings, names, strict=True)
    ]


def _who_and_when(number: str, who: str, lane: str, rollers: str | None, day: str, times: str) -> list[RunColumn]:
    columns: list[tuple[str | None, str, Callable[[Run], Any]]] = [
        (number, _("Record number"), lambda run: run.data["number"]),
        (who, _("Station code"), lambda run: run.data["station"]["code"]),
        (who, _("Inspector's badge number"), lambda run: run.data["inspector"]["badge"]),
        (lane, _("Lane number"), lambda run: run.data["station"]["lane_code"]),
        (rollers, _("Dynamometer number"), lambda run: run.data["station"]["dynamometer_serial"]),
        (day, _("Test date"), lambda run: run.data["opened_at"][:10]),
        (times, _("Exhaust test started"), lambda run: run.stored["started_at"]),
        (times, _("Result recorded"), lambda run: run.content["sealed_at"]),
    ]
    return [(f"{item} {heading}".strip(), value) for item, heading, value in columns if item is not None]


def _of_mode(heading: str, index: int, part: str, name: str) -> RunColumn:
    return heading, lambda run: run.of_mode(index, part, name)


def _test_time(item: str) -> RunColumn:
    return (f"{item} " + _("Test time (s)")).strip(), lambda run: len(run.stored["rows"]) or None


def _annex_ac() -> list[RunColumn]:
    def of_mode(index: int, mode: str) -> list[RunColumn]:
        return [
            _of_mode(f"(19) {mode} HC (ppm)", index, "result", "hc_ppm"),
            _of_mode(f"(20) {mode} CO (%)", index, "result", "co_pct"),
            _of_mode(f"(21) {mode} NO (ppm)", index, "result", "no_ppm"),
            _of_mode(f"(22) {mode} " + _("Load (kW)"), index, "window", "load_kw"),
            _of_mode(f"(23) {mode} " + _("Engine speed (r/min)"), index, "window", "rpm"),
            (f"(25) {mode} " + _("Mode time (s)"), lambda run: run.result["driven"].get(mode, {}).get("timer_s")),
        ]

    return [
        *_who_and_when("(1)", "(2)", "(3)", "(4)", "(5)", "(6)"),
        *_facts("(7)", "vin"),
        *_facts("(8)", "plate"),
        ("(9) " + _("Report number"), lambda run: run.data["number"]),
        *_facts("(10)", "owner_name", "owner_contact"),
        *_facts("(11)", "registered", "maker", "model", "category"),
        *_facts("(12)", "cylinders", "displacement_l"),
        *_facts("(13)", "gearbox"),
        *_facts("(14)", "odometer_km"),
        *_facts("(15)", "test_kind"),
        *_weather("(16)", "(17)", "(18)"),
        *of_mode(0, "ASM5025"),
        *of_mode(1, "ASM2540"),
        _test_time("(24)"),
    ]


def _annex_aa() -> list[RunColumn]:
    def of_mode(index: int, mode: str) -> list[RunColumn]:
        return [
            _of_mode(f"AA3(1) {mode} HC (ppm)", index, "result", "hc_ppm"),
            _of_mode(f"AA3(2) {mode} CO (%)", index, "result", "co_pct"),
            _of_mode(f"AA3(3) {mode} NO (ppm)", index, "result", "no_ppm"),
            (f"AA3(4) {mode} " + _("Load (kW)"), lambda run: list(run.result["plan"].values())[index]["load_kw"]),
            _of_mode(f"AA3(5) {mode} DCF", index, "window", "dilution_factor"),
            _of_mode(f"AA3(6) {mode} " + _("Engine speed (r/min)"), index, "window", "rpm"),
        ]

    return [
        *_who_and_when("AA1(16)", "AA1(2)", "AA1(3)", "AA1(3)", "AA1(4)", "AA1(4)"),
        *_facts("AA1(1)", "vin", "engine_number"),
        *_facts("AA1(5)", "owner_name", "owner_address", "owner_contact"),
        *_facts("AA1(6)", "plate", "registered"),
        *_facts("AA1(7)", "odometer_km"),
        *_facts("AA1(8)", "kind", "model_year", "maker", "model"),
        *_facts("AA1(9)", "cylinders", "strokes", "displacement_ml"),
        *_facts("AA1(10)", "gearbox"),
        *_facts("AA1(11)", "kerb_mass_kg", "gross_mass_kg"),
        *_facts("AA1(12)", "fuel", "fuel_supply"),
        *_facts("AA1(13)", "rated_kw", "rated_rpm"),
        *_facts("AA1(14)", "exhausts", "exhaust_type"),
        *_facts("AA1(15)", "emission_standard"),
        *_facts("AA1(17)", "catalyst", "secondary_air", "canister"),
        *_weather("AA2(1)", "AA2(2)", "AA2(3)"),
        *of_mode(0, "BM25/BP20"),
        *of_mode(1, "BM40/BP30"),
        ("AA3(7) kH", lambda run: run.result["humidity_factor"]),
        _test_time("AA4(1)"),
        ("AA4(2) " + _("Attempts: start, settling, measuring, end (s)"), _stages),
    ]


def _stages(run: Run) -> str:
    def seconds(attempt: Mapping[str, Any]) -> str:
        moments = (attempt[name] for name in ("first_s", "settling_from_s", "measuring_from_s", "last_s"))
        return ", ".join("—" if moment is None else str(moment) for moment in moments)

    return "; ".join(
        f"{attempt['mode']} {seconds(attempt)} {term(terms.OUTCOMES, attempt['outcome'] or 'interrupted')}"
        for attempt in run.result["attempts"]
    )


def _idle_items() -> list[RunColumn]:
    def of_mode(index: int, name: str) -> list[RunColumn]:
        mode = term(terms.MODES, name)
        return [
            _of_mode(f"{mode} HC (ppm)", index, "result", "hc_ppm"),
            _of_mode(f"{mode} CO (%)", index, "result", "co_pct"),
            _of_mode(f"{mode} λ", index, "result", "lambda"),
            _of_mode(f"{mode} " + _("Engine speed (r/min)"), index, "window", "rpm"),
        ]

    return [
        *_who_and_when("", "", "", None, "", ""),
        *_facts("", "vin", "plate", "owner_name", "owner_contact", "registered", "built", "maker", "model"),
        *_facts("", "category", "gross_mass_kg", "drive", "rated_rpm", "odometer_km", "test_kind", "idle_reason"),
        *_weather("", "", ""),
        *of_mode(0, "high_idle"),
        *of_mode(1, "idle"),
        _test_time(""),
    ]
