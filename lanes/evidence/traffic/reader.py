"""A roadside file, row by row. A bad row is named and passed over."""

import re
from collections.abc import Iterator, Sequence
from datetime import tzinfo
from operator import getitem
from pathlib import Path
from typing import Any, NamedTuple

from lanes.evidence.errors import BadValueError, EvidenceError
from lanes.evidence.sheet import Header, Sheet, broken_row, no_header, sheets_of, too_many_cells
from lanes.evidence.traffic.answers import Answers, Question
from lanes.evidence.traffic.cells import cleaned, parser_for
from lanes.evidence.traffic.entries import BadCellError, Entry, entry_from
from lanes.evidence.traffic.fields import CALIBRATIONS, HEXANE, KINDS, NEEDED, OTHER_HC, PASSES, WEATHER
from lanes.evidence.traffic.headings import read_heading
from lanes.evidence.traffic.layout import Layout, find_header
from lanes.methods.roadside.logs import OF_THE_WEATHER
from lanes.methods.roadside.passes import MEDIA
from lanes.words import gettext as _

MAX_FILE_BYTES = 1 << 30  # nine months at a busy site

_TIME_OF_DAY = re.compile(r"([上下]午\s*)?\d{1,2}[:时]\d|\d{6}$")


class BadRow(NamedTuple):
    sheet: Sheet
    number: int
    column: str
    cause: str

    def as_error(self) -> EvidenceError:
        return self.sheet.error(self.number, self.column, self.cause)


class GoodRow(NamedTuple):
    sheet: Sheet
    number: int
    entry: Entry


def _kind_of(header: Header) -> str:
    fields = {heading.field for heading in map(read_heading, header.cells) if heading}
    if fields & {*NEEDED[PASSES]}:
        return PASSES
    if fields & {*OF_THE_WEATHER}:
        return WEATHER
    return CALIBRATIONS if fields & {"calibrated_at", "outcome", "began_at"} and len(header.cells) < 8 else PASSES


class TrafficFile:
    """Every sheet of a workbook that holds rows of its kind is read: a month does not fit on one sheet of an xls."""

    def __init__(
        self, path: Path, zone: tzinfo, answers: Answers, name: str = "", *, kept_in: Path | None = None
    ) -> None:
        sheets = sheets_of(path, MAX_FILE_BYTES, name, kept_in)
        headed = [
            (sheet, header)
            for sheet in sheets
            if len((header := find_header(sheet, answers)).cells) > 1 or header.known
        ]
        if not headed:
            raise no_header(name or path, ("time", *NEEDED[PASSES]))
        of_its_kind = [header for _sheet, header in headed if header.known and _kind_of(header) == answers.get("kind")]
        best = max(of_its_kind or (header for _sheet, header in headed), key=lambda header: header.known)
        self.kind = answers["kind"] if answers.get("kind") in KINDS else _kind_of(best)
        self.layouts = [
            Layout(sheet, header, self.kind, zone, answers)
            for sheet, header in headed
            if header is best or (2 * header.known > best.known and _kind_of(header) == _kind_of(best))
        ]
        self.sheets_left_out = [sheet.title for sheet in sheets if all(sheet is not e.sheet for e in self.layouts)]
        self._bytes = sum(layout.sheet.path.stat().st_size for layout in self.layouts)

    @property
    def questions(self) -> list[Question]:
        return list({each.key: each for layout in self.layouts for each in layout.questions}.values())

    @property
    def is_understood(self) -> bool:
        return not any(question.is_needed for question in self.questions)

    @property
    def needs_hexane_factor(self) -> bool:
        """Its heading says that HC is propane or butadiene."""
        columns = (layout.columns for layout in self.layouts if "hc_to_hexane" not in layout.columns)
        return any(each["hc_ppm"].unit == OTHER_HC for each in columns if "hc_ppm" in each)

    @property
    def share_read(self) -> float:
        return min(sum(layout.sheet.bytes_read for layout in self.layouts) / max(self._bytes, 1), 1)

    def __iter__(self) -> Iterator[GoodRow | BadRow]:
        for layout in self.layouts:
            layout.sheet.bytes_read = 0
        for layout in self.layouts:
            yield from _Rows(layout)


class _Rows:
    def __init__(self, layout: Layout) -> None:
        self._layout, columns = layout, dict(layout.columns)
        self._date = columns.pop("date", None) if layout.time_field != "date" else None
        self._columns = {"time": columns.pop(layout.time_field)} | {n: c for n, c in columns.items() if n != "time"}
        self._positions = [column.position for column in self._columns.values()]
        self._clocks = [
            at for at, name in enumerate(self._columns) if name in ("time", "began_at", "until", "calibrated_at")
        ]
        self._parsers = [parser_for(name, column.unit, layout.habits) for name, column in self._columns.items()]
        self._constants = {"hc_to_hexane": 1} if "hc_ppm" in columns and columns["hc_ppm"].unit == HEXANE else {}
        # A device that gives the time of its calibration, and for some pass gives none, was not calibrated then.
        self._says_when_calibrated = "calibrated_at" in columns and any(layout.texts("calibrated_at", whole_file=True))
        self._width = len(layout.header.cells)
        self._least_width = 1 + max(c.position for name, c in self._columns.items() if name not in _MAY_BE_CUT_OFF)

    def __iter__(self) -> Iterator[GoodRow | BadRow]:
        sheet = self._layout.sheet
        other_header = 0  # the row of one under which the columns are not as above
        for number, cells in sheet.rows(self._layout.header):
            if cells is None:
                yield BadRow(sheet, number, "—", broken_row())
                continue
            try:
                if other_header:
                    message = _("the header in row %(row)d has other columns. Save these rows as a file of their own.")
                    raise BadCellError("—", message % {"row": other_header})
                yield GoodRow(sheet, number, self._entry(cells))
            except BadCellError as error:
                if self._is_a_header(cells):
                    other_header = 0 if self._is_our_header(cells) else number
                elif not self._is_furniture(cells):
                    column = self._columns.get(error.field)
                    yield BadRow(sheet, number, column.heading if column else error.field, str(error))

    def _entry(self, cells: list[str]) -> Entry:
        if len(cells) != self._width:
            cells = self._fitted(cells)
        texts = [cells[at] for at in self._positions]
        if self._date:
            for at in (at for at in self._clocks if _TIME_OF_DAY.match(cleaned(texts[at]))):
                texts[at] = f"{cleaned(cells[self._date.position]).removesuffix(' 00:00:00')} {cleaned(texts[at])}"
        try:
            values = dict(zip(self._columns, map(getitem, self._parsers, texts), strict=True), **self._constants)
        except BadValueError:
            raise self._first_bad_cell(texts) from None
        if self._says_when_calibrated and not values["calibrated_at"]:
            values["uncalibrated"] = True
        return entry_from(self._layout.kind, values)

    def _fitted(self, cells: list[str]) -> list[str]:
        if any(map(cleaned, cells[self._width :])):
            raise BadCellError(str(self._width + 1), too_many_cells())
        if len(cells) < self._least_width:
            name = next(name for name, column in self._columns.items() if column.position >= len(cells))
            raise BadCellError(name, _("the row ends before this column."))
        return cells + [""] * (self._width - len(cells))

    def _first_bad_cell(self, texts: Sequence[str]) -> BadCellError:
        parsers: Sequence[dict[str, Any]] = self._parsers
        for name, parser, text in zip(self._columns, parsers, texts, strict=True):
            try:
                parser[text]
            except BadValueError as error:
                return BadCellError(name, error)
        raise AssertionError

    def _is_furniture(self, cells: Sequence[str]) -> bool:
        """An empty row, a comment, or a footer that counts the rows."""
        texts = [text for cell in cells if (text := cleaned(cell))]
        return (
            not texts or (texts[0].startswith("#") and 2 * len(texts) <= self._width) or bool(_FOOTER.match(texts[0]))
        )

    def _is_a_header(self, cells: Sequence[str]) -> bool:
        texts = [text for cell in cells if (text := cleaned(cell))]
        headings = sum(bool(read_heading(text)) or text in self._layout.header.cells for text in texts)
        return 2 * headings > max(len(texts), 2)

    def _is_our_header(self, cells: Sequence[str]) -> bool:
        """As when two files are joined."""
        found = dict(enumerate(map(cleaned, cells)))
        return all(
            found.get(column.position) == column.heading
            or read_heading(found.get(column.position, "")) in ((name, ""), (name, column.unit))
            for name, column in self._layout.columns.items()
        )


_MAY_BE_CUT_OFF = ("inspected_on", "reference", *MEDIA, "until")
_FOOTER = re.compile(r"(total|合计|总计|共\s*\d+\s*条|导出时间|制表|exported|generated)", re.IGNORECASE)
