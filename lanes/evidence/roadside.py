"""A roadside folder: the site in setup.json, and one row for each vehicle in trace.csv."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, tzinfo
from pathlib import Path
from typing import Any

from lanes.evidence.document import Section
from lanes.evidence.errors import EvidenceError
from lanes.evidence.sheet import no_header
from lanes.evidence.traffic.answers import Answers, of_the_site
from lanes.evidence.traffic.fields import PASSES
from lanes.evidence.traffic.layout import Layout
from lanes.evidence.traffic.reader import BadRow, TrafficFile
from lanes.methods.machine import Result
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.rules import DB11_318_2022
from lanes.methods.roadside.vehicles import Judged, judge_traffic
from lanes.words import gettext as _

COLUMNS = Pass._fields[:-1]  # of a pass as a record holds it. Its serial number follows from its place
_NEEDED = COLUMNS[: COLUMNS.index("inspected_on")]  # a folder has no logs to take the rest from
_OF_THE_SITE = {"slope_deg": (-15, 15), "hc_to_hexane": (0.01, 100), "calibration_lasts_min": (1, 24 * 60)}
_PLACES = {name: place for place, name in enumerate(COLUMNS)}
_CALIBRATED, _INSPECTED = _PLACES["calibrated_at"], _PLACES["inspected_on"]


def judge_roadside(document: Section, trace: Path) -> Result:
    document.choice("rules", [DB11_318_2022.name])
    site = document.section("site")
    figures = site_figures(site)
    answers = answers_in(document) | of_the_site(figures.get("slope_deg")) | {"kind": PASSES}
    file = TrafficFile(trace, site.time_zone(), answers)
    if file.needs_hexane_factor and "hc_to_hexane" not in figures:
        raise site.error("hc_to_hexane", _("this value is missing."))
    passes = [with_figures(one, figures) for one in _passes_in(file)]
    if "slope_deg" not in figures and not (passes and "slope_deg" in file.layouts[0].columns):
        raise site.error("slope_deg", _("this value is missing."))
    return judge_traffic(passes, DB11_318_2022) | ({"simulated": True} if document.flag("simulated") else {})


def site_figures(site: Section) -> dict[str, float]:
    return {name: site.number(name, *possible) for name, possible in _OF_THE_SITE.items() if name in site}


def answers_in(document: Section) -> dict[str, str]:
    answers = document.values.get("answers")
    return {key: str(answer) for key, answer in answers.items()} if isinstance(answers, dict) else {}


def with_figures(one: Pass, figures: Mapping[str, Any]) -> Pass:
    """A row's own figure goes before its site's."""
    cells = list(one)
    for name, value in figures.items():
        if cells[place := _PLACES[name]] is None:
            cells[place] = value
    return Pass._make(cells)


def read_passes(path: Path, zone: tzinfo, to_hexane: float = 1, answers: Answers | None = None) -> Iterator[Pass]:
    """With HC as hexane."""
    for one in _passes_in(TrafficFile(path, zone, {**(answers or {}), "kind": PASSES})):
        yield one._replace(hc_ppm=with_figures(one, {"hc_to_hexane": to_hexane}).amount("hc_ppm"), hc_to_hexane=None)


def _passes_in(file: TrafficFile) -> Iterator[Pass]:
    for layout in file.layouts:
        if error := _what_is_open(layout):
            raise error
    for row in file:
        if isinstance(row, BadRow):
            raise row.as_error()
        assert isinstance(row.entry, Pass)
        yield row.entry


def _what_is_open(layout: Layout) -> EvidenceError | None:
    """A doubtful date or number is refused at its own row."""
    sheet, header = layout.sheet, layout.header
    if not header.known:
        return no_header(sheet.name, _NEEDED)
    if missing := [name for name in _NEEDED if (layout.time_field if name == "time" else name) not in layout.columns]:
        return sheet.error(header.number, ", ".join(missing), _("missing from the header."))
    for question in layout.questions:
        if question.key.startswith(("column:", "unit:")):
            hint = _('Put it right in the header, or in setup.json: "answers": {"%(key)s": "%(choices)s"}')
            hint %= {"key": question.key, "choices": " | ".join(question.choices)}
            return sheet.error(header.number, question.key.partition(":")[2], f"{question.text} {hint}")
    return None


def cells_of(one: Pass) -> list[Any]:
    """For JSON. Empty cells at the end are left off."""
    cells: list[Any] = list(one[:-1])
    cells[0] = one.time.isoformat()
    cells[_CALIBRATED] = one.calibrated_at and one.calibrated_at.isoformat()
    cells[_INSPECTED] = one.inspected_on and one.inspected_on.isoformat()
    while cells[-1] is None:
        cells.pop()
    return cells


def pass_from(cells: Sequence[Any], serial: int | None = None) -> Pass:
    values: list[Any] = [*cells, *[None] * (len(COLUMNS) - len(cells)), serial]
    values[0] = datetime.fromisoformat(values[0])
    values[_CALIBRATED] = values[_CALIBRATED] and datetime.fromisoformat(values[_CALIBRATED])
    values[_INSPECTED] = values[_INSPECTED] and date.fromisoformat(values[_INSPECTED])
    return Pass._make(values)


def judge_stored_traffic(evidence: Mapping[str, Any]) -> Result:
    """As a record holds it: its `setup`, and its `rows` with all that was known of each pass."""
    result = judge_traffic([pass_from(cells) for cells in evidence["rows"]], DB11_318_2022)
    return result | ({"simulated": True} if evidence["setup"]["simulated"] else {})


def judged_rows(data: Mapping[str, Any]) -> list[Judged]:
    """The passes that a record's `evidence` is about, each with its part of the `result`."""
    evidence, results = data["evidence"], data["result"]["passes"]
    rows = zip(evidence["particulars"], evidence["rows"], results, strict=False)
    return [(pass_from(cells, particulars["serial"]), result) for particulars, cells, result in rows]
