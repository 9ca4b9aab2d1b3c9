"""Tests by day and verdict, laid out for `templates/parts/day_bars.html`."""

from collections import Counter
from datetime import date
from typing import Any

DAYS_SHOWN = 14
VERDICTS = ("pass", "fail", "void")
_BAR_PITCH, _BARS_HEIGHT = 50, 120


def day_bars(days: list[date], counts: Counter[tuple[date, str]]) -> list[dict[str, Any]]:
    totals = [sum(counts[day, verdict] for verdict in VERDICTS) for day in days]
    unit = _BARS_HEIGHT / max(*totals, 5)
    bars = []
    for index, (day, total) in enumerate(zip(days, totals, strict=True)):
        top, parts = float(_BARS_HEIGHT), []
        for verdict in VERDICTS:
            top -= (height := counts[day, verdict] * unit)
            parts.append({"verdict": verdict, "y": f"{top:.1f}", "height": f"{height:.1f}"})
        bars.append({"day": day, "x": index * _BAR_PITCH, "total": total, "top": f"{top:.1f}", "parts": parts})
    return bars
