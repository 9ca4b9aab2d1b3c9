"""The whole check of a data folder: the chain, each verdict judged again, each PDF, and the search index."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from django.conf import settings
from django.utils.translation import gettext as _

from lanes.evidence.check import judge_stored_check
from lanes.evidence.errors import EvidenceError
from lanes.evidence.evaporative import judge_stored_test
from lanes.evidence.judge import judge_stored_runs
from lanes.inspections.documents import DocumentError, read_document
from lanes.inspections.models import Inspection
from lanes.inspections.sign_off import sign_offs_of
from lanes.inspections.workload import workload_of
from lanes.ledger.audit import audit_chain
from lanes.ledger.models import Record
from lanes.quality import sealing as checks
from lanes.quality.models import CheckRun

_JUDGED = ("inspection", checks.SEALED)
_PRINTED = (*_JUDGED, "case", "pass_report", "evaporative")


class Verification:
    def __init__(self, key: Ed25519PublicKey) -> None:
        self.counts: Counter[str] = Counter()
        self._opened: set[str] = set()
        self._sealed: set[str] = set()
        reports = sorted(Path(settings.DATA_FOLDER.root, "reports").rglob("*.pdf"))  # before a running lane adds more
        self.problems = [*audit_chain(key, self._check), *_unsealed_verdicts(), *self._vanished(reports)]

    def _vanished(self, reports: list[Path]) -> Iterator[str]:
        for number in sorted(self._opened - self._sealed):
            if not any(index.objects.filter(number=number).exists() for index in (Inspection, CheckRun)):
                yield _("Inspection %(number)s was begun, and has been removed.") % {"number": number}
        for report in reports:
            number = report.stem.rpartition("-")[0]
            if number not in self._sealed and not Record.objects.filter(subject=number, kind__in=_PRINTED).exists():
                yield _("The report %(file)s belongs to no record.") % {"file": report.name}

    def _check(self, record: Record) -> Iterator[str]:
        self.counts[record.kind] += 1
        if record.kind in ("opening", checks.OPENING):
            self._opened.add(record.subject)
        elif record.kind in _JUDGED:
            self._sealed.add(record.subject)
            yield from check_verdict(record)
            yield from _check_index(record)
        elif record.kind == "evaporative":
            yield from check_verdict(record)
        elif record.kind == "document":
            try:
                read_document(record)
            except DocumentError as error:
                yield str(error)


def check_verdict(record: Record) -> Iterator[str]:
    sealed = record.data["result"]
    try:
        judge = {checks.SEALED: judge_stored_check, "evaporative": judge_stored_test}.get(record.kind)
        again = judge(record.data) if judge else judge_stored_runs(record.data["runs"])
    except EvidenceError as error:
        yield _("it cannot be judged again: %(cause)s") % {"cause": error}
        return
    if record.summary != again["verdict"] or not holds(again, sealed):
        verdicts = {"sealed": record.summary, "again": again["verdict"]}
        yield _("its readings give another result: sealed as %(sealed)s, judged again as %(again)s.") % verdicts


def holds(again: Any, sealed: Any) -> bool:
    """All that was sealed must come out again. A later release may say more."""
    if isinstance(sealed, dict) and isinstance(again, dict):
        return all(key in again and holds(again[key], value) for key, value in sealed.items())
    if isinstance(sealed, list) and isinstance(again, list):
        return len(again) == len(sealed) and all(map(holds, again, sealed))
    return bool(again == sealed)


def _check_index(record: Record) -> Iterator[str]:
    indexed = (CheckRun if record.kind == checks.SEALED else Inspection).objects.filter(record=record).first()
    if not indexed:
        yield _("it was removed from the search index.")
        return
    expected = _index_of(indexed, record) if isinstance(indexed, Inspection) else checks.index_of(record.data)
    if changed := [name for name, value in expected.items() if getattr(indexed, name) != value]:
        yield _("its entry in the search index was changed: %(columns)s.") % {"columns": ", ".join(changed)}


def _index_of(inspection: Inspection, record: Record) -> Mapping[str, Any]:
    data = record.data
    return workload_of(data) | {
        "number": data["number"],
        "opened_on": date.fromisoformat(data["opened_at"][:10]),
        "opened_at": data["opened_at"],
        "plate": data["vehicle"]["plate"],
        "vin": data["vehicle"]["vin"],
        "method": data["result"]["method"],
        "first_number": data["first_test"]["number"] if data["first_test"] else "",
        "inspector_id": data["inspector"]["account"],
        "simulated": data["simulated"],
        "verdict": record.summary,
        "signed_off": next(reversed(sign_offs_of(inspection)), ""),
    }


def _unsealed_verdicts() -> Iterator[str]:
    for index, kind in zip((Inspection.objects.all(), CheckRun.objects.all()), _JUDGED, strict=True):
        sealed = Record.objects.filter(kind=kind).values("sequence")
        for number in index.exclude(verdict="").exclude(record__in=sealed).values_list("number", flat=True):
            yield _("Inspection %(number)s has a verdict, but its sealed record is gone.") % {"number": number}
