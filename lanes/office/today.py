"""The manager's first page: what needs attention, then how the days have gone."""

from collections import Counter
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.accounts.models import Terminal, User
from lanes.backups.standing import Standing
from lanes.evaporative.attention import enclosure_lock_out, enclosure_reminders
from lanes.inspections import host
from lanes.inspections.documents import new_task
from lanes.inspections.models import outstanding_tasks, sealed_inspections
from lanes.inspections.search import awaiting
from lanes.ledger.models import Record
from lanes.office.figures import rates_by, throughput
from lanes.oversight.views import own_flags
from lanes.quality.lock_outs import locking_tests
from lanes.quality.reminders import reminders, soonest_first
from lanes.quality.trends import WARNING_SHARE, Series, control_series
from lanes.roadside.attention import roadside_attention, roadside_reminders
from lanes.station.enrolment import enrolment
from lanes.uplink.attention import troubles_of
from lanes.vehicles.referrals import awaiting_approval
from reports import terms
from reports.control_chart import control_chart
from reports.day_bars import DAYS_SHOWN, VERDICTS, day_bars

DAYS_RATED = 30
OVERDUE_AFTER = timedelta(minutes=1)


@require_safe
@allowed(Ability.READ_RECORDS)
def today(request: SignedInRequest) -> HttpResponse:
    lane_host, day = host.current(), official_time.today()
    situation = lane_host.keeper.situation()
    # A self-test on a real lane is not part of its day's work.
    tests = sealed_inspections() if lane_host.simulation else sealed_inspections().filter(simulated=False)
    days = [day - timedelta(days=back) for back in reversed(range(DAYS_SHOWN))]
    # Naming the verdicts lets SQLite search its index of them, and not read it whole.
    rows = tests.filter(verdict__in=VERDICTS, opened_on__gte=days[0]).order_by().values_list("opened_on", "verdict")
    counts = Counter({(on, verdict): count for on, verdict, count in rows.annotate(count=Count("id"))})
    stuck = outstanding_tasks().filter(Q(failures__gt=0) | Q(created_at__lt=timezone.now() - OVERDUE_AFTER))
    rated = tests.filter(opened_on__gt=day - timedelta(days=DAYS_RATED))
    context = {
        "day": day,
        "state": situation.state,
        "lock_outs": locking_tests(situation),
        "has_sign_in_locks": any(kind.objects.exclude(locked_at=None).exists() for kind in (User, Terminal)),
        "has_no_password": not situation.history.parameters.lane_password,
        "reminders": soonest_first([*reminders(situation.history), *roadside_reminders(), *enclosure_reminders()]),
        "enclosure_lock_out": enclosure_lock_out(),
        "link": (link := enrolment()),
        "link_troubles": list(troubles_of(link)),
        "backup_troubles": _backup_troubles(),
        "open_flags": own_flags().filter(outcome="").count(),
        "roadside": roadside_attention(),
        "charts": [_chart(series) for series in control_series(situation.history)],
        "slow_cells": (last := situation.history.newest("calibration", "pass")) and last.figures["warned"] and last,
        "days_rated": DAYS_RATED,
        "throughput": throughput(rated),
        "by_inspector": rates_by(rated, "inspector_id", "inspector_name"),
        "by_driver": rates_by(rated, "driver", "driver"),
        "queue_reachable": lane_host.queue_reachable,
        "stuck_count": stuck.count(),
        "stuck": stuck.select_related("inspection", "run", "record")[:5],
        "referred": awaiting_approval(),
        "to_review": awaiting(tests, "review").count(),
        "to_approve": awaiting(tests, "approval").count(),
        "totals": [(verdict, counts[day, verdict]) for verdict in VERDICTS],
        "bars": day_bars(days, counts),
        "latest": sealed_inspections()[:8],
    }
    return render(request, "manage/today.html", context)


def _backup_troubles() -> list[str]:
    if settings.DEMO:
        return []
    first = Record.objects.first()
    in_use_since = first.sealed_at if first and first.is_readable else None
    return list(Standing.load(settings.DATA_FOLDER).troubles(timezone.localtime(), in_use_since))


def _chart(series: Series) -> dict[str, Any]:
    chart = control_chart([share for _run, share in series.runs], WARNING_SHARE)
    chart["points"] = [point | {"run": run} for point, (run, _share) in zip(chart["points"], series.runs, strict=True)]
    return chart | {"title": terms.term(terms.CHARTS, series.name), "warning": series.warning}


@require_POST
@allowed(Ability.READ_RECORDS)
def retry_tasks(request: SignedInRequest) -> HttpResponse:
    outstanding_tasks().update(due_at=official_time.now())
    new_task.set()
    return redirect("today")
