"""Whether a device's yearly checks and certificates let it measure at a given time (D.1.2, D.3.3.4, D.3.4.1, D.4)."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from lanes.methods.roadside.rules import RoadsideRules

STATIC, DYNAMIC, REPEATABILITY, STABILITY = YEARLY_CHECKS = ("static", "dynamic", "repeatability", "stability")
CERTIFICATES = ("beam", "speed_meter", "weather_sensors")


class Run(NamedTuple):
    check: str
    at: datetime
    passed: bool


class Certificate(NamedTuple):
    instrument: str
    first_day: date
    last_day: date

    @property
    def span(self) -> tuple[datetime, datetime]:
        return datetime.combine(self.first_day, time()), datetime.combine(self.last_day + timedelta(days=1), time())


class Trouble(NamedTuple):
    what: str  # a check, or a certified instrument
    cause: str  # never, overdue, failed or follows_failure
    since: datetime | None


class Fitness:
    def __init__(self, runs: Sequence[Run], certificates: Sequence[Certificate], rules: RoadsideRules) -> None:
        """`runs` are in the order in which they were sealed."""
        self._runs, self._certificates = runs, certificates
        self._lasts = timedelta(days=rules.check_lasts_days)
        of_runs = (moment for run in runs for moment in (run.at, run.at + self._lasts))
        self._changes = sorted({*of_runs, *(moment for each in certificates for moment in each.span)})
        self._locked: dict[int, bool] = {}

    def is_locked(self, at: datetime) -> bool:
        stretch = bisect_right(self._changes, at)
        if stretch not in self._locked:
            self._locked[stretch] = bool(self.troubles(at))
        return self._locked[stretch]

    def troubles(self, at: datetime) -> list[Trouble]:
        return [*self._of_checks(at), *self._of_certificates(at)]

    def due_at(self, what: str) -> datetime | None:
        ends = [run.at + self._lasts for run in self._runs if run.check == what and run.passed]
        return max(ends + [each.span[1] for each in self._certificates if each.instrument == what], default=None)

    def _of_checks(self, at: datetime) -> Iterator[Trouble]:
        so_far = [run for run in self._runs if run.at <= at]
        for check in YEARLY_CHECKS:
            # A failed dynamic check calls for the static one again.
            bearing = [run for run in so_far if run.check == check or (check, run.check, run.passed) == _AFTER_FAILURE]
            if not bearing:
                yield Trouble(check, "never", None)
            elif not (last := bearing[-1]).passed:
                yield Trouble(check, "failed" if last.check == check else "follows_failure", last.at)
            elif last.at + self._lasts <= at:
                yield Trouble(check, "overdue", last.at + self._lasts)

    def _of_certificates(self, at: datetime) -> Iterator[Trouble]:
        for instrument in CERTIFICATES:
            spans = [each.span for each in self._certificates if each.instrument == instrument]
            if (ended := max((end for start, end in spans if start <= at), default=None)) is None:
                yield Trouble(instrument, "never", None)
            elif ended <= at:
                yield Trouble(instrument, "overdue", ended)


_AFTER_FAILURE = (STATIC, DYNAMIC, False)
