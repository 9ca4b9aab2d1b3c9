"""What the worker does. Each job is safe to repeat."""

import hashlib
import logging
from datetime import timedelta
from urllib.parse import quote

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation

from lanes.datafolder import write_durably
from lanes.inspections.documents import DocumentError, path_of, read_document, request_print
from lanes.inspections.models import Task, outstanding_tasks
from lanes.inspections.sign_off import sign_offs_of
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of
from lanes.ledger.chain import append
from lanes.ledger.media import read_media
from lanes.ledger.models import Record
from lanes.station.enrolment import enrolment
from lanes.station.models import Station
from reports.printing import send_to_printer

logger = logging.getLogger(__name__)

CLAIM = timedelta(seconds=30)
FIRST_RETRY, LONGEST_RETRY = timedelta(seconds=5), timedelta(minutes=2)


def run_task(task_id: int) -> None:
    now = timezone.now()
    # A claim far in the future was made before the clock was set back.
    unclaimed = Q(claimed_until=None) | ~Q(claimed_until__range=(now, now + CLAIM))
    if not outstanding_tasks().filter(unclaimed, id=task_id).update(claimed_until=now + CLAIM):
        return
    task = Task.objects.get(id=task_id)
    try:
        with translation.override(Station.load().report_language):
            (_issue_report if task.kind == Task.REPORT else _print)(task)
    except Exception as error:  # whatever it was, the task stays, and the manager is shown why
        logger.warning("%s failed: %s", task, error)
        wait = min(FIRST_RETRY * 2 ** min(task.failures, 10), LONGEST_RETRY)
        failed = {"failures": task.failures + 1, "error": str(error), "due_at": timezone.now() + wait}
        Task.objects.filter(id=task_id).update(claimed_until=None, **failed)


def _finish(task: Task) -> bool:
    return bool(outstanding_tasks().filter(id=task.pk).update(done_at=timezone.now(), error=""))


def _for_the_qr_code(record: Record) -> str:
    """Where the authority has a public page, a telephone's camera opens it."""
    token, link = f"{record.statement}|{record.signature}", enrolment()
    address = link and link.directives.get("public_address")
    return f"{address}/proof/?code={quote(token, safe='')}" if address else token


def _issue_report(task: Task) -> None:
    from reports.pdf import Seal, render_check_report, render_evaporative_report, render_report, render_roadside_report

    owner, options = task.inspection or task.run or task.record, task.options
    assert owner
    record, key = owner if isinstance(owner, Record) else owner.sealed, keys.public_key()
    sign_offs = sign_offs_of(task.inspection) if task.inspection and options["final"] else {}
    for source in (record, *sign_offs.values()):
        if problem := damage(source, key):
            raise DocumentError(f"{name_of(source)}: {problem}")
    seal = Seal(_for_the_qr_code(record), record.digest, keys.fingerprint(key))
    signed = {stage: sign_off.content for stage, sign_off in sign_offs.items()}
    if record.kind == "evaporative":
        content = render_evaporative_report(record.data, seal, language=options["language"])
    elif task.record:
        content = render_roadside_report(record.data, seal, read_media, language=options["language"])
    elif task.run:
        content = render_check_report(record.data, seal, language=options["language"])
    else:
        content = render_report(
            record.data, seal, signed, language=options["language"], with_trace=options["with_trace"]
        )
    sha256 = hashlib.sha256(content).hexdigest()
    year, month, *_rest = record.data["opened_at"].split("-")
    file = f"reports/{year}/{month}/{record.subject}-{sha256[:8]}.pdf"
    write_durably(settings.DATA_FOLDER.root / file, content)
    with transaction.atomic():
        if _finish(task):
            kept = {name: value for name, value in options.items() if name != "then_print"}
            document = append("document", record.subject, {"of": record.digest, "file": file, "sha256": sha256} | kept)
            if options["then_print"] and Station.load().printer:
                request_print(owner, document)


def _print(task: Task) -> None:
    if printer := Station.load().printer:  # taking the printer out of the settings drops what waits for it
        document = Record.objects.get(sequence=task.options["document"])
        read_document(document)
        send_to_printer(printer, path_of(document), title=document.subject)
    _finish(task)
