"""The evaporative enclosure's own checks (HJ/T 26.3 A2.2, A2.3). The first row is the sealed enclosure's start."""

from collections.abc import Iterator, Sequence

from lanes.methods.checks.findings import Finding, Sample, TraceEndedError, around, between

RULES_NAME = "HJ/T 26.3-1999"
COLUMNS = ("t_s", "hc_ppmc", "air_k", "pressure_kpa")

PROPANE_K = 17.6  # A2.4. The scan's 1.76 is a slip, as the gas law shows
MIXING_S, STANDING_S = 5 * 60, 4 * 3600


def _after(trace: Sequence[Sample], seconds: float) -> Sample:
    row = next((row for row in trace if row["t_s"] - trace[0]["t_s"] >= seconds), None)
    if row is None:
        raise TraceEndedError
    return row


def _last_after_standing(trace: Sequence[Sample]) -> Sample:
    _after(trace, STANDING_S)
    return trace[-1]


def _gained_g(enclosure_m3: float, first: Sample, last: Sample) -> float:
    before, after = (row["hc_ppmc"] * row["pressure_kpa"] / row["air_k"] for row in (first, last))
    return PROPANE_K * enclosure_m3 * 1e-4 * (after - before)


def background(trace: Sequence[Sample], enclosure_m3: float) -> Iterator[Finding]:
    last = _last_after_standing(trace)
    yield between("background_g", _gained_g(enclosure_m3, trace[0], last), None, 0.4, "A2.2.6")


def propane(trace: Sequence[Sample], enclosure_m3: float, propane_g: float) -> Iterator[Finding]:
    mixed = _after(trace, MIXING_S)
    recovered_g = _gained_g(enclosure_m3, trace[0], mixed)
    yield around("recovered_g", recovered_g, propane_g, 0.02 * propane_g, "A2.3.5")
    retained_g = _gained_g(enclosure_m3, trace[0], _last_after_standing(trace))
    yield around("retained_g", retained_g, recovered_g, 0.04 * abs(recovered_g), "A2.3.7")
