"""Finding tests across all stations. Each way of asking has an index, so a plate or VIN is given whole or begun."""

from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lanes.central.models import HeldTest, Received, Station
from lanes.evidence.values import tidy
from lanes.inspections import search as of_a_lane
from lanes.vehicles.identity import normalise_plate, normalise_vin

NUMBERED = ("inspection", "check", "evaporative", "case", "pass_report")


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(min(max(day, date(1970, 1, 2)), date(2999, 1, 1)), time()))


class SearchForm(of_a_lane.SearchForm):
    station = forms.ModelChoiceField(Station.objects.all(), label=_("Station"), required=False, empty_label=_("All"))
    awaiting = number = None  # type: ignore[assignment]

    def numbered(self) -> QuerySet[Received]:
        """Any kind of record, by its whole number."""
        number = tidy(self.cleaned_data["q"]) if self.is_valid() else ""
        found = Received.objects.filter(subject__in={number, number.upper()}, kind__in=NUMBERED)
        return found.select_related("lane__station").defer("body").order_by("-id")

    def tests(self) -> QuerySet[HeldTest]:
        if not self.is_valid():
            return HeldTest.objects.none()
        asked = self.cleaned_data
        found = HeldTest.objects.select_related("lane__station").defer("profile").order_by("-opened_at", "-pk")
        if text := asked["q"]:
            by_number = Q(pk__in=list(self.numbered().values_list("pk", flat=True)[:20]))
            found = found.filter(
                Q(plate__startswith=normalise_plate(text) or text)
                | Q(vin__startswith=normalise_vin(text) or text)
                | by_number
            )
        wanted: dict[str, Any] = {
            "opened_at__gte": asked["since"] and start_of(asked["since"]),
            "opened_at__lt": asked["until"] and start_of(asked["until"]) + timedelta(days=1),
            "lane__station": asked["station"],
            "verdict": asked["verdict"],
            "method": asked["method"],
        }
        return found.filter(**{lookup: value for lookup, value in wanted.items() if value})
