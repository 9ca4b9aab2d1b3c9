"""The vehicles that the six-month rule fails across all sites, and the passes that show it."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from lanes.central.models import File, HeldTest, Repeater, Sighting, SiteCase
from lanes.central.views.common import Page
from lanes.fields import TextField
from lanes.roadside.models import RULES
from lanes.vehicles.identity import normalise_plate
from reports.terms import POLLUTANTS


@require_safe
@login_required
def repeaters(request: HttpRequest) -> HttpResponse:
    found = Repeater.objects.order_by("was_inspected_since", "-last_second", "plate")
    return render(request, "central/roadside.html", {"page": Page(request, found)})


@require_safe
@login_required
def vehicle(request: HttpRequest) -> HttpResponse:
    plate = normalise_plate(TextField().to_python(request.GET.get("plate", "")[:40])) or "—"
    page = Page(request, Sighting.objects.filter(plate=plate).select_related("lane__station").order_by("-second"))
    failed = list(Repeater.objects.filter(plate=plate))
    deciding = {serial for each in failed for pair in each.pairs.values() for serial in pair}
    passes = [(sighting, sighting.as_read) for sighting in page.rows]
    named = {str(name) for _sighting, one in passes for name in (*one.pictures, one.video) if name}
    lanes = {sighting.lane_id for sighting in page.rows}
    held = set(File.objects.filter(lane__in=lanes, sha256__in=named).values_list("lane", "sha256"))
    rows = [
        {
            "sighting": sighting,
            "is_deciding": sighting.pk in deciding,
            "readings": [(sighting.outcome and one.amount(gas), gas in sighting.over) for gas in RULES.limits],
            "files": [name for name in (*one.pictures, one.video) if (sighting.lane_id, name) in held],
        }
        for sighting, one in passes
    ]
    context = {
        "plate": plate,
        "page": page,
        "rows": rows,
        "failed": failed,
        "limits": [(POLLUTANTS[gas], limit, "%" if gas == "co_pct" else "ppm") for gas, limit in RULES.limits.items()],
        "cases": SiteCase.objects.filter(plate=plate).select_related("lane__station"),
        "tests": HeldTest.objects.filter(plate=plate).select_related("lane__station").order_by("-opened_at")[:10],
    }
    return render(request, "central/vehicle.html", context)
