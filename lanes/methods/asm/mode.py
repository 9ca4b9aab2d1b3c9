"""One ASM mode: its timer, restarts and windows (A.2.5.2, A.2.5.3 and clause 7)."""

from typing import NamedTuple

from lanes.methods.arithmetic import within
from lanes.methods.asm.plan import ModePlan
from lanes.methods.asm.rules import AsmRules
from lanes.methods.asm.windows import Second, Window, close_window, is_steady
from lanes.methods.machine import Verdict


class Ending(NamedTuple):
    verdict: Verdict
    reason: str
    window: Window | None = None


class Restart(NamedTuple):
    t_s: int
    cause: str


class Mode:
    def __init__(self, rules: AsmRules, plan: ModePlan, analyser_delay_s: int, *, already_running: bool) -> None:
        self.rules, self.plan = rules, plan
        self.timer_s: int | None = 0 if already_running else None
        self.restarts: list[Restart] = []
        self.seconds: list[Second] = []
        self.valid_windows = self.windows_over = 0
        self._analyser_delay_s = analyser_delay_s
        self._load_band_kw = max(plan.load_kw * rules.load_band_share, rules.load_band_kw)
        self._off_target_s = self._inertia_error_s = 0
        self._first_over: Window | None = None
        self._last_valid: Window | None = None

    def is_held(self, speed_kmh: float, load_kw: float) -> bool:
        return self._in_band(speed_kmh) and within(load_kw, self.plan.load_kw, self._load_band_kw)

    def would_start(self, second: Second) -> bool:
        return second.held and not second.row.brake

    def is_drifting(self) -> bool:
        if self.timer_s is None or self.timer_s < self.rules.window_s:
            return False
        recent = self.seconds[-self.rules.window_s :]
        return all(second.held for second in recent) and not is_steady(recent, self.rules.drift_kmh)

    def feed(self, second: Second) -> Ending | None:
        self.seconds.append(second)
        if self.timer_s is None:
            if self.would_start(second):
                self.timer_s = self._off_target_s = self._inertia_error_s = 0
            return None
        self.timer_s += 1
        if cause := self._restart_cause(second, self.timer_s):
            return self._restart(Restart(second.row.t_s, cause))
        return self._judge_window(self.timer_s) if self.timer_s >= self.rules.fast_check_s else None

    def _in_band(self, speed_kmh: float) -> bool:
        return within(speed_kmh, self.plan.speed_kmh, self.rules.speed_band_kmh)

    def _restart_cause(self, second: Second, timer_s: int) -> str | None:
        self._off_target_s = 0 if second.held else self._off_target_s + 1
        self._inertia_error_s = self._inertia_error_s + 1 if second.row.inertia_error else 0
        if self._inertia_error_s >= self.rules.inertia_error_s:
            return "inertia"
        if second.row.brake:  # A.2.4.1.7
            return "brake"
        if self._off_target_s > (0 if timer_s <= self.rules.settling_s else self.rules.max_off_target_s):
            if self._in_band(second.speed_kmh):
                return "load"
            return "too_fast" if second.speed_kmh > self.plan.speed_kmh else "too_slow"
        return None

    def _restart(self, restart: Restart) -> Ending | None:
        self.restarts.append(restart)
        if sum(earlier.cause == "inertia" for earlier in self.restarts) > self.rules.max_inertia_restarts:
            return Ending(Verdict.VOID, "inertia")
        if self._first_over:  # or a driver could brake a failure away
            return Ending(Verdict.FAIL, "over_limit", self._first_over)
        self.timer_s, self._last_valid, self.valid_windows = None, None, 0
        return None

    def _judge_window(self, timer_s: int) -> Ending | None:
        rules, limits = self.rules, self.plan.limits
        window = close_window(self.seconds[-rules.window_s :], self._was_steady())
        if window.valid:
            self._last_valid = window
            self.valid_windows += 1
            if window.over(limits):
                self._first_over = self._first_over or window
                self.windows_over += 1
        if self._is_gross(window):  # 7.1.2
            return Ending(Verdict.FAIL, "gross_emitter", window)
        if timer_s == rules.fast_check_s and window.valid and not window.over(limits, rules.fast_pass_share):  # 7.1.1
            return Ending(Verdict.PASS, "fast_pass", window)
        if timer_s < rules.mode_s:
            return None
        if self._first_over:  # 7.2
            return Ending(Verdict.FAIL, "over_limit", self._first_over)
        if self._last_valid:
            return Ending(Verdict.PASS, "within_limits", self._last_valid)
        return Ending(Verdict.VOID, "no_valid_window")

    def _is_gross(self, window: Window) -> bool:
        limits, multiple, last = self.plan.limits, self.rules.gross_multiple, window.seconds[-1]
        # The last second alone clears nearly every window, at a tenth of the cost.
        worst = max(last.co_pct / limits.co_pct, last.hc_ppm / limits.hc_ppm, last.no_ppm / limits.no_ppm)
        return worst >= multiple and bool(window.always_over(limits, multiple))

    def _was_steady(self) -> bool:
        """Steadiness is judged on the seconds in which the window's gas left the exhaust (A.2.3.3.2)."""
        end = len(self.seconds) - self._analyser_delay_s
        start = end - self.rules.window_s
        return start >= 0 and is_steady(self.seconds[start:end], self.rules.drift_kmh)
