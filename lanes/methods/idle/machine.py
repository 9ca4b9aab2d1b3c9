"""The whole two-speed idle test on one fuel. Its readings are not corrected."""

from dataclasses import dataclass, field
from typing import Any

from lanes.methods.arithmetic import exceeds, is_under, round_half_even
from lanes.methods.corrections import FUELS
from lanes.methods.idle.plan import IdleSetup, Stage, limit_row, plan_stages
from lanes.methods.machine import Guidance, Machine, Restart, Result, Row, Verdict, is_news, missing_readings
from lanes.methods.windows import mean_excess_air, raw_mean, span_of

NEEDED_READINGS = ("rpm", "hc_ppm", "co_pct", "co2_pct", "o2_pct")


@dataclass
class _Progress:
    stage: Stage
    rows: list[Row] = field(default_factory=list)
    restarts: list[Restart] = field(default_factory=list)
    timer_s: int = 0  # the rows in a row that were in the band

    def feed(self, row: Row) -> None:
        self.rows.append(row)
        target, rpm = self.stage.target, row.rpm or 0
        if target.holds(rpm):
            self.timer_s += 1
        elif self.timer_s:
            self.timer_s = 0
            self.restarts.append(Restart(row.t_s, "rpm_low" if rpm < target.value else "rpm_high"))

    def as_json(self) -> dict[str, Any]:
        restarts = [restart._asdict() for restart in self.restarts]
        return {"first_s": self.rows[0].t_s, "last_s": self.rows[-1].t_s, "timer_s": self.timer_s, "restarts": restarts}


class IdleMachine(Machine):
    def __init__(self, setup: IdleSetup) -> None:
        super().__init__(setup.rules)
        self.setup, self.rules = setup, setup.rules
        self._stages = plan_stages(setup)
        self._driven = [_Progress(self._stages[0])]
        self._modes: dict[str, dict[str, Any]] = {}
        self._sampling = setup.starts_in_mode

    def guidance(self) -> Guidance:
        now = self._driven[-1]
        return Guidance(
            now.stage.name,
            now.stage.target,
            seconds_left=now.stage.duration_s - now.timer_s if now.timer_s else None,
            seconds_total=now.stage.duration_s,
            elapsed_s=len(now.rows),
            restart_cause=now.restarts[-1].cause if now.restarts and is_news(now.timer_s) else None,
            restarts=sum(len(progress.restarts) for progress in self._driven),
        )

    def _take(self, row: Row) -> None:
        if missing := missing_readings(row, NEEDED_READINGS):
            return self._note_gap({"missing": missing})
        now = self._driven[-1]
        self._sampling = self._sampling or (bool(now.stage.limits) and now.stage.target.holds(row.rpm or 0))
        if reason := self._reason_to_void(row, len(now.rows), sampling=self._sampling):
            return self.interrupt(reason, {})
        now.feed(row)
        if now.timer_s == now.stage.duration_s:
            self._end_stage(now)
        return None

    def _end_stage(self, now: _Progress) -> None:
        if now.stage.limits:
            self._modes[now.stage.name] = self._judge(now.stage, now.rows[self.rules.settling_s - now.timer_s :])
        if len(self._driven) < len(self._stages):
            self._driven.append(_Progress(self._stages[len(self._driven)]))
        elif any(mode["over"] for mode in self._modes.values()):
            self._end(Verdict.FAIL, "over_limit")
        else:
            self._end(Verdict.PASS, "within_limits")

    def _judge(self, stage: Stage, rows: list[Row]) -> dict[str, Any]:
        means = {
            "co_pct": round_half_even(raw_mean(rows, "co_pct") or 0, 2),
            "hc_ppm": int(round_half_even(raw_mean(rows, "hc_ppm") or 0)),
        }
        ratio = mean_excess_air(rows, FUELS[self.setup.vehicle.fuel])
        over = [gas for gas, limit in stage.limits.items() if exceeds(means[gas], limit)]
        if bounds := stage.lambda_range:
            over += ["lambda"] if ratio is None or is_under(ratio, bounds[0]) or exceeds(ratio, bounds[1]) else []
        oil_c = raw_mean(rows, "oil_c")
        return {
            "verdict": (Verdict.FAIL if over else Verdict.PASS).value,
            "reason": "over_limit" if over else "within_limits",
            "limits": dict(stage.limits),
            "result": means | {"lambda": ratio},
            "over": over,
            "window": span_of(rows) | {"oil_c": None if oil_c is None else round_half_even(oil_c, 1)},
        }

    def _findings(self) -> Result:
        rules, car = self.rules, self.setup.vehicle
        return {
            "fuel": car.fuel,
            "limit_class": limit_row(rules, car) if rules.classes else rules.national_class,
            "plan": {stage.name: stage.as_json() for stage in self._stages},
            "modes": self._modes,
            "driven": {progress.stage.name: progress.as_json() for progress in self._driven if progress.rows},
        }
