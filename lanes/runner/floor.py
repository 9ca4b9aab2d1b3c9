"""One vehicle on the lane: the state that the steps of its inspection share."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil, inf
from typing import Any

from instruments.drivers.port import Fault
from lanes.methods.asm.preparation import warm_up_cause
from lanes.methods.machine import ENGINE_RUNNING_RPM, Target
from lanes.runner.config import Job, needed_instruments
from lanes.runner.cues import Cue, Steps
from lanes.runner.equipment import Equipment
from lanes.runner.journal import Journal


class Floor:
    def __init__(self, job: Job, equipment: Equipment, journal: Journal, now_s: float) -> None:
        self.job, self.equipment, self.journal, self.now_s = job, equipment, journal, now_s
        self.fuel, self.preparation = job.fuels[0], job.preparation
        self.tachometer_skipped = False
        self.answer: Mapping[str, Any] | None = None
        self.on_rollers = self.line_used = self.fan_needed = self.lift_held = False
        self.pump_is_reported = False  # the analyser has shown that its status tells when the pump runs
        self.watching_engine = False  # from when the tachometer is known to be fitted
        self.declared_warm_up_cause: str | None = None
        self._needed_instruments = needed_instruments(job.method, job.vehicle)
        self._waiting_since_s = now_s - job.waited_s
        self._engine_off_since_s = inf
        self._longest_engine_off_s = 0.0

    def observe(self, now_s: float) -> None:
        self.now_s = now_s
        if (weather := self.equipment.weather.reading) and self.preparation.needs_fan(weather.temperature_c):
            self.fan_needed = True  # latched, or the fan would chatter at 22 °C
        if self.engine_running:
            self._engine_off_since_s = inf
        elif self.watching_engine and self.rpm is not None:
            self._engine_off_since_s = min(self._engine_off_since_s, now_s)
            self._longest_engine_off_s = max(self._longest_engine_off_s, now_s - self._engine_off_since_s)

    @property
    def faults(self) -> dict[str, Fault]:
        return {name: fault for name, fault in self.equipment.faults.items() if name in self._needed_instruments}

    @property
    def rpm(self) -> int | None:
        return None if self.tachometer_skipped else self.equipment.tachometer.reading

    @property
    def engine_running(self) -> bool:
        return (self.rpm or 0) >= ENGINE_RUNNING_RPM

    @property
    def is_sampling(self) -> bool:
        """With the pump off the cells keep their last gas, and the readings look healthy."""
        status = self.equipment.analyser.status
        if not status or status.zeroing or status.back_flushing or status.warming_up:
            return False
        return status.pump_on or not self.pump_is_reported

    @property
    def speed_kmh(self) -> float | None:
        traction = self.equipment.dynamometer.reading
        return traction.speed_kmh if traction else None

    def measure(self, target: Target) -> float | None:
        return self.speed_kmh if target.unit == "kmh" else self.rpm

    def purge_line(self) -> None:
        if duration_s := self.preparation.timed_purge_s:
            self.equipment.purge.start(duration_s)
        else:
            self.equipment.analyser.start_purge()

    def warm_up_cause(self) -> str | None:
        if not self.preparation.warms_up_after_waiting:
            return None
        measured = warm_up_cause(self.now_s - self._waiting_since_s, self._longest_engine_off_s)
        return self.declared_warm_up_cause or measured

    def mark_warm(self) -> None:
        self.declared_warm_up_cause, self._waiting_since_s, self._longest_engine_off_s = None, self.now_s, 0.0

    def take_answer(self) -> Mapping[str, Any] | None:
        answer, self.answer = self.answer, None
        return answer

    def ask(self, cue: Cue) -> Steps[Mapping[str, Any]]:
        question = replace(cue, asks=True)
        while (answer := self.take_answer()) is None:
            yield question
        return answer

    def seconds_until(self, moment_s: float) -> int:
        return max(0, ceil(moment_s - self.now_s))
