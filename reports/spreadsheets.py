"""One method's records as CSV or xlsx. Text stays text: no cell is ever a formula or a link."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from reports import annexes

_FORMULA_STARTS = tuple("=+-@＝＋－＠\t\r\n")


def inert(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def _headings(columns: Iterable[tuple[str, Any]]) -> list[str]:
    return [heading for heading, _value in columns]


def _cells(columns: Iterable[tuple[str, Any]], source: Any) -> list[Any]:
    return [value(source) for _heading, value in columns]


def _runs(contents: Iterable[Mapping[str, Any]]) -> Iterator[annexes.Run]:
    return (run for content in contents for run in annexes.runs_in(content))


def as_csv(method: str, contents: Iterable[Mapping[str, Any]], *, with_seconds: bool) -> bytes:
    """One table. With the seconds, each line repeats its run's items."""
    text = io.StringIO()
    writer = csv.writer(text)
    per_run, per_second = annexes.run_columns(method), annexes.second_columns(method) if with_seconds else []
    writer.writerow(_headings(per_run) + _headings(per_second))
    for run in _runs(contents):
        items = [inert(cell) for cell in _cells(per_run, run)]
        seconds = [_cells(per_second, second) for second in run.seconds()] if with_seconds else []
        writer.writerows(items + second for second in seconds or [[None] * len(per_second)])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel reads it as GBK


def as_xlsx(method: str, contents: Iterable[Mapping[str, Any]], *, with_seconds: bool) -> bytes:
    file = io.BytesIO()
    per_run, per_second = annexes.run_columns(method), annexes.second_columns(method)
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        tests = Sheet(book, _("Tests"), _headings(per_run))
        headings = [per_run[0][0], _("Fuel"), *_headings(per_second)]
        trace = Sheet(book, _("Seconds"), headings) if with_seconds else None
        for run in _runs(contents):
            tests.add(_cells(per_run, run))
            if trace:
                of_the_run = [run.data["number"], annexes.fuel_of(run)]
                for second in run.seconds():
                    trace.add(of_the_run + _cells(per_second, second))
    return file.getvalue()


class Sheet:
    def __init__(self, book: Any, name: str, headings: list[str]) -> None:
        self._sheet, self._rows = book.add_worksheet(name), 1
        self._sheet.set_column(0, 0, 30)
        self._sheet.set_column(1, len(headings) - 1, 22)
        self._sheet.freeze_panes(1, 1)
        self._sheet.write_row(0, 0, headings, book.add_format({"bold": True, "text_wrap": True, "valign": "top"}))

    def add(self, cells: list[Any], formats: Mapping[int, Any] | None = None) -> None:
        """`formats` are the workbook's, for text, by column."""
        for column, cell in enumerate(cells):
            if isinstance(cell, str):  # `write` would guess at formulas and links
                self._sheet.write_string(self._rows, column, cell, formats.get(column) if formats else None)
            elif cell is not None:
                self._sheet.write_number(self._rows, column, cell)
        self._rows += 1
