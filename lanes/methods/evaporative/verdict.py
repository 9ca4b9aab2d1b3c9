"""The mass of each phase (8.1), their sum (8.2), and the verdict."""

from collections.abc import Sequence
from typing import Any

from lanes.methods.arithmetic import exceeds, is_under, round_half_even
from lanes.methods.checks.curve import true_ppmc
from lanes.methods.checks.findings import FAIL
from lanes.methods.evaporative import rules
from lanes.methods.evaporative.conditions import conditions, gaps_in, plausibility
from lanes.methods.evaporative.cycle import CYCLES
from lanes.methods.evaporative.observed import Observed, Reading
from lanes.methods.machine import Result, Verdict

_UNITS = {"k": "K", "c": "°C", "pct": "%", "s": "s", "min": "min", "h": "h", "km": "km", "g": "g", "ppmc": "ppmC"}


def _state(row: Reading, curve: Sequence[float]) -> dict[str, float]:
    assert row.hc_ppmc is not None
    assert row.pressure_kpa
    assert row.air_k
    return {"hc_ppmc": true_ppmc(curve, row.hc_ppmc), "pressure_kpa": row.pressure_kpa, "air_k": row.air_k}


def masses_g(observed: Observed, phase: str) -> list[tuple[Reading, float]]:
    """What had been given off by each reading."""
    if observed.enclosure_m3 is None:
        return []
    rows, factor = observed.with_gas(phase), rules.K[phase] * (observed.enclosure_m3 - observed.vehicle_m3) * 1e-4
    states = [_state(row, observed.fid_curve) for row in rows]
    amounts = [state["hc_ppmc"] * state["pressure_kpa"] / state["air_k"] for state in states]
    return [(row, factor * (amount - amounts[0])) for row, amount in zip(rows, amounts, strict=True)]


def _arithmetic(observed: Observed, phase: str) -> dict[str, Any]:
    rows = observed.with_gas(phase)
    ends = {
        name: {key: round(value, 3) for key, value in _state(row, observed.fid_curve).items()}
        for name, row in (("initial", rows[0]), ("final", rows[-1]))
    }
    return {"k": rules.K[phase], **ends}


def _gaps(observed: Observed) -> list[dict[str, Any]]:
    return [
        {"phase": phase, "first_s": round(first.at_s - rows[0].at_s), "last_s": round(last.at_s - rows[0].at_s)}
        for phase, rows in observed.phases.items()
        for first, last, is_pause in gaps_in(rows)
        if exceeds(last.at_s - first.at_s, rules.MAX_PAUSE_S if is_pause else rules.MAX_GAP_S)
    ]


def judge(observed: Observed, interruption: str | None = None) -> Result:
    """A condition that was missed comes before the interruption that it led to."""
    ended = (phase for phase in rules.MEASURED_PHASES if observed.has_ended(phase))
    masses = {phase: found[-1][1] for phase in ended if len(found := masses_g(observed, phase)) > 1}
    total_g = sum(masses.values()) if len(masses) == len(rules.MEASURED_PHASES) else None
    checked = [
        finding._replace(unit=_UNITS.get(finding.item.rpartition("_")[2], "")).as_json() | {"reason": reason}
        for reason, finding in (*conditions(observed), *plausibility(observed, masses))
    ]
    if missed := next((each for each in checked if each["verdict"] == FAIL), None):
        verdict, reason = Verdict.VOID, missed["reason"]
    elif total_g is not None and not interruption and "engine_off" in observed.events_s:
        is_passed = is_under(total_g, observed.limit_g)
        verdict, reason = (Verdict.PASS, "under_limit") if is_passed else (Verdict.FAIL, "over_limit")
    else:
        verdict, reason = (Verdict.VOID, interruption) if interruption else (Verdict.INCOMPLETE, "trace_ended")
    grams = {f"{phase}_g": masses.get(phase) for phase in rules.MEASURED_PHASES} | {"total_g": total_g}
    return {
        "method": rules.METHOD,
        "rules": rules.RULES_NAME,
        "verdict": str(verdict),
        "reason": reason,
        **{name: None if value is None else round_half_even(value, 3) for name, value in grams.items()},
        "limit_g": observed.limit_g,
        "net_m3": observed.enclosure_m3 and round(observed.enclosure_m3 - observed.vehicle_m3, 3),
        "phases": {phase: _arithmetic(observed, phase) for phase in masses},
        "findings": checked,
        "gaps": _gaps(observed),
        "excursions": {
            name: [each._asdict() for each in CYCLES[name].excursions(speeds_kmh, observed.tolerance)]
            for name, speeds_kmh in observed.drives.items()
        },
        "interruption": interruption,
    }
