"""A small chart of lines, dots or bars, laid out for `templates/oversight/chart.html`."""

from collections.abc import Sequence
from math import ceil, floor
from typing import Any

from reports.plot import Scale, round_step

LEFT, RIGHT, TOP, BOTTOM = 52, 548, 22, 190

Series = Sequence[tuple[str, Sequence[tuple[Any, float]]]]


def _ticks(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    step = max(round_step(max(high - low, abs(high) / 50, 0.01), most), least_step)
    first = floor(low / step)
    return [round(n * step, 6) for n in range(first, max(ceil(high / step), first + 1) + 1)]


def draw_chart(kind: str, title: str, series: Series, guide: float | None) -> dict[str, Any]:
    """The x of a bar is its name. Bars stand on zero, and the others fill their height."""
    values = [y for _name, points in series for _x, y in points] + ([] if guide is None else [guide])
    values += [0] if kind == "bars" or (kind == "lines" and guide is not None) else []
    ticks = _ticks(min(values), max(values), 4, 1 if all(isinstance(value, int) for value in values) else 0)
    y = Scale(ticks[0], ticks[-1], BOTTOM, TOP)
    laid_out = _bars(series, y) if kind == "bars" else _points(series, y, " s" if kind == "lines" else "")
    frame = {"kind": kind, "title": title, "left": LEFT, "right": RIGHT, "bottom": BOTTOM}
    return frame | laid_out | {"ticks": [(y(each), f"{each:g}") for each in ticks], "guide": guide and y(guide)}


def _points(series: Series, y: Scale, unit: str) -> dict[str, Any]:
    places = [x for _name, points in series for x, _y in points]
    x = Scale(min(places), max(max(places), min(places) + 1), LEFT + 8, RIGHT - 8)
    labels = [(x(each), f"{each:g}{unit}") for each in _ticks(x.low, x.high, 7, 1) if x.low <= each <= x.high]
    drawn = [{"name": name, "points": [(x(at), y(value)) for at, value in points]} for name, points in series]
    return {"series": drawn, "labels": labels}


def _bars(series: Series, y: Scale) -> dict[str, Any]:
    names = list(dict.fromkeys(x for _name, points in series for x, _y in points))
    pitch = (RIGHT - LEFT) / len(names)
    width = round(min(0.7 * pitch / len(series), 48), 1)
    middles = {name: round(LEFT + (place + 0.5) * pitch, 1) for place, name in enumerate(names)}
    drawn = []
    for place, (name, points) in enumerate(series):
        shift = (place - len(series) / 2) * width
        bars = [(round(middles[x] + shift, 1), y(value), round(y(0) - y(value), 1)) for x, value in points]
        drawn.append({"name": name, "bars": bars})
    most_letters = int(pitch / 13)
    return {"series": drawn, "width": width - 2, "labels": [(at, name[:most_letters]) for name, at in middles.items()]}
