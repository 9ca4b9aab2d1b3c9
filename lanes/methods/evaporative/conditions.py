"""Every condition of a valid test, each with the reason that it voids for. The first that fails names the void."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from lanes.methods.arithmetic import is_under
from lanes.methods.checks.findings import FAIL, NOTED, PASS, WARN, Finding, around, between
from lanes.methods.evaporative import rules
from lanes.methods.evaporative.cycle import CYCLES
from lanes.methods.evaporative.observed import Observed, Reading
from lanes.methods.evaporative.rules import DIURNAL, HEAT_BUILDS, HOT_SOAK, HOUR_S, MEASURED_PHASES, MINUTE_S, Interval

Condition = tuple[str, Finding]

_SECONDS_IN = {"s": 1, "min": MINUTE_S, "h": HOUR_S}
_IN_ORDER = ("refuelled", "diurnal_started", "drive_started", "drive_ended", "engine_off")
_CALIBRATION_CLAUSES = {DIURNAL: ("7.2.3", "7.2.10"), HOT_SOAK: ("7.4.2", "7.4.7")}


def conditions(observed: Observed) -> Iterator[Condition]:
    yield from _intervals(observed, rules.SOAK)
    for phase in MEASURED_PHASES:
        yield from _each("logging_gap", _gaps(observed, phase))
    yield from _heating(observed, DIURNAL, "7.2.9")
    yield from _intervals(observed, rules.HAND_OVER)
    yield from _each("hot_soak_duration", _duration(observed, HOT_SOAK, rules.HOT_SOAK_WITHIN_MIN, "7.4.6"))
    yield from _each("hot_soak_temperature", _hot_soak_air(observed))
    # From here on, only what the evidence holds.
    yield from _each("wall_temperature", _walls(observed))
    yield from _soak(observed)
    yield from _fills(observed, "refuelled", "7.2.4")
    yield from _each("tank_agreement", _agreement(observed, DIURNAL, "7.2.5"))
    yield from _each("door_opened", _door(observed))
    yield from _each("fid_calibration", _calibrations(observed))
    yield from _each("cycle_not_driven", _drives(observed))
    yield from _each("preparation", _preparation(observed))


def plausibility(observed: Observed, masses_g: Mapping[str, float]) -> Iterator[Condition]:
    """Whether the masses can be believed. A reading past full scale can only be too low, so a fail stands."""
    has_failed = not is_under(sum(masses_g.values()), observed.limit_g)
    for phase in MEASURED_PHASES:
        if observed.full_scale_ppmc and (rows := observed.with_gas(phase)):
            highest_ppmc = max(row.hc_ppmc or 0 for row in rows)
            found = between(
                "highest_ppmc", highest_ppmc, None, observed.full_scale_ppmc, "6.3.1.4", phase, strictly=True
            )
            yield "over_range", _as_warning(found) if has_failed else found
        if (mass := between("mass_g", masses_g.get(phase, 0), rules.LEAST_MASS_G, None, "8.1", phase)).verdict == FAIL:
            yield "negative_mass", mass
    moments_s = [observed.moments_s[event] for event in _IN_ORDER if event in observed.moments_s]
    if moments_s != sorted(moments_s):
        yield "", Finding("events_in_order", False, WARN, "4")


def _as_warning(finding: Finding) -> Finding:
    return finding._replace(verdict=WARN) if finding.verdict == FAIL else finding


def _each(reason: str, findings: Iterable[Finding]) -> Iterator[Condition]:
    return ((reason, finding) for finding in findings)


def _intervals(observed: Observed, intervals: Iterable[Interval]) -> Iterator[Condition]:
    """One whose event has not come is missed as soon as its time is up."""
    moments_s, as_of_s = observed.moments_s, observed.as_of_s
    for item, reason, clause, after, event, least_s, most_s in intervals:
        if after not in moments_s:
            continue
        is_up = as_of_s is not None and most_s is not None and as_of_s - moments_s[after] > most_s
        if (at_s := moments_s.get(event, as_of_s if is_up else None)) is not None:
            unit_s = _SECONDS_IN[item.rpartition("_")[2]]
            most = None if most_s is None else most_s / unit_s
            yield reason, between(item, (at_s - moments_s[after]) / unit_s, least_s / unit_s, most, clause)


def gaps_in(rows: Sequence[Reading]) -> Iterator[tuple[Reading, Reading, bool]]:
    """Each stretch between two whole rows, and whether it is marked as the FID's pause."""
    ends = [index for index, row in enumerate(rows) if row.is_whole or index in (0, len(rows) - 1)]
    for first, last in pairwise(ends):
        yield rows[first], rows[last], any(row.is_paused for row in rows[first : last + 1])


def _gaps(observed: Observed, phase: str) -> Iterator[Finding]:
    if not (rows := observed.phases.get(phase)):
        return
    gaps, first_whole = list(gaps_in(rows)), next((row for row in rows if row.is_whole), rows[-1])
    if first_whole is not rows[0]:  # what was given off before it would be lost
        yield between("first_reading_s", first_whole.at_s - rows[0].at_s, None, rules.AT_ONCE_S, "6.5.5", phase)
    for item, is_pause, most_s in (("gap_s", False, rules.MAX_GAP_S), ("pause_s", True, rules.MAX_PAUSE_S)):
        if lengths_s := [last.at_s - first.at_s for first, last, is_marked in gaps if is_marked == is_pause]:
            yield between(item, max(lengths_s), None, most_s, "6.5.3", phase)


def _duration(observed: Observed, phase: str, within_min: float, clause: str) -> Iterator[Finding]:
    """From the initial reading to the final one."""
    if observed.has_ended(phase):
        rows = observed.whole(phase)
        minutes = (rows[-1].at_s - rows[0].at_s) / MINUTE_S if rows else 0.0
        yield around("duration_min", minutes, 60, within_min, clause, phase)


def _heating(observed: Observed, phase: str, clause: str) -> Iterator[Condition]:
    yield from _each("diurnal_duration", _duration(observed, phase, rules.RAMP_WITHIN_MIN, clause))
    if not (rows := observed.whole(phase)):
        return
    first, count = rows[0], len(rows[0].fuel_k)
    tanks = {f"{phase}/{tank + 1}" if count > 1 else phase: _logged(observed, phase, tank) for tank in range(count)}
    for where, logged in tanks.items():
        start = around("fuel_start_k", logged[first.at_s], rules.START_K, rules.START_WITHIN_K, clause, where)
        yield "fuel_start", start
    for where, logged in tanks.items():
        errors_k = (fuel_k - rules.ramp_k(logged[first.at_s], at_s - first.at_s) for at_s, fuel_k in logged.items())
        yield "fuel_ramp", around("off_ramp_k", max(errors_k, key=abs), 0, rules.RAMP_WITHIN_K, clause, where)
    for where, logged in tanks.items() if observed.has_ended(phase) else ():
        rise_k = logged[rows[-1].at_s] - logged[first.at_s]
        yield "fuel_rise", around("fuel_rise_k", rise_k, rules.RISE_K, rules.RISE_WITHIN_K, clause, where)


def _logged(observed: Observed, phase: str, tank: int) -> dict[float, float]:
    """One tank's temperatures by their time, those of the FID's pause among them."""
    return {row.at_s: fuel_k for row in observed.phases[phase] if (fuel_k := row.fuel_k[tank]) is not None}


def _hot_soak_air(observed: Observed) -> Iterator[Finding]:
    if airs_k := [row.air_k for row in observed.phases.get(HOT_SOAK, ()) if row.air_k is not None]:
        yield between("coldest_air_k", min(airs_k), *rules.HOT_SOAK_K, "7.4.6", HOT_SOAK)
        yield between("warmest_air_k", max(airs_k), *rules.HOT_SOAK_K, "7.4.6", HOT_SOAK)


def _walls(observed: Observed) -> Iterator[Finding]:
    for phase in MEASURED_PHASES:
        if walls_k := [row.wall_k for row in observed.phases.get(phase, ()) if row.wall_k is not None]:
            yield between("coldest_wall_k", min(walls_k), rules.COLDEST_WALL_K, None, "6.2.1", phase)


def _soak(observed: Observed) -> Iterator[Condition]:
    if soak := observed.soak:
        for item, value_c in (("coldest_soak_c", soak.lowest_c), ("warmest_soak_c", soak.highest_c)):
            yield "soak_temperature", between(item, value_c, *rules.SOAK_C, "7.1.2")
        for item, value_c in (("oil_c", soak.oil_c), ("coolant_c", soak.coolant_c)):
            yield "soak_temperature", around(item, value_c, soak.area_c, rules.ENGINE_WITHIN_K, "7.1.12")


def _fills(observed: Observed, event: str, clause: str) -> Iterator[Condition]:
    fills = [fill for fill in observed.fills if fill.event == event]
    places = [f"{event}/{fill.tank}" if len(fills) > 1 else event for fill in fills]
    for fill, where in zip(fills, places, strict=True):
        yield "fill_temperature", between("fill_c", fill.fuel_c, *rules.FILL_C, clause, where)
    for fill, where in zip(fills, places, strict=True):
        yield "fill_level", around("fill_pct", fill.share_pct, rules.FILL_PCT, rules.FILL_WITHIN_PCT, clause, where)


def _agreement(observed: Observed, phase: str, clause: str) -> Iterator[Finding]:
    known = ([fuel_k for fuel_k in row.fuel_k if fuel_k is not None] for row in observed.phases.get(phase, ()))
    if spreads_k := [max(tanks_k) - min(tanks_k) for tanks_k in known if len(tanks_k) > 1]:
        yield between("between_tanks_k", max(spreads_k), None, rules.TANKS_WITHIN_K, clause, phase)


def _door(observed: Observed) -> Iterator[Finding]:
    for phase, clause in ((DIURNAL, "7.2.8"), (HOT_SOAK, "7.4.6")):
        if seen := [row.door_opened for row in observed.phases.get(phase, ()) if row.door_opened is not None]:
            yield Finding("stayed_sealed", not any(seen), FAIL if any(seen) else PASS, clause, phase)


def _calibrations(observed: Observed) -> Iterator[Finding]:
    if observed.calibrations is None:
        return
    done = {(each.phase, each.when): each for each in observed.calibrations}
    for phase, (before, end) in _CALIBRATION_CLAUSES.items():
        for when, clause, is_due in (
            ("before", before, phase in observed.phases),
            ("end", end, observed.has_ended(phase)),
        ):
            if is_due:
                left_pct = done[phase, when].left_pct if (phase, when) in done else None
                yield between(f"fid_{when}_pct", left_pct, None, rules.FID_WITHIN_PCT, clause, phase)
        if (phase, "end") in done:  # drift cannot be told from a bad bottle, and either moves the final reading
            yield between("fid_drift_pct", done[phase, "end"].found_pct, None, rules.FID_WITHIN_PCT, "6.3.1.2", phase)


def _drives(observed: Observed) -> Iterator[Finding]:
    """The tolerance is another standard's, so leaving it is reported and does not void."""
    for name, clause in (("purge", "7.1.3"), ("preconditioning", "7.1.11"), ("drive", "7.3.1")):
        if name in observed.drives and f"{name}_ended" in observed.events_s:
            cycle, speeds_kmh = CYCLES[name], observed.drives[name]
            driven_km, least_km = sum(filter(None, speeds_kmh)) / 3600, cycle.distance_km * rules.LEAST_DRIVEN_PCT / 100
            yield between("driven_km", driven_km, least_km, None, clause, name, nominal=cycle.distance_km)
            out_s = sum(each.last_s - each.first_s + 1 for each in cycle.excursions(speeds_kmh, observed.tolerance))
            yield Finding("out_of_band_s", out_s, WARN if out_s else NOTED, clause, name)


def _preparation(observed: Observed) -> Iterator[Finding]:
    yield from (finding for _reason, finding in _intervals(observed, rules.PREPARATION))
    for event, phase in zip(("filled_1", "filled_2"), HEAT_BUILDS, strict=True):
        yield from (finding for _reason, finding in _fills(observed, event, "7.1.5"))
        yield from map(_as_warning, _gaps(observed, phase))  # nothing is measured, and the ramp shows if it mattered
        yield from (finding for _reason, finding in _heating(observed, phase, "7.1.8"))
        yield from _agreement(observed, phase, "7.1.6")
