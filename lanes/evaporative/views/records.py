"""Sealed tests: search, one record, and its papers."""

import csv
import io
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import SignedInRequest, allowed
from lanes.evaporative.models import EvaporativeTest
from lanes.evaporative.views.common import SEES_TESTS
from lanes.evidence.plates import squeeze
from lanes.fields import TextField
from lanes.inspections.documents import request_record_report
from lanes.inspections.verify import check_verdict
from lanes.inspections.views.records import PAGE_SIZE, damage_to, document_response, file_response, refuse
from lanes.ledger.models import Record
from lanes.station.models import Station
from reports.evaporative_sheet import sheet_of_test


def _sealed() -> QuerySet[EvaporativeTest]:
    return EvaporativeTest.objects.exclude(record=None)


def _papers(test: EvaporativeTest) -> dict[str, Any]:
    documents = Record.objects.filter(subject=test.number, kind="document").reverse()
    return {"test": test, "documents": documents, "tasks": test.sealed.tasks.filter(done_at=None)}


@require_safe
@allowed(*SEES_TESTS)
def search(request: SignedInRequest) -> HttpResponse:
    typed = TextField().to_python(request.GET.get("q"))[:60]
    code = squeeze(typed) or typed
    found = Q(plate__icontains=typed) | Q(plate__icontains=code) | Q(vin__icontains=code) | Q(number__icontains=typed)
    page = Paginator(_sealed().filter(found), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "evaporative/records.html", {"page": page, "q": typed})


def record(request: SignedInRequest, test: EvaporativeTest) -> HttpResponse:
    if "papers" in request.GET:
        return render(request, "evaporative/papers.html", _papers(test))
    if problem := damage_to(test.sealed):
        return refuse(request, problem)
    context = {"sheet": sheet_of_test(test.sealed.data), "disagreement": next(check_verdict(test.sealed), None)}
    return render(request, "evaporative/record.html", context | _papers(test))


@require_safe
@allowed(*SEES_TESTS)
def trace(request: SignedInRequest, number: str) -> HttpResponse:
    sealed = get_object_or_404(_sealed(), number=number).sealed
    if problem := damage_to(sealed):
        return refuse(request, problem)
    text = io.StringIO()
    csv.writer(text).writerows([sealed.data["columns"], *sealed.data["rows"]])
    return file_response(text.getvalue().encode(), "text/csv; charset=utf-8", f"{number}.csv", download=True)


@require_POST
@allowed(*SEES_TESTS)
def issue(request: SignedInRequest, number: str) -> HttpResponse:
    then_print = "print" in request.POST and bool(Station.load().printer)
    request_record_report(get_object_or_404(_sealed(), number=number).sealed, get_language(), then_print=then_print)
    if then_print:
        messages.success(request, _("The report is on its way to the printer."))
    return redirect("evaporative_test", number)


@require_safe
@allowed(*SEES_TESTS)
def pdf(request: SignedInRequest, number: str, sequence: int) -> HttpResponse:
    documents = _papers(get_object_or_404(_sealed(), number=number))["documents"]
    return document_response(request, get_object_or_404(documents, sequence=sequence))
