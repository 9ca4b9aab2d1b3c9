"""A delimited text file as named columns: any usual separator, a title above the header, blank rows."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from lanes.evidence.errors import BadValueError, EvidenceError
from lanes.evidence.text import read_text
from lanes.evidence.values import is_blank, parse_flag, parse_number, readings_of_number, shown, tidy
from lanes.words import gettext as _

_SEPARATORS = (",", ";", "\t", "|", " ")
_MAX_LINES_ABOVE_HEADER = 50
_LINES_FOR_DECIMAL_MARK = 500


def _key(name: str) -> str:
    """'Speed (km/h)' and 'speed_kmh' share a key."""
    return re.sub(r"[\W_]+", "", tidy(name).lower().replace("%", "pct"))


@dataclass(frozen=True)
class Column:
    units: tuple[str, ...] = ()  # the spellings of its one unit; a value in any other unit is refused
    titles: tuple[str, ...] = ()  # other names for it, which need the unit beside them
    names: tuple[str, ...] = ()  # other names that need none

    def spellings(self, name: str) -> list[str]:
        return [name, *self.names, *(f"{title} {unit}" for title in (name, *self.titles) for unit in self.units)]

    def without_unit(self, cell: str) -> str:
        unit = next((unit for unit in self.units if cell.lower().endswith(unit)), "")
        return cell[: len(cell) - len(unit)].rstrip()


@dataclass(frozen=True)
class Line:
    """One data row. Its values are parsed on request, and an error names the file, row and column."""

    table: "Table"
    number: int
    cells: Mapping[str, str]

    def error(self, column: str, cause: object) -> EvidenceError:
        place = {"file": self.table.path, "row": self.number, "column": column, "cause": cause}
        return EvidenceError(_("%(file)s, row %(row)d, column %(column)s: %(cause)s") % place)

    def measurement(self, column: str, low: float, high: float) -> float | None:
        text = self.cells.get(column, "")
        try:
            number = self.table.columns[column].without_unit(text) or text
            return None if is_blank(text) else parse_number(number, low, high, self.table.decimal_mark)
        except BadValueError as error:
            raise self.error(column, error) from None

    def flag(self, column: str) -> bool | None:
        text = self.cells.get(column, "")
        try:
            return None if is_blank(text) else parse_flag(text)
        except BadValueError as error:
            raise self.error(column, error) from None


class Table:
    def __init__(self, path: Path, columns: Mapping[str, Column], required: Collection[str]) -> None:
        self.path, self.columns = path, columns
        self._names = {_key(text): name for name, column in columns.items() for text in column.spellings(name)}
        self._required = required
        self._lines = read_text(path).split("\n")
        self._header_index, self._separator, self._header = self._find_header()
        self._positions = self._locate_columns()
        self.decimal_mark = self._find_decimal_mark()

    def __iter__(self) -> Iterator[Line]:
        """Rows are checked only as they are taken, so junk after the last needed row does no harm."""
        for number, cells in self._records():
            if cells == self._header or not any(cells) or cells[0].startswith("#"):
                continue
            line = Line(self, number, {name: cells[at] for name, at in self._positions.items() if at < len(cells)})
            if number == self._header_index + 2 and self._holds_units(line):
                continue
            if any(cells[len(self._header) :]):
                cause = _("the row has more cells than the header. Is a decimal comma unquoted?")
                raise line.error(str(len(self._header) + 1), cause)
            if cut_off := [name for name in self._required if name not in line.cells]:
                raise line.error(cut_off[0], _("the row ends before this column."))
            yield line

    def _holds_units(self, line: Line) -> bool:
        """Loggers write the units under the header. Units that are not ours make it a bad row like any other."""
        cells = [(self.columns[name].units, cell.strip("()[]").lower()) for name, cell in line.cells.items()]
        return any(cell in units for units, cell in cells) and all(
            cell in units or is_blank(cell) for units, cell in cells if units
        )

    def _records(self) -> Iterator[tuple[int, list[str]]]:
        first = self._header_index + 1
        body = (line.strip() if self._separator == " " else line for line in self._lines[first:])
        reader = csv.reader(io.StringIO("\n".join(body)), delimiter=self._separator, skipinitialspace=True)
        number = first + 1
        try:
            for cells in reader:
                yield number, [tidy(cell) for cell in cells]
                number = first + reader.line_num + 1
        except csv.Error as error:
            message = _("%(file)s, row %(row)d: a cell is too long, or its quote is never closed.")
            raise EvidenceError(message % {"file": self.path, "row": number}) from error

    def _find_header(self) -> tuple[int, str, list[str]]:
        candidates = [
            (index, separator, _split(line, separator))
            for index, line in enumerate(self._lines[:_MAX_LINES_ABOVE_HEADER])
            for separator in _SEPARATORS
        ]
        best = max(candidates, key=lambda candidate: self._count_known(candidate[2]))
        if not self._count_known(best[2]):
            message = _("%(file)s, row 1: no header was found. It must name the columns %(columns)s.")
            raise EvidenceError(message % {"file": self.path, "columns": ", ".join(self._required)})
        return best

    def _count_known(self, cells: list[str]) -> int:
        return len({self._names.get(_key(cell)) for cell in cells} - {None})

    def _locate_columns(self) -> dict[str, int]:
        header = Line(self, self._header_index + 1, {})
        positions: dict[str, int] = {}
        for position, cell in enumerate(self._header):
            if name := self._names.get(_key(cell)):
                if name in positions:
                    raise header.error(shown(cell), _("the header names this column twice."))
                positions[name] = position
        if missing := [name for name in self._required if name not in positions]:
            raise header.error(", ".join(missing), _("missing from the header."))
        return positions

    def _find_decimal_mark(self) -> str:
        """The mark that the unambiguous numbers use, or empty if they use both or neither."""
        marks = set()
        try:
            for _number, cells in islice(self._records(), _LINES_FOR_DECIMAL_MARK):
                for position in self._positions.values():
                    cell = cells[position] if position < len(cells) else ""
                    if (found := re.search(r"([.,])\d+$", cell)) and len(readings_of_number(cell)) == 1:
                        marks.add(found[1])
        except EvidenceError:
            pass  # reported if that row is ever needed
        return marks.pop() if len(marks) == 1 else ""


def _split(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == " " else line
    return [tidy(cell) for cell in next(csv.reader([line[:20_000]], delimiter=separator, skipinitialspace=True), [])]
