"""A run's trace as one SVG, for the page and the paper alike: what was driven, and the gases as they were judged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from lanes.evidence.trace import rows_from_cells
from lanes.methods.corrections import FUELS, dilution_factor, floored_dilution_factor
from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result, Row
from reports import terms
from reports.explain import amount

WIDTH, LEFT, RIGHT = 900, 56, 14
TOP, TITLE_HEIGHT, AXIS_HEIGHT = 24, 30, 30
MAX_POINTS = 1500


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)


def round_step(span: float, most_steps: int) -> float:
    magnitude: float = 10 ** floor(log10(span / most_steps))
    return next(step * magnitude for step in (1, 2, 5, 10) if span / (step * magnitude) <= most_steps)


def plots(data: Mapping[str, Any], panel_height: int = 96) -> list[dict[str, Any]]:
    """One for each run that has at least two rows."""
    return [
        {"fuel": result["fuel"], "svg": _plot(run, result, panel_height)}
        for run, result in zip(data["runs"], runs_of(data["result"]), strict=True)
        if len(run["rows"]) > 1 and _stretches(result)
    ]


def _stretches(result: Result) -> list[Mapping[str, Any]]:
    """Each mode that was driven, or for a motorcycle each attempt."""
    attempts: list[Mapping[str, Any]] = result.get("attempts", [])
    return attempts or [driven | {"mode": mode} for mode, driven in result.get("driven", {}).items()]


def _plot(run: Mapping[str, Any], result: Result, panel_height: int) -> SafeString:
    rows = list(rows_from_cells(run["columns"], run["rows"]))
    x = Scale(rows[0].t_s, rows[-1].t_s, LEFT, WIDTH - RIGHT)
    panels, stretches = [], _stretches(result)
    stops_s = [restart["t_s"] for stretch in stretches for restart in stretch["restarts"]]
    stops_s += [each["last_s"] for each in stretches if each.get("outcome") in ("interrupted", "undecided")]
    for index, (name, title, values) in enumerate(_series(rows, result)):
        top = _top(index, panel_height)
        guides = [
            (stretch["first_s"], stretch["last_s"], *guide)
            for stretch in stretches
            if (guide := _guide(name, result["plan"][stretch["mode"]], result))
        ]
        panels.append({"title": title} | _panel(x, [row.t_s for row in rows], values, guides, top, panel_height))
    windows = [_window(x, name, mode) for name, mode in result["modes"].items() if mode["result"]]
    return _draw(x, panels, panel_height, stops_s, windows)


def check_plot(data: Mapping[str, Any], panel_height: int = 64) -> str:
    """What its instrument read each second. Dotted lines part the stages."""
    gases = {"hc_ppm": "HC (ppm)", "co_pct": "CO (%)", "co2_pct": "CO₂ (%)", "no_ppm": "NO (ppm)", "o2_pct": "O₂ (%)"}
    rolled = {"speed_kmh": _("Speed (km/h)"), "load_kw": _("Load (kW)"), "force_n": _("Force (N)")}
    titles = {"analyser": gases, "dynamometer": rolled, "enclosure": {"hc_ppmc": "HC (ppmC)"}}.get(
        data["instrument"], rolled | gases if data["orders"] else {}
    )
    rows = [
        dict(zip(data["columns"], row, strict=True)) for row in data["rows"][:: len(data["rows"]) // MAX_POINTS + 1]
    ]
    if len(rows) < 2 or not titles:
        return ""
    x, seconds = Scale(0, rows[-1]["t_s"], LEFT, WIDTH - RIGHT), [row["t_s"] for row in rows]
    panels = [
        {"title": title} | _panel(x, seconds, [row[name] for row in rows], [], _top(index, panel_height), panel_height)
        for index, (name, title) in enumerate(titles.items())
    ]
    return _draw(x, panels, panel_height, [stage["first_s"] for stage in data["stages"][1:]], [])


def _top(index: int, panel_height: int) -> int:
    return TOP + TITLE_HEIGHT + index * (panel_height + TITLE_HEIGHT)


def _draw(
    x: Scale, panels: Sequence[Any], panel_height: int, stops_s: Sequence[float], windows: Sequence[Any]
) -> SafeString:
    bottom = TOP + len(panels) * (panel_height + TITLE_HEIGHT)
    step_s = max(1, int(round_step(x.high - x.low, 12)))
    context = {
        "width": WIDTH,
        "height": bottom + AXIS_HEIGHT,
        "left": LEFT,
        "right": WIDTH - RIGHT,
        "top": TOP,
        "bottom": bottom,
        "span": bottom - TOP,
        "panels": panels,
        "seconds": [(x(t_s), t_s) for t_s in range(ceil(x.low / step_s) * step_s, int(x.high) + 1, step_s)],
        "restarts": [x(t_s) for t_s in stops_s],
        "windows": windows,
    }
    return render_to_string("reports/plot.html", context)


def _window(x: Scale, name: str, mode: Mapping[str, Any]) -> dict[str, Any]:
    start, end = x(mode["window"]["first_s"]), x(mode["window"]["last_s"])
    place = {"x": start, "width": round(end - start, 1), "label_x": max(end, LEFT + 130)}
    return {"mode": terms.term(terms.MODES, name), "failed": mode["verdict"] == "fail", **place, **mode["window"]}


def _series(rows: Sequence[Row], result: Result) -> list[tuple[str, str, list[float | None]]]:
    def raw(name: str, title: str) -> tuple[str, str, list[float | None]]:
        return name, title, [getattr(row, name) for row in rows]

    def dilution(co_pct: float, co2_pct: float) -> float:
        if result["method"] == "motorcycle":
            return floored_dilution_factor(co_pct, co2_pct)
        return dilution_factor(co_pct, co2_pct, FUELS[result["fuel"]])

    def corrected(gas: str, factor: float = 1.0) -> list[float | None]:
        return [
            getattr(row, gas) * factor * dilution(row.co_pct, row.co2_pct)
            if getattr(row, gas) is not None and row.co_pct is not None and row.co2_pct is not None
            else None
            for row in rows
        ]

    engine = raw("rpm", _("Engine speed (r/min)"))
    if result["method"] == "idle":
        return [engine, raw("co_pct", "CO (%)"), raw("hc_ppm", "HC (ppm)")]
    return [
        raw("speed_kmh", _("Speed (km/h)")),
        raw("load_kw", _("Load (kW)")),
        *([engine] if result.get("engine_band_rpm") else []),
        ("co_pct", _("CO, corrected (%)"), corrected("co_pct")),
        ("hc_ppm", _("HC, corrected (ppm)"), corrected("hc_ppm")),
        ("no_ppm", _("NO, corrected (ppm)"), corrected("no_ppm", result["humidity_factor"])),
    ]


def _guide(name: str, plan: Mapping[str, Any], result: Result) -> tuple[float, float, str] | None:
    """A tolerance band as (low, high, ""), or a limit as (limit, limit, its text)."""
    if name in terms.POLLUTANTS:
        limit = plan["limits"].get(name)
        return None if limit is None else (limit, limit, amount(name, limit))
    if name not in plan:
        return result["engine_band_rpm"][0], result["engine_band_rpm"][1], ""
    band = plan[f"band_{name.rpartition('_')[2]}"]
    return (0, plan[name], "") if band is None else (plan[name] - band, plan[name] + band, "")


def _panel(
    x: Scale,
    seconds: Sequence[int],
    values: Sequence[float | None],
    guides: Sequence[tuple[int, int, float, float, str]],
    top: int,
    height: int,
) -> dict[str, Any]:
    highest = 1.1 * max([0.01, *(value for value in values if value is not None), *(guide[3] for guide in guides)])
    step = round_step(highest, 4 if height > 80 else 3)
    steps = ceil(highest / step)
    y = Scale(0, steps * step, top + height, top)
    path, pen_is_down = [], False
    for t_s, value in zip(seconds, values, strict=True):
        if value is not None:
            path.append(f"{'L' if pen_is_down else 'M'}{x(t_s)} {y(value)}")
        pen_is_down = value is not None
    return {
        "top": top,
        "path": "".join(path),
        "ticks": [(y(index * step), f"{index * step:g}") for index in range(steps + 1)],
        "guides": [
            {"x1": x(first_s), "x2": x(last_s), "low": y(low), "high": y(high), "limit": text}
            for first_s, last_s, low, high, text in guides
        ],
    }
