"""Purging the enclosure, and the FID's zero and span. Tests and checks do them alike."""

from collections import deque
from collections.abc import Mapping
from statistics import fmean
from typing import Any

from instruments.protocols import ak
from lanes.methods.arithmetic import within
from lanes.methods.evaporative.rules import FID_WITHIN_PCT
from lanes.runner.evaporative.shed import Shed, ShedCue, ShedSteps

LEAST_PURGE_S, STEADY_FOR_S, STEADY_WITHIN_PCT = 120, 60, 0.25  # the last, of full scale
SETTLING_S, AVERAGED_S = 3, 10
MOST_ADJUSTED_PCT = 15  # of full scale


def purge(shed: Shed) -> ShedSteps[None]:
    """Until the background is steady (7.2.2, 7.4.1, A2.2.2)."""
    began_s, seen = shed.now_s, deque[tuple[float, float]]()
    while True:
        if (hc_ppmc := shed.hc_ppmc) is None or not shed.climate:
            seen.clear()
        elif not seen or shed.now_s - seen[-1][0] >= 1:
            seen.append((shed.now_s, hc_ppmc))
            while len(seen) > 1 and seen[1][0] <= shed.now_s - STEADY_FOR_S:
                seen.popleft()
            spread_ppmc = max(ppmc for _at_s, ppmc in seen) - min(ppmc for _at_s, ppmc in seen)
            has_waited = shed.now_s - began_s >= LEAST_PURGE_S and shed.now_s - seen[0][0] >= STEADY_FOR_S
            if has_waited and spread_ppmc <= shed.config.full_scale_ppmc * STEADY_WITHIN_PCT / 100:
                return
        yield ShedCue("purging", purging=True)


def _read(shed: Shed, cue: ShedCue, after_s: float) -> ShedSteps[float]:
    began_s, taken = shed.now_s, shed.fid.readings_taken
    while True:
        yield cue
        is_fresh = shed.now_s - began_s >= after_s and shed.fid.readings_taken > taken
        if is_fresh and (ppmc := shed.read_on(cue.gas, after_s)) is not None:
            return round(ppmc, 3)


def mean_reading(shed: Shed, cue: ShedCue) -> ShedSteps[float]:
    readings, began_s = [(yield from _read(shed, cue, shed.config.flush_s))], shed.now_s
    while shed.now_s - began_s < AVERAGED_S:
        readings.append((yield from _read(shed, cue, 1)))
    return round(fmean(readings), 3)


def zero_and_span(shed: Shed) -> ShedSteps[dict[str, float]]:
    """What it read on each gas, as it was found and as it was left."""
    config = shed.config
    done = {"span_gas_ppmc": config.span_ppmc, "full_scale_ppmc": config.full_scale_ppmc}
    for name, cue in (("zero", ShedCue("zeroing", gas=ak.ZERO_GAS)), ("span", ShedCue("spanning", gas=ak.SPAN_GAS))):
        done[f"{name}_found_ppmc"] = found_ppmc = yield from _read(shed, cue, config.flush_s)
        # Spanned on an empty bottle, it would read that as the span gas and look right.
        if within(found_ppmc, config.span_ppmc * (name == "span"), config.full_scale_ppmc * MOST_ADJUSTED_PCT / 100):
            shed.fid.adjust()
        while shed.fid.is_adjusting:
            yield cue
        done[f"{name}_left_ppmc"] = yield from _read(shed, cue, SETTLING_S)
    return done


def has_taken(done: Mapping[str, Any]) -> bool:
    allowed_ppmc = done["full_scale_ppmc"] * FID_WITHIN_PCT / 100
    return within(done["zero_left_ppmc"], 0, allowed_ppmc) and within(
        done["span_left_ppmc"], done["span_gas_ppmc"], allowed_ppmc
    )
