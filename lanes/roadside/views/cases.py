"""The cases, and a reviewer's decision on one."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.fields import OneOf, TextField
from lanes.inspections.documents import request_roadside_report
from lanes.inspections.views.records import refuse
from lanes.ledger.models import Record
from lanes.roadside import review
from lanes.roadside.evidence import evidence_of_case, intact
from lanes.roadside.history import history_of
from lanes.roadside.models import Case, cases_in_use
from lanes.roadside.search import plates_meant_by
from lanes.roadside.settling import CASE
from lanes.roadside.views.common import REFUSALS, Form, refusal_on
from lanes.roadside.views.reports import papers_of
from reports import terms
from reports.roadside_form import form_f1

PAGE_SIZE = 50


class DecisionForm(Form):
    sequence = forms.IntegerField(widget=forms.HiddenInput)  # the case's record, as it was seen


class ConfirmForm(DecisionForm):
    category = OneOf(terms.SCOPE_CATEGORIES, label=_("Vehicle category, as registered"))
    fuel = OneOf({fuel: terms.FUELS[fuel] for fuel in review.SPARK_FUELS}, label=_("Fuel, as registered"))
    saw_papers = forms.BooleanField(
        label=_("I have seen the device's yearly checks and certificates for that time"),
        help_text="D.1.2",
        required=False,
    )


class DismissForm(DecisionForm):
    cause = OneOf(terms.DISMISSALS, label=_("Cause"))
    reason = TextField(label=_("Reason"), max_length=200)


def _case(number: str) -> Case:
    return get_object_or_404(cases_in_use(), number=number)


@require_safe
@allowed(Ability.READ_RECORDS)
def search(request: SignedInRequest) -> HttpResponse:
    plate, state = TextField().to_python(request.GET.get("plate", "")[:20]), request.GET.get("state", Case.OPEN)
    found = cases_in_use().filter(plate__in=plates_meant_by(plate)) if plate else cases_in_use().filter(state=state)
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"page": page, "plate": plate, "state": "" if plate else state, "states": Case.STATES}
    return render(request, "roadside/cases.html", context)


@require_safe
@allowed(Ability.READ_RECORDS)
def case(request: SignedInRequest, number: str) -> HttpResponse:
    return _show(request, _case(number))


def _show(request: SignedInRequest, case: Case, **sent: Form) -> HttpResponse:
    """A confirmed one is shown as it was confirmed."""
    try:
        steps = [intact(record) for record in Record.objects.filter(subject=case.number, kind=CASE)]
        data = steps[-1].data if case.state == Case.CONFIRMED else evidence_of_case(case) | {"pairs": case.pairs}
    except REFUSALS as error:
        return refuse(request, error)
    seen = {"sequence": case.record_id}
    for form in sent.values():  # what is sent again is about the case as it is shown now
        form.data = {**{name: form.data.get(name) for name in form.fields}, **seen}
    context: dict[str, Any] = {
        "case": case,
        "steps": steps,
        "history": history_of(case.vehicle),
        "lacking": review.lacking_for_notice(data["evidence"]),
        "needs_papers": review.needs_papers(data["evidence"]),
        "confirm_form": ConfirmForm(initial=seen),
        "dismiss_form": DismissForm(initial=seen),
    }
    context |= form_f1(data) | papers_of(case.number) | sent
    context["lacks_pictures"] = not all(any(sheet["pictures"]) for sheet in context["sheets"])
    return render(request, "roadside/case.html", context)


@require_POST
@allowed(Ability.REVIEW)
def confirm(request: SignedInRequest, number: str) -> HttpResponse:
    case, form = _case(number), ConfirmForm(request.POST)
    if form.is_valid():
        with refusal_on(form):
            scope = dict(form.cleaned_data)
            review.confirm(case, scope.pop("sequence"), scope, request.user.as_signatory())
            messages.success(request, gettext("The case is confirmed."))
            return redirect("roadside_case", number)
    return _show(request, _case(number), confirm_form=form)


@require_POST
@allowed(Ability.REVIEW)
def dismiss(request: SignedInRequest, number: str) -> HttpResponse:
    case, form = _case(number), DismissForm(request.POST)
    if form.is_valid():
        with refusal_on(form):
            review.dismiss(case, **form.cleaned_data, by=request.user.as_signatory())
            messages.success(request, gettext("The case is dismissed."))
            return redirect("roadside_case", number)
    return _show(request, _case(number), dismiss_form=form)


@require_POST
@allowed(Ability.READ_RECORDS)
def issue(request: SignedInRequest, number: str) -> HttpResponse:
    if (case := _case(number)).state == Case.CONFIRMED:
        request_roadside_report(case.record, get_language())
    return redirect("roadside_case", number)
