"""trace.csv: one row a second, as the instruments gave it."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from lanes.evidence.errors import BadValueError
from lanes.evidence.table import Column, Line, Table
from lanes.evidence.values import check_whole
from lanes.methods.machine import Row
from lanes.words import gettext as _

# What no instrument could read. These catch a wrong unit or a shifted column, not a bad vehicle.
POSSIBLE = {
    "speed_kmh": (-5, 300),
    "load_kw": (-200, 2000),
    "rpm": (0, 30_000),
    "hc_ppm": (-1000, 100_000),
    "co_pct": (-1, 100),
    "no_ppm": (-1000, 100_000),
    "co2_pct": (-1, 100),
    "o2_pct": (-1, 100),
    "oil_c": (-100, 400),
}
FLAGS = ("brake", "low_flow", "inertia_error")

COLUMNS = dict.fromkeys(FLAGS, Column()) | {
    "t_s": Column(("s", "秒"), ("t", "time", "时间")),
    "speed_kmh": Column(("km/h", "kmh", "kph"), ("speed", "车速")),
    "load_kw": Column(("kw",), ("load", "加载功率")),
    "rpm": Column(("r/min", "rpm", "1/min"), ("engine speed", "转速", "发动机转速")),
    "hc_ppm": Column(("ppm",), ("hc",)),
    "co_pct": Column(("%", "pct"), ("co",)),
    "no_ppm": Column(("ppm",), ("no",)),
    "co2_pct": Column(("%", "pct"), ("co2",)),
    "o2_pct": Column(("%", "pct"), ("o2",)),
    "oil_c": Column(("°c", "c"), ("oil", "油温")),
}


def read_trace(path: Path, needed_readings: Sequence[str]) -> Iterator[Row]:
    """The header is checked at once, and each row when it is taken."""
    return map(_row, Table(path, COLUMNS, required=("t_s", *needed_readings)))


def _row(line: Line) -> Row:
    t_s = line.measurement("t_s", -1e6, 1e10)
    if t_s is None:
        raise line.error("t_s", _("the time is empty."))
    try:
        whole_s = check_whole(t_s)
    except BadValueError as error:
        raise line.error("t_s", error) from None
    values: dict[str, Any] = {name: line.measurement(name, *bounds) for name, bounds in POSSIBLE.items()}
    return Row(whole_s, **values, **{name: line.flag(name) for name in FLAGS})


def rows_from_cells(columns: Sequence[str], cells: Iterable[Sequence[Any]]) -> Iterator[Row]:
    """Rows as a record stores them. Columns that no method reads are passed over."""
    pick = itemgetter(*(columns.index(name) if name in columns else -1 for name in Row._fields))
    for values in cells:
        if len(values) < len(columns):
            raise IndexError("A row has fewer cells than there are columns.")
        yield Row._make(pick([*values, None]))


def write_trace(path: Path, columns: Sequence[str], cells: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([int(value) if isinstance(value, bool) else value for value in row] for row in cells)
