"""One check on the lane: the state that its steps share."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil, inf, pi
from random import Random
from statistics import fmean
from typing import Any

from instruments.drivers.kinds import GasPath
from instruments.readings import Traction
from lanes.methods.checks.declaration import Action, Ask
from lanes.methods.checks.tolerances import GASES
from lanes.runner.checks.job import CheckJob
from lanes.runner.cues import Cue, Interruption, Step, Steps
from lanes.runner.equipment import Equipment
from lanes.runner.journal import Journal
from lanes.runner.lift import LIFT_TRAVEL_S

ANSWER_WITHIN_S = 30 * 60


@dataclass
class Notes:
    """The evidence of the part that is running."""

    columns: tuple[str, ...] = ()
    rows: list[list[float]] = field(default_factory=list)
    points: list[dict[str, Any]] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)

    def trace(self, **cells: float) -> None:
        if self.columns:
            self.rows.append([round(cells[column], 3) + 0 for column in self.columns])


class Bay:
    def __init__(self, job: CheckJob, equipment: Equipment, journal: Journal, now_s: float) -> None:
        self.job, self.equipment, self.journal = job, equipment, journal
        self.random, self.notes = Random(job.seed), Notes()
        self.t_s = 0.0  # since the check began
        self.samples: list[tuple[float, Traction]] = []  # what this tick brought, each with its time
        self.stage, self.question = 0, 0
        self.action: Action | None = None
        self.answer: Mapping[str, Any] | None = None
        self.orders: list[Mapping[str, Any]] = []  # of manual control
        self.heard_s = 0.0  # when its page last spoke
        self.gas_path: GasPath | None = None
        self.fed = {"port": ("low", 0)}  # the grade and pressure at each inlet that the operator feeds
        self.lift_seen_down = self.has_driven = self.has_warmed = self.is_ending = self.is_stopped = False
        self.began_s, self._sampled_s, self._row_s = now_s, 0.0, 0
        self._second: list[Traction] = []
        self._lowered_s = inf

    def observe(self, now_s: float) -> None:
        self.t_s, samples = now_s - self.began_s, self.equipment.samples
        # Frames carry no time. They come at an even rate, so those of one tick are spread since the last that came.
        pitch_s = (self.t_s - self._sampled_s) / max(len(samples), 1)
        self.samples = [(self._sampled_s + pitch_s * count, sample) for count, sample in enumerate(samples, start=1)]
        if samples or self.equipment.dynamometer.fault:
            self._sampled_s = self.t_s
        self._second += samples
        self._lowered_s = min(self._lowered_s, self.t_s) if self.is_lift_told_down else inf
        if int(self.t_s) > self._row_s and not self.is_ending:
            self._row_s = int(self.t_s)
            self.journal.write("row", {"cells": self._cells()})
            self._second = []

    @property
    def speed_kmh(self) -> float:
        self.need("dynamometer")
        traction = self.equipment.dynamometer.reading
        assert traction
        return traction.speed_kmh

    @property
    def is_lift_told_down(self) -> bool:
        lift_is_up = self.equipment.dynamometer.lift_is_up
        return lift_is_up is False or (self.lift_seen_down and not lift_is_up)

    @property
    def may_turn(self) -> bool:
        """The rollers are braked until the lift has come all the way down."""
        has_arrived = self.is_lift_told_down and self.t_s - self._lowered_s >= LIFT_TRAVEL_S
        return has_arrived or not self.job.rules.preparation.has_lift

    def need(self, instrument: str) -> None:
        if fault := self.equipment.faults.get(instrument):
            raise Interruption("data_gap", instrument=instrument, fault=fault.value)

    def route(self, path: GasPath) -> None:
        if path != self.gas_path:
            self.equipment.analyser.route(path)
            self.gas_path = path

    def cue(self, doing: str, *, until_s: float | None = None, total_s: float | None = None, **wishes: Any) -> Cue:
        left_s = None if until_s is None else max(0, ceil(until_s - self.t_s))
        total = None if total_s is None else ceil(total_s)
        return Cue(Step.CHECK, "equipment_check", phase=doing, seconds_left=left_s, seconds_total=total, **wishes)

    def ask(self, ask: Ask, cue: Cue | None = None, within_s: float = ANSWER_WITHIN_S) -> Steps[dict[str, float]]:
        """Nothing waits for ever, least of all with gas flowing or the motor on."""
        cue = cue or self.cue("asking")
        question, give_up_s = replace(cue, asks=True, detail={**cue.detail, "ask": ask}), self.t_s + within_s
        self.question, self.answer = self.question + 1, None
        while self.answer is None:
            if self.t_s > give_up_s:
                raise Interruption("timeout")
            if cue.drive.motor_under_kmh:
                self.need("dynamometer")
            yield question
        answer, self.answer = self.answer, None
        return {value.name: answer[value.name] for value in ask.values}

    def _cells(self) -> list[Any]:
        lane, gas, rolled = self.job.lane, self.equipment.analyser.reading, [None] * 4
        gases = [getattr(gas, name, None) for name in GASES]
        if not self._second:
            return [self._row_s, *rolled, *gases]
        speed_kmh = fmean(sample.speed_kmh for sample in self._second)
        roller_rpm = speed_kmh * 1e6 / 60 / (pi * lane.roller_mm)
        load_kw = fmean(sample.power_kw for sample in self._second) + lane.parasitic_kw(speed_kmh)  # D1.1.3
        force_n = fmean(sample.force_n for sample in self._second)
        rounded = (round(value, decimals) + 0.0 for value, decimals in ((speed_kmh, 2), (load_kw, 3), (force_n, 1)))
        return [self._row_s, round(roller_rpm), *rounded, *gases]
