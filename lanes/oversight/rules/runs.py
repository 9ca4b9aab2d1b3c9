"""A sealed inspection's runs, as the rules read them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from lanes.methods.corrections import FUELS, dilution_factor
from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result

Second = Mapping[str, Any]  # a row, by its columns

GASES = ("hc_ppm", "co_pct", "no_ppm", "co2_pct", "o2_pct")


def carbon_pct(row: Second) -> float:
    return float((row.get("co_pct") or 0) + (row.get("co2_pct") or 0))


@dataclass(frozen=True)
class Run:
    rows: list[Second]
    result: Result

    def between(self, first_s: float, last_s: float) -> list[Second]:
        return [row for row in self.rows if first_s <= row["t_s"] <= last_s]

    def passed_windows(self) -> Iterator[tuple[int, int]]:
        for mode in self.result["modes"].values():
            if mode["verdict"] == "pass" and mode.get("window"):
                yield mode["window"]["first_s"], mode["window"]["last_s"]

    def series(self, name: str) -> list[tuple[int, float | None]]:
        return [(row["t_s"], row.get(name)) for row in self.rows]

    def as_judged(self, row: Second, gas: str) -> float | None:
        if row.get(gas) is None or row.get("co_pct") is None or row.get("co2_pct") is None:
            return None
        if self.result["method"] == "idle":
            return float(row[gas])
        humidity = self.result["humidity_factor"] if gas == "no_ppm" else 1
        return float(row[gas] * humidity * dilution_factor(row["co_pct"], row["co2_pct"], FUELS[self.result["fuel"]]))


def runs_in(data: Mapping[str, Any]) -> list[Run]:
    """Those that were driven."""
    return [
        Run([dict(zip(run["columns"], cells, strict=True)) for cells in run["rows"]], result)
        for run, result in zip(data["runs"], runs_of(data["result"]), strict=True)
        if run["rows"] and "modes" in result
    ]
