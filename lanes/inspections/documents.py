"""Issued PDFs: asking for one, and reading one back. A PDF is never made again or removed."""

import hashlib
from pathlib import Path
from threading import Event

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from lanes.inspections.models import Inspection, Task
from lanes.ledger.models import Record
from lanes.quality.models import CheckRun
from lanes.station.models import Station

new_task = Event()  # wakes the sweep in this process; a task from any other waits for its next round


class DocumentError(Exception):
    pass


def request_report(
    inspection: Inspection, *, then_print: bool, language: str | None = None, with_trace: bool | None = None
) -> None:
    station = Station.load()
    options = {
        "language": language or station.report_language,
        "with_trace": station.report_trace if with_trace is None else with_trace,
        "then_print": then_print,
        "final": inspection.signed_off == "approved",
    }
    _request(inspection, Task.REPORT, options)


def request_check_report(run: CheckRun, language: str, *, then_print: bool) -> None:
    _request(run, Task.REPORT, {"language": language, "then_print": then_print})


def request_roadside_report(record: Record, language: str | None = None) -> None:
    request_record_report(record, language)


def request_record_report(record: Record, language: str | None = None, *, then_print: bool = False) -> None:
    _request(record, Task.REPORT, {"language": language or Station.load().report_language, "then_print": then_print})


def request_print(inspection: Inspection | CheckRun | Record, document: Record) -> None:
    _request(inspection, Task.PRINT, {"document": document.sequence})


def _request(owner: Inspection | CheckRun | Record, kind: str, options: dict[str, object]) -> None:
    """A second tap on the button asks for nothing more."""
    with transaction.atomic():
        if not any(task.options == options for task in owner.tasks.filter(kind=kind, done_at=None)):
            owner.tasks.create(kind=kind, options=options)
        transaction.on_commit(new_task.set)


def path_of(document: Record) -> Path:
    return Path(settings.DATA_FOLDER.root, document.data["file"])


def read_document(document: Record) -> bytes:
    """Only if it is still the file that was issued."""
    try:
        content = path_of(document).read_bytes()
    except OSError:
        raise DocumentError(_("The report %(file)s is missing.") % document.data) from None
    if hashlib.sha256(content).hexdigest() != document.data["sha256"]:
        raise DocumentError(_("The report %(file)s was changed.") % document.data)
    return content
