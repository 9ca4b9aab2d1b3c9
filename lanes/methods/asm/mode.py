"""One ASM mode: its timer, restarts and windows (A.2.5.2, A.2.5.3 and clause 7)."""

from collections.abc import Sequence
from typing import NamedTuple

from lanes.methods.arithmetic import EPSILON
from lanes.methods.asm.rules import AsmRules
from lanes.methods.machine import Restart, Verdict
from lanes.methods.plan import ModePlan
from lanes.methods.windows import Second, Window, clear_of, close_window


class Ending(NamedTuple):
    verdict: Verdict
    reason: str
    window: Window | None = None


class Mode:
    def __init__(self, rules: AsmRules, plan: ModePlan, analyser_delay_s: int, *, already_running: bool) -> None:
        self.rules, self.plan = rules, plan
        self.timer_s: int | None = 0 if already_running else None
        self.restarts: list[Restart] = []
        self.seconds: list[Second] = []
        self.valid_windows = self.windows_over = 0
        self._analyser_delay_s = analyser_delay_s
        self._lead_in_s = self._off_target_s = self._off_target_in_all_s = self._inertia_error_s = 0
        self._first_over: Window | None = None
        self._last_valid: Sequence[Second] = ()
        self._clear_under, self._clear_s = clear_of(plan.limits), 0

    def would_start(self, second: Second) -> bool:
        return second.held and not second.row.brake and self._lead_in_s + 1 >= self.rules.lead_in_s

    def is_drifting(self) -> bool:
        if self.timer_s is None or self.timer_s < self.rules.window_s:
            return False
        recent = self.seconds[-self.rules.window_s :]
        return all(second.held for second in recent) and not _is_steady(recent, self.rules.drift_kmh)

    def feed(self, second: Second) -> Ending | None:
        self.seconds.append(second)
        co_pct, hc_ppm, no_ppm = self._clear_under
        is_clear = second.co_pct < co_pct and second.hc_ppm < hc_ppm and second.no_ppm < no_ppm
        self._clear_s = self._clear_s + 1 if is_clear else 0
        if self.timer_s is None:
            self._await_start(second)
            return None
        self.timer_s += 1
        if cause := self._restart_cause(second, self.timer_s):
            return self._restart(Restart(second.row.t_s, cause))
        return self._judge_window(self.timer_s) if self.timer_s >= self.rules.fast_check_s else None

    def _await_start(self, second: Second) -> None:
        if self.would_start(second):
            self.timer_s = self._lead_in_s = self._off_target_s = self._off_target_in_all_s = self._inertia_error_s = 0
        else:
            self._lead_in_s = self._lead_in_s + 1 if second.held and not second.row.brake else 0

    def _restart_cause(self, second: Second, timer_s: int) -> str | None:
        rules = self.rules
        self._inertia_error_s = self._inertia_error_s + 1 if second.row.inertia_error else 0
        if self._inertia_error_s >= rules.inertia_error_s:
            return "inertia"
        if second.row.brake:  # A.2.4.1.7
            return "brake"
        if second.held:
            self._off_target_s = 0
            return None
        self._off_target_s += 1
        self._off_target_in_all_s += 1
        too_long = timer_s <= rules.settling_s or self._off_target_s > rules.max_off_target_s
        too_often = self._off_target_in_all_s > (rules.max_off_target_in_all_s or rules.mode_s)
        return self.plan.miss(second.speed_kmh) if too_long or too_often else None

    def _restart(self, restart: Restart) -> Ending | None:
        self.restarts.append(restart)
        if sum(earlier.cause == "inertia" for earlier in self.restarts) > self.rules.max_inertia_restarts:
            return Ending(Verdict.VOID, "inertia")
        if self._first_over:  # or a driver could brake a failure away
            return Ending(Verdict.FAIL, "over_limit", self._first_over)
        self.timer_s, self._last_valid, self.valid_windows, self.windows_over = None, (), 0, 0
        return None

    def _judge_window(self, timer_s: int) -> Ending | None:
        rules, limits = self.rules, self.plan.limits
        seconds = self.seconds[-rules.window_s :]
        if is_valid := self._was_steady():
            self._last_valid = seconds
            self.valid_windows += 1
        if self._clear_s >= rules.window_s and rules.fast_check_s < timer_s < rules.mode_s:
            return None  # neither over nor gross, as most windows are, so its mean is not needed
        window = close_window(seconds, is_valid)
        if is_valid and window.over(limits):
            self._first_over = (self._first_over or window) if rules.every_window_counts else None
            self.windows_over += 1
        if self._is_gross(window):  # 7.1.2
            return Ending(Verdict.FAIL, "gross_emitter", window)
        if timer_s == rules.fast_check_s and window.valid and not window.over(limits, rules.fast_pass_share):  # 7.1.1
            return Ending(Verdict.PASS, "fast_pass", window)
        if timer_s < rules.mode_s:
            return None
        if not self._last_valid:
            return Ending(Verdict.VOID, "no_valid_window")
        deciding = self._first_over or close_window(self._last_valid, valid=True)
        if deciding.over(limits):  # 7.2
            return Ending(Verdict.FAIL, "over_limit", deciding)
        return Ending(Verdict.PASS, "within_limits", deciding)

    def _is_gross(self, window: Window) -> bool:
        limits, multiple, last = self.plan.limits, self.rules.gross_multiple, window.seconds[-1]
        # The last second alone clears nearly every window, at a tenth of the cost.
        co_pct, hc_ppm, no_ppm = limits
        if last.co_pct < co_pct * multiple and last.hc_ppm < hc_ppm * multiple and last.no_ppm < no_ppm * multiple:
            return False
        return bool(window.always_over(limits, multiple))

    def _was_steady(self) -> bool:
        """Steadiness is judged on the seconds in which the window's gas left the exhaust (A.2.3.3.2)."""
        end = len(self.seconds) - self._analyser_delay_s
        start = end - self.rules.window_s
        return start >= 0 and _is_steady(self.seconds[start:end], self.rules.drift_kmh)


def _is_steady(seconds: Sequence[Second], drift_kmh: float) -> bool:
    """All held, and each speed less than `drift_kmh` from the first (A.2.5.2)."""
    first_kmh, bound_kmh = seconds[0].speed_kmh, drift_kmh - EPSILON
    for second in seconds:  # noqa: SIM110 (all() takes twice as long, in the loop that judging spends most in)
        if not (second.held and -bound_kmh < second.speed_kmh - first_kmh < bound_kmh):
            return False
    return True
