"""Runs the rules over whichever tables it is given. Tests may come in any order, and any may come twice."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Q

from lanes.oversight.rules import alone, repeats
from lanes.oversight.rules.finding import Finding
from lanes.oversight.rules.profile import (
    borrowed_calibration,
    calibration_of,
    findings_between,
    is_same_make,
    profile_of,
)
from lanes.oversight.rules.runs import Run, runs_in

MOST_VISITS, MOST_WITH_A_CALIBRATION, MOST_WITH_A_MARK = 50, 40, 5
# A record that is signed and yet is not what emlane writes.
MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


class Raised(NamedTuple):
    finding: Finding
    test: Any
    other: Any = None  # the one that it is compared with

    def columns(self) -> dict[str, Any]:
        finding = self.finding
        found = {"code": finding.code, "figures": finding.figures, "charts": finding.charts}
        return found | {"key": f"{finding.code}:{self.test.pk}", "test": self.test, "other": self.other}


@dataclass(frozen=True)
class Reading:
    """What is taken from one inspection's record."""

    columns: dict[str, Any]  # of its `IndexedTest`
    runs: list[Run]
    marks: set[int]
    findings: list[Finding]


def sound_time(stamp: str) -> datetime:
    if not (moment := datetime.fromisoformat(stamp)).tzinfo or not 1970 <= moment.year < 3000:
        raise ValueError(f"not a time that emlane writes: {stamp}")
    return moment


def read_inspection(data: Mapping[str, Any]) -> Reading:
    runs, vehicle = runs_in(data), data["vehicle"]
    findings = alone.findings_in(data, runs)
    profile = profile_of(data, runs, was_cut_off=any(finding.code == "cut_off" for finding in findings))
    texts = {"number": data["number"], "plate": vehicle["plate"], "plate_colour": vehicle["plate_colour"]}
    texts |= {name: profile[name] for name in ("method", "verdict", "vin")}
    if not all(isinstance(text, str) for text in (*texts.values(), profile["maker"])):
        raise TypeError("a name is not text")
    opened_at = sound_time(data["opened_at"])
    columns = texts | {"opened_at": opened_at, "simulated": bool(data["simulated"]), "is_retest": profile["is_retest"]}
    columns |= {"calibration": calibration_of(profile), "profile": profile}
    return Reading(columns, runs, repeats.marks_of(runs), findings)


@dataclass(frozen=True)
class Examiner:
    tests: Any  # a model of `IndexedTest`
    marks: Any  # and one of `TraceMark`

    def keep_marks(self, readings: Mapping[int, Reading]) -> None:
        marks = [self.marks(value=value, test_id=key) for key, reading in readings.items() for value in reading.marks]
        self.marks.objects.bulk_create(marks, ignore_conflicts=True)

    def flags_of(self, test: Any, reading: Reading) -> Iterator[Raised]:
        """Ask only once the test is committed. Then of two that are examined at once, one at least sees the other."""
        others = self.tests.objects.filter(simulated=test.simulated).exclude(pk=test.pk)
        yield from (Raised(finding, test) for finding in reading.findings)
        yield from _of_its_visits(test, others)
        yield from _of_its_calibration(test, others)
        yield from self._of_its_trace(test, reading, others)

    def _of_its_trace(self, test: Any, reading: Reading, others: Any) -> Iterator[Raised]:
        sharing = self.marks.objects.filter(value__in=reading.marks).exclude(test_id=test.pk)
        keys = list(sharing.order_by("test_id").values_list("test_id", flat=True).distinct()[:MOST_WITH_A_MARK])
        for other in others.filter(pk__in=keys).exclude(number=test.number).order_by("opened_at") if keys else ():
            (first, its_runs), (second, runs) = sorted(
                [(test, reading.runs), (other, runs_in(other.data))], key=lambda pair: _order(pair[0])
            )
            if finding := repeats.repeat_between(its_runs, runs):
                yield Raised(finding, second, first)


def _order(test: Any) -> tuple[datetime, int]:
    return test.opened_at, test.pk


def _counts(test: Any) -> bool:
    """A test that was called off must not hide the failure before it."""
    return bool(test.verdict == "pass" or test.profile["was_failing"])


def _of_its_visits(test: Any, others: Any) -> Iterator[Raised]:
    same = others.filter(Q(vin=test.vin) | Q(plate=test.plate, plate_colour=test.plate_colour))
    visits = sorted(same.exclude(number=test.number).order_by("-opened_at")[:MOST_VISITS], key=_order)
    before = [visit for visit in visits if _order(visit) < _order(test) and _counts(visit)]
    after = [visit for visit in visits if _order(visit) > _order(test) and _counts(visit)]
    if not _counts(test):
        return
    for earlier, later in [*((each, test) for each in before[-1:]), *((test, each) for each in after[:1])]:
        yield from (Raised(finding, later, earlier) for finding in findings_between(earlier.profile, later.profile))


def _of_its_calibration(test: Any, others: Any) -> Iterator[Raised]:
    if not test.calibration:
        return
    sharing = others.filter(calibration=test.calibration).order_by("opened_at")[:MOST_WITH_A_CALIBRATION]
    profiles = dict(sharing.values_list("pk", "profile"))
    if finding := borrowed_calibration(test.profile, list(profiles.values())):
        key = next(key for key, profile in profiles.items() if not is_same_make(test.profile, profile))
        yield Raised(finding, test, others.get(pk=key))
