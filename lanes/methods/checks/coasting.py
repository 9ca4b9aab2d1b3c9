"""The dynamometer, judged by how its empty rollers slow down (DB11/182 D1.4, DA1, E1)."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean

from lanes.methods.checks.findings import (
    Evidence,
    Finding,
    Rule,
    Sample,
    TraceEndedError,
    around,
    between,
    crossing_s,
)
from lanes.methods.checks.rules import MAX_PARASITIC_GROWTH

Curve = Sequence[tuple[float, float]]  # (km/h, kW), by rising speed

CURVE_FROM_KMH, CURVE_TO_KMH = 60, 8  # E1.2
LOAD_ACCURACY_PCT = {0.3: 4, 1.6: 2, 3.0: 4}  # D1.4.3
CAR_LOAD_ERROR_KW = 0.2  # DB44/592 A.2.3.1.3.4
RESPONSE_WITHIN_S = 0.3  # D1.4.4
VARIABLE_LOAD_FROM_KMH = 88.5
VARIABLE_LOAD_SPANS = ((80.5, 8.0, 4), (72.4, 16.1, 2), (61.1, 43.4, 3))  # table D.1
# fmt: off
VARIABLE_LOADS = (  # table DA.3: from this speed down, this load
    (80.5, 0.37), (78.8, 0.44), (77.2, 0.51), (75.6, 0.59), (74.0, 0.66), (72.4, 0.74), (70.8, 0.59), (69.2, 0.74),
    (67.6, 0.88), (66.0, 1.03), (64.4, 1.18), (62.8, 1.32), (61.1, 1.47), (59.5, 1.54), (57.9, 1.62), (56.3, 1.69),
    (54.7, 1.76), (53.1, 1.84), (51.5, 1.76), (49.9, 1.69), (48.3, 1.62), (46.7, 1.54), (45.1, 1.47), (43.4, 1.32),
    (41.8, 1.18), (40.2, 1.03), (38.6, 1.10), (37.0, 1.18), (35.4, 1.25), (33.8, 1.32), (32.2, 1.25), (30.6, 1.18),
    (29.0, 1.10), (27.4, 1.03), (25.7, 0.88), (24.1, 0.74), (22.5, 0.81), (20.9, 0.88), (19.3, 0.81), (17.7, 0.74),
    (16.1, 0.66), (14.5, 0.59), (12.9, 0.51), (11.3, 0.44), (9.7, 0.37), (8.0, 0.37),
)
# fmt: on
_HALF_SPAN_KMH = 4
_OTHER_CURVE_KMH = (12, 18, 32, 48, 56)
_COASTED = ("t_s", "speed_kmh")
_SPAN = ("inertia_kg", "from_kmh", "to_kmh")


def energy_kj(inertia_kg: float, from_kmh: float, to_kmh: float) -> float:
    return inertia_kg * ((from_kmh / 3.6) ** 2 - (to_kmh / 3.6) ** 2) / 2000


def coasted_s(trace: Sequence[Sample], from_kmh: float, to_kmh: float) -> float:
    """Counted from the top speed, so that noise on the way up is not taken for a crossing."""
    times_s, speeds_kmh = [row["t_s"] for row in trace], [row["speed_kmh"] for row in trace]
    top = speeds_kmh.index(max(speeds_kmh)) if trace else 0
    first_s, last_s = (crossing_s(times_s, speeds_kmh, level, top) for level in (from_kmh, to_kmh))
    if first_s is None or last_s is None or last_s <= first_s:
        raise TraceEndedError
    return last_s - first_s


def loss_kw(trace: Sequence[Sample], inertia_kg: float, from_kmh: float, to_kmh: float) -> float:
    return energy_kj(inertia_kg, from_kmh, to_kmh) / coasted_s(trace, from_kmh, to_kmh)


def loss_curve(trace: Sequence[Sample], inertia_kg: float, speeds_kmh: Sequence[float]) -> Curve:
    return [
        (kmh, round(loss_kw(trace, inertia_kg, kmh + _HALF_SPAN_KMH, kmh - _HALF_SPAN_KMH), 3)) for kmh in speeds_kmh
    ]


def loss_on(curve: Curve, speed_kmh: float) -> float:
    """Straight lines from standstill through the measured points; past the last, its line goes on."""
    segments = list(pairwise(((0.0, 0.0), *(curve or [(1.0, 0.0)]))))  # a new lane has none yet
    (from_kmh, from_kw), (to_kmh, to_kw) = next((s for s in segments if speed_kmh <= s[1][0]), segments[-1])
    return from_kw + (to_kw - from_kw) * (speed_kmh - from_kmh) / (to_kmh - from_kmh)


def _span_text(from_kmh: float, to_kmh: float) -> str:
    return f"{from_kmh:g}–{to_kmh:g} km/h"


def _timed(evidence: Evidence, tolerance_pct: float, clause: str) -> Finding:
    inertia_kg, from_kmh, to_kmh = (evidence.numbers[name] for name in _SPAN)
    load_kw = evidence.numbers["indicated_kw"] + evidence.numbers["parasitic_kw"]
    nominal_s = energy_kj(inertia_kg, from_kmh, to_kmh) / load_kw
    evidence.figures["nominal_s"] = round(nominal_s, 3)
    actual_s = coasted_s(evidence.trace, from_kmh, to_kmh)
    evidence.figures["actual_s"] = round(actual_s, 3)
    where = f"{_span_text(from_kmh, to_kmh)}, {load_kw:.2f} kW"
    return around("coast_s", actual_s, nominal_s, nominal_s * tolerance_pct / 100, clause, where)


def _coast_down(evidence: Evidence) -> Iterator[Finding]:
    yield _timed(evidence, evidence.rules.coast_tolerance_pct, evidence.rules.clause("coast_down"))


def _load_accuracy(evidence: Evidence) -> Iterator[Finding]:
    numbers, clause = evidence.numbers, evidence.rules.clause("load_accuracy")
    load_kw = numbers["indicated_kw"] + numbers["parasitic_kw"]
    if evidence.rules.rig == "car":
        absorbed_kw = loss_kw(evidence.trace, *(numbers[name] for name in _SPAN))
        where = _span_text(numbers["from_kmh"], numbers["to_kmh"])
        yield around("absorbed_kw", absorbed_kw, load_kw, CAR_LOAD_ERROR_KW, clause, where)
    else:
        nearest_kw = min(LOAD_ACCURACY_PCT, key=lambda named_kw: abs(named_kw - load_kw))
        yield _timed(evidence, LOAD_ACCURACY_PCT[nearest_kw], clause)


def _judge_loss(evidence: Evidence, found_kw: float, first_kw: float | None, where: str) -> Iterator[Finding]:
    rules = evidence.rules
    clause = rules.clause("parasitic_loss")
    yield between("parasitic_kw", found_kw, None, rules.max_parasitic_kw, clause, where)
    if first_kw:
        most_kw = MAX_PARASITIC_GROWTH * first_kw
        yield between("grown_kw", found_kw, None, most_kw, clause, where, nominal=first_kw, strictly=True)


def _parasitic_loss(evidence: Evidence) -> Iterator[Finding]:
    numbers = evidence.numbers
    found_kw = loss_kw(evidence.trace, *(numbers[name] for name in _SPAN))
    evidence.figures["parasitic_kw"] = round(found_kw, 3)
    where = _span_text(numbers["from_kmh"], numbers["to_kmh"])
    yield from _judge_loss(evidence, found_kw, numbers.get("first_parasitic_kw"), where)


def _parasitic_curve(evidence: Evidence) -> Iterator[Finding]:
    inertia_kg = evidence.numbers["inertia_kg"]
    curve, firsts = dict(loss_curve(evidence.trace, inertia_kg, _OTHER_CURVE_KMH)), {}
    for mode_kmh, from_kmh, to_kmh in evidence.rules.coast_spans:
        found_kw, name = loss_kw(evidence.trace, inertia_kg, from_kmh, to_kmh), f"first_{mode_kmh}_kw"
        curve[(from_kmh + to_kmh) / 2] = round(found_kw, 3)
        firsts[name] = evidence.numbers.get(name, round(found_kw, 3))
        yield from _judge_loss(evidence, found_kw, evidence.numbers.get(name), _span_text(from_kmh, to_kmh))
    evidence.figures.update(firsts, curve=[list(point) for point in sorted(curve.items())])


def _torque_step(evidence: Evidence) -> Iterator[Finding]:
    """t = 0 is when the final torque was sent. A step down, too, must cover 90 % of its way."""
    numbers = evidence.numbers
    from_n, to_n = (numbers[name] * 3600 / numbers["at_kmh"] for name in ("from_kw", "to_kw"))
    rows = [row for row in evidence.trace if row["t_s"] >= 0]
    if len(rows) < 3 or rows[-1]["t_s"] < RESPONSE_WITHIN_S:
        raise TraceEndedError
    to_go = [(to_n - row["force_n"]) / (to_n - from_n) for row in rows]
    where = "{at_kmh:g} km/h, {from_kw:g} → {to_kw:g} kW".format_map(numbers)
    reached_s = rows[0]["t_s"] if to_go[0] <= 0.1 else crossing_s([row["t_s"] for row in rows], to_go, 0.1)
    yield between("response_s", reached_s, None, RESPONSE_WITHIN_S, "D1.4.4", where)
    # To the letter any noise would be an overshoot. It gets the band that the response has, over three samples.
    furthest = min(fmean(to_go[index : index + 3]) for index in range(len(to_go) - 2))
    yield between("overshoot_pct", max(-100 * furthest, 0.0), None, 10, "DA1.2", where)


def free_curve(trace: Sequence[Sample], inertia_kg: float) -> Curve:
    """Over the whole of table DA.3, which goes faster than the lane's own curve."""
    return loss_curve([row for row in trace if not row["on"]], inertia_kg, range(12, 85, 8))


def _variable_load(evidence: Evidence) -> Iterator[Finding]:
    inertia_kg = evidence.numbers["inertia_kg"]
    curve, loaded = free_curve(evidence.trace, inertia_kg), [row for row in evidence.trace if row["on"]]
    for from_kmh, to_kmh, tolerance_pct in VARIABLE_LOAD_SPANS:
        nominal_s = sum(
            energy_kj(inertia_kg, upper, lower) / max(load_kw, loss_on(curve, (upper + lower) / 2))
            for (upper, load_kw), (lower, _next_kw) in pairwise(VARIABLE_LOADS)
            if from_kmh >= upper > to_kmh
        )
        actual_s, where = coasted_s(loaded, from_kmh, to_kmh), _span_text(from_kmh, to_kmh)
        yield around("coast_s", actual_s, nominal_s, nominal_s * tolerance_pct / 100, "D1.4.5", where)


def _speeds(evidence: Evidence) -> Iterator[Finding]:
    rules = evidence.rules
    for _label, reading, reference in evidence.points:
        yield around(
            "speed_kmh", reading["speed_kmh"], reference["speed_kmh"], rules.speed_error_kmh, rules.clause("speed")
        )


def _forces(evidence: Evidence) -> Iterator[Finding]:
    tolerance_n = evidence.numbers["full_scale_n"] / 100
    for _label, reading, reference in evidence.points:
        yield around("force_n", reading["force_n"], reference["force_n"], tolerance_n, evidence.rules.clause("force"))


COAST_DOWN = Rule(_coast_down, (*_SPAN, "indicated_kw", "parasitic_kw"), columns=_COASTED)
LOAD_ACCURACY = Rule(_load_accuracy, COAST_DOWN.needs, columns=_COASTED)
PARASITIC_LOSS = Rule(_parasitic_loss, _SPAN, ("first_parasitic_kw",), _COASTED)
PARASITIC_CURVE = Rule(_parasitic_curve, ("inertia_kg",), ("first_25_kw", "first_40_kw"), _COASTED)
TORQUE_STEP = Rule(_torque_step, ("at_kmh", "from_kw", "to_kw"), columns=("t_s", "force_n"))
VARIABLE_LOAD = Rule(_variable_load, ("inertia_kg",), columns=(*_COASTED, "on"))
SPEEDS = Rule(_speeds, points="bottled", measured=("speed_kmh",))
FORCES = Rule(_forces, ("full_scale_n",), points="bottled", measured=("force_n",))
