"""Where each check stands: when it last passed, when it falls due, and why it is due now."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple

from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from lanes import official_time
from lanes.accounts.access import Ability
from lanes.ledger.models import Record
from lanes.methods.arithmetic import months_after
from lanes.methods.checks.catalogue import CHECKS, RULES, checks_of
from lanes.methods.checks.declaration import DAILY, ROUTINE, Check
from lanes.quality.clock import TOLERANCE
from lanes.quality.events import last_air_trouble, last_repair
from lanes.quality.models import CheckRun, sealed_runs
from lanes.station.models import Station
from lanes.station.parameters import Parameters

_SPANS = ("calibration", "zero_span")  # the first includes the second


class Event(NamedTuple):
    """Ordered by the ledger, which a wrong clock cannot reorder."""

    sequence: int
    at: datetime
    cause: str


@dataclass(frozen=True)
class Standing:
    check: Check
    last: CheckRun | None  # that passed or failed
    passed: CheckRun | None
    due_at: datetime | None  # None where it has no interval
    cause: str | None  # why it is due now
    since: datetime | None
    ability: Ability  # of those who may run it


_NO_END = date(9000, 1, 1)  # people write 9999-12-31 for that, and it has no next day


def end_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(min(day, _NO_END) + timedelta(days=1), time()))


def _of_run(run: CheckRun | None, cause: str) -> Iterator[Event]:
    if run and run.record_id and run.ended_at:
        yield Event(run.record_id, run.ended_at, cause)


def _of_record(record: Record | None, cause: str = "") -> Iterator[Event]:
    if record:
        yield Event(record.sequence, record.sealed_at, cause or record.summary)


class History:
    """The checks of the instruments that the lane has now. A simulator's never count for real ones."""

    def __init__(
        self, station: Station, parameters: Parameters, *, simulated: bool, comes_checked: bool = False
    ) -> None:
        self.station, self.parameters, self.simulated = station, parameters, simulated
        self.rules, self._comes_checked = parameters.check_rules(station.rig), comes_checked
        self.checks = CHECKS[self.rules.name] if self.rules == RULES[self.rules.name] else checks_of(self.rules)
        self._is_car = station.rig == "car"

    def runs(self) -> QuerySet[CheckRun]:
        def of(instrument: str, serial: str) -> Q:
            return Q(
                name__in=[name for name, each in self.checks.items() if each.instrument == instrument], serial=serial
            )

        station = self.station
        present = of("analyser", station.analyser_serial) | of("dynamometer", station.dynamometer_serial) | of("", "")
        return sealed_runs().filter(present, rig=station.rig, simulated=self.simulated)

    @cached_property
    def _newest(self) -> list[CheckRun]:
        groups = self.runs().order_by().values("name", "verdict", "adjusted").annotate(newest=Max("id"))
        return list(CheckRun.objects.filter(id__in=[group["newest"] for group in groups]))

    @cached_property
    def repairs(self) -> dict[str, Record | None]:
        """The last of each instrument."""
        return {instrument: last_repair(instrument) for instrument in ("analyser", "dynamometer")}

    def newest(self, names: tuple[str, ...] | str, *verdicts: str) -> CheckRun | None:
        names = (names,) if isinstance(names, str) else names
        return next((run for run in self._newest if run.name in names and run.verdict in verdicts), None)

    @cached_property
    def standings(self) -> dict[str, Standing]:
        return {name: self._standing(check) for name, check in self.checks.items()}

    def due(self) -> list[Standing]:
        found = {name: each for name, each in self.standings.items() if each.cause}
        return [each for name, each in found.items() if not (name == "zero_span" and "calibration" in found)]

    def step_after_failure(self, name: str) -> str:
        """E1.2 and E2.2.1. Anything else is mended and repeated."""
        return (
            "parasitic_loss" if name == "coast_down" else "five_point" if name in _SPANS and not self._is_car else name
        )

    def _standing(self, check: Check) -> Standing:
        name, now = check.name, official_time.now()
        passed = self.newest(_SPANS if name == "zero_span" else name, "pass")
        events = [each for each in self._events(name) if not passed or each.sequence > (passed.record_id or 0)]
        due_at = self._lasts_until(name, passed.ended_at if passed and passed.ended_at else now)
        cause, since = None, None
        if events and check.family != ROUTINE:
            _sequence, since, cause = max(events, key=lambda event: (event.cause == "failed", event.sequence))
        elif due_at and self._comes_checked:
            due_at = due_at if due_at > now else self._lasts_until(name, now)
        elif due_at:
            cause, since = self._lapse(passed, due_at)
        last = self.newest(name, "pass", "fail")
        return Standing(check, last, passed, due_at, cause, since, self._ability(check, cause, passed))

    def _lapse(self, passed: CheckRun | None, due_at: datetime) -> tuple[str | None, datetime | None]:
        now = official_time.now()
        if not passed or not passed.ended_at:
            return "never", None
        if passed.ended_at > now + TOLERANCE:
            return "postdated", None
        if passed.name in ("parasitic_loss", "coast_down") and passed.figures["inertia_kg"] != self.station.inertia_kg:
            return "changed", None
        return ("overdue", due_at) if due_at <= now else (None, None)

    def _events(self, name: str) -> Iterator[Event]:
        """Each calls for this check to pass again."""
        yield from _of_run(self.newest(name, "fail"), "failed")
        for earlier in ("coast_down", *_SPANS):
            if earlier != name == self.step_after_failure(earlier):
                yield from _of_run(self.newest(earlier, "fail"), "follows_failure")
        if name in ("leak", "calibration") or (name == "five_point" and not self._is_car):  # E2.4
            yield from _of_record(self.repairs["analyser"], "repaired")
        if name == ("calibration" if self._is_car else "zero_span"):
            yield from _of_run(next((run for run in self._newest if run.adjusted), None), "unproven")
        if name == "coast_down":
            yield from _of_record(self.repairs["dynamometer"], "repaired")
            yield from _of_run(self.newest("parasitic_loss", "pass"), "new_curve")
        if name == "leak":  # DA2.6.1 has the line pricked
            yield from _of_run(self.newest("leak_detection", "fail", "void"), "follows_failure")
        if name == "air":
            yield from _of_record(last_air_trouble(simulated=self.simulated))

    def _lasts_until(self, name: str, passed_at: datetime) -> datetime | None:
        parameters, day = self.parameters, timezone.localdate(passed_at)
        after_hours = passed_at + timedelta(hours=parameters.daily_check_hours)
        days = {
            "calibration": parameters.calibration_days,
            "coast_down": parameters.coast_down_days,
            "parasitic_loss": parameters.parasitic_loss_days,
        }
        if name in ("leak", "zero_span"):  # each day's start: DB44/592 A.2.4.2.3, DB11/182 A2.3.2
            return min(after_hours, end_of(day))
        if self._is_car and name == "calibration":  # A.2.4.2.4
            return after_hours
        if self._is_car and name == "five_point":  # A.2.4.2.5
            return end_of(months_after(day, parameters.five_point_months) - timedelta(days=1))
        return end_of(day + timedelta(days=days[name] - 1)) if name in days else None

    def _ability(self, check: Check, cause: str | None, passed: CheckRun | None) -> Ability:
        if check.name == "by_hand":
            return Ability.CONTROL_ANALYSER
        if check.family not in (DAILY, ROUTINE):
            return Ability.VERIFY
        needs_service = self._is_car and check.name == "five_point"  # A.2.4.2.5 (1)
        if cause == "failed" and check.name == "parasitic_loss":  # E1.2
            needs_service = True
        elif cause == "failed" and check.name == "coast_down":  # table C.1
            failures = self.runs().filter(name=check.name, verdict="fail", id__gt=passed.pk if passed else 0)
            needs_service = failures.count() >= self.parameters.coast_down_tries
        return Ability.SERVICE if needs_service else Ability.CALIBRATE

    def last_change_of_dynamometer(self) -> int:
        """The place in the ledger of its last repair or new curve."""
        changes = (*_of_record(self.repairs["dynamometer"]), *_of_run(self.newest("parasitic_loss", "pass"), ""))
        return max((change.sequence for change in changes), default=0)

    def known(self, name: str) -> dict[str, float]:
        """What a run of this check takes over from earlier ones."""
        if name == "parasitic_loss":
            first = self.runs().filter(name=name, verdict="pass").last()
            entered = {"first_25_kw": self.station.parasitic_25_kw, "first_40_kw": self.station.parasitic_40_kw}
            return {key: kw for key in entered if (kw := round((first.figures if first else entered)[key] or 0, 3))}
        spanned = self.newest(_SPANS, "pass")
        known = {"pef": spanned.figures["pef"]} if spanned else {}
        if name == "calibration" and (slow_since := self._o2_slow_since()):
            known["o2_slow_days"] = round(max((official_time.now() - slow_since) / timedelta(days=1), 0), 2)
        return known

    def _o2_slow_since(self) -> datetime | None:
        slow_since = None
        for run in self.runs().filter(name="calibration", figures__has_key="o2_is_slow").iterator(chunk_size=20):
            if not run.figures["o2_is_slow"]:
                break
            slow_since = run.ended_at
        return slow_since
