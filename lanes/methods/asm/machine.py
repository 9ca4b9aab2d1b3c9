"""The whole ASM test on one fuel: the checks on every row, the order of the modes, and the result."""

from operator import attrgetter
from typing import Any

from lanes.methods.arithmetic import round_half_even
from lanes.methods.asm.mode import Ending, Mode
from lanes.methods.asm.plan import make_plan
from lanes.methods.asm.setup import AsmSetup
from lanes.methods.corrections import FUELS, dilution_factor, humidity_factor
from lanes.methods.machine import Guidance, Machine, Result, Row, is_news, missing_readings
from lanes.methods.windows import correct

NEEDED_READINGS = ("speed_kmh", "load_kw", "rpm", "hc_ppm", "co_pct", "no_ppm", "co2_pct")
_needed_of = attrgetter(*NEEDED_READINGS)


class AsmMachine(Machine):
    def __init__(self, setup: AsmSetup) -> None:
        super().__init__(setup.rules)
        self.setup, self.rules = setup, setup.rules
        self.plan = make_plan(setup.rules, setup.vehicle, setup.tyres)
        self._fuel = FUELS[setup.vehicle.fuel]
        self._humidity_factor = humidity_factor(setup.ambient) if setup.ambient else None
        self._modes = [self._new_mode(0)]
        self._endings: dict[str, Ending] = {}
        self._sampling = setup.starts_in_mode

    def guidance(self) -> Guidance:
        mode = self._modes[-1]
        return Guidance(
            mode.plan.name,
            mode.plan.target,
            mode.plan.load,
            seconds_left=None if mode.timer_s is None else self.rules.mode_s - mode.timer_s,
            seconds_total=self.rules.mode_s,
            elapsed_s=len(mode.seconds),
            unsteady=mode.is_drifting(),
            restart_cause=mode.restarts[-1].cause if mode.restarts and is_news(mode.timer_s) else None,
            restarts=len(mode.restarts),
        )

    def _take(self, row: Row) -> None:
        needed = speed_kmh, load_kw, _rpm, _hc_ppm, co_pct, _no_ppm, co2_pct = _needed_of(row)
        if None in needed or self._humidity_factor is None:
            return self._note_gap({"missing": missing_readings(row, NEEDED_READINGS)})
        mode, dilution = self._modes[-1], dilution_factor(co_pct, co2_pct, self._fuel)
        second = correct(row, dilution, self._humidity_factor, mode.plan.is_met(speed_kmh, load_kw))
        self._sampling = self._sampling or mode.would_start(second)
        if reason := self._reason_to_void(row, len(mode.seconds), sampling=self._sampling):
            return self.interrupt(reason, {})
        if ending := mode.feed(second):
            self._end_mode(mode, ending)
        return None

    def _findings(self) -> Result:
        factor = self._humidity_factor
        return self.plan.as_json() | {
            "fuel": self.setup.vehicle.fuel,
            "humidity_factor": None if factor is None else round_half_even(factor, 4),
            "modes": {
                mode.plan.name: self._mode_result(mode) for mode in self._modes if mode.plan.name in self._endings
            },
            "driven": {mode.plan.name: _driven(mode) for mode in self._modes if mode.seconds},
        }

    def _new_mode(self, index: int) -> Mode:
        running = index == 0 and self.setup.starts_in_mode
        return Mode(self.rules, self.plan.modes[index], self.setup.analyser_delay_s, already_running=running)

    def _end_mode(self, mode: Mode, ending: Ending) -> None:
        if not self._engine_has_run:  # a car that holds its speed at 0 r/min has no tachometer on it
            self._note_gap({"missing": ["rpm"]})
            return
        if ending.window:
            self._endings[mode.plan.name] = ending
        if ending.reason == self.rules.second_mode_after and len(self._modes) < len(self.plan.modes):
            self._modes.append(self._new_mode(len(self._modes)))
        else:
            self._end(ending.verdict, ending.reason)

    def _mode_result(self, mode: Mode) -> dict[str, Any]:
        verdict, reason, window = self._endings[mode.plan.name]
        assert window
        return {
            "verdict": verdict.value,
            "reason": reason,
            **window.as_json(mode.plan, self._fuel, load_decimals=1),
            "decided_by": "every_window" if self.rules.every_window_counts else "last_window",
            "gross": window.always_over(mode.plan.limits, self.rules.gross_multiple)
            if reason == "gross_emitter"
            else [],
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
