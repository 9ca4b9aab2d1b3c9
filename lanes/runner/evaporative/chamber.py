"""One vehicle at the enclosure: its rows, and the heat on its tanks."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import islice
from math import inf
from typing import Any, NamedTuple

from lanes.evidence.evaporative import TANK_COLUMNS
from lanes.methods.evaporative.rules import HEAT_BUILDS, HOT_SOAK, MEASURED_PHASES
from lanes.runner.evaporative.heater import TankHeater
from lanes.runner.evaporative.logbook import FILL_BEFORE, Logbook
from lanes.runner.evaporative.shed import Shed, ShedCue
from lanes.runner.evaporative.transcript import LEAD_IN

ROW_EVERY_S = 20  # 6.5.3 wants one a minute, so two can be lost to a restart
HEATER_RESET = "heater_reset"


class Origin(NamedTuple):
    """A phase's first whole row, from which its hour and its ramp run."""

    at_s: float
    tanks_k: tuple[float, ...]


def _was_cut_off(book: Logbook, phase: str) -> bool:
    """A restart is not somebody having looked."""
    notes = (note for note in reversed(book.notes) if note["what"] in ("heater_off", HEATER_RESET, "filled_again"))
    return any((last.get("phase"), last.get("cause")) == (phase, "unanswered") for last in islice(notes, 1))


class Chamber:
    def __init__(self, shed: Shed, book: Logbook, phase: str) -> None:
        self.shed, self.book, self.phase = shed, book, phase
        self.is_measured, self._tank_columns = phase in MEASURED_PHASES, TANK_COLUMNS[: len(book.tanks_l)]
        fills = book.values_of(FILL_BEFORE.get(phase, "")).get("tanks", ())
        self._heaters = [TankHeater(fill["litres"], shed.config.heater_w) for fill in fills]
        self._logged_s = self._logged_whole_s = -inf
        self._door_opened, self._trouble = False, ""
        if _was_cut_off(book, phase):
            self._trouble = "unanswered"
            for heater in self._heaters:
                heater.cut_off()
        first = next(filter(self._is_whole, book.rows_of(phase)), None)
        self.origin = self._origin_of(first) if first else None

    @property
    def tanks_k(self) -> tuple[float, ...] | None:
        climate = self.shed.climate
        known_k = tuple(filter(None, climate.tanks_k[: len(self._tank_columns)])) if climate else ()
        return known_k if len(known_k) == len(self._tank_columns) else None

    @property
    def is_sealed(self) -> bool:
        return bool(self.shed.climate and self.shed.climate.is_sealed)

    @property
    def is_open(self) -> bool:
        return self.shed.climate is not None and not self.is_sealed

    @property
    def reads_whole(self) -> bool:
        has_gas = self.shed.climate is not None and self.shed.hc_ppmc is not None
        return (has_gas or not self.is_measured) and (self.phase == HOT_SOAK or self.tanks_k is not None)

    @property
    def elapsed_s(self) -> float:
        started_s = self.origin.at_s if self.origin else self.book.moments_s[f"{self.phase}_started"]
        return self.book.now().timestamp() - started_s

    def log_lead_in(self) -> None:
        if self.shed.now_s - self._logged_s >= ROW_EVERY_S:
            self._write(LEAD_IN, {})

    def log_if_due(self, *, is_paused: bool) -> None:
        """After a fault or a pause, the first whole reading is logged at once."""
        now_s = self.shed.now_s
        self._door_opened |= self.is_open
        is_whole_due = now_s - self._logged_whole_s >= ROW_EVERY_S and self.reads_whole and not is_paused
        if is_whole_due or now_s - self._logged_s >= ROW_EVERY_S:
            self.log(is_paused=is_paused)

    def log(self, *, is_paused: bool = False, is_last: bool = False) -> None:
        door_opened = self._door_opened if self.is_measured else None
        row = self._write(self.phase, {"paused": is_paused, "door_opened": door_opened}, is_last=is_last)
        self._door_opened = False
        if self._is_whole(row):
            self._logged_whole_s, self.origin = self.shed.now_s, self.origin or self._origin_of(row)

    def heat(self, cue: ShedCue, aims_k: Sequence[float], rise_k_per_s: float) -> ShedCue:
        """The cue with each heater's power. On any fault all are off, and the record says so."""
        shed, tanks_k = self.shed, self.tanks_k
        if shed.cue.question == HEATER_RESET and (answer := shed.take_answer()) is not None:
            self.book.note(HEATER_RESET, **answer)
            for heater in self._heaters:
                heater.reset()
        trouble = self._heating_trouble()
        if trouble and trouble != self._trouble:
            self.book.note("heater_off", phase=self.phase, cause=trouble)
        self._trouble = trouble
        if trouble or not (tanks_k and aims_k):
            for heater in self._heaters:
                heater.rest()
            return replace(cue, trouble=trouble, question=HEATER_RESET if trouble == "unanswered" else cue.question)
        each = zip(self._heaters, tanks_k, aims_k, strict=True)
        powers_pct = tuple(heater.power_pct(shed.now_s, fuel_k, aim_k, rise_k_per_s) for heater, fuel_k, aim_k in each)
        return replace(cue, heaters_pct=powers_pct)

    def _heating_trouble(self) -> str:
        if any(heater.is_unanswered for heater in self._heaters):
            return "unanswered"
        if self.shed.controller.fault or (self.is_measured and self.shed.fid.fault):
            return "instrument"
        if self.book.journal.failing:
            return "storage"
        return "" if self.tanks_k else "tank_sensor"

    def _write(self, phase: str, marks: dict[str, Any], *, is_last: bool = False) -> dict[str, Any]:
        shed, climate = self.shed, self.shed.climate
        read: dict[str, float | None] = {"heater_pct": max(shed.heaters_pct, default=0)}
        if self.phase not in HEAT_BUILDS and not marks.get("paused"):
            read["hc_ppmc"] = shed.hc_ppmc
        if climate:
            read |= {"air_k": climate.air_k, "pressure_kpa": climate.pressure_kpa, "wall_k": min(climate.walls_k)}
            read |= dict(zip(("air_1_k", "air_2_k"), climate.airs_k, strict=True))
            read |= dict(zip(self._tank_columns, () if self.phase == HOT_SOAK else climate.tanks_k, strict=False))
        row = dict.fromkeys(self.book.columns) | {"time": self.book.now().isoformat(), "phase": phase} | marks
        row |= {name: round(value, 2) for name, value in read.items() if value is not None}
        at, *cells = row.values()
        flags = {name: True for name, is_so in (("is_last", is_last), ("simulated", shed.simulated)) if is_so}
        self.book.write("row", {"at": at, "cells": cells, **flags})
        self._logged_s = shed.now_s
        return row

    def _is_whole(self, row: dict[str, Any]) -> bool:
        gas = ("hc_ppmc", "air_k") if self.is_measured else ()
        return all(row[name] is not None for name in (*gas, *(() if self.phase == HOT_SOAK else self._tank_columns)))

    def _origin_of(self, row: dict[str, Any]) -> Origin:
        return Origin(datetime.fromisoformat(row["time"]).timestamp(), tuple(row[name] for name in self._tank_columns))
