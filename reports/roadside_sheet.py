"""Passes as a spreadsheet (DB11/318 E.1.1 to E.4). The reader knows its headings, so it can be imported again."""

import csv
import io
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from itertools import count, islice
from typing import IO, Any, NamedTuple

import xlsxwriter
from django.utils.translation import gettext as _

from lanes.methods.machine import Result
from lanes.methods.roadside.passes import Pass
from reports import terms
from reports.spreadsheets import Sheet, inert
from reports.terms import term

ROWS_IN_A_SHEET = 1_000_000
_VERDICT_FILLS = {"within": "#C6EFCE", "over": "#FFC7CE"}  # E.4


class Line(NamedTuple):
    one: Pass
    result: Result
    number: str
    site: Mapping[str, Any]
    device: Mapping[str, Any]
    shift: Mapping[str, Any]
    digest: str


def _when(moment: date | None) -> str | None:
    return str(moment) if moment else None


def _columns() -> dict[str, Callable[[Line], Any]]:
    def words(table: Mapping[str, str]) -> Callable[[Any], str | None]:
        return {code: term(table, code) for code in table}.get

    colour, fuel, weather = words(terms.PLATE_COLOURS), words(terms.FUELS), words(terms.WEATHERS)
    verdict, why, yes = words(terms.PASS_VERDICTS), words(terms.WHY_INVALID), _("Yes")
    return {
        _("Serial number"): lambda line: line.number,
        _("Time"): lambda line: _when(line.one.time),
        _("Road lane"): lambda line: line.one.lane,
        _("Plate"): lambda line: line.one.plate,
        _("Plate colour"): lambda line: colour(line.one.plate_colour),
        _("Fuel"): lambda line: fuel(line.one.fuel),
        _("Verdict"): lambda line: verdict(line.result["verdict"]),
        _("Pollutants over"): lambda line: " ".join(terms.POLLUTANTS[gas] for gas in line.result.get("over", ())),
        _("Why invalid"): lambda line: why(line.result.get("reason")),
        "CO (%)": lambda line: line.one.co_pct,
        _("Hexane equivalent (ppm)"): lambda line: (hexane := line.one.amount("hc_ppm")) and round(hexane, 9),
        "NO (ppm)": lambda line: line.one.no_ppm,
        "CO2 (%)": lambda line: line.one.co2_pct,
        "HC (ppm)": lambda line: line.one.hc_ppm,
        _("HC to hexane"): lambda line: line.one.hc_to_hexane,
        _("Speed (km/h)"): lambda line: line.one.speed_kmh,
        _("Acceleration (m/s²)"): lambda line: line.one.accel_ms2,
        "VSP (kW/t)": lambda line: line.result["vsp_kw_t"],
        _("Wind speed (m/s)"): lambda line: line.one.wind_ms,
        _("Temperature (°C)"): lambda line: line.one.temperature_c,
        _("Relative humidity (%)"): lambda line: line.one.humidity_pct,
        _("Air pressure (kPa)"): lambda line: line.one.pressure_kpa,
        _("Weather"): lambda line: weather(line.one.weather),
        _("Slope (°)"): lambda line: line.one.slope_deg,
        _("Calibration time"): lambda line: _when(line.one.calibrated_at),
        _("Calibration lasts (min)"): lambda line: line.one.calibration_lasts_min,
        _("Last periodic inspection"): lambda line: _when(line.one.inspected_on),
        "TP1": lambda line: line.one.picture_1,
        "TP2": lambda line: line.one.picture_2,
        "TP3": lambda line: line.one.picture_3,
        _("Video"): lambda line: line.one.video,
        _("Site"): lambda line: line.site["name"],
        _("Longitude"): lambda line: line.site["longitude"],
        _("Latitude"): lambda line: line.site["latitude"],
        _("Operator"): lambda line: line.shift.get("operator", {}).get("name"),
        _("Shift began"): lambda line: _when(line.shift.get("began_at")),
        _("Shift ended"): lambda line: _when(line.shift.get("ended_at")),
        _("Manufacturer"): lambda line: line.device["maker"],
        _("System model"): lambda line: line.device["model"],
        _("System number"): lambda line: line.device["serial"] or line.device["code"],
        _("Simulated"): lambda line: yes if line.device["simulated"] else None,
        "SHA-256": lambda line: line.digest,
    }


def write_csv(file: IO[bytes], lines: Iterable[Line]) -> None:
    text, columns = io.TextIOWrapper(file, encoding="utf-8-sig", newline=""), _columns()
    (writer := csv.writer(text)).writerow(columns)
    writer.writerows([inert(value(line)) for value in columns.values()] for line in lines)
    text.detach()


def write_xlsx(file: IO[bytes], lines: Iterable[Line]) -> None:
    columns, rest = _columns(), iter(lines)
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        place = list(columns).index(_("Verdict"))
        formats = {verdict: {place: book.add_format({"bg_color": fill})} for verdict, fill in _VERDICT_FILLS.items()}
        for number in count(1):
            sheet, rows = Sheet(book, _("Passes") + f" {number}", list(columns)), 0
            for line in islice(rest, ROWS_IN_A_SHEET):
                sheet.add([value(line) for value in columns.values()], formats.get(line.result["verdict"]))
                rows += 1
            if rows < ROWS_IN_A_SHEET:
                return


WRITERS = {"csv": write_csv, "xlsx": write_xlsx}
