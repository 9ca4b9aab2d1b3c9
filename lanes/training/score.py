"""How well the band was held."""

from dataclasses import dataclass

from lanes.methods.machine import Target

POINTS_FOR_A_RESTART = 5


@dataclass
class Score:
    held_s: float = 0.0
    total_s: float = 0.0
    restarts: int = 0
    _reached: Target | None = None

    def add(self, seconds: float, target: Target, actual: float) -> None:
        """The way to a new target does not count, only what follows first reaching it."""
        if target.holds(actual):
            self._reached = target
            self.held_s += seconds
        if self._reached == target:
            self.total_s += seconds

    def pause(self) -> None:
        self._reached = None

    @property
    def held_pct(self) -> int:
        return int(100 * self.held_s / self.total_s) if self.total_s else 0

    @property
    def points(self) -> int:
        return max(self.held_pct - POINTS_FOR_A_RESTART * self.restarts, 0)
