"""The manager's first page: what needs attention, then how the days have gone."""

from collections import Counter
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.inspections import host
from lanes.inspections.documents import new_task
from lanes.inspections.models import outstanding_tasks, sealed_inspections
from lanes.inspections.search import awaiting
from lanes.vehicles.referrals import awaiting_approval
from reports import terms

DAYS_SHOWN = 14
OVERDUE_AFTER = timedelta(minutes=1)
_VERDICTS = ("pass", "fail", "void")
_BAR_PITCH, _BARS_HEIGHT = 50, 120


@require_safe
@allowed(Ability.READ_RECORDS)
def today(request: SignedInRequest) -> HttpResponse:
    lane_host, day = host.current(), timezone.localdate()
    state, missing_settings = lane_host.lane.state(), lane_host.missing_settings()
    # A self-test on a real lane is not part of its day's work.
    tests = sealed_inspections() if lane_host.simulation else sealed_inspections().filter(simulated=False)
    days = [day - timedelta(days=back) for back in reversed(range(DAYS_SHOWN))]
    rows = tests.filter(opened_on__gte=days[0]).order_by().values_list("opened_on", "verdict")
    counts = Counter({(on, verdict): count for on, verdict, count in rows.annotate(count=Count("id"))})
    stuck = outstanding_tasks().filter(Q(failures__gt=0) | Q(created_at__lt=timezone.now() - OVERDUE_AFTER))
    context = {
        "day": day,
        "state": state,
        "missing_settings": missing_settings,
        "faults": [terms.fault_text(*fault) for fault in state.faults.items() if fault[1] != "not_set_up"],
        "storage_failing": lane_host.scribe.failing,
        "queue_reachable": lane_host.queue_reachable,
        "stuck_count": stuck.count(),
        "stuck": stuck.select_related("inspection")[:5],
        "referred": awaiting_approval(),
        "to_review": awaiting(tests, "review").count(),
        "to_approve": awaiting(tests, "approval").count(),
        "totals": [(verdict, counts[day, verdict]) for verdict in _VERDICTS],
        "bars": _bars(days, counts),
        "latest": sealed_inspections()[:8],
    }
    return render(request, "manage/today.html", context)


def _bars(days: list[date], counts: Counter[tuple[date, str]]) -> list[dict[str, Any]]:
    totals = [sum(counts[day, verdict] for verdict in _VERDICTS) for day in days]
    unit = _BARS_HEIGHT / max(*totals, 5)
    bars = []
    for index, (day, total) in enumerate(zip(days, totals, strict=True)):
        top, parts = float(_BARS_HEIGHT), []
        for verdict in _VERDICTS:
            top -= (height := counts[day, verdict] * unit)
            parts.append({"verdict": verdict, "y": f"{top:.1f}", "height": f"{height:.1f}"})
        bars.append({"day": day, "x": index * _BAR_PITCH, "total": total, "top": f"{top:.1f}", "parts": parts})
    return bars


@require_POST
@allowed(Ability.READ_RECORDS)
def retry_tasks(request: SignedInRequest) -> HttpResponse:
    outstanding_tasks().update(due_at=timezone.now())
    new_task.set()
    return redirect("today")
