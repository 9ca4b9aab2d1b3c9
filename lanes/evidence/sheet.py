"""A text file, or one sheet of a workbook, as rows of cells. It is read as it is needed, however large it is."""

import csv
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from lanes.evidence.errors import EvidenceError
from lanes.evidence.text import MAX_FILE_BYTES, PADDING, encoding_of, is_workbook, start_of
from lanes.evidence.values import readings_of_number, tidy
from lanes.evidence.workbook import sheets_as_text
from lanes.words import gettext as _

_SEPARATORS = (",", ";", "\t", "|", " ")
_MAX_LINES_ABOVE_HEADER = 50
_MAX_LINES_IN_A_CELL = 20
_MAX_LINE_LETTERS = 20_000
_LINES_FOR_DECIMAL_MARK = 500

Row = tuple[int, list[str] | None]  # its number, and its cells unless they could not be told apart


class Header(NamedTuple):
    number: int
    separator: str
    cells: list[str]
    known: int


class _Scratch:
    """A folder that lasts as long as a sheet in it is held."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="emlane-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


@dataclass
class Sheet:
    path: Path
    name: str  # for messages
    encoding: str
    title: str = ""  # in its workbook
    is_growing: bool = False  # a device is still writing it, so its last line may be half a line
    scratch: _Scratch | None = None
    bytes_read: int = field(default=0, init=False)

    def error(self, number: int, column: str, cause: object) -> EvidenceError:
        place = {"file": self.name, "row": number, "column": column, "cause": cause}
        return EvidenceError(_("%(file)s, row %(row)d, column %(column)s: %(cause)s") % place)

    def find_header(self, count_known: Callable[[list[str]], int]) -> Header:
        """The row that names the most columns, or with none the first of the widest."""
        lines = list(islice(self._lines(), _MAX_LINES_ABOVE_HEADER))
        separators = (",",) if self.title else _SEPARATORS
        candidates = [
            Header(number, separator, tidied, count_known(tidied))
            for separator in separators
            for number, cells in _rows(iter(lines), separator, _MAX_LINE_LETTERS)
            if cells and (tidied := [tidy(cell) for cell in cells])
        ]
        none = Header(1, ",", [], 0)
        return max(candidates, key=lambda each: each.known * 10_000 or sum(map(bool, each.cells)), default=none)

    def rows(self, header: Header) -> Iterator[Row]:
        """Those under the header, with their cells as they stand."""
        return (row for row in _rows(self._lines(), header.separator, len(header.cells)) if row[0] > header.number)

    def decimal_mark(self, header: Header, positions: Collection[int]) -> str:
        """The mark that the unambiguous numbers use, or empty if they use both or neither."""
        rows = (cells for _number, cells in islice(self.rows(header), _LINES_FOR_DECIMAL_MARK) if cells)
        texts = {tidy(cells[at]) for cells in rows for at in positions if at < len(cells)}
        marks = {found[1] for t in texts if (found := re.search(r"([.,])\d+$", t)) and len(readings_of_number(t)) == 1}
        return marks.pop() if len(marks) == 1 else ""

    def _lines(self) -> Iterator[tuple[int, str | None]]:
        """A line that is too long is None."""
        with self.path.open(encoding=self.encoding, errors="replace") as file:
            read = partial(file.readline, _MAX_LINE_LETTERS)
            for number, line in enumerate(iter(read, ""), start=1):
                if not number % 1024:
                    self.bytes_read = os.lseek(file.fileno(), 0, os.SEEK_CUR)
                if line[-1] == "\n":
                    yield number, line[:-1].lstrip("\ufeff")
                elif len(line) == _MAX_LINE_LETTERS and line.strip(PADDING):
                    while (rest := read()) and rest[-1] != "\n":
                        pass
                    yield number, None
                elif not self.is_growing:
                    yield number, line.lstrip("\ufeff").rstrip(PADDING)


def broken_row() -> str:
    return _("a cell is too long, or its quote is never closed.")


def too_many_cells() -> str:
    return _("the row has more cells than the header. Is a decimal comma unquoted?")


def no_header(name: object, needed: Iterable[str]) -> EvidenceError:
    message = _("%(file)s, row 1: no header was found. It must name the columns %(columns)s.")
    return EvidenceError(message % {"file": name, "columns": ", ".join(needed)})


def _rows(lines: Iterator[tuple[int, str | None]], separator: str, width: int) -> Iterator[Row]:
    """A quoted cell may hold line breaks, but a stray quote does not swallow the rows after it."""
    put_back: list[tuple[int, str | None]] = []
    while numbered := put_back.pop(0) if put_back else next(lines, None):
        number, line = numbered
        if line is None or ('"' not in line and separator != " "):
            yield number, None if line is None else line.split(separator)
            continue
        cells, taken = _split([line], separator), 0
        while cells is None and taken < _MAX_LINES_IN_A_CELL:
            put_back.extend(islice(lines, taken + 1 - len(put_back)) if len(put_back) <= taken else ())
            more = [text for _number, text in put_back[: taken + 1] if text is not None]
            if len(more) <= taken or min(line.count(separator), more[-1].count(separator)) >= width - 1:
                break  # each is a whole row
            cells, taken = _split([line, *more], separator), taken + 1
        if cells is not None:
            del put_back[:taken]
        yield number, cells


def _split(lines: Iterable[str], separator: str) -> list[str] | None:
    """None if the last cell's quote is still open."""
    text = " ".join(lines)
    reader = csv.reader(chain([text.strip(" ")], [""]), delimiter=separator, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    return cells if reader.line_num == 1 else None


def sheets_of(path: Path, max_bytes: int = MAX_FILE_BYTES, name: str = "", kept_in: Path | None = None) -> list[Sheet]:
    """`kept_in` keeps a workbook's sheets for the next call."""
    start, name = start_of(path, max_bytes), name or str(path)
    if not is_workbook(start):
        return [Sheet(path, name, encoding_of(path, start, name))]
    scratch = _Scratch()
    texts = sheets_as_text(path, kept_in or scratch.path, name)
    return [
        Sheet(text, f"{name} [{title}]" if len(texts) > 1 else name, "utf-8", title, scratch=scratch)
        for title, text in texts.items()
    ]


def trace_in(folder: Path) -> Path:
    """trace.csv, or the same as a spreadsheet saves it."""
    found = {path.name.lower(): path for path in sorted(folder.glob("[Tt][Rr][Aa][Cc][Ee].*"))}
    names = (f"trace.{extension}" for extension in ("csv", "tsv", "txt", "xlsx", "xls"))
    return next((found[name] for name in names if name in found), folder / "trace.csv")
