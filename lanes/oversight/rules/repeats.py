"""Finding a trace that repeats another, among any number, wherever in each the copy begins."""

import hashlib
from collections.abc import Sequence
from difflib import SequenceMatcher

from lanes.oversight.rules.finding import Finding, chart
from lanes.oversight.rules.runs import Run, Second, carbon_pct

STRETCH_S, REPEATED_FOR_S = 8, 15
LEAST_VARIETY, EXHAUST_FROM_PCT = 4, 3

_COMPARED = ("hc_ppm", "co_pct", "no_ppm", "co2_pct")


def _readings(run: Run) -> list[tuple[float, ...]]:
    return [tuple(float(row.get(gas) or 0) + 0.0 for gas in _COMPARED) for row in run.rows if _is_exhaust(row)]


def _is_exhaust(row: Second) -> bool:
    return carbon_pct(row) >= EXHAUST_FROM_PCT


def marks_of(runs: Sequence[Run]) -> set[int]:
    """By winnowing: the least hash among each few stretches. Two traces that share 15 s share a mark."""
    marks, among = set(), REPEATED_FOR_S - STRETCH_S + 1
    for readings in map(_readings, runs):
        texts = list(map(repr, readings))
        stretches = [texts[start : start + STRETCH_S] for start in range(len(texts) - STRETCH_S + 1)]
        hashes = [_hash(stretch) if len(set(stretch)) >= LEAST_VARIETY else None for stretch in stretches]
        for start in range(len(hashes) - among + 1):
            if varied := [each for each in hashes[start : start + among] if each is not None]:
                marks.add(min(varied))
    return marks


def _hash(stretch: Sequence[str]) -> int:
    """Marks are stored, so this must never change."""
    return int.from_bytes(hashlib.blake2b(f"[{', '.join(stretch)}]".encode(), digest_size=8).digest(), signed=True)


def repeat_between(earlier: Sequence[Run], later: Sequence[Run]) -> Finding | None:
    """A shared mark is only a hint. This compares the rows themselves."""
    for first, second in ((_readings(one), _readings(other)) for one in earlier for other in later):
        start, again, seconds = SequenceMatcher(None, first, second, autojunk=False).find_longest_match()
        if seconds >= REPEATED_FOR_S and len(set(first[start : start + seconds])) >= LEAST_VARIETY:
            charts = []
            for place in (0, 3):
                series = {
                    name: [
                        (n - origin, reading[place]) for n, reading in enumerate(readings) if 0 <= n - origin < seconds
                    ]
                    for name, readings, origin in (("earlier", first, start), ("later", second, again))
                }
                charts.append(chart("lines", _COMPARED[place], series))
            return Finding("repeated", {"seconds": seconds}, charts)
    return None
