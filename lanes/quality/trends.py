"""Control charts: each check's error as a share of its tolerance, and a warning before it gets there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import linear_regression

from lanes.quality.models import CheckRun
from lanes.quality.standing import History

WARNING_SHARE = 0.7
RUNS_SHOWN, RUNS_IN_A_TREND, RUNS_AHEAD = 20, 5, 3
SERIES = {"analyser": ("hc_ppm", "co_pct", "co2_pct", "no_ppm"), "dynamometer": ("coast_40", "coast_25")}
_CHARTED = {"analyser": ("calibration", "zero_span"), "dynamometer": ("coast_down",)}


@dataclass(frozen=True)
class Series:
    name: str
    runs: Sequence[tuple[CheckRun, float]]  # oldest first
    warning: str | None


def warning_for(shares: Sequence[float]) -> str | None:
    """A failure is a lock-out, and needs no warning."""
    if not shares or abs(shares[-1]) > 1:
        return None
    if abs(shares[-1]) >= WARNING_SHARE:
        return "near"
    if len(recent := shares[-RUNS_IN_A_TREND:]) < RUNS_IN_A_TREND:
        return None
    slope, intercept = linear_regression(range(len(recent)), recent)
    ahead = intercept + slope * (len(recent) - 1 + RUNS_AHEAD)
    return "drifting" if abs(ahead) > 1 and ahead * shares[-1] > 0 else None


def control_series(history: History) -> Iterator[Series]:
    """A trend begins anew after a failure or a repair."""
    for instrument, names in SERIES.items():
        judged = history.runs().filter(name__in=_CHARTED[instrument], verdict__in=("pass", "fail"))
        runs, repair = list(judged[:RUNS_SHOWN])[::-1], history.repairs[instrument]
        for name in names:
            points = [(run, run.figures["trend"][name]) for run in runs if name in run.figures["trend"]]
            start = max([repair.sequence if repair else 0, *(run.record_id or 0 for run, at in points if abs(at) > 1)])
            yield Series(name, points, warning_for([share for run, share in points if (run.record_id or 0) > start]))
