"""Checks that have been run: search, one run, and its paper. None can be changed (DB11/182 C2.3.4, C2.4.3)."""

import csv
import io
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.fields import TextField, day_picker
from lanes.inspections.documents import request_check_report
from lanes.inspections.verify import check_verdict
from lanes.inspections.views.records import PAGE_SIZE, damage_to, document_response, file_response, refuse
from lanes.ledger.models import Record
from lanes.methods.checks import enclosure, production, remote
from lanes.methods.checks.catalogue import ALL_CHECKS, CHECKS
from lanes.methods.checks.declaration import DAILY, PRODUCTION, ROUTINE
from lanes.methods.checks.rules import RULES_BY_RIG
from lanes.quality.models import CheckRun, sealed_runs
from lanes.quality.standing import History, end_of
from lanes.station.models import Station
from reports.check_sheet import sheet_of
from reports.explain.check import title_of


class RunSearchForm(forms.Form):
    q = TextField(label=_("Operator or record number"), max_length=60, required=False)
    since, until = day_picker(_("From"), required=False), day_picker(_("To"), required=False)
    name = forms.ChoiceField(label=_("Check"), required=False)
    verdict = forms.ChoiceField(
        label=_("Verdict"),
        required=False,
        choices=[("", _("All")), ("pass", _("Pass")), ("fail", _("Fail")), ("void", _("Void"))],
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        rules_name = RULES_BY_RIG[Station.load().rig].name
        titles = [(name, title_of(rules_name, name)) for name in CHECKS[rules_name]]
        for other, rigs in ((remote.RULES_NAME, [remote.RIG]), (enclosure.RULES_NAME, [enclosure.RIG, production.RIG])):
            if sealed_runs().filter(rig__in=rigs).exists():
                titles += [(name, f"{title_of(other, name)} ({other})") for name in ALL_CHECKS[other]]
        self.fields["name"].choices = [("", gettext("All")), *titles]  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        for name in ("since", "until"):
            if (day := self.cleaned_data.get(name)) and not 2000 <= day.year <= 2200:
                self.add_error(name, gettext("Check the year."))
        return self.cleaned_data

    def among(self, runs: QuerySet[CheckRun]) -> QuerySet[CheckRun]:
        if not self.is_valid():
            return runs.none()
        asked = self.cleaned_data
        if asked["since"]:
            runs = runs.filter(ended_at__gte=end_of(asked["since"] - timedelta(days=1)))
        if asked["until"]:
            runs = runs.filter(ended_at__lt=end_of(asked["until"]))
        runs = runs.filter(Q(number__icontains=asked["q"]) | Q(operator_name__icontains=asked["q"]))
        return runs.filter(**{name: asked[name] for name in ("name", "verdict") if asked[name]})


def _visible(request: SignedInRequest) -> QuerySet[CheckRun]:
    """An inspector sees the checks that an inspector can run."""
    may_verify = Ability.VERIFY in abilities_of(request.user)
    runs = sealed_runs()
    return runs if may_verify else runs.filter(family__in=(DAILY, ROUTINE, PRODUCTION)).exclude(name="by_hand")


def result_context(run: CheckRun, history: History | None = None) -> dict[str, Any]:
    sheet = sheet_of(run.sealed.data)
    step = history.step_after_failure(run.name) if history and run.verdict == "fail" else run.name
    return {"sheet": sheet, "next_step": title_of(sheet["rules"], step) if step != run.name else ""}


def _papers(run: CheckRun) -> dict[str, Any]:
    documents = Record.objects.filter(subject=run.number, kind="document").reverse()
    return {"run": run, "documents": documents, "tasks": run.tasks.filter(done_at=None)}


@require_safe
@allowed(Ability.CALIBRATE)
def search(request: SignedInRequest) -> HttpResponse:
    form = RunSearchForm(request.GET)
    page = Paginator(form.among(_visible(request)), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "checks/runs.html", {"form": form, "page": page})


@require_safe
@allowed(Ability.CALIBRATE)
def run(request: SignedInRequest, number: str) -> HttpResponse:
    found = get_object_or_404(_visible(request), number=number)
    if request.htmx:
        return render(request, "checks/papers.html", _papers(found))
    if problem := damage_to(found.sealed):
        return refuse(request, problem)
    context = result_context(found) | {"disagreement": next(check_verdict(found.sealed), None)}
    return render(request, "checks/run.html", context | _papers(found))


@require_safe
@allowed(Ability.CALIBRATE)
def seconds(request: SignedInRequest, number: str) -> HttpResponse:
    record = get_object_or_404(_visible(request), number=number).sealed
    if problem := damage_to(record):
        return refuse(request, problem)
    text = io.StringIO()
    csv.writer(text).writerows([record.data["columns"], *record.data["rows"]])
    return file_response(text.getvalue().encode(), "text/csv; charset=utf-8", f"{number}.csv", download=True)


@require_POST
@allowed(Ability.CALIBRATE)
def issue(request: SignedInRequest, number: str) -> HttpResponse:
    then_print = "print" in request.POST and bool(Station.load().printer)
    request_check_report(get_object_or_404(_visible(request), number=number), get_language(), then_print=then_print)
    if then_print:
        messages.success(request, gettext("The report is on its way to the printer."))
    return redirect("check_run", number)


@require_safe
@allowed(Ability.CALIBRATE)
def pdf(request: SignedInRequest, number: str, sequence: int) -> HttpResponse:
    documents = _papers(get_object_or_404(_visible(request), number=number))["documents"]
    return document_response(request, get_object_or_404(documents, sequence=sequence))
