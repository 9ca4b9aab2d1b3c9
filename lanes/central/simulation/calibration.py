"""The parts of an analyser's daily calibration, as its record holds them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from lanes.methods.checks.rules import RULES_BY_RIG

_PEF, _LAG_SHARE = 0.5, 0.35  # of a step that a cell has yet to cover after each second
_TOLERANCES = {"hc_ppm": 8, "co_pct": 0.04, "co2_pct": 0.4, "no_ppm": 25}  # about


def _point(grade: str, error_share: Callable[[], float]) -> dict[str, Any]:
    bottle = {gas: RULES_BY_RIG["car"].blends[grade][gas] for gas in _TOLERANCES}
    exact = bottle | {"hc_ppm": bottle["hc_ppm"] * _PEF}
    reading = {gas: round(exact[gas] + tolerance * error_share(), 3) for gas, tolerance in _TOLERANCES.items()}
    return {"pef": _PEF, "points": [{"bottle": bottle, "reading": reading}]}


def _response_rows() -> Iterator[list[float]]:
    high, share = RULES_BY_RIG["car"].blends["high"], 1.0
    for t_s, is_on in enumerate([1] * 5 + [0] * 12 + [1] * 12):
        share = is_on + _LAG_SHARE * (share - is_on)
        yield [t_s, is_on, *(round(high[gas] * share, 2) for gas in _TOLERANCES), round(20.9 * (1 - share), 2)]


def calibration_parts(setup: Mapping[str, Any], error_share: Callable[[], float]) -> list[dict[str, Any]]:
    parts: dict[str, Any] = {
        "zero": {"values": {"zeroed": 1}},
        "span": {"values": {"pef": _PEF, "spanned": 1}, **_point("high", lambda: 0)},
        "cell_response": {},
        "low_gas": _point("low", error_share),
    }
    traced = {"columns": ["t_s", "on", *_TOLERANCES, "o2_pct"], "rows": list(_response_rows())}
    return [
        {"setup": {**setup, "check": name, **own}} | (traced if not own else {"columns": [], "rows": []})
        for name, own in parts.items()
    ]
