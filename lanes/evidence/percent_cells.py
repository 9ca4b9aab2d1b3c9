"""Which cells of a workbook show as percentages. One that shows 3.5 % holds 0.035, and calamine gives only that."""

import os
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

Places = Iterator[tuple[int, int]]  # each a row and a column, from 0

_BUILT_IN = {"9", "10"}
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)>")
_PLACE, _STYLE = re.compile(rb"\br=[\"']([A-Z]+)(\d+)"), re.compile(rb"\bs=[\"'](\d+)")


def percent_cells(path: Path, sheet_name: str) -> Places:
    return _in_xlsx(path, sheet_name) if zipfile.is_zipfile(path) else _in_xls(path, sheet_name)


def _multiplies(number_format: str) -> bool:
    """A sign that is quoted or escaped is only printed."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format)


def _in_xls(path: Path, sheet_name: str) -> Places:
    import xlrd

    with Path(os.devnull).open("w") as log:
        book = xlrd.open_workbook(str(path), log, formatting_info=True, on_demand=True, ignore_workbook_corruption=True)
        formats = {key for key, each in book.format_map.items() if _multiplies(each.format_str or "")}
        if styles := {place for place, style in enumerate(book.xf_list) if style.format_key in formats}:
            sheet = book.sheet_by_name(sheet_name)
            every = ((row, column) for row in range(sheet.nrows) for column in range(sheet.ncols))
            yield from (place for place in every if sheet.cell_xf_index(*place) in styles)


def _in_xlsx(path: Path, sheet_name: str) -> Places:
    with zipfile.ZipFile(path) as archive:
        if not (styles := _percent_styles(archive)):
            return
        with archive.open(_part_of(archive, sheet_name)) as part:
            rest = b""
            while chunk := part.read(1 << 20):
                whole, end, rest = (rest + chunk).rpartition(b">")
                for attributes in _CELL.findall(whole + end):
                    if (style := _STYLE.search(attributes)) and int(style[1]) in styles:
                        yield _place_in(attributes)


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    formats = _BUILT_IN - own.keys() | {number for number, code in own.items() if _multiplies(code)}
    return {place for place, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")) if style.get("numFmtId") in formats}


def _part_of(archive: zipfile.ZipFile, sheet_name: str) -> str:
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}")) for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    sheet = next(each for each in book.iterfind("{*}sheets/{*}sheet") if each.get("name") == sheet_name)
    link_id = next(value for name, value in sheet.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == link_id)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _place_in(attributes: bytes) -> tuple[int, int]:
    if not (place := _PLACE.search(attributes)):
        raise ValueError("a percentage that does not say which cell it is")
    column = sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(place[1])))
    return int(place[2]) - 1, column - 1
