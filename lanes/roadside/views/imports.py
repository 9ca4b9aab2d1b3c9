"""Uploading a file in slices, seeing how it is read, and taking it in."""

import shutil
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.core.paginator import Paginator
from django.db import transaction
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.evidence.errors import EvidenceError
from lanes.evidence.traffic.fields import FIELDS, FIELDS_OF, KINDS
from lanes.evidence.traffic.reader import MAX_FILE_BYTES, TrafficFile
from lanes.fields import TextField
from lanes.ledger.media import too_large
from lanes.roadside import imports
from lanes.roadside.equipment import devices_in_use, save_mapping
from lanes.roadside.models import Import, inbox_of
from lanes.roadside.preview import Preview, preview_of
from reports.roadside_form import readings_of

PAGE_SIZE, BAD_ROWS_SHOWN, SLICE_BYTES = 30, 50, 8 << 20
_ROOM_NEEDED = 7  # times a file's size: itself, its records and their index


def _job(import_id: int) -> Import:
    return get_object_or_404(Import, id=import_id, device__in=devices_in_use())


@require_safe
@allowed(Ability.TAKE_PASSES)
def overview(request: SignedInRequest) -> HttpResponse:
    devices = list(devices_in_use())
    jobs = Import.objects.filter(device__in=devices).select_related("device").order_by("-begun_at")
    context = {
        "inboxes": [(device, inbox_of(device)) for device in devices],
        "page": Paginator(jobs, PAGE_SIZE).get_page(request.GET.get("page")),
        "limits": {"file_bytes": MAX_FILE_BYTES, "slice_bytes": SLICE_BYTES, "too_large": too_large(MAX_FILE_BYTES)},
    }
    return render(request, "roadside/imports.html", context)


@require_POST
@allowed(Ability.TAKE_PASSES)
def upload(request: SignedInRequest) -> HttpResponse:
    """A whole file, or with `size_bytes` its first slice."""
    file, claimed = request.FILES.get("file"), request.POST.get("size_bytes", "")
    device = devices_in_use().filter(code=request.POST.get("device")).first()
    size_bytes = int(claimed[:15]) if claimed.isdecimal() else file.size or 0 if file else 0
    if not file or not device:
        return _refuse_upload(request, _("Choose a file."))
    if size_bytes > MAX_FILE_BYTES:
        return _refuse_upload(request, too_large(MAX_FILE_BYTES))
    if shutil.disk_usage(settings.DATA_FOLDER.root).free < _ROOM_NEEDED * size_bytes:
        return _refuse_upload(request, _("The disk has no room for this file and its records."))
    facts = {"name": TextField().to_python(file.name), "size_bytes": size_bytes, "by": request.user.as_signatory()}
    job = Import.objects.create(
        device=device, source=Import.UPLOAD, state=Import.UPLOADING, begun_at=official_time.now(), **facts
    )
    job.folder.mkdir(parents=True, exist_ok=True)
    job.path.write_bytes(b"")
    return _add_slice(request, job, file, 0)


@require_POST
@allowed(Ability.TAKE_PASSES)
def upload_slice(request: SignedInRequest, import_id: int) -> HttpResponse:
    job, file, offset = _job(import_id), request.FILES.get("file"), request.POST.get("offset", "")
    if job.source != Import.UPLOAD or not file or not offset.isdecimal():
        raise Http404
    return _add_slice(request, job, file, int(offset[:15]))


def _add_slice(request: SignedInRequest, job: Import, file: UploadedFile, offset: int) -> HttpResponse:
    """One that is sent again is written over itself."""
    if job.state == Import.UPLOADING:
        if offset > job.path.stat().st_size or offset + (file.size or 0) > job.size_bytes:
            return _refuse_upload(request, _("The upload was broken off. Choose the file again."))
        with job.path.open("r+b") as target:
            target.seek(offset)
            target.writelines(file.chunks())
        if job.path.stat().st_size == job.size_bytes:
            Import.objects.filter(id=job.pk, state=Import.UPLOADING).update(state=Import.PREVIEW)
    urls = {name: reverse(f"roadside_{name}", args=[job.pk]) for name in ("import", "slice")}
    return JsonResponse(urls) if _is_sliced(request) else redirect(urls["import"])


def _is_sliced(request: SignedInRequest) -> bool:
    return "size_bytes" in request.POST


def _refuse_upload(request: SignedInRequest, cause: str) -> HttpResponse:
    if _is_sliced(request):
        return JsonResponse({"detail": cause}, status=400)
    messages.error(request, cause)
    return redirect("roadside_imports")


@require_safe
@allowed(Ability.TAKE_PASSES)
def one_import(request: SignedInRequest, import_id: int) -> HttpResponse:
    job = _job(import_id)
    context: dict[str, Any] = {"job": job, "tally": imports.tally(job)}
    if job.state == Import.PREVIEW:
        try:
            context |= _of_the_preview(preview_of(imports.open_file(job), job.device))
        except EvidenceError as error:
            context["error"] = str(error)
    elif job.state in (Import.DONE, Import.FAILED):
        context["bad_rows"] = imports.bad_rows_of(job, BAD_ROWS_SHOWN)
    return render(request, "roadside/import.html", context)


def _of_the_preview(preview: Preview) -> dict[str, Any]:
    return {
        "preview": preview,
        "first_rows": [(one, result, readings_of(one, result)) for one, result in preview.first_rows],
        "first_bad_rows": [(row.sheet.title, *row[1:]) for row in preview.bad_rows[:BAD_ROWS_SHOWN]],
        "kinds": KINDS,
        "headings": _headings(preview.file),
        "fields": [(name, _(FIELDS[name].label)) for name in FIELDS_OF[preview.file.kind]],
    }


def _headings(file: TrafficFile) -> list[str]:
    return [cell for cell in file.layouts[0].header.cells if cell]


def _answers_in(sent: Mapping[str, Any], file: TrafficFile) -> dict[str, str]:
    """Only to what was asked, and only as it was offered."""
    answers = {each.key: sent[each.key] for each in file.questions if sent.get(each.key) in each.choices}
    if sent.get("field") in FIELDS_OF[file.kind] and sent.get("heading") in _headings(file):
        answers[f"column:{sent['field']}"] = sent["heading"]
    return answers | ({"kind": sent["kind"]} if sent.get("kind") in {*KINDS} - {file.kind} else {})


@require_POST
@allowed(Ability.TAKE_PASSES)
def decide(request: SignedInRequest, import_id: int) -> HttpResponse:
    job, act = _job(import_id), request.POST.get("act")
    if act == "discard" and job.can_be_discarded:
        shutil.rmtree(job.folder, ignore_errors=True)
        job.delete()
        return redirect("roadside_imports")
    if job.can_be_read_again and act in ("again", "forget"):
        job.state, job.error, job.answers = Import.PREVIEW, "", {} if act == "forget" else job.answers
        job.save(update_fields=["state", "error", "answers"])
    elif job.state == Import.PREVIEW:
        with suppress(EvidenceError):  # its page says why
            _answer(request, job, is_to_be_taken=act == "take")
    return redirect("roadside_import", import_id)


def _answer(request: SignedInRequest, job: Import, *, is_to_be_taken: bool) -> None:
    """An answer changes how the file is read, so it is shown again before it is taken."""
    file = imports.open_file(job)
    answers = _answers_in(request.POST, file)
    is_taken = is_to_be_taken and file.is_understood and not answers
    changes = {"answers": job.answers | answers, "language": get_language(), "by": request.user.as_signatory()}
    with transaction.atomic():
        waiting = Import.objects.filter(id=job.pk, state=Import.PREVIEW)
        waiting.update(state=Import.QUEUED if is_taken else Import.PREVIEW, **changes)
        if is_taken and "save_mapping" in request.POST:
            save_mapping(job.device, job.answers, request.user.as_signatory())


@require_safe
@allowed(Ability.TAKE_PASSES)
def bad_rows(request: SignedInRequest, import_id: int) -> HttpResponseBase:
    if not (path := _job(import_id).bad_rows_path).is_file():
        raise Http404
    return FileResponse(path.open("rb"), as_attachment=True, filename=f"bad-rows-{import_id}.csv")
