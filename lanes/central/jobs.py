"""What the workers do, and the sweep that hands it out. A lost message or a dead worker costs only time."""

from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

import django_rq
from django.db import close_old_connections
from django.db.models import Q
from django.utils import timezone

from lanes.central import examination, peers, repeaters, sightings
from lanes.central.flags import flag_problem, raise_flags
from lanes.central.models import Pending, Received, Stale, Turn, Unsettled, atomic

RECORDS_IN_A_JOB, JOBS_AHEAD, PLATES_AT_ONCE, ROADSIDE_STEPS_IN_A_JOB = 40, 12, 200, 20
RESEND_AFTER, PEERS_EVERY = timedelta(seconds=20), timedelta(hours=1)
ROADSIDE, PEERS = "roadside", "peers"


def _job(work: Callable[..., None]) -> Callable[..., None]:
    @wraps(work)
    def run(*arguments: Any) -> None:
        close_old_connections()  # the database may have been restarted since the last job
        work(*arguments)

    return run


@_job
def examine(record_ids: list[int]) -> None:
    examination.examine(record_ids)


@_job
def compare_lanes() -> None:
    peers.compare_lanes()


@_job
def tend_roadside() -> None:
    for _step in range(ROADSIDE_STEPS_IN_A_JOB):
        if not roadside_step():
            break
    Turn.objects.filter(name=ROADSIDE).update(due_at=timezone.now())


def roadside_step() -> bool:
    """One worker at a time, since a vehicle's passes come from every site. False if nothing was waiting."""
    Turn.objects.get_or_create(name=f"{ROADSIDE} lock")
    with atomic():
        Turn.objects.select_for_update().get(name=f"{ROADSIDE} lock")
        waiting = Received.objects.filter(pending__is_roadside=True).select_related("lane").order_by("id")
        if records := list(waiting[:RECORDS_IN_A_JOB]):
            for record in records:
                _take_roadside(record)
        spans = list(Stale.objects.order_by("id")[: max(len(records), 1)])
        for span in spans:
            _judge(span)
        return _settle_some() or bool(records or spans)


def _take_roadside(record: Received) -> None:
    try:
        with atomic():
            if not examination.is_as_judged(record):
                raise_flags(flag_problem(record, "differs"))
            sightings.take(record)
    except examination.UNSOUND:
        raise_flags(flag_problem(record, "malformed"))
    Pending.objects.filter(pk=record.pk).delete()


def _judge(span: Stale) -> None:
    try:
        with atomic():
            sightings.judge_some(span)
    except examination.UNSOUND:  # one site's fault must not hold up the others
        latest = Received.objects.filter(lane_id=span.lane_id, subject=f"passes-{span.device}").order_by("id").last()
        raise_flags(*([flag_problem(latest, "malformed")] if latest else []))
        span.delete()


def _settle_some() -> bool:
    marked = dict(Unsettled.objects.order_by("id").values_list("id", "plate")[:PLATES_AT_ONCE])
    repeaters.settle(set(marked.values()))
    Unsettled.objects.filter(id__in=marked).delete()
    return bool(marked)


def _has_roadside_work() -> bool:
    return Pending.objects.filter(is_roadside=True).exists() or Stale.objects.exists() or Unsettled.objects.exists()


def _is_its_turn(name: str, then_after: timedelta) -> bool:
    Turn.objects.get_or_create(name=name)
    now = timezone.now()
    return bool(Turn.objects.filter(_is_due(then_after), name=name).update(due_at=now + then_after))


def _is_due(longest: timedelta) -> Q:
    """A time far ahead was set before the clock went back."""
    now = timezone.now()
    return Q(due_at__lte=now) | Q(due_at__gt=now + 2 * longest)


def sweep() -> None:
    """Each machine runs it. Raises if the queue or the database cannot be reached."""
    queue = django_rq.get_queue("central")
    options = {"ttl": 3600, "result_ttl": 0, "failure_ttl": 3600, "job_timeout": 900}
    if (room := JOBS_AHEAD - queue.count) <= 0:
        return
    with atomic():
        due = Pending.objects.select_for_update(skip_locked=True).filter(_is_due(RESEND_AFTER), is_roadside=False)
        ids = list(due.order_by("pk").values_list("pk", flat=True)[: room * RECORDS_IN_A_JOB])
        Pending.objects.filter(pk__in=ids).update(due_at=timezone.now() + RESEND_AFTER)
    for start in range(0, len(ids), RECORDS_IN_A_JOB):
        queue.enqueue(examine, ids[start : start + RECORDS_IN_A_JOB], **options)
    if _has_roadside_work() and _is_its_turn(ROADSIDE, RESEND_AFTER):
        queue.enqueue(tend_roadside, **options)
    if _is_its_turn(PEERS, PEERS_EVERY):
        queue.enqueue(compare_lanes, **options)


def work_off() -> None:
    """All that waits, in this process and with no queue."""
    waiting = Pending.objects.filter(is_roadside=False).order_by("pk").values_list("pk", flat=True)
    while ids := list(waiting[:RECORDS_IN_A_JOB]):
        examination.examine(ids)
    while roadside_step():
        pass
    peers.compare_lanes()
