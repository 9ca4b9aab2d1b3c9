"""A trace as named columns, each in its one unit."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from lanes.evidence.errors import BadValueError, EvidenceError
from lanes.evidence.sheet import broken_row, no_header, sheets_of, too_many_cells
from lanes.evidence.values import is_blank, parse_flag, parse_number, shown, tidy
from lanes.words import gettext as _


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
        return self.table.sheet.error(self.number, column, cause)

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
    """Of a workbook, the sheet that names the most columns."""

    def __init__(self, path: Path, columns: Mapping[str, Column], required: Collection[str]) -> None:
        self.path, self.columns = path, columns
        self._names = {_key(text): name for name, column in columns.items() for text in column.spellings(name)}
        self._required = required
        headed = [(sheet, sheet.find_header(self._count_known)) for sheet in sheets_of(path)]
        if not any(header.known for _sheet, header in headed):
            raise no_header(path, required)
        self.sheet, self._header = max(headed, key=lambda each: each[1].known)
        self._positions = self._locate_columns()
        self.decimal_mark = self.sheet.decimal_mark(self._header, self._positions.values())

    def __iter__(self) -> Iterator[Line]:
        """Rows are checked only as they are taken, so junk after the last needed row does no harm."""
        header, is_first = self._header.cells, True
        for number, as_they_stand in self.sheet.rows(self._header):
            if as_they_stand is None:
                raise self.sheet.error(number, "—", broken_row())
            cells = [tidy(cell) for cell in as_they_stand]
            if cells == header or not any(cells) or cells[0].startswith("#"):
                continue
            line = Line(self, number, {name: cells[at] for name, at in self._positions.items() if at < len(cells)})
            holds_units, is_first = is_first and self._holds_units(line), False
            if holds_units:
                continue
            if any(cells[len(header) :]):
                raise line.error(str(len(header) + 1), too_many_cells())
            if cut_off := [name for name in self._required if name not in line.cells]:
                raise line.error(cut_off[0], _("the row ends before this column."))
            yield line

    def _holds_units(self, line: Line) -> bool:
        """Loggers write the units under the header. Units that are not ours make it a bad row like any other."""
        cells = [(self.columns[name].units, cell.strip("()[]").lower()) for name, cell in line.cells.items()]
        return any(cell in units for units, cell in cells) and all(
            cell in units or is_blank(cell) for units, cell in cells if units
        )

    def _count_known(self, cells: list[str]) -> int:
        return len({self._names.get(_key(cell)) for cell in cells} - {None})

    def _locate_columns(self) -> dict[str, int]:
        header = Line(self, self._header.number, {})
        positions: dict[str, int] = {}
        for position, cell in enumerate(self._header.cells):
            if name := self._names.get(_key(cell)):
                if name in positions:
                    raise header.error(shown(cell), _("the header names this column twice."))
                positions[name] = position
        if missing := [name for name in self._required if name not in positions]:
            raise header.error(", ".join(missing), _("missing from the header."))
        return positions
