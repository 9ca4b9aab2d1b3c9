"""Ten corrected seconds in a row, and what they say against the limits (DB44/592 A.2.6, DB11/182 AB)."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

from lanes.methods.arithmetic import EPSILON, exceeds, round_half_even
from lanes.methods.corrections import Fuel, excess_air
from lanes.methods.machine import Row
from lanes.methods.plan import ModePlan, Pollutants

_PLACES = tuple(enumerate(Pollutants._fields))


@dataclass(slots=True)  # made and read twice as fast as a named tuple
class Second:
    """A complete row, with its corrected gases."""

    co_pct: float
    hc_ppm: float
    no_ppm: float
    speed_kmh: float
    held: bool
    dilution: float
    row: Row


class Window(NamedTuple):
    seconds: Sequence[Second]
    mean: Pollutants  # rounded to the printed resolution, so a value never contradicts its mark
    valid: bool

    def over(self, limits: Pollutants, share: float = 1.0) -> list[str]:
        return [name for index, name in _PLACES if self.mean[index] > limits[index] * share + EPSILON]

    def always_over(self, limits: Pollutants, multiple: float) -> list[str]:
        return [
            name
            for index, name in _PLACES
            if all(exceeds(getattr(second, name), limits[index] * multiple) for second in self.seconds)
        ]

    def as_json(self, plan: ModePlan, fuel: Fuel, *, load_decimals: int) -> dict[str, Any]:
        rows = [second.row for second in self.seconds]
        return {
            "load_kw": plan.load.power_kw,
            "limits": plan.limits._asdict(),
            "result": self.mean._asdict() | {"lambda": mean_excess_air(rows, fuel)},
            "over": self.over(plan.limits),
            "window": span_of(rows)
            | {
                "valid": self.valid,
                "load_kw": round_half_even(raw_mean(rows, "load_kw") or 0, load_decimals),
                "dilution_factor": round_half_even(fmean(second.dilution for second in self.seconds), 3),
            },
        }


def correct(row: Row, dilution: float, humidity: float, held: bool) -> Second:
    """For a row that is known to be complete."""
    co_pct, hc_ppm, no_ppm = (row.co_pct or 0) * dilution, (row.hc_ppm or 0) * dilution, (row.no_ppm or 0) * dilution
    return Second(co_pct, hc_ppm, no_ppm * humidity, row.speed_kmh or 0, held, dilution, row)


def raw_mean(rows: Sequence[Row], column: str) -> float | None:
    values = [getattr(row, column) for row in rows]
    return None if None in values else fmean(values)


def mean_excess_air(rows: Sequence[Row], fuel: Fuel) -> float | None:
    co, co2, o2, hc = (raw_mean(rows, column) for column in ("co_pct", "co2_pct", "o2_pct", "hc_ppm"))
    ratio = None if co is None or co2 is None or o2 is None or hc is None else excess_air(co, co2, o2, hc, fuel)
    return None if ratio is None else round_half_even(ratio, 2)


def span_of(rows: Sequence[Row]) -> dict[str, Any]:
    rpm = raw_mean(rows, "rpm")
    return {"first_s": rows[0].t_s, "last_s": rows[-1].t_s, "rpm": None if rpm is None else int(round_half_even(rpm))}


def clear_of(limits: Pollutants) -> Pollutants:
    """No window of seconds under these is over the limits, however its mean is rounded."""
    return Pollutants(limits.co_pct - 0.01, limits.hc_ppm - 1, limits.no_ppm - 1)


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
