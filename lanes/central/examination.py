"""Judging each record again from its raw rows, and looking it over. Safe to repeat, in any order, by many at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from django.db import DataError

from lanes.central import rules
from lanes.central.flags import flag_for, flag_problem, note_fork, raise_flags
from lanes.central.models import Check, Flag, HeldTest, Mark, Pending, Received, RuleChoice, Sighting, Unsettled, atomic
from lanes.evidence.errors import EvidenceError
from lanes.inspections.verify import check_verdict
from lanes.oversight.examiner import MALFORMED, Examiner, Reading, read_inspection, sound_time
from lanes.oversight.rules.finding import Finding
from lanes.quality.sealing import trend_of
from lanes.roadside.audit import is_borne_out

UNSOUND = (*MALFORMED, EvidenceError, DataError)
POSTDATED_FROM = timedelta(minutes=10)

_examiner = Examiner(HeldTest, Mark)


def is_as_judged(record: Received) -> bool:
    """Whether its readings give the result that it was sealed with."""
    if record.kind in ("case", "pass_report"):
        return "evidence" not in record.data or is_borne_out(record.data)
    if record.kind not in ("inspection", "check", "evaporative"):
        return True
    sealed = record.as_sealed()
    sealed.content = record.content
    return not any(check_verdict(sealed)) and (record.kind != "inspection" or _is_of_its_vehicle(record.data))


def _is_of_its_vehicle(data: dict[str, Any]) -> bool:
    """The report prints one set of particulars, and the limits came from another. They must be the same."""
    printed = data["vehicle"]
    judged = (fact for run in data["runs"] for fact in run["setup"]["vehicle"].items())
    return all(printed.get(name, value) == value for name, value in judged if name != "fuel")


def check_of(record: Received) -> Check:
    data = record.data
    errors = {name: float(share) for name, share in trend_of(data["result"]).items()}
    serial = data["station"].get(f"{data['instrument']}_serial", "")
    found = {"name": data["setup"]["check"], "rig": data["rig"], "serial": serial, "verdict": record.summary}
    found = {name: str(text) for name, text in found.items()}
    ended_at, simulated = sound_time(data["ended_at"]), bool(data["simulated"])
    return Check(record=record, lane=record.lane, ended_at=ended_at, simulated=simulated, errors=errors, **found)


@dataclass
class _Helping:
    choices: Sequence[RuleChoice]
    tests: list[tuple[HeldTest, Reading]] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)

    def read(self, record: Received) -> None:
        if not is_as_judged(record):
            self.flags.append(flag_problem(record, "differs"))
        if record.kind == "inspection":
            reading = read_inspection(record.data)
            self.flags += _of_its_rules(record, reading.columns["opened_at"], self.choices)
            if (ahead := reading.columns["opened_at"] - record.received_at) > POSTDATED_FROM:
                finding = Finding("postdated", {"number": record.subject, "minutes": ahead // timedelta(minutes=1)})
                self.flags.append(flag_for(record.lane_id, finding, record.received_at.date(), record))
            self.tests.append((HeldTest(record=record, lane=record.lane, **reading.columns), reading))
        elif record.kind == "check":
            self.checks.append(check_of(record))
        else:
            self.flags += _of_the_chain(record)

    def index(self) -> None:
        with atomic():
            HeldTest.objects.bulk_create([test for test, _reading in self.tests], ignore_conflicts=True)
            Check.objects.bulk_create(self.checks, ignore_conflicts=True)
            _examiner.keep_marks({test.pk: reading for test, reading in self.tests})

    def compare(self) -> None:
        for test, reading in self.tests:
            for raised in _examiner.flags_of(test, reading):
                self.flags.append(Flag(lane_id=raised.test.lane_id, **raised.columns()))
        if passed := [test.plate for test, _reading in self.tests if test.verdict == "pass"]:  # it starts a new count
            seen_over = Sighting.objects.filter(plate__in=passed, outcome="over").values_list("plate", flat=True)
            Unsettled.objects.bulk_create(Unsettled(plate=plate) for plate in set(seen_over))


def examine(record_ids: Sequence[int]) -> None:
    waiting = Received.objects.filter(pending__in=record_ids).select_related("lane").order_by("id")
    _examine_all(list(waiting), list(RuleChoice.objects.all()))


def _examine_all(records: Sequence[Received], choices: Sequence[RuleChoice]) -> None:
    helping = _Helping(choices)
    try:
        for record in records:
            helping.read(record)
        helping.index()
        helping.compare()
        _finish(records, helping.flags)
    except UNSOUND:  # one record's fault must not hold up the others
        if len(records) == 1:
            _finish(records, [flag_problem(records[0], "malformed")])
            return
        for record in records:
            _examine_all([record], choices)


def _finish(records: Sequence[Received], flags: Sequence[Flag]) -> None:
    with atomic():
        raise_flags(*flags)
        Pending.objects.filter(pk__in=[record.pk for record in records]).delete()


def _of_its_rules(record: Received, opened_at: datetime, choices: Sequence[RuleChoice]) -> Iterator[Flag]:
    data, lane = record.data, record.lane
    stood_alone = record.sequence <= lane.enrolled_after and opened_at < lane.enrolled_at
    is_self_test = data["simulated"] and data["inspector"]["account"] is None
    for setup in () if stood_alone or is_self_test else (run["setup"] for run in data["runs"]):
        if not rules.were_in_force(setup, opened_at, choices):
            flag = flag_for(lane.pk, Finding("rules", {"rules": str(setup["rules"])}), record.pk)
            flag.test_id = record.pk
            yield flag


def _of_the_chain(record: Received) -> Iterator[Flag]:
    lane = record.lane
    if record.kind == "head_lost":
        yield flag_for(lane.pk, Finding("head_lost", {"sequence": record.sequence}), record.pk, record)
    elif record.kind == "unlock" and (number := int(record.data["number"])) not in lane.codes_read_out:
        yield flag_for(lane.pk, Finding("unlock", {"number": number}), record.pk, record)
    elif record.kind == "document":
        # One record can be signed anew and left unlinked. The report that is then made of it gives it away.
        held = dict(lane.records.filter(subject=record.subject, kind__in=_PRINTED).values_list("digest", "sequence"))
        if held and record.data["of"] not in held and not lane.refusals.filter(digest=record.data["of"]).exists():
            note_fork(lane.pk, min(held.values()))
    elif record.kind == "opening" and not record.is_rival:
        earlier = lane.records.filter(sequence__lt=record.sequence, kind__in=("opening", "inspection"), is_rival=False)
        if (last := earlier.order_by("-sequence").only("lane", "kind", "subject").first()) and last.kind == "opening":
            yield flag_for(lane.pk, Finding("vanished", {"number": last.subject}), last.pk, last)


_PRINTED = ("inspection", "check", "evaporative", "case", "pass_report")
