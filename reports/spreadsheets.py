"""Annex AC as CSV or xlsx. Text stays text: no cell is ever a formula or a link."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from reports import annex_ac

_FORMULA_STARTS = tuple("=+-@＝＋－＠\t\r\n")


def _inert(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def as_csv(contents: Iterable[Mapping[str, Any]], *, with_seconds: bool) -> bytes:
    """One table. With the seconds, each line repeats its run's items."""
    text = io.StringIO()
    writer = csv.writer(text)
    per_second = annex_ac.second_headings() if with_seconds else []
    writer.writerow(annex_ac.run_headings() + per_second)
    for content in contents:
        for cells, seconds in annex_ac.runs(content):
            inert = [_inert(cell) for cell in cells]
            writer.writerows(inert + second for second in (with_seconds and seconds) or [[None] * len(per_second)])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel reads it as GBK


def as_xlsx(contents: Iterable[Mapping[str, Any]], *, with_seconds: bool) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        tests = _Sheet(book, _("Tests"), annex_ac.run_headings())
        headings = [annex_ac.run_headings()[0], _("Fuel"), *annex_ac.second_headings()]
        trace = _Sheet(book, _("Seconds"), headings) if with_seconds else None
        for content in contents:
            for cells, seconds in annex_ac.runs(content):
                tests.add(cells)
                if trace:
                    for second in seconds:
                        trace.add([cells[0], cells[annex_ac.FUEL_COLUMN], *second])
    return file.getvalue()


class _Sheet:
    def __init__(self, book: Any, name: str, headings: list[str]) -> None:
        self._sheet, self._rows = book.add_worksheet(name), 1
        self._sheet.set_column(0, 0, 30)
        self._sheet.set_column(1, len(headings) - 1, 22)
        self._sheet.freeze_panes(1, 1)
        self._sheet.write_row(0, 0, headings, book.add_format({"bold": True, "text_wrap": True, "valign": "top"}))

    def add(self, cells: list[Any]) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, str):  # `write` would guess at formulas and links
                self._sheet.write_string(self._rows, column, cell)
            elif cell is not None:
                self._sheet.write_number(self._rows, column, cell)
        self._rows += 1
