"""Zero, ambient air and HC residue (DB44/592 A.2.4.2.2, DB11/182 A2.3.3), run with the analyser's pump commands."""

from dataclasses import dataclass
from math import ceil
from statistics import fmean
from typing import Any

from instruments.drivers.kinds import GasPath
from instruments.readings import AnalyserStatus, Gas
from lanes.methods.preparation import AIR_DECIMALS, GAS_CHECKS_VALID_S, AirCheck
from lanes.runner.cues import Cue, Step, Steps
from lanes.runner.floor import Floor
from lanes.runner.purge import EXHAUST_CO2_PCT

AUTOMATIC_TRIES = 3
MAX_PURGE_S = 45
MAX_TIMED_PURGE_S = 150
ZERO_STARTS_WITHIN_S = 15
MAX_ZERO_S = 120
CELL_SETTLING_S = 6
MEAN_S = 10


@dataclass
class _CheckFailedError(Exception):
    cause: str


def check_gases(floor: Floor) -> Steps[float]:
    """Repeat the three checks until they pass. Returns the moment at which the oldest of them lapses."""
    failures = 0
    while True:
        found: dict[str, Any] = {}
        try:
            zeroed_at_s = yield from _attempt(floor, found)
        except _CheckFailedError as failure:
            found["failure"] = failure.cause
            floor.journal.write("gas_checks", found)
            if failure.cause not in ("analyser", "purge"):
                floor.purge_line()
            failures += 1
            if failures % AUTOMATIC_TRIES == 0:
                yield from floor.ask(Cue(Step.GAS_CHECKS_FAILED, "wait", detail=found))
        else:
            floor.journal.write("gas_checks", found | {"failure": None})
            return zeroed_at_s + GAS_CHECKS_VALID_S


def _attempt(floor: Floor, found: dict[str, Any]) -> Steps[float]:
    yield from _await_analyser(floor)
    yield from _await_timed_purge(floor, found)
    floor.line_used = True
    yield from _zero(floor)
    zeroed_at_s = floor.now_s
    floor.equipment.analyser.route(GasPath.ROOM_AIR)
    ambient = yield from _mean_of_air(floor, "ambient_air", CELL_SETTLING_S)
    floor.equipment.analyser.route(GasPath.PROBE)
    background = yield from _mean_of_air(floor, "hc_residue", floor.job.lane.analyser_delay_s + CELL_SETTLING_S)
    check = AirCheck(ambient, background)
    found.update(check.as_json())
    if cause := check.failure(floor.preparation):
        raise _CheckFailedError(cause)
    return zeroed_at_s


def _await_analyser(floor: Floor) -> Steps[None]:
    purge_until_s = floor.now_s + MAX_PURGE_S
    while True:
        status = floor.equipment.analyser.status
        if status is None:
            yield Cue(Step.GAS_CHECKS, "await_analyser")
        elif status.warming_up:
            yield Cue(Step.GAS_CHECKS, "analyser_warming_up")
        elif status.back_flushing and floor.now_s < purge_until_s and not floor.equipment.purge.is_running:
            yield Cue(Step.GAS_CHECKS, "purging")
        else:
            return


def _await_timed_purge(floor: Floor, found: dict[str, Any]) -> Steps[None]:
    purge, duration_s = floor.equipment.purge, floor.preparation.timed_purge_s
    if duration_s and not (purge.is_done or purge.is_running):
        purge.start(duration_s)
    give_up_s = floor.now_s + MAX_TIMED_PURGE_S
    while purge.is_running:
        if floor.now_s > give_up_s:
            purge.abandon()
            raise _CheckFailedError("purge")
        yield Cue(Step.GAS_CHECKS, "purging", seconds_left=purge.seconds_left, seconds_total=duration_s)
    if duration_s:
        found["purged_s"] = duration_s


def _next_report(floor: Floor, cue: Cue) -> Steps[tuple[AnalyserStatus, Gas]]:
    analyser = floor.equipment.analyser
    while True:
        yield cue
        status, gas = analyser.status, analyser.reading
        if analyser.fault or (status and status.warming_up):
            raise _CheckFailedError("analyser")
        if status and gas:
            floor.pump_is_reported |= status.pump_on
            return status, gas


def _zero(floor: Floor) -> Steps[None]:
    floor.equipment.analyser.start_zero(on_bottle=floor.preparation.zeroes_on_bottle)
    started_s, seen_zeroing = floor.now_s, False
    while floor.now_s - started_s < (MAX_ZERO_S if seen_zeroing else ZERO_STARTS_WITHIN_S):
        status, _gas = yield from _next_report(floor, Cue(Step.GAS_CHECKS, "zeroing"))
        if seen_zeroing and not status.zeroing:
            if status.zero_failed:
                break
            return
        seen_zeroing = status.zeroing
    raise _CheckFailedError("zero")


def _mean_of_air(floor: Floor, prompt: str, settling_s: int) -> Steps[dict[str, float]]:
    analyser, total_s = floor.equipment.analyser, settling_s + MEAN_S
    yield from _next_report(floor, Cue(Step.GAS_CHECKS, prompt))
    ends_s, probe_in_exhaust = floor.now_s + total_s, False
    readings: dict[int, Gas] = {}
    while floor.now_s < ends_s:
        counting = Cue(Step.GAS_CHECKS, prompt, seconds_left=ceil(ends_s - floor.now_s), seconds_total=total_s)
        status, gas = yield from _next_report(
            floor, Cue(Step.GAS_CHECKS, "probe_out") if probe_in_exhaust else counting
        )
        if not floor.is_sampling:
            raise _CheckFailedError("analyser")
        probe_in_exhaust = prompt == "hc_residue" and gas.co2_pct > EXHAUST_CO2_PCT
        if probe_in_exhaust:
            ends_s, readings = floor.now_s + total_s, {}
        elif floor.now_s >= ends_s - MEAN_S:
            if status.low_flow:
                raise _CheckFailedError("low_flow")
            readings[analyser.readings_taken] = gas
    return {name: fmean(getattr(gas, name) for gas in readings.values()) for name in AIR_DECIMALS}
