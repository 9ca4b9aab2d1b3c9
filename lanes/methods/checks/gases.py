"""The analyser, judged by its steady readings."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from math import ceil, isinf
from statistics import fmean

from lanes.methods.arithmetic import exceeds, round_half_even
from lanes.methods.checks.bottles import ZERO_GAS_AT_MOST
from lanes.methods.checks.findings import Evidence, Finding, Point, Rule, around, between, need
from lanes.methods.checks.tolerances import DB11_REPEATABILITY, GASES, Tolerances
from lanes.methods.preparation import AIR_DECIMALS

FLOW_ERROR_PCT = 2  # D2.7.2
HEXANE_ERROR_PPM = {"hexane_low": 4, "hexane_high": 48}  # DA3.3
PEAK_SHARE = 1.5  # D3.1.9.1
TWO_THIRDS = 2 / 3  # D3.1.9.2, D3.2.5


def _shared(table: Tolerances, *readings: Mapping[str, float]) -> list[str]:
    return [gas for gas in table.ranges if all(gas in each for each in readings)]


def _count_blends(evidence: Evidence) -> int:
    """Those that are more than a zero gas."""
    blends = {tuple(point.bottle[gas] for gas in ZERO_GAS_AT_MOST) for point in evidence.points}
    return sum(any(map(exceeds, blend, ZERO_GAS_AT_MOST.values())) for blend in blends)


def _as_hexane(point: Point, gas: str, pef: float) -> float:
    return point.bottle[gas] * (pef if gas == "hc_ppm" else 1)


def _accuracy(evidence: Evidence) -> Iterator[Finding]:
    table = evidence.rules.accuracy
    for point in evidence.points:
        for gas in _shared(table, point.bottle, point.reading):
            nominal = _as_hexane(point, gas, evidence.numbers["pef"])
            yield around(gas, point.reading[gas], nominal, table.at(gas, nominal), table.clause, point.label)
    need(_count_blends(evidence) >= 1)


def _five_point(evidence: Evidence) -> Iterator[Finding]:
    rules = evidence.rules
    for label, reading, bottle in evidence.points:
        for gas in _shared(rules.five_point, bottle, reading):
            table = rules.five_point
            if not table.at(gas, 0) and not exceeds(bottle[gas], ZERO_GAS_AT_MOST[gas]):
                table = rules.accuracy  # a relative error says nothing of a zero gas
            value = reading[gas] / (evidence.numbers["pef"] if gas == "hc_ppm" else 1)
            yield around(gas, value, bottle[gas], table.at(gas, bottle[gas]), table.clause, label)
    need(_count_blends(evidence) >= 4)  # the fifth is the zero gas, which other makers' records leave out


def _by_label(points: Sequence[Point]) -> dict[str, list[Mapping[str, float]]]:
    groups: dict[str, list[Mapping[str, float]]] = {}
    for point in points:
        groups.setdefault(point.label, []).append(point.reading)
    return groups


def _repeatability(evidence: Evidence) -> Iterator[Finding]:
    table, groups = DB11_REPEATABILITY, _by_label(evidence.points)
    for label in ("port", "probe"):  # DA3.1
        need(len(readings := groups.get(label, [])) >= 5)
        for gas in _shared(table, *readings):
            values = [reading[gas] for reading in readings]
            yield between(gas, max(values) - min(values), None, table.at(gas, fmean(values)), table.clause, label)


def _shifts(
    points: Sequence[Point], table: Tolerances, clause: str, share: float = 1.0, *, strictly: bool = False
) -> Iterator[Finding]:
    """The mean under each later label, against the mean under the first."""
    gases = _shared(table, *(point.reading for point in points))
    means = {
        label: {gas: fmean(reading[gas] for reading in readings) for gas in gases}
        for label, readings in _by_label(points).items()
    }
    need(len(means) >= 2)
    (_first, reference), *others = means.items()
    for label, mean in others:
        for gas, nominal in reference.items():
            yield around(gas, mean[gas], nominal, share * table.at(gas, nominal), clause, label, strictly=strictly)


def _worst_of_each_gas(findings: Iterator[Finding]) -> Iterator[Finding]:
    def distance(finding: Finding) -> float:
        return abs((finding.value or 0) - (finding.nominal or 0))

    for _gas, found in groupby(sorted(findings, key=lambda each: GASES.index(each.item)), key=lambda each: each.item):
        yield max(found, key=distance)


def _zero_drift(evidence: Evidence) -> Iterator[Finding]:
    table, first = evidence.rules.accuracy, evidence.points[0].reading
    need(len(evidence.points) >= 13 and evidence.trace and evidence.trace[-1]["t_s"] - evidence.trace[0]["t_s"] >= 3600)
    yield from _worst_of_each_gas(_shifts(evidence.points, table, "D3.1.9.1"))
    for gas in _shared(table, first):
        _distance, peak = max((abs(row[gas] - first[gas]), row[gas]) for row in evidence.trace)
        yield around(gas, peak, first[gas], PEAK_SHARE * table.at(gas, first[gas]), "D3.1.9.1", "peak")


def _span_drift(evidence: Evidence) -> Iterator[Finding]:
    """Labels are minutes. Each hour is measured from its own start."""
    minutes = [point.label.partition(" ")[0] for point in evidence.points]
    need(all(minute.isdecimal() and len(minute) < 4 for minute in minutes) and int(minutes[-1]) >= 180)
    for hour in range(ceil(int(minutes[-1]) / 60)):
        points = [point for point, at in zip(evidence.points, minutes, strict=True) if 0 <= int(at) - 60 * hour <= 60]
        yield from _worst_of_each_gas(_shifts(points, evidence.rules.accuracy, "D3.1.9.2", TWO_THIRDS if hour else 1))


def _stability(evidence: Evidence) -> Iterator[Finding]:
    return _shifts(evidence.points, evidence.rules.accuracy, "A.2.4.2.1")


def _probe_dilution(evidence: Evidence) -> Iterator[Finding]:
    return _shifts(evidence.points, evidence.rules.accuracy, "D2.3.5")


def _voltage(evidence: Evidence) -> Iterator[Finding]:
    return _shifts(evidence.points, evidence.rules.accuracy, "D3.2.5", TWO_THIRDS, strictly=True)


def _interference(evidence: Evidence) -> Iterator[Finding]:
    return _shifts(evidence.points, evidence.rules.interference, evidence.rules.interference.clause)


def _flow_sensitivity(evidence: Evidence) -> Iterator[Finding]:
    for point in evidence.points:
        for gas in filter(point.bottle.get, _shared(evidence.rules.accuracy, point.bottle, point.reading)):
            nominal = _as_hexane(point, gas, evidence.numbers["pef"])
            yield around(gas, point.reading[gas], nominal, nominal * FLOW_ERROR_PCT / 100, "D2.7.2", point.label)
    need(_count_blends(evidence) and len(evidence.points) >= 9)  # DA2.5: three pressures, three times


def _hexane(evidence: Evidence) -> Iterator[Finding]:
    need([point.label for point in evidence.points] == list(HEXANE_ERROR_PPM))
    for label, reading, bottle in evidence.points:
        yield around(
            "hc_ppm", reading["hc_ppm"], bottle["hc_ppm"], HEXANE_ERROR_PPM[label], "DA3.3", label, strictly=True
        )


def _air(evidence: Evidence) -> Iterator[Finding]:
    """As before each test."""
    need(len(evidence.points) == 2)
    bounds, clause = evidence.rules.preparation, evidence.rules.clause("air")
    for point, most in zip(evidence.points, (bounds.max_ambient, bounds.background_under), strict=True):
        for gas, bound in most.items():
            value = round_half_even(point.reading[gas], AIR_DECIMALS[gas])
            yield between(gas, value, -bound, bound, clause, point.label, strictly=most is bounds.background_under)
    (_ambient, ambient, _none), (_background, background, _none) = evidence.points
    lowest, highest = bounds.hc_residue_ppm
    residue_ppm = round_half_even(background["hc_ppm"] - ambient["hc_ppm"])
    yield between("residue_ppm", residue_ppm, None if isinf(lowest) else lowest, highest, clause)


ACCURACY = Rule(_accuracy, ("pef",), points="bottled")
FIVE_POINT = Rule(_five_point, ("pef",), points="bottled")
REPEATABILITY = Rule(_repeatability, points="read")
ZERO_DRIFT = Rule(_zero_drift, columns=("t_s", *GASES), points="read")
SPAN_DRIFT = Rule(_span_drift, points="read")
STABILITY = Rule(_stability, points="read")
PROBE_DILUTION = Rule(_probe_dilution, points="read")
VOLTAGE = Rule(_voltage, points="read")
INTERFERENCE = Rule(_interference, points="read")
FLOW_SENSITIVITY = Rule(_flow_sensitivity, ("pef",), points="bottled")
HEXANE = Rule(_hexane, points="bottled", measured=("hc_ppm",))
AIR = Rule(_air, points="read")
