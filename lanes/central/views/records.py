"""Finding and reading what the lanes sent."""

import json
from typing import Any

from django.contrib.auth.decorators import login_required
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from lanes.central.examination import UNSOUND, is_as_judged
from lanes.central.models import File, Flag, Received, Sighting
from lanes.central.outline import outline_of
from lanes.central.search import SearchForm
from lanes.central.views.common import Page
from lanes.inspections.views.records import file_response, inspection_context
from lanes.ledger.audit import damage
from lanes.ledger.media import file_name, type_of
from lanes.vehicles.identity import normalise_plate
from reports.check_sheet import sheet_of
from reports.evaporative_sheet import sheet_of_test

MOST_LETTERS_SHOWN = 20_000


@require_safe
@login_required
def search(request: HttpRequest) -> HttpResponse:
    form = SearchForm(request.GET)
    plate = normalise_plate(form.cleaned_data["q"]) if form.is_valid() else ""
    context = {
        "form": form,
        "page": Page(request, form.tests()),
        "others": form.numbered().exclude(kind="inspection")[:10],
        "seen_plate": plate and Sighting.objects.filter(plate=plate).exists() and plate,
    }
    return render(request, "central/search.html", context)


def _sheet(found: Received) -> dict[str, Any]:
    if found.kind == "inspection":
        return inspection_context(found.data)
    if found.kind == "check":
        sheet = sheet_of(found.data)
        return {"heading": sheet["title"], "findings": sheet["rows"], "details": sheet["facts"], "plot": sheet["plot"]}
    if found.kind == "evaporative":
        sheet = sheet_of_test(found.data)
        return {"reasons": sheet["reasons"], "findings": sheet["conditions"], "details": sheet["particulars"]}
    return {}


@require_safe
@login_required
def record(request: HttpRequest, record_id: int) -> HttpResponse:
    found = get_object_or_404(Received.objects.select_related("lane__station"), pk=record_id)
    documents = found.lane.records.filter(subject=found.subject, kind="document").order_by("-sequence")[:20]
    names = [str(each.data.get("sha256")) for each in documents if each.data.get("of") == found.digest]
    context: dict[str, Any] = {
        "record": found,
        "damage": damage(found.as_sealed(), found.lane.public_key),
        "flags": Flag.objects.filter(Q(test=found.pk) | Q(other=found.pk) | Q(record=found)).select_related("test"),
        "reports": found.lane.files.filter(sha256__in=names).order_by("-id").values_list("sha256", flat=True),
    }
    try:
        if sheet := _sheet(found):
            return render(request, "central/record.html", context | sheet | {"is_as_judged": is_as_judged(found)})
        context |= outline_of(found)
    except UNSOUND:
        context["is_unreadable"] = True
    context["text"] = json.dumps(found.data, ensure_ascii=False, indent=1)[:MOST_LETTERS_SHOWN]
    return render(request, "central/record.html", context)


@require_safe
@login_required
def as_sealed(request: HttpRequest, record_id: int) -> HttpResponse:
    found = get_object_or_404(Received, pk=record_id)
    seal = {"statement": found.as_sealed().statement, "signature": found.signature, "public_key": found.lane.key}
    return JsonResponse(seal | {"body": found.body}, json_dumps_params={"ensure_ascii": False})


@require_safe
@login_required
def file(request: HttpRequest, lane_id: int, sha256: str) -> HttpResponse:
    """Whatever a lane sent is served only as a PDF, a picture, a video or a download."""
    content = bytes(get_object_or_404(File, lane_id=lane_id, sha256=sha256).content)
    if content.startswith(b"%PDF-"):
        return file_response(content, "application/pdf", f"{sha256}.pdf", download=False)
    kind = type_of(content)
    return file_response(content, kind or "application/octet-stream", file_name(sha256, content), download=not kind)
