"""How far a gas reading may be off."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

GASES = ("hc_ppm", "co_pct", "co2_pct", "no_ppm", "o2_pct")


class Range(NamedTuple):
    up_to: float
    relative_pct: float
    absolute: float = 0.0


class Tolerances(NamedTuple):
    clause: str
    ranges: Mapping[str, Sequence[Range]]

    def at(self, gas: str, value: float) -> float:
        """Meeting the relative or the absolute error is enough. Past the table, its last range goes on."""
        ranges = self.ranges[gas]
        found = next((each for each in ranges if value <= each.up_to), ranges[-1])
        return max(abs(value) * found.relative_pct / 100, found.absolute)


def _over_all_ranges(clause: str, **errors: tuple[float, float]) -> Tolerances:
    return Tolerances(clause, {gas: [Range(inf, *error)] for gas, error in errors.items()})


DB11_ACCURACY = Tolerances(
    "D3.1.2",
    {
        "hc_ppm": [Range(2000, 3, 4), Range(5000, 5), Range(9999, 10)],
        "co_pct": [Range(10, 3, 0.02), Range(20, 5)],
        "co2_pct": [Range(16, 3, 0.3), Range(18, 5)],
        "no_ppm": [Range(4000, 4, 25), Range(5000, 8)],
        "o2_pct": [Range(25, 5, 0.1)],
    },
)
DB11_REPEATABILITY = Tolerances(
    "D3.1.3",
    {
        "hc_ppm": [Range(1400, 2, 3), Range(2000, 3)],
        "co_pct": [Range(7, 2, 0.02), Range(20, 3)],
        "co2_pct": [Range(10, 2, 0.1), Range(16, 3)],
        "no_ppm": [Range(4000, 3, 20)],
        "o2_pct": [Range(25, 3, 0.1)],
    },
)
DB11_INTERFERENCE = Tolerances(
    "D3.1.4",
    {
        "hc_ppm": [Range(1400, 0.8, 2), Range(2000, 1)],
        "co_pct": [Range(7, 0.8, 0.01), Range(20, 1)],
        "co2_pct": [Range(10, 0.8, 0.1), Range(16, 1)],
        "no_ppm": [Range(4000, 1, 10)],
        "o2_pct": [Range(25, 1.5, 0.1)],
    },
)
DB11_FIVE_POINT = _over_all_ranges(
    "E2.2.1", hc_ppm=(4, 12), co_pct=(4, 0.04), co2_pct=(4, 0.4), no_ppm=(5, 27), o2_pct=(5.5, 0.3)
)

DB44_ACCURACY = Tolerances(
    "A.2.3.2.1.9",
    {
        "hc_ppm": [Range(2000, 5, 10), Range(9000, 10)],
        "co_pct": [Range(10, 5, 0.05), Range(14, 10)],
        "co2_pct": [Range(16, 5, 0.5), Range(18, 10)],
        "no_ppm": [Range(4000, 4, 25), Range(5000, 8)],
    },
)
DB44_INTERFERENCE = _over_all_ranges("A.2.3.2.1.6", hc_ppm=(0, 10), co_pct=(0, 0.05), co2_pct=(0, 0.2), no_ppm=(0, 25))
DB44_FIVE_POINT = _over_all_ranges("A.2.4.2.5", hc_ppm=(5, 0), co_pct=(5, 0), co2_pct=(5, 0), no_ppm=(4, 0))
