"""Lanes that stand apart from the others. Each is held to the median, which a few cheats cannot move."""

from collections.abc import Iterator, Mapping, Sequence
from math import asin, sqrt
from statistics import fmean, median, stdev

from lanes.oversight.rules.finding import Chart, Finding, chart

LEAST_LANES, LEAST_TESTS, LEAST_CHECKS = 4, 30, 8
APART_BY_SIGMAS = 4
HONEST_SPREAD = 0.08  # of pass rates between lanes, as an angle: about 3 points at 85 %
BIAS_FROM_SHARE, TOO_STEADY_SHARE = 0.5, 0.1
_MOST_DOTS = 150


def _angle(share: float) -> float:
    """Chance moves this by 1 / √n, however near 100 % the share is."""
    return 2 * asin(sqrt(share))


def _among_peers(title: str, values: Mapping[int, float], lane: int) -> Chart:
    ranked = list(enumerate(sorted(values, key=values.__getitem__), start=1))
    peers = [(rank, values[each]) for rank, each in ranked[:: len(ranked) // _MOST_DOTS + 1] if each != lane]
    own = [(rank, values[each]) for rank, each in ranked if each == lane]
    return chart("dots", title, {"peers": peers, "this_lane": own}, round(median(values.values()), 3))


def apart_in_pass_rate(counts: Mapping[int, tuple[int, int]]) -> Iterator[tuple[int, Finding]]:
    """For each lane, its first tests by one method: how many passed, and how many were decided."""
    rates = {lane: passed / decided for lane, (passed, decided) in counts.items() if decided >= LEAST_TESTS}
    if len(rates) < LEAST_LANES:
        return
    usual = median(rates.values())
    for lane, rate in rates.items():
        if abs(_angle(rate) - _angle(usual)) > APART_BY_SIGMAS * sqrt(1 / counts[lane][1] + HONEST_SPREAD**2):
            figures = {"rate": round(100 * rate), "usual": round(100 * usual), "tests": counts[lane][1]}
            in_percent = {each: 100 * value for each, value in rates.items()}
            yield lane, Finding("pass_rate", figures, [_among_peers("pass_pct", in_percent, lane)])


def apart_in_gas_checks(gas: str, errors: Mapping[int, Sequence[float]]) -> Iterator[tuple[int, Finding]]:
    """For each lane, the errors of its low-gas checks as shares of their tolerance."""
    errors = {lane: each for lane, each in errors.items() if len(each) >= LEAST_CHECKS}
    if len(errors) < LEAST_LANES:
        return
    biases, spreads = {lane: fmean(each) for lane, each in errors.items()}, {n: stdev(e) for n, e in errors.items()}
    usual_bias, usual_spread = median(biases.values()), median(spreads.values())
    between_lanes = 1.4826 * median(abs(bias - usual_bias) for bias in biases.values())
    for lane, each in errors.items():
        own = chart("dots", "check_errors", {"this_lane": list(enumerate(each, start=1))})
        by_chance = max(between_lanes, usual_spread / sqrt(len(each)))
        if abs(biases[lane] - usual_bias) > max(BIAS_FROM_SHARE, APART_BY_SIGMAS * by_chance):
            figures = {"gas": gas, "found": round(100 * biases[lane]), "usual": round(100 * usual_bias)}
            yield lane, Finding("gas_bias", figures, [_among_peers("check_bias", biases, lane), own])
        elif spreads[lane] < TOO_STEADY_SHARE * usual_spread:
            figures = {"gas": gas, "found": round(100 * spreads[lane], 1), "usual": round(100 * usual_spread, 1)}
            yield lane, Finding("gas_steady", figures, [_among_peers("check_spread", spreads, lane), own])
