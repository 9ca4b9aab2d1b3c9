"""The manager's records: search, one record, its reports, sign-off and export."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.inspections.documents import DocumentError, read_document, request_print, request_report
from lanes.inspections.models import Inspection, sealed_inspections
from lanes.inspections.search import SearchForm
from lanes.inspections.sign_off import APPROVED, REVIEWED, SignOffError, objection, sign_off, sign_offs_of
from lanes.inspections.verify import check_verdict
from lanes.inspections.views.tablet import may_see, outcome_context
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of
from lanes.ledger.models import Record
from lanes.station.models import Station
from reports import particulars, spreadsheets
from reports.annexes import ANNEX_NAMES
from reports.explain import explain
from reports.plot import plots

PAGE_SIZE = 50
MAX_EXPORTED = {True: 500, False: 5000}  # with and without the per-second items
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_WRITERS = {"csv": spreadsheets.as_csv, "xlsx": spreadsheets.as_xlsx}


def _visible(request: SignedInRequest, number: str) -> Inspection:
    inspection = get_object_or_404(sealed_inspections(), number=number)
    if not may_see(request, inspection):
        raise PermissionDenied
    return inspection


def refuse(request: HttpRequest, cause: object, status: int = 409) -> HttpResponse:
    return render(request, "refused.html", {"cause": cause}, status=status)


def damage_to(record: Record) -> str | None:
    try:
        problem = damage(record, keys.public_key())
    except keys.KeyUnusableError as error:
        return str(error)
    return problem and f"{name_of(record)}: {problem}"


def _reports_context(inspection: Inspection) -> dict[str, Any]:
    documents = inspection.later_records("document").reverse()
    return {"inspection": inspection, "documents": documents, "tasks": inspection.tasks.filter(done_at=None)}


@require_safe
@allowed(Ability.READ_RECORDS)
def search(request: SignedInRequest) -> HttpResponse:
    form = SearchForm(request.GET)
    page = Paginator(form.matches(), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "manage/records.html", {"form": form, "page": page, "methods": form.methods()})


def inspection_context(data: Mapping[str, Any]) -> dict[str, Any]:
    """All that is shown from the sealed record alone."""
    names = particulars.ON_THE_PAGE[data["result"]["method"]]
    vehicle = particulars.vehicle_items(particulars.tested_vehicle(data), names)
    return outcome_context(data) | {
        "obd": data["obd"] and particulars.obd_items(data["obd"], data["result"]["obd"]),
        "reasons": explain(data["result"]),
        "plots": plots(data),
        "details": vehicle + particulars.weather_items(data) + particulars.equipment_items(data),
    }


@require_safe
@allowed(Ability.READ_RECORDS)
def record(request: SignedInRequest, number: str) -> HttpResponse:
    inspection = _visible(request, number)
    if problem := damage_to(inspection.sealed):
        return refuse(request, problem)
    data, sign_offs = inspection.sealed.data, sign_offs_of(inspection)
    context = inspection_context(data) | {
        "disagreement": next(check_verdict(inspection.sealed), None),
        "retests": sealed_inspections().filter(first_number=data["number"]).reverse(),
        "stopped_by": next(
            filter(None, (run["setup"].get("interruption", {}).get("by") for run in data["runs"])), None
        ),
        "sign_offs": sign_offs,
        "objection": objection(inspection, APPROVED if sign_offs else REVIEWED, request.user),
    }
    return render(request, "manage/record.html", context | _reports_context(inspection))


@require_safe
@allowed(Ability.READ_RECORDS)
def reports(request: SignedInRequest, number: str) -> HttpResponse:
    return render(request, "manage/reports.html", _reports_context(_visible(request, number)))


@require_safe
@allowed(Ability.READ_RECORDS, Ability.RUN_TESTS)
def pdf(request: SignedInRequest, number: str, sequence: int) -> HttpResponse:
    documents = _visible(request, number).later_records("document")
    return document_response(request, get_object_or_404(documents, sequence=sequence))


def document_response(request: HttpRequest, document: Record) -> HttpResponse:
    if problem := damage_to(document):
        return refuse(request, problem)
    try:
        content = read_document(document)
    except DocumentError as error:
        return refuse(request, error)
    return file_response(content, "application/pdf", f"{document.subject}.pdf", download=False)


@require_safe
@allowed(Ability.READ_RECORDS, Ability.RUN_TESTS)
def newest_pdf(request: SignedInRequest, number: str) -> HttpResponse:
    document = _visible(request, number).later_records("document").last()
    return redirect("pdf", number, document.sequence) if document else refuse(request, _("Making the report…"), 404)


@require_POST
@allowed(Ability.READ_RECORDS)
def reprint(request: SignedInRequest, number: str, sequence: int) -> HttpResponse:
    inspection = _visible(request, number)
    document = get_object_or_404(inspection.later_records("document"), sequence=sequence)
    if Station.load().printer:
        request_print(inspection, document)
        messages.success(request, _("The report is on its way to the printer."))
    else:
        messages.error(request, _("No printer is set. Open the PDF and print it from there."))
    return redirect("record", number)


@require_POST
@allowed(Ability.READ_RECORDS)
def issue(request: SignedInRequest, number: str) -> HttpResponse:
    language = request.POST.get("language")
    request_report(
        _visible(request, number),
        then_print=False,
        language=language if language in dict(settings.LANGUAGES) else None,
        with_trace="with_trace" in request.POST,
    )
    return redirect("record", number)


@require_POST
@allowed(Ability.REVIEW)
def review(request: SignedInRequest, number: str) -> HttpResponse:
    return _sign(request, number, REVIEWED)


@require_POST
@allowed(Ability.APPROVE)
def approve(request: SignedInRequest, number: str) -> HttpResponse:
    return _sign(request, number, APPROVED)


def _sign(request: SignedInRequest, number: str, stage: str) -> HttpResponse:
    try:
        sign_off(_visible(request, number), stage, request.user)
    except (SignOffError, keys.KeyUnusableError) as error:
        messages.error(request, str(error))
    return redirect("record", number)


@require_safe
@allowed(Ability.READ_RECORDS)
def export(request: SignedInRequest, extension: str) -> HttpResponse:
    if extension not in _WRITERS:
        raise Http404
    form, with_seconds = SearchForm(request.GET), request.GET.get("seconds") != "0"
    if not form.is_valid():
        return refuse(request, " ".join(str(error) for errors in form.errors.values() for error in errors), 400)
    if (count := form.matches().count()) > MAX_EXPORTED[with_seconds]:
        message = _("%(count)d records match, and this export holds at most %(limit)d. Choose fewer days.")
        return refuse(request, message % {"count": count, "limit": MAX_EXPORTED[with_seconds]}, 400)
    method, *other_methods = form.methods() or [form.cleaned_data["method"] or "asm"]
    if other_methods:
        return refuse(request, _("Each test method has its own columns. Choose one method."), 400)
    write, content_type = _WRITERS[extension], CONTENT_TYPES[extension]
    records = Record.objects.filter(sequence__in=form.matches().values("record")).iterator(chunk_size=50)
    try:
        content = write(method, map(_intact_content, records), with_seconds=with_seconds)
    except DocumentError as error:
        return refuse(request, error)
    name = form.cleaned_data["number"] or f"{ANNEX_NAMES[method]}-{official_time.today():%Y%m%d}"
    return file_response(
        content, content_type, f"{name}{'' if with_seconds else '-summary'}.{extension}", download=True
    )


def _intact_content(record: Record) -> dict[str, Any]:
    if problem := damage_to(record):
        raise DocumentError(problem)
    return record.content


def file_response(content: bytes, content_type: str, name: str, *, download: bool) -> HttpResponse:
    return HttpResponse(
        content, content_type, headers={"Content-Disposition": content_disposition_header(download, name)}
    )
