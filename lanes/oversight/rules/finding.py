"""What a rule finds, with the numbers that its evidence is drawn from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Chart = dict[str, Any]
Points = Iterable[tuple[Any, float | None]]


@dataclass(frozen=True)
class Finding:
    code: str
    figures: Mapping[str, Any] = field(default_factory=dict)  # for its sentence
    charts: Sequence[Chart] = ()


def chart(kind: str, title: str, series: Mapping[str, Points], guide: float | None = None) -> Chart:
    """`kind` is lines, dots or bars. The title and the names of the series are codes."""
    drawn = [[name, [[x, round(y, 3)] for x, y in points if y is not None]] for name, points in series.items()]
    return {"kind": kind, "title": title, "series": [each for each in drawn if each[1]], "guide": guide}
