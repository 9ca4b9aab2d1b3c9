"""Finding records by plate, VIN, number, date, method or verdict."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes.evidence.values import tidy
from lanes.fields import TextField, day_picker
from lanes.inspections.models import Inspection, sealed_inspections
from lanes.inspections.sign_off import REVIEWED
from lanes.vehicles.identity import normalise_plate, normalise_vin, squeeze
from reports import terms

MOST_LISTED = 900
AWAITING = {"review": "", "approval": REVIEWED}


def awaiting(inspections: QuerySet[Inspection], stage: str) -> QuerySet[Inspection]:
    """A void test gives the owner nothing to hand in, so it is not chased for a signature."""
    return inspections.filter(verdict__in=("pass", "fail"), signed_off=AWAITING[stage])


def _by_id_if_few(wanted: Q) -> Q:
    """Any part of a name means reading every name. That is done once, and not again for the count and the page."""
    ids = list(Inspection.objects.filter(wanted).order_by().values_list("id", flat=True)[:MOST_LISTED])
    return Q(id__in=ids) if len(ids) < MOST_LISTED else wanted


class SearchForm(forms.Form):
    q = TextField(label=_("Plate, VIN or record number"), max_length=60, required=False)
    since = day_picker(_("From"), required=False)
    until = day_picker(_("To"), required=False)
    verdict = forms.ChoiceField(
        label=_("Verdict"),
        required=False,
        choices=[("", _("All")), ("pass", _("Pass")), ("fail", _("Fail")), ("void", _("Void"))],
    )
    method = forms.ChoiceField(
        label=_("Test method"),
        required=False,
        choices=lambda: [("", _("All")), *((name, terms.term(terms.METHODS, name)) for name in terms.METHODS)],
    )
    awaiting = forms.ChoiceField(
        label=_("Sign-off"),
        required=False,
        choices=[("", _("All")), ("review", _("Awaiting review")), ("approval", _("Awaiting approval"))],
    )
    number = forms.SlugField(required=False, widget=forms.HiddenInput)

    def clean(self) -> dict[str, Any]:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and since > until:
            self.add_error("until", gettext("The last day is before the first."))
        return self.cleaned_data

    def methods(self) -> list[str]:
        return sorted(self.matches().order_by().values_list("method", flat=True).distinct())

    def matches(self) -> QuerySet[Inspection]:
        return self._matches.all()

    @cached_property
    def _matches(self) -> QuerySet[Inspection]:
        if not self.is_valid():
            return Inspection.objects.none()
        asked, found = self.cleaned_data, sealed_inspections()
        if text := squeeze(asked["q"]):
            plate, vin = Q(plate__contains=text), Q(vin__contains=text)
            plate |= Q(plate=normalise_plate(text)) if normalise_plate(text) != text else Q()
            vin |= Q(vin=normalise_vin(text)) if normalise_vin(text) != text else Q()
            found = found.filter(_by_id_if_few(plate | vin | Q(number__icontains=tidy(asked["q"]))))
        lookups = {"opened_on__gte": "since", "opened_on__lte": "until"} | {
            n: n for n in ("verdict", "method", "number")
        }
        found = found.filter(**{lookup: asked[name] for lookup, name in lookups.items() if asked[name]})
        return awaiting(found, asked["awaiting"]) if asked["awaiting"] else found
