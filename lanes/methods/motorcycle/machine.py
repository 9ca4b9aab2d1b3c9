"""The whole test of a motorcycle or a moped: waiting, attempts and retries, and the order of the modes (A3)."""

from dataclasses import replace
from typing import Any

from lanes.methods.arithmetic import exceeds, round_half_even
from lanes.methods.corrections import FUELS, floored_dilution_factor, humidity_factor
from lanes.methods.machine import (
    AT_REST_KMH,
    ENGINE_RUNNING_RPM,
    Guidance,
    Machine,
    Result,
    Row,
    Verdict,
    is_news,
    missing_readings,
)
from lanes.methods.motorcycle.attempt import Attempt, Ending, Outcome
from lanes.methods.motorcycle.plan import MotorcycleSetup, limit_class, plan_modes
from lanes.methods.windows import correct

NEEDED_READINGS = ("speed_kmh", "load_kw", "hc_ppm", "co_pct", "no_ppm", "co2_pct")


def needed_readings(setup: MotorcycleSetup) -> tuple[str, ...]:
    return (*NEEDED_READINGS, "rpm") if setup.vehicle.is_manual else NEEDED_READINGS  # A2.1.2.8


class MotorcycleMachine(Machine):
    def __init__(self, setup: MotorcycleSetup) -> None:
        super().__init__(setup.rules)
        self.setup, self.rules = setup, setup.rules
        self._plans, self._needed = plan_modes(setup.rules, setup.vehicle), needed_readings(setup)
        self._engine_band_rpm = setup.rules.engine_band_rpm if setup.vehicle.is_manual else None
        self._humidity_factor = humidity_factor(setup.ambient) if setup.ambient else None
        self._attempts: list[Attempt] = []
        self._modes: dict[str, dict[str, Any]] = {}
        self._retries = 0
        self._waiting = not setup.starts_in_mode
        self._waiting_from_s: int | None = None
        self._ready_s = 0
        self._obstacle: str | None = "wait"

    def guidance(self) -> Guidance:
        rules, plan, attempt = self.rules, self._plans[self._mode_index], self._open_attempt
        guidance = Guidance(
            plan.name,
            engine_band_rpm=self._engine_band_rpm,
            restarts=self._retries + sum(len(each.restarts) for each in self._attempts),
            retry=(self._retries, rules.max_retries) if self._retries else None,
        )
        if self._waiting:
            last = self._attempts[-1].ending if self._attempts else None
            guidance = replace(guidance, restart_cause=last and (last.cause or last.outcome.value))
            if self._obstacle:
                return replace(guidance, awaiting=self._obstacle)
            if (left_s := self._ready_needed_s - self._ready_s) > 0:
                return replace(guidance, awaiting="idle", seconds_left=left_s, seconds_total=self._ready_needed_s)
        guidance = replace(guidance, target=plan.target, load=plan.load)
        return _with_timer(guidance, attempt) if attempt else guidance

    @property
    def _mode_index(self) -> int:
        return min(len(self._modes), len(self._plans) - 1)

    @property
    def _open_attempt(self) -> Attempt | None:
        return self._attempts[-1] if self._attempts and not self._attempts[-1].ending else None

    @property
    def _ready_needed_s(self) -> int:
        return self.rules.idle_before_retry_s if self._attempts else 1  # A3.5, A3.1.6

    def _note_gap(self, detail: dict[str, Any]) -> None:
        """Between attempts nothing is being measured, so a gap only starts the idling again."""
        if self._waiting:
            self._ready_s = 0
        else:
            super()._note_gap(detail)

    def _take(self, row: Row) -> None:
        if self._waiting:
            self._wait(row)
        if self._waiting:
            return None
        if (missing := missing_readings(row, self._needed)) or self._humidity_factor is None:
            return self._note_gap({"missing": missing})
        attempt = self._open_attempt or self._begin_attempt(row.t_s)
        if row.low_flow:
            attempt.last_s = row.t_s
            return self.interrupt("low_flow", {})
        band = self._engine_band_rpm
        is_held = attempt.plan.is_met(row.speed_kmh or 0, row.load_kw or 0) and (
            not band or band[0] <= (row.rpm or 0) <= band[1]
        )
        second = correct(
            row, floored_dilution_factor(row.co_pct or 0, row.co2_pct or 0), self._humidity_factor, is_held
        )
        if ending := attempt.feed(second, self._interruption(row)):
            self._close_attempt(attempt, ending)
        return None

    def _wait(self, row: Row) -> None:
        if self._waiting_from_s is None:
            self._waiting_from_s = row.t_s
        if row.t_s - self._waiting_from_s > self.rules.timeout_s:
            self.interrupt("timeout", {})
        elif self._ready_s >= self._ready_needed_s and exceeds(row.speed_kmh or 0, AT_REST_KMH):
            self._waiting = False
        else:
            self._obstacle = self._obstacle_in(row)
            self._ready_s = 0 if self._obstacle else self._ready_s + 1

    def _obstacle_in(self, row: Row) -> str | None:
        """A3.1.6. With no tachometer, undiluted gas shows that the engine runs."""
        if exceeds(row.speed_kmh or 0, AT_REST_KMH):
            return "rest"
        if _engine_stands(row) or (row.rpm is None and "rpm" in self._needed):
            return "engine"
        if missing_readings(row, self._needed):
            return "wait"
        if row.low_flow:
            return "flow"
        return "exhaust" if self._is_diluted(row) else None

    def _interruption(self, row: Row) -> str | None:
        if row.brake:  # A3.1.3
            return "brake"
        if _engine_stands(row):  # A3.1.2
            return "engine_stalled"
        return "diluted" if self._is_diluted(row) else None

    def _begin_attempt(self, t_s: int) -> Attempt:
        attempt = Attempt(self.rules, self._plans[self._mode_index], self._mode_index, t_s)
        if self.setup.starts_in_mode and not self._attempts:
            attempt.start_timer(t_s - 1)
        self._attempts.append(attempt)
        return attempt

    def _close_attempt(self, attempt: Attempt, ending: Ending) -> None:
        if ending.outcome == Outcome.PASSED:
            self._end_mode(attempt, Verdict.PASS, "within_limits")
        elif ending.outcome == Outcome.FAILED:
            self._end_mode(attempt, Verdict.FAIL, "over_limit")
        elif attempt.wrong_load_s > self.rules.max_off_target_in_all_s:  # the dynamometer's doing, not the rider's
            self.interrupt("load", {})
        elif self._was_undecided_twice():  # A3.2.2.9, A3.3.2.7
            self._end_mode(attempt, Verdict.FAIL, "undecided_twice")
        elif self._retries == self.rules.max_retries:  # A3.5
            self._end(Verdict.FAIL, "retries_exhausted")
        else:
            self._retries += 1
            self._waiting, self._waiting_from_s, self._ready_s, self._obstacle = True, None, 0, "rest"

    def _was_undecided_twice(self) -> bool:
        endings = [attempt.ending for attempt in self._attempts if attempt.mode_index == self._mode_index]
        return endings[-2:] == [Ending(Outcome.UNDECIDED)] * 2

    def _end_mode(self, attempt: Attempt, verdict: Verdict, reason: str) -> None:
        plan, window = attempt.plan, attempt.last_valid  # A3.6
        measured = {"load_kw": plan.load.power_kw, "limits": plan.limits._asdict(), "result": None, "over": []}
        self._modes[plan.name] = {
            "verdict": verdict.value,
            "reason": reason,
            **(window.as_json(plan, FUELS[self.setup.vehicle.fuel], load_decimals=2) if window else measured),
            "windows_within": attempt.windows_within,
            "windows_over": attempt.windows_over,
            "windows_over_by_gas": dict(attempt.windows_over_by_gas),
        }
        if verdict == Verdict.PASS or len(self._modes) == len(self._plans):  # 5.2, 5.3
            self._end(verdict, reason)

    def _findings(self) -> Result:
        factor, vehicle = self._humidity_factor, self.setup.vehicle
        return {
            "kind": vehicle.kind,
            "fuel": vehicle.fuel,
            "limit_class": limit_class(self.rules, vehicle),
            "plan": {plan.name: plan.as_json() for plan in self._plans},
            "engine_band_rpm": self._engine_band_rpm and list(self._engine_band_rpm),
            "humidity_factor": None if factor is None else round_half_even(factor, 4),
            "retries": self._retries,
            "modes": self._modes,
            "attempts": [attempt.as_json() for attempt in self._attempts],
        }


def _engine_stands(row: Row) -> bool:
    return row.rpm is not None and row.rpm < ENGINE_RUNNING_RPM


def _with_timer(guidance: Guidance, attempt: Attempt) -> Guidance:
    phase, left_s, total_s = None, None, attempt.rules.mode_s
    if attempt.timer_s is not None:
        left_s = total_s - attempt.timer_s
    elif not attempt.has_settled and attempt.settling_from_s is not None:
        phase, total_s = "settling", attempt.rules.settling_s[attempt.mode_index]
        left_s = total_s - (attempt.last_s - attempt.settling_from_s)
    is_recent = attempt.restarts and (left_s is None or is_news(attempt.last_s - attempt.restarts[-1].t_s))
    return replace(
        guidance,
        phase=phase,
        seconds_left=left_s,
        seconds_total=total_s,
        elapsed_s=attempt.last_s - attempt.first_s + 1,
        restart_cause=attempt.restarts[-1].cause if is_recent else None,
    )
