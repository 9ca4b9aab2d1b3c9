"""What a part of the run is given, and what it reports."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Plan:
    scratch: Path
    seed: int = 0
    is_short: bool = False

    def aim(self, bound: float) -> float | None:
        """For a figure in real time. The short run shares its machine, so it promises no speed."""
        return None if self.is_short else bound


@dataclass(frozen=True)
class Figure:
    key: str
    value: float
    most: float | None = None
    least: float | None = None
    cases: Sequence[str] = ()  # what broke the promise

    @property
    def is_kept(self) -> bool:
        return (self.most is None or self.value <= self.most) and (self.least is None or self.value >= self.least)

    def __str__(self) -> str:
        bounds = [f"{sign} {bound:g}" for sign, bound in (("≥", self.least), ("≤", self.most)) if bound is not None]
        line = f"{self.key:<42}{round(self.value, 2):>10g}  {', '.join(bounds):<8}{'' if self.is_kept else 'BROKEN'}"
        return "\n    ".join([line.rstrip(), *self.cases[:10]])


def never(key: str, cases: Sequence[str]) -> Figure:
    return Figure(key, len(cases), most=0, cases=cases)
