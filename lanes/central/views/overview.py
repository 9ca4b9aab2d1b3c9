"""All stations at a glance, and the logs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.cache import cache
from django.db.models import Count, Q
from django.db.models.functions import TruncDate
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_noop as _
from django.views.decorators.http import require_safe

from lanes.central.models import Act, Flag, HeldTest, Lane, LookUp, Pending, Refusal, Repeater, Station
from lanes.central.models.register import SILENT_AFTER
from lanes.central.outline import act_in_words
from lanes.central.peers import LOOKS_BACK
from lanes.central.search import start_of
from lanes.central.views.common import Page
from lanes.evidence.values import tidy
from lanes.fields import TextField
from lanes.vehicles.identity import normalise_plate
from reports.day_bars import DAYS_SHOWN, VERDICTS, day_bars
from reports.terms import term

BARS_LAST_S, OVERDUE_AFTER = 60, timedelta(minutes=5)

_ACTS = {
    "station": _("Station"),
    "account": _("Account"),
    "officer": _("Officer"),
    "settings": _("Settings"),
    "parameters": _("Parameters"),
    "rules": _("Rules"),
    "notice": _("Notice to lanes"),
    "withdrawn": _("Notice withdrawn"),
    "invited": _("Enrolment code issued"),
    "enrolled": _("Lane enrolled"),
    "locked": _("Lane locked"),
    "unlocked": _("Lane unlocked"),
    "retired": _("Lane retired"),
    "reinstated": _("Lane reinstated"),
    "telephone": _("Telephone code read out"),
    "reviewed": _("Flag reviewed"),
}


def rate_lanes(lanes: Sequence[Any]) -> None:
    """Gives each its `first_tests`, `pass_pct` and `open_flags`."""
    first = HeldTest.objects.filter(lane__in=lanes, opened_at__gt=timezone.now() - LOOKS_BACK, is_retest=False)
    tests = Counter({row[:2]: row[2] for row in first.values_list("lane", "verdict").annotate(count=Count("pk"))})
    flags = dict(Flag.objects.filter(lane__in=lanes, outcome="").values_list("lane").annotate(count=Count("pk")))
    for lane in lanes:
        lane.first_tests, lane.open_flags = tests[lane.pk, "pass"] + tests[lane.pk, "fail"], flags.get(lane.pk, 0)
        lane.pass_pct = round(100 * tests[lane.pk, "pass"] / lane.first_tests) if lane.first_tests else None


def _days() -> dict[str, Any]:
    today = timezone.localdate()
    days = [today - timedelta(days=back) for back in reversed(range(DAYS_SHOWN))]
    tests = HeldTest.objects.filter(opened_at__gte=start_of(days[0])).annotate(day=TruncDate("opened_at"))
    counts = Counter({row[:2]: row[2] for row in tests.values_list("day", "verdict").annotate(count=Count("pk"))})
    return {"totals": [(verdict, counts[today, verdict]) for verdict in VERDICTS], "bars": day_bars(days, counts)}


def _asked(request: HttpRequest) -> str:
    return TextField().to_python(request.GET.get("q", "")[:60])


@require_safe
@login_required
def overview(request: HttpRequest) -> HttpResponse:
    asked, working = _asked(request), Lane.objects.filter(retired_at=None)
    page = Page(request, Station.objects.filter(Q(name__icontains=asked) | Q(code__icontains=tidy(asked))))
    rate_lanes(lanes := list(working.filter(station__in=page.rows)))
    by_station = defaultdict(list)
    for lane in lanes:
        by_station[lane.station_id].append(lane)
    silent = working.exclude(contacted_at__gt=timezone.now() - SILENT_AFTER)
    context = {
        "asked": asked,
        "page": page,
        "stations": [(station, by_station[station.pk]) for station in page.rows],
        "open_flags": Flag.objects.filter(outcome="").count(),
        "refusing": working.filter(pk__in=Refusal.objects.filter(is_made_good=False).values("lane"))[:5],
        "silent": silent.count(),
        "repeaters": Repeater.objects.filter(is_across_sites=True, was_inspected_since=False).count(),
        "overdue": Pending.objects.filter(record__received_at__lt=timezone.now() - OVERDUE_AFTER).count(),
    }
    return render(request, "central/overview.html", context | (cache.get_or_set("days", _days, BARS_LAST_S) or {}))


@require_safe
@login_required
def acts(request: HttpRequest) -> HttpResponse:
    page = Page(request, Act.objects.select_related("station"))
    described = [act_in_words(act) | {"what": term(_ACTS, act.what)} for act in page.rows]
    return render(request, "central/acts.html", {"page": page, "acts": described})


@require_safe
@login_required
def look_ups(request: HttpRequest) -> HttpResponse:
    found, asked = LookUp.objects.select_related("lane__station"), _asked(request)
    page = Page(request, found.filter(text=normalise_plate(asked)) if asked else found)
    return render(request, "central/look_ups.html", {"page": page, "asked": asked})
