"""Ten corrected seconds in a row, and what they say against the limits (A.2.6)."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from lanes.methods.arithmetic import EPSILON, exceeds, round_half_even
from lanes.methods.asm.rules import Pollutants
from lanes.methods.corrections import Fuel, excess_air
from lanes.methods.machine import Row


class Second(NamedTuple):
    """A complete row, with its corrected gases."""

    co_pct: float
    hc_ppm: float
    no_ppm: float
    speed_kmh: float
    held: bool
    row: Row


class Window(NamedTuple):
    seconds: Sequence[Second]
    mean: Pollutants  # rounded to the printed resolution (table A.3), so a value never contradicts its mark
    valid: bool

    def over(self, limits: Pollutants, share: float = 1.0) -> list[str]:
        pairs = zip(Pollutants._fields, self.mean, limits, strict=True)
        return [name for name, value, limit in pairs if value > limit * share + EPSILON]

    def always_over(self, limits: Pollutants, multiple: float) -> list[str]:
        return [
            name
            for index, name in enumerate(Pollutants._fields)
            if all(exceeds(second[:3][index], limits[index] * multiple) for second in self.seconds)
        ]

    def as_json(self, fuel: Fuel) -> dict[str, Any]:
        co, co2, o2, hc, rpm, load = map(self._raw_mean, ("co_pct", "co2_pct", "o2_pct", "hc_ppm", "rpm", "load_kw"))
        ratio = None if co is None or co2 is None or o2 is None or hc is None else excess_air(co, co2, o2, hc, fuel)
        return {
            "result": self.mean._asdict() | {"lambda": None if ratio is None else round_half_even(ratio, 2)},
            "window": {
                "first_s": self.seconds[0].row.t_s,
                "last_s": self.seconds[-1].row.t_s,
                "valid": self.valid,
                "rpm": int(round_half_even(rpm or 0)),
                "load_kw": round_half_even(load or 0, 1),
            },
        }

    def _raw_mean(self, column: str) -> float | None:
        values = [getattr(second.row, column) for second in self.seconds]
        return None if None in values else fmean(values)


def close_window(seconds: Sequence[Second], valid: bool) -> Window:
    co_pct = hc_ppm = no_ppm = 0.0
    for second in seconds:
        co_pct += second.co_pct
        hc_ppm += second.hc_ppm
        no_ppm += second.no_ppm
    count = len(seconds)
    mean = Pollutants(
        round_half_even(co_pct / count, 2), int(round_half_even(hc_ppm / count)), int(round_half_even(no_ppm / count))
    )
    return Window(seconds, mean, valid)


def is_steady(seconds: Sequence[Second], drift_kmh: float) -> bool:
    """All held, and each speed less than `drift_kmh` from the first (A.2.5.2)."""
    first_kmh, bound_kmh = seconds[0].speed_kmh, drift_kmh - EPSILON
    return all(second.held and abs(second.speed_kmh - first_kmh) < bound_kmh for second in seconds)
