"""Finding passes, exporting them, and one pass with its pictures."""

import io
import re
from datetime import date
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.evidence.plates import normalise_plate
from lanes.fields import OneOf, TextField, day_picker
from lanes.inspections.views.records import CONTENT_TYPES, file_response, refuse
from lanes.ledger.media import MAX_PICTURE_BYTES, MediaError, file_name, has_media, read_media, type_of
from lanes.ledger.models import Record
from lanes.methods.roadside.vehicles import warnings
from lanes.roadside import review
from lanes.roadside.equipment import devices_in_use
from lanes.roadside.evidence import CORRECTION, evidence_of_pass
from lanes.roadside.export import lines_of
from lanes.roadside.history import history_of
from lanes.roadside.models import RULES, Case, StoredPass
from lanes.roadside.search import Search
from lanes.roadside.views.common import REFUSALS, SEES_PASSES, Form, posted, refusal_on, saving
from lanes.roadside.views.reports import papers_of
from lanes.vehicles.identity import is_plate
from reports import terms
from reports.roadside_form import form_f1
from reports.roadside_sheet import WRITERS

PAGE_SIZE, MAX_EXPORTED = 50, 50_000


class SearchForm(Form):
    plate = TextField(label=_("Plate"), max_length=20, required=False)
    device = forms.ChoiceField(label=_("Device"), required=False)
    verdict = forms.ChoiceField(label=_("Verdict"), required=False)
    first_day = day_picker(_("From"), required=False)
    last_day = day_picker(_("To"), required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self._devices, every = list(devices_in_use()), ("", gettext("All"))
        codes = [(device.code, device.code) for device in self._devices]
        verdicts = [(code, gettext(word)) for code, word in terms.PASS_VERDICTS.items()]
        for name, choices in (("device", codes), ("verdict", verdicts)):
            cast(forms.ChoiceField, self.fields[name]).choices = [every, *choices]

    def search(self) -> Search:
        if not self.is_valid():
            return Search([])
        wanted = dict(self.cleaned_data)
        code = wanted.pop("device")
        return Search([device for device in self._devices if code in ("", device.code)], **wanted)


class PlateForm(Form):
    plate = TextField(label=_("Plate, or empty if it cannot be read"), max_length=20, required=False)
    plate_colour = OneOf(terms.PLATE_COLOURS, label=_("Plate colour"), required=False)
    reason = TextField(label=_("Reason"), max_length=200)

    def clean(self) -> dict[str, Any]:
        facts = self.cleaned_data
        facts["plate"] = normalise_plate(facts.get("plate", ""))
        if not facts["plate"]:
            facts["plate_colour"] = ""
        elif not is_plate(facts["plate"]):
            self.add_error("plate", gettext("This is not a plate. Begin with the province, as in 京A12345."))
        return facts


class InspectionForm(Form):
    day = day_picker(_("Day on which it passed a periodic inspection"))

    def clean_day(self) -> date:
        day: date = self.cleaned_data["day"]
        if not date(1990, 1, 1) <= day <= official_time.today():
            raise forms.ValidationError(gettext("Give a day that is not in the future."))
        return day


def _pass(serial: int) -> StoredPass:
    return get_object_or_404(
        StoredPass.objects.select_related("device", "site"), id=serial, device__in=devices_in_use()
    )


@require_safe
@allowed(*SEES_PASSES)
def search(request: SignedInRequest) -> HttpResponse:
    form, before = SearchForm(request.GET), re.fullmatch(r"(-?\d{1,13})_(\d{1,15})", request.GET.get("before", ""))
    found = form.search().newest(PAGE_SIZE + 1, *([(int(before[1]), int(before[2]))] if before else []))
    older = f"{found[-2].second}_{found[-2].id}" if len(found) > PAGE_SIZE else None
    return render(request, "roadside/passes.html", {"form": form, "passes": found[:PAGE_SIZE], "older": older})


@require_safe
@allowed(Ability.READ_RECORDS)
def export(request: SignedInRequest, extension: str) -> HttpResponse:
    if extension not in WRITERS:
        raise Http404
    if not (form := SearchForm(request.GET)).is_valid():
        return refuse(request, " ".join(str(error) for errors in form.errors.values() for error in errors), 400)
    if len(serials := form.search().serials(MAX_EXPORTED + 1)) > MAX_EXPORTED:
        message = gettext("At most %(limit)d passes fit here. Choose fewer days, or use: emlane roadside export")
        return refuse(request, message % {"limit": MAX_EXPORTED}, 400)
    try:
        WRITERS[extension](file := io.BytesIO(), lines_of(serials))
    except REFUSALS as error:
        return refuse(request, error)
    name = f"DB11-318-{official_time.today():%Y%m%d}.{extension}"
    return file_response(file.getvalue(), CONTENT_TYPES[extension], name, download=True)


@require_safe
@allowed(*SEES_PASSES)
def one_pass(request: SignedInRequest, serial: int) -> HttpResponse:
    return _show(request, _pass(serial))


def _show(request: SignedInRequest, stored: StoredPass, **sent: Form) -> HttpResponse:
    try:
        context = {"stored": stored, "sheet": form_f1(evidence_of_pass(stored))["sheets"][0]} | papers_of(stored.number)
    except REFUSALS as error:
        return refuse(request, error)
    if stored.plate:
        history, today = history_of(stored.vehicle), official_time.today()
        lasting = warnings(history.valid, RULES, history.last_inspected_on).items()
        charged = {gas for case in history.cases if case.state in (Case.OPEN, Case.CONFIRMED) for gas in case.pairs}
        context["warnings"] = [(gas, until) for gas, until in lasting if until >= today and gas not in charged]
        context["history"] = history
    context |= {
        "corrections": Record.objects.filter(subject=stored.number, kind=CORRECTION),
        "plate_form": PlateForm(initial=stored.vehicle._asdict()),
        "inspection_form": InspectionForm(),
    }
    return render(request, "roadside/pass.html", context | sent)


@require_POST
@allowed(Ability.REVIEW)
def correct_plate(request: SignedInRequest, serial: int) -> HttpResponse:
    stored, form = _pass(serial), PlateForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            review.correct_plate(stored, **form.cleaned_data, by=request.user.as_signatory())
            messages.success(request, gettext("The plate is corrected, and both vehicles have been judged again."))
            return redirect("roadside_pass", serial)
    return _show(request, stored, plate_form=form)


@require_POST
@allowed(Ability.REVIEW)
def note_inspection(request: SignedInRequest, serial: int) -> HttpResponse:
    stored, form = _pass(serial), InspectionForm(request.POST)
    if not stored.plate or not form.is_valid():
        return _show(request, stored, inspection_form=form)
    with saving(request):
        is_true = "mistaken" not in request.POST
        review.note_inspection(stored.vehicle, form.cleaned_data["day"], request.user.as_signatory(), is_true=is_true)
    return redirect("roadside_pass", serial)


@require_POST
@allowed(Ability.REVIEW)
def attach_pictures(request: SignedInRequest, serial: int) -> HttpResponse:
    stored = _pass(serial)
    with saving(request):
        if not (files := request.FILES.getlist("pictures")):
            raise MediaError(gettext("Choose a file."))
        for file in files:
            review.attach_picture(stored, file.read(MAX_PICTURE_BYTES + 1), request.user.as_signatory())
    return redirect("roadside_pass", serial)


@require_POST
@allowed(Ability.READ_RECORDS)
def issue(request: SignedInRequest, serial: int) -> HttpResponse:
    try:
        review.report_on(_pass(serial), request.user.as_signatory(), get_language())
    except REFUSALS as error:
        return refuse(request, error)
    return redirect("roadside_pass", serial)


@require_safe
@allowed(*SEES_PASSES)
def media(request: SignedInRequest, sha256: str) -> HttpResponse:
    if not has_media(sha256):
        raise Http404
    try:
        content = read_media(sha256)
    except MediaError as error:
        return refuse(request, error)
    return file_response(content, type_of(content), file_name(sha256, content), download=False)
