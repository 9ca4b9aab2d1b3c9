"""Opening a test, storing it as it goes, reading it back after a restart, and sealing it."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from lanes.evaporative.models import EvaporativeTest
from lanes.evidence.evaporative import judge_stored_test
from lanes.inspections.documents import DocumentError, request_record_report
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of
from lanes.ledger.chain import append, open_ledger
from lanes.ledger.entries import trusted_entries
from lanes.ledger.journal import DatabaseJournal, Scribe
from lanes.ledger.models import Record
from lanes.methods.evaporative.rules import METHOD
from lanes.methods.machine import Result
from lanes.runner.evaporative.transcript import Transcript

OPENING, STEP, SEALED = f"{METHOD}_opening", f"{METHOD}_step", METHOD


class Stored(NamedTuple):
    facts: Mapping[str, Any]
    entries: list[tuple[str, Mapping[str, Any]]]
    is_whole: bool


class AnchoredJournal(DatabaseJournal):
    """Each step also leaves a mark in the ledger. Without that, dropping the last entries would undo a bad hour."""

    def __init__(self, test: EvaporativeTest, scribe: Scribe, written: int = 0) -> None:
        super().__init__(test, scribe, open_ledger(), partial(_result_of, test.number), written)

    def write(self, kind: str, data: Mapping[str, Any]) -> None:
        super().write(kind, data)
        if kind in ("event", "interruption") or data.get("is_last"):
            self._scribe.submit(partial(append, STEP, self._owner.number, {"entries": self.written}))


def _result_of(number: str) -> Result:
    result: Result = seal_test(number).sealed.data["result"]
    return result


@transaction.atomic
def open_test(facts: Mapping[str, Any]) -> EvaporativeTest:
    append(OPENING, facts["number"], facts)  # from here on, a test that is going badly cannot vanish unseen
    return EvaporativeTest.objects.create(**_index_of_opening(facts))


def read_stored(test: EvaporativeTest) -> Stored:
    key, records = keys.public_key(), Record.objects.filter(subject=test.number)
    opening, anchor = records.get(kind=OPENING), records.filter(kind=STEP).last()
    if problem := damage(opening, key):
        raise DocumentError(f"{name_of(opening)}: {problem}")
    entries, is_whole = trusted_entries(test, key)
    is_whole &= not anchor or (not damage(anchor, key) and anchor.data["entries"] <= len(entries))
    return Stored(opening.data, [(kind, data) for kind, _at, data in entries], is_whole)


@transaction.atomic
def seal_test(number: str) -> EvaporativeTest:
    """The verdict comes from what was stored."""
    test = EvaporativeTest.objects.get(number=number)
    if test.record:
        return test
    stored = read_stored(test)
    transcript = Transcript(stored.facts, stored.entries)
    if not (stored.is_whole and transcript.is_over):
        transcript.interruption = {"at": transcript.last_at, "reason": "altered"}
    data = transcript.as_record()
    data["result"] = judge_stored_test(data)
    record = append(SEALED, number, data, summary=data["result"]["verdict"])
    EvaporativeTest.objects.filter(pk=test.pk).update(record=record, **_index_of(data))
    test.entries.all().delete()
    request_record_report(record, then_print=data["result"]["verdict"] != "void")
    return EvaporativeTest.objects.get(pk=test.pk)


def _index_of_opening(data: Mapping[str, Any]) -> dict[str, Any]:
    vehicle = data["vehicle"]
    return {"number": data["number"], "plate": vehicle["plate"], "vin": vehicle["vin"], "simulated": data["simulated"]}


def _index_of(data: Mapping[str, Any]) -> dict[str, Any]:
    result = data["result"]
    return _index_of_opening(data) | {
        "ended_at": data["ended_at"],
        "verdict": result["verdict"],
        "total_g": result["total_g"],
    }


def index_problems() -> Iterator[str]:
    """For `emlane verify`, which has itself checked each record and judged it again."""
    tests = {test.number: test for test in EvaporativeTest.objects.all()}
    for number in Record.objects.filter(kind=OPENING).values_list("subject", flat=True):
        if number not in tests:
            yield _("Inspection %(number)s was begun, and has been removed.") % {"number": number}
    for number, test in tests.items():
        record = Record.objects.filter(subject=number, kind=SEALED).first()
        if not record and (test.verdict or test.record_id):
            yield _("Inspection %(number)s has a verdict, but its sealed record is gone.") % {"number": number}
        elif record and record.is_readable:
            expected = _index_of(record.data) | {"record_id": record.sequence}
            if changed := [name for name, value in expected.items() if getattr(test, name) != value]:
                problem = _("its entry in the search index was changed: %(columns)s.") % {"columns": ", ".join(changed)}
                yield f"{name_of(record)}: {problem}"
