"""Finding records by plate, VIN, number, date, method or verdict."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes.evidence.values import tidy
from lanes.fields import TextField, day_picker
from lanes.inspections.models import Inspection, sealed_inspections
from lanes.inspections.sign_off import REVIEWED
from lanes.vehicles.identity import normalise_plate, normalise_vin, squeeze
from reports import terms

MOST_LISTED = 900
TRIGRAM = 3
AWAITING = {"review": "", "approval": REVIEWED}


def awaiting(inspections: QuerySet[Inspection], stage: str) -> QuerySet[Inspection]:
    """A void test gives the owner nothing to hand in, so it is not chased for a signature."""
    return inspections.filter(verdict__in=("pass", "fail"), signed_off=AWAITING[stage])


def _containing(**parts: str) -> Q:
    """Any of these, each in its column. The index cannot find one or two characters, so then every name is read."""
    if min(map(len, parts.values())) < TRIGRAM:
        return Q(*((f"{column}__icontains", part) for column, part in parts.items()), _connector=Q.OR)
    phrases = " OR ".join('{}: "{}"'.format(column, part.replace('"', '""')) for column, part in parts.items())
    return Q(id__in=RawSQL("SELECT rowid FROM inspections_names WHERE inspections_names MATCH %s", [phrases]))


def _by_id_if_few(wanted: Q) -> Q:
    """So that the names are searched once, and not again for the count and the page."""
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
        return [name for name in sorted(terms.METHODS) if self.matches().filter(method=name).exists()]

    def matches(self) -> QuerySet[Inspection]:
        return self._matches.all()

    @cached_property
    def _matches(self) -> QuerySet[Inspection]:
        if not self.is_valid():
            return Inspection.objects.none()
        asked, found = self.cleaned_data, sealed_inspections()
        if text := squeeze(asked["q"]):
            named = _containing(plate=text, vin=text, number=tidy(asked["q"]))
            named |= Q(plate=normalise_plate(text)) if normalise_plate(text) != text else Q()
            named |= Q(vin=normalise_vin(text)) if normalise_vin(text) != text else Q()
            found = found.filter(_by_id_if_few(named))
        lookups = {"opened_on__gte": "since", "opened_on__lte": "until"} | {
            n: n for n in ("verdict", "method", "number")
        }
        found = found.filter(**{lookup: asked[name] for lookup, name in lookups.items() if asked[name]})
        return awaiting(found, asked["awaiting"]) if asked["awaiting"] else found
