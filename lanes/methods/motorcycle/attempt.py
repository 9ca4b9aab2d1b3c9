"""One attempt at a mode: settling, the timer and its windows (A3.2.2, A3.3.2)."""

from collections import Counter
from enum import StrEnum
from typing import Any, NamedTuple

from lanes.methods.arithmetic import exceeds, within
from lanes.methods.machine import Restart
from lanes.methods.motorcycle.rules import MotorcycleRules
from lanes.methods.plan import ModePlan
from lanes.methods.windows import Second, Window, close_window


class Outcome(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    UNDECIDED = "undecided"
    INTERRUPTED = "interrupted"


class Ending(NamedTuple):
    outcome: Outcome
    cause: str | None = None  # of an interruption


class Misses:
    """Rows out of tolerance, in a row and in all."""

    def __init__(self, most_in_a_row: int, most_in_all: int) -> None:
        self._most_in_a_row, self._most_in_all = most_in_a_row, most_in_all
        self._in_a_row = self._in_all = 0

    def are_too_many(self, *, missed: bool) -> bool:
        self._in_a_row = self._in_a_row + 1 if missed else 0
        self._in_all += missed
        return self._in_a_row > self._most_in_a_row or self._in_all > self._most_in_all


class Attempt:
    def __init__(self, rules: MotorcycleRules, plan: ModePlan, mode_index: int, first_s: int) -> None:
        self.rules, self.plan, self.mode_index = rules, plan, mode_index
        self.first_s = self.last_s = first_s
        self.settling_from_s: int | None = None  # the row at which s = 0
        self.measuring_from_s: int | None = None  # the row at which t = 0
        self.has_settled = False
        self.restarts: list[Restart] = []
        self.windows_within = self.windows_over = self.wrong_load_s = 0
        self.windows_over_by_gas: Counter[str] = Counter()
        self.last_valid: Window | None = None
        self.ending: Ending | None = None
        self._seconds: list[Second] = []
        self._held_s = 0
        self._misses = Misses(0, 0)

    @property
    def timer_s(self) -> int | None:
        return None if self.measuring_from_s is None else self.last_s - self.measuring_from_s

    def start_timer(self, at_s: int) -> None:
        self.measuring_from_s, self.has_settled = at_s, True
        self._misses = Misses(self.rules.max_off_target_s, self.rules.max_off_target_in_all_s)

    def feed(self, second: Second, interruption: str | None) -> Ending | None:
        self.last_s = second.row.t_s
        self._seconds.append(second)
        self._held_s = self._held_s + 1 if second.held else 0
        is_steady = self.plan.is_met(second.speed_kmh, second.row.load_kw or 0)
        self.wrong_load_s += self.plan.target.holds(second.speed_kmh) and not is_steady
        if not interruption and self.last_s - self.first_s > self.rules.max_attempt_s:  # A3.1.4
            interruption = "too_long"
        if interruption:
            self.ending = Ending(Outcome.INTERRUPTED, interruption)
        elif not self.has_settled:
            self._settle(second)
        elif self.measuring_from_s is not None:
            self._measure(second, self.last_s - self.measuring_from_s, is_steady=is_steady)
        elif second.held:
            self.start_timer(self.last_s)
        return self.ending

    def as_json(self) -> dict[str, Any]:
        return {
            "mode": self.plan.name,
            "first_s": self.first_s,
            "settling_from_s": self.settling_from_s,
            "measuring_from_s": self.measuring_from_s,
            "last_s": self.last_s,
            "outcome": self.ending and self.ending.outcome.value,
            "cause": self.ending and self.ending.cause,
            "restarts": [restart._asdict() for restart in self.restarts],
            "windows_within": self.windows_within,
            "windows_over": self.windows_over,
        }

    def _settle(self, second: Second) -> None:
        rules, target, is_first_mode = self.rules, self.plan.target, self.mode_index == 0
        is_inside = within(second.speed_kmh, target.value, rules.wide_band_kmh if is_first_mode else target.band or 0)
        if self.settling_from_s is None:
            if not is_inside:
                return
            self.settling_from_s = self.last_s
            self._misses = Misses(rules.max_outside_wide_band_s, rules.max_outside_wide_band_in_all_s)
        if is_first_mode and self._misses.are_too_many(missed=not is_inside):  # A3.2.2.2
            self.settling_from_s = None
            self.restarts.append(Restart(self.last_s, self.plan.miss(second.speed_kmh)))
            return
        is_last_chance = self.last_s - self.settling_from_s >= rules.settling_s[self.mode_index]
        if self._held_s >= (rules.last_start_s if is_last_chance else rules.early_start_s[self.mode_index]):
            self.start_timer(self.last_s)
        elif is_last_chance:  # A3.2.2.4, A3.3.2.3
            self.ending = Ending(Outcome.INTERRUPTED, "not_settled")

    def _measure(self, second: Second, timer_s: int, *, is_steady: bool) -> None:
        rules = self.rules
        if self._misses.are_too_many(missed=not is_steady):  # A3.2.2.5
            self.restarts.append(Restart(self.last_s, self.plan.miss(second.speed_kmh)))
            self.measuring_from_s, self.last_valid, self.windows_within, self.windows_over = None, None, 0, 0
            self.windows_over_by_gas.clear()
            return
        could_end = min(timer_s, self._held_s) >= rules.window_s and self._count_window()
        is_over, is_clean = timer_s >= rules.mode_s, self.windows_within >= rules.windows_to_pass
        if is_clean and (is_over or (could_end and timer_s >= rules.early_pass_from_s)):  # A3.2.2.6, A3.2.2.8
            self.ending = Ending(Outcome.PASSED)
        elif is_over:  # A3.2.2.7, A3.2.2.9
            self.ending = Ending(Outcome.FAILED if self.windows_over >= rules.windows_to_fail else Outcome.UNDECIDED)

    def _count_window(self) -> bool:
        """Whether the valid window just closed is one that the test may end on (A3.2.2.8)."""
        window = self.last_valid = close_window(self._seconds[-self.rules.window_s :], valid=True)
        if over := window.over(self.plan.limits):
            self.windows_over += 1
            self.windows_over_by_gas.update(over)
            return False
        self.windows_within += 1
        speeds_kmh = [second.speed_kmh for second in window.seconds]
        return not exceeds(speeds_kmh[0] - min(speeds_kmh), self.rules.max_slowing_kmh)
