"""The PDFs of a case or a pass."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.inspections.documents import request_print
from lanes.inspections.models import outstanding_tasks
from lanes.inspections.views.records import document_response
from lanes.ledger.models import Record
from lanes.roadside.evidence import PASS_REPORT
from lanes.roadside.settling import CASE


def papers_of(number: str) -> dict[str, Any]:
    documents = Record.objects.filter(subject=number, kind="document").reverse()
    return {"number": number, "documents": documents, "tasks": outstanding_tasks().filter(record__subject=number)}


def _with_its_source(sequence: int) -> tuple[Record, Record]:
    document = get_object_or_404(Record, sequence=sequence, kind="document")
    sources = Record.objects.filter(subject=document.subject, kind__in=(CASE, PASS_REPORT))
    return document, get_object_or_404(sources, digest=document.data["of"])


@require_safe
@allowed(Ability.READ_RECORDS)
def papers(request: SignedInRequest, number: str) -> HttpResponse:
    return render(request, "roadside/papers.html", papers_of(number))


@require_safe
@allowed(Ability.READ_RECORDS)
def pdf(request: SignedInRequest, sequence: int) -> HttpResponse:
    return document_response(request, _with_its_source(sequence)[0])


@require_POST
@allowed(Ability.READ_RECORDS)
def print_out(request: SignedInRequest, sequence: int) -> HttpResponse:
    document, source = _with_its_source(sequence)
    request_print(source, document)
    messages.success(request, _("The report is on its way to the printer."))
    if source.kind == CASE:
        return redirect("roadside_case", source.subject)
    return redirect("roadside_pass", source.data["evidence"]["particulars"][0]["serial"])
