"""The whole ASM test on one fuel: the checks on every row, the order of the modes, and the result."""

from typing import Any

from lanes.methods.arithmetic import is_under, round_half_even
from lanes.methods.asm.mode import Ending, Mode
from lanes.methods.asm.plan import exclusion, make_plan
from lanes.methods.asm.setup import AsmSetup
from lanes.methods.asm.windows import Second
from lanes.methods.corrections import FUELS, dilution_factor, humidity_factor
from lanes.methods.machine import ENGINE_RUNNING_RPM, Guidance, Result, Row, Verdict

NEEDED_READINGS = ("speed_kmh", "load_kw", "rpm", "hc_ppm", "co_pct", "no_ppm", "co2_pct")


def not_applicable(setup: AsmSetup) -> Result | None:
    """The result for a vehicle outside the standard. `AsmMachine` takes only the others."""
    vehicle = setup.vehicle
    excluded = exclusion(
        setup.rules,
        fuel=vehicle.fuel,
        category=vehicle.category,
        gross_mass_kg=vehicle.gross_mass_kg,
        drive=vehicle.drive,
    )
    if not excluded:
        return None
    return _heading(setup, Verdict.NOT_APPLICABLE, excluded.reason) | {"detail": {"cause": excluded.cause}, "modes": {}}


def _heading(setup: AsmSetup, verdict: Verdict, reason: str | None) -> Result:
    return {"method": "asm", "rules": setup.rules.name, "verdict": verdict.value, "reason": reason}


class AsmMachine:
    def __init__(self, setup: AsmSetup) -> None:
        self.setup, self.rules = setup, setup.rules
        self.plan = make_plan(setup.rules, setup.vehicle, setup.tyres)
        self._fuel = FUELS[setup.vehicle.fuel]
        self._humidity_factor = humidity_factor(setup.ambient) if setup.ambient else None
        self._modes = [self._new_mode(0)]
        self._endings: dict[str, Ending] = {}
        self._ending: Ending | None = None
        self._detail: dict[str, Any] = {}
        self._last_t_s: int | None = None
        self._sampling = setup.starts_in_mode
        self._engine_has_run = False

    @property
    def finished(self) -> bool:
        return self._ending is not None

    def feed(self, row: Row) -> None:
        if self._ending:
            return None
        previous_t_s, self._last_t_s = self._last_t_s, row.t_s
        if previous_t_s is not None and row.t_s != previous_t_s + 1:
            return self.interrupt("data_gap", {"after_s": previous_t_s})
        mode = self._modes[-1]
        second = self._correct(row, mode)
        if second is None:
            missing = [name for name in NEEDED_READINGS if getattr(row, name) is None]
            return self.interrupt("data_gap", {"missing": missing})
        self._sampling = self._sampling or mode.would_start(second)
        if reason := self._void_reason(row, mode):
            return self.interrupt(reason, {})
        if ending := mode.feed(second):
            self._end_mode(mode, ending)
        return None

    def interrupt(self, reason: str, detail: dict[str, Any]) -> None:
        if not self._ending:
            self._ending, self._detail = Ending(Verdict.VOID, reason), detail

    def guidance(self) -> Guidance:
        mode = self._modes[-1]
        return Guidance(
            mode=mode.plan.name,
            speed_kmh=mode.plan.speed_kmh,
            band_kmh=self.rules.speed_band_kmh,
            load_kw=mode.plan.load_kw,
            duration_s=self.rules.mode_s,
            timer_s=mode.timer_s,
            restart_cause=mode.restarts[-1].cause if mode.restarts else None,
            restarts=len(mode.restarts),
            unsteady=mode.is_drifting(),
        )

    def result(self) -> Result:
        verdict, reason = self._ending[:2] if self._ending else (Verdict.INCOMPLETE, "trace_ended")
        factor = self._humidity_factor
        return (
            _heading(self.setup, verdict, reason)
            | {"ended_s": self._last_t_s if self._ending else None, "fuel": self.setup.vehicle.fuel}
            | self.plan.as_json()
            | {
                "humidity_factor": None if factor is None else round_half_even(factor, 4),
                "modes": {
                    mode.plan.name: self._mode_result(mode) for mode in self._modes if mode.plan.name in self._endings
                },
                "driven": {mode.plan.name: _driven(mode) for mode in self._modes if mode.seconds},
                "detail": self._detail,
            }
        )

    def _new_mode(self, index: int) -> Mode:
        running = index == 0 and self.setup.starts_in_mode
        return Mode(self.rules, self.plan.modes[index], self.setup.analyser_delay_s, already_running=running)

    def _correct(self, row: Row, mode: Mode) -> Second | None:
        _, speed_kmh, load_kw, rpm, hc_ppm, co_pct, no_ppm, co2_pct = row[:8]
        if speed_kmh is None or load_kw is None or rpm is None or self._humidity_factor is None:
            return None
        if hc_ppm is None or co_pct is None or no_ppm is None or co2_pct is None:
            return None
        dilution = dilution_factor(co_pct, co2_pct, self._fuel)
        no_corrected_ppm = no_ppm * dilution * self._humidity_factor
        held = mode.is_held(speed_kmh, load_kw)
        return Second(co_pct * dilution, hc_ppm * dilution, no_corrected_ppm, speed_kmh, held, row)

    def _void_reason(self, row: Row, mode: Mode) -> str | None:
        if len(mode.seconds) > self.rules.timeout_s:
            return "timeout"
        if (row.rpm or 0) >= ENGINE_RUNNING_RPM:
            self._engine_has_run = True
        elif self._engine_has_run:  # A.2.4.4
            return "engine_stalled"
        if not self._sampling:
            return None
        if is_under((row.co_pct or 0) + (row.co2_pct or 0), self.rules.min_co_plus_co2_pct):  # A.2.4.4
            return "diluted"
        return "low_flow" if row.low_flow else None

    def _end_mode(self, mode: Mode, ending: Ending) -> None:
        if not self._engine_has_run:  # a car that holds its speed at 0 r/min has no tachometer on it
            self.interrupt("data_gap", {"missing": ["rpm"]})
            return
        if ending.window:
            self._endings[mode.plan.name] = ending
        if ending.reason == "within_limits" and len(self._modes) < len(self.plan.modes):
            self._modes.append(self._new_mode(len(self._modes)))
        else:
            self._ending = ending

    def _mode_result(self, mode: Mode) -> dict[str, Any]:
        verdict, reason, window = self._endings[mode.plan.name]
        assert window
        limits = mode.plan.limits
        gross = window.always_over(limits, self.rules.gross_multiple) if reason == "gross_emitter" else []
        return {
            "verdict": verdict.value,
            "reason": reason,
            "load_kw": mode.plan.load_kw,
            "limits": limits._asdict(),
            **window.as_json(self._fuel),
            "over": window.over(limits),
            "gross": gross,
        }


def _driven(mode: Mode) -> dict[str, Any]:
    return {
        "first_s": mode.seconds[0].row.t_s,
        "last_s": mode.seconds[-1].row.t_s,
        "timer_s": mode.timer_s,
        "valid_windows": mode.valid_windows,
        "windows_over": mode.windows_over,
        "restarts": [restart._asdict() for restart in mode.restarts],
    }
