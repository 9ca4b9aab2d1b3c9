"""A workbook's sheets as CSV files. It is read in a process of its own, as a damaged one can ask for any memory."""

import csv
import json
import resource
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from lanes.evidence.errors import EvidenceError
from lanes.evidence.percent_cells import Places, percent_cells
from lanes.words import gettext as _

MAX_UNPACKED_BYTES = 1 << 30  # a full sheet of a million passes is about 0.6 GiB
MAX_MEMORY_BYTES = 4 << 30
_NAMES = "sheets.json"


def sheets_as_text(path: Path, folder: Path, name: object) -> dict[str, Path]:
    """By the sheet's name. What an earlier call left in `folder` is used again."""
    if not (folder / _NAMES).exists():
        _refuse_if_too_large(path, name)
        folder.mkdir(parents=True, exist_ok=True)
        command = [sys.executable, "-P", "-m", __name__, str(path.resolve()), str(folder)]
        if subprocess.run(command, capture_output=True, check=False).returncode:
            message = _("%(file)s: this workbook cannot be read. It is damaged, locked or too large. Save it as CSV.")
            raise EvidenceError(message % {"file": name})
    names = json.loads((folder / _NAMES).read_text(encoding="utf-8"))
    return {sheet: folder / f"{place}.csv" for place, sheet in enumerate(names)}


def _refuse_if_too_large(path: Path, name: object) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return
    if unpacked > MAX_UNPACKED_BYTES:
        message = _("%(file)s: unpacked, this workbook is larger than the limit of %(limit)d MiB. Save it as CSV.")
        raise EvidenceError(message % {"file": name, "limit": MAX_UNPACKED_BYTES >> 20})


def _as_text(cell: object) -> object:
    if isinstance(cell, str):
        return " ".join(cell.splitlines())
    if isinstance(cell, float):
        # Excel keeps 15 digits. A last zero stops 1.234 from being taken for thousands.
        text = f"{cell:.15g}"
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, datetime):
        return (cell + timedelta(microseconds=500)).isoformat(" ", "milliseconds")
    if isinstance(cell, bool | int | timedelta):
        return int(cell) if isinstance(cell, int) else str(cell)
    return cell.isoformat() + (" 00:00:00" if hasattr(cell, "year") else "")  # type: ignore[attr-defined]


def _convert(path: Path, folder: Path) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with path.open("rb") as content:  # by its content, whatever it is named
        book = CalamineWorkbook.from_filelike(content)
    worksheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    for place, each in enumerate(worksheets):
        with (folder / f"{place}.csv").open("w", encoding="utf-8-sig", newline="") as file:
            # A hidden sheet is left empty, and so is named among those that are not read.
            if each.visible == SheetVisibleEnum.Visible and (sheet := book.get_sheet_by_name(each.name)).start:
                csv.writer(file).writerows(_as_shown(sheet, percent_cells(path, each.name)))
    (folder / _NAMES).write_text(json.dumps([each.name for each in worksheets]), encoding="utf-8")


def _as_shown(sheet: Any, percents: Places) -> Iterator[list[object]]:
    """A cell that is merged downwards holds for each of its rows. Rows come from the first, columns from `start`."""
    first_column, percent = sheet.start[1], next(percents, None)
    merged = {top: bottom[0] for top, bottom in sheet.merged_cell_ranges or () if top[1] == bottom[1]}
    carried: dict[int, tuple[int, object]] = {}  # by column: its last row, and its text
    for number, row in enumerate(sheet.iter_rows()):
        cells = list(map(_as_text, row))
        while percent and percent[0] <= number:
            if (
                0 <= (at := percent[1] - first_column) < len(row)
                and percent[0] == number
                and type(row[at]) in (int, float)
            ):
                cells[at] = f"{_as_text(100.0 * row[at])}%"
            percent = next(percents, None)
        for at in range(len(cells)) if merged else ():
            if last_row := merged.get((number, at + first_column)):
                carried[at] = last_row, cells[at]
            elif at in carried and number <= carried[at][0]:
                cells[at] = carried[at][1]
        yield cells


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    _convert(Path(sys.argv[1]), Path(sys.argv[2]))
