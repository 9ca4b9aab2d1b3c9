"""The geometry of one control chart, whose limits are at ±1."""

from collections.abc import Sequence
from typing import Any

WIDTH, HEIGHT, LEFT, MARGIN = 300, 120, 44, 10
_FURTHEST = 1.35  # a point beyond is drawn at the edge


def _y(share: float) -> float:
    return round(HEIGHT / 2 * (1 - max(-_FURTHEST, min(share, _FURTHEST)) / (_FURTHEST + 0.1)), 1)


def control_chart(shares: Sequence[float], warning_share: float) -> dict[str, Any]:
    pitch = (WIDTH - LEFT - 2 * MARGIN) / max(len(shares) - 1, 9)
    points = [
        {
            "x": round(LEFT + MARGIN + index * pitch, 1),
            "y": _y(share),
            "pct": round(100 * share),
            "tone": "fail" if abs(share) > 1 else "void" if abs(share) >= warning_share else "pass",
        }
        for index, share in enumerate(shares)
    ]
    levels = {"top": 1, "bottom": -1, "upper": warning_share, "lower": -warning_share, "middle": 0}
    return {name: _y(share) for name, share in levels.items()} | {"points": points, "left": LEFT, "right": WIDTH}
