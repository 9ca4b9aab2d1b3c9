"""Runs the declaration of one of annex A's checks at the enclosure, and keeps what a lane's check keeps."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Any

from lanes.evidence.check import judge_stored_part
from lanes.methods.checks import enclosure
from lanes.methods.checks.declaration import Ask, Check, InEnclosure
from lanes.runner.checks.bay import Notes
from lanes.runner.cues import Interruption
from lanes.runner.evaporative.gas import has_taken, mean_reading, purge, zero_and_span
from lanes.runner.evaporative.shed import Shed, ShedCue, ShedSteps, Work
from lanes.runner.journal import Journal

ROW_EVERY_S, FAULT_FOR_S, STEP_WITHIN_S = 60, 120, 3600


class EnclosureCheck:
    def __init__(self, shed: Shed, check: Check, setup: Mapping[str, Any], journal: Journal) -> None:
        """`setup` has what its rule needs of earlier checks and of the settings."""
        self._shed, self._check, self._setup, self._journal = shed, check, setup, journal
        self._notes = Notes(enclosure.COLUMNS)
        self._began_s, self._questions, self._is_sealed = shed.now_s, 0, False
        self._row_s, self._faulty_since_s = 0.0, inf

    def as_work(self, number: str) -> Work:
        return Work(number, self._run(), self._finish, lambda: self._journal.failing)

    @property
    def _t_s(self) -> float:
        return round(self._shed.now_s - self._began_s, 1)

    def _run(self) -> ShedSteps[None]:
        part = self._check.parts[0]
        for step in part.steps:
            assert isinstance(step, Ask | InEnclosure)
            doing, first_s = step.doing if isinstance(step, InEnclosure) else "Ask", self._t_s
            self._journal.write("stage", {"part": part.name, "step": doing, "gas": None, "first_s": first_s})
            for cue in self._steps_of(step):
                self._watch()
                if doing != "bottles" and self._t_s - first_s > getattr(step, "seconds", 0) + STEP_WITHIN_S:
                    raise Interruption("timeout")
                yield cue
            # Four hours are not spent on propane that was not recovered.
            if doing == "mixing" and judge_stored_part(self._part())["verdict"] == "fail":
                break
        self._journal.write("part", self._part())
        self._finish(None)

    def _finish(self, interruption: Interruption | None) -> None:
        if interruption:
            self._journal.write("interruption", interruption.entry)
        self._journal.write("end", {"t_s": self._t_s, "simulated": self._shed.simulated})
        self._journal.seal()

    def _part(self) -> dict[str, Any]:
        notes = self._notes
        gathered = {key: found for key, found in (("values", notes.values), ("points", notes.points)) if found}
        columns = list(notes.columns) if notes.rows else []
        return {"setup": {**self._setup, **notes.numbers, **gathered}, "columns": columns, "rows": notes.rows}

    def _watch(self) -> None:
        shed, climate = self._shed, self._shed.climate
        if self._journal.failing:
            raise Interruption("storage_fault")
        if self._is_sealed and climate and not climate.is_sealed:
            raise Interruption("door_opened")
        faults = {name: fault for name, fault in shed.faults.items() if self._check.instrument in (name, enclosure.RIG)}
        self._faulty_since_s = min(self._faulty_since_s, self._t_s) if faults else inf
        for instrument, fault in faults.items() if self._t_s - self._faulty_since_s > FAULT_FOR_S else ():
            raise Interruption("data_gap", instrument=instrument, fault=fault.value)
        if self._t_s - self._row_s >= ROW_EVERY_S:
            self._row_s, air = self._t_s, (climate.air_k, climate.pressure_kpa) if climate else (None, None)
            cells = [value and round(value, 2) for value in (shed.hc_ppmc, *air)]
            self._journal.write("row", {"cells": [round(self._t_s), *cells]})

    def _steps_of(self, step: Ask | InEnclosure) -> ShedSteps[None]:
        if isinstance(step, Ask):
            self._notes.values |= yield from self._ask(step)
        elif step.doing == "calibrating":
            yield from self._calibrate()
        elif step.doing == "purging":
            yield from purge(self._shed)
        elif step.doing == "sealing":
            yield from self._seal()
        elif step.ask and step.doing == "injecting":
            self._notes.numbers |= yield from self._ask(step.ask)
        elif step.ask:
            yield from self._read_bottles(step.ask, int(self._notes.values.get("gas_count", 1)))
        else:
            yield from self._stand(step)

    def _ask(self, ask: Ask) -> ShedSteps[dict[str, Any]]:
        self._questions += 1
        return dict((yield from self._shed.ask(ShedCue("asking", ask=ask), str(self._questions))))

    def _calibrate(self) -> ShedSteps[None]:
        done = yield from zero_and_span(self._shed)
        if not has_taken(done):
            raise Interruption("not_calibrated")
        self._notes.numbers |= done
        if self._check.name == enclosure.CURVE:
            self._notes.points.append({"label": "zero", "bottle_ppmc": 0, "reading_ppmc": done["zero_left_ppmc"]})

    def _seal(self) -> ShedSteps[None]:
        while not (self._shed.climate and self._shed.climate.is_sealed):
            yield ShedCue("close_door")
        self._is_sealed = True
        yield from self._take_reading(ShedCue("reading"))

    def _stand(self, step: InEnclosure) -> ShedSteps[None]:
        cue, ends_s = (
            ShedCue(step.doing, seconds_total=step.seconds, detail=self._notes.numbers),
            self._t_s + step.seconds,
        )
        while self._t_s < ends_s:
            yield replace(cue, seconds_left=ends_s - self._t_s)
        yield from self._take_reading(replace(cue, seconds_left=0))

    def _take_reading(self, cue: ShedCue) -> ShedSteps[None]:
        hc_ppmc = yield from mean_reading(self._shed, cue)
        while not (climate := self._shed.climate):
            yield cue
        self._notes.trace(t_s=self._t_s, hc_ppmc=hc_ppmc, air_k=climate.air_k, pressure_kpa=climate.pressure_kpa)

    def _read_bottles(self, ask: Ask, count: int) -> ShedSteps[None]:
        for number in range(1, count + 1):
            bottle = {"label": ask.point or str(number)} | (
                yield from self._ask(replace(ask, facts={"number": number, "count": count}))
            )
            reading_ppmc = yield from mean_reading(self._shed, ShedCue("reading", detail=bottle))
            self._notes.points.append(bottle | {"reading_ppmc": reading_ppmc})
