"""Judging stored passes again, when something is learnt of their time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import transaction
from django.db.models import Max

from lanes.roadside.backlog import mark_unsettled
from lanes.roadside.circumstances import Circumstances, as_indexed
from lanes.roadside.models import Device, StaleSpan, StoredPass, UnsettledVehicle, exceedances
from lanes.roadside.settling import settle_marked

PASSES_AT_ONCE = 2000


def rejudge(device: Device, passes: Sequence[StoredPass], *, now_crowded: bool = False) -> None:
    if not passes:
        return
    circumstances = Circumstances(device, [stored.as_read for stored in passes])
    changed: dict[tuple[bool, str, str], list[StoredPass]] = defaultdict(list)
    for stored in passes:
        is_crowded = now_crowded or stored.crowded
        judged = (is_crowded, *as_indexed(circumstances.judge(stored.as_read, stored.site_id, is_crowded=is_crowded)))
        if judged != (stored.crowded, stored.outcome, stored.over):
            changed[judged].append(stored)
    for (is_crowded, outcome, over), alike in changed.items():
        StoredPass.objects.filter(id__in=[s.id for s in alike]).update(crowded=is_crowded, outcome=outcome, over=over)
    touched = [stored for alike in changed.values() for stored in alike]
    ever_over = set(
        exceedances().filter(plate__in={stored.plate for stored in touched}).values_list("plate", flat=True)
    )
    mark_unsettled(stored.vehicle for stored in touched if stored.over or stored.plate in ever_over)


@transaction.atomic
def rejudge_stale(after_id: int = 0) -> bool:
    """One helping. False if there was none."""
    if not (span := StaleSpan.objects.filter(id__gt=after_id).first()):
        return False
    within = span.device.passes.filter(second__range=(span.from_s, span.to_s)).order_by("second")
    last_s = next(iter(within.values_list("second", flat=True)[PASSES_AT_ONCE : PASSES_AT_ONCE + 1]), span.to_s)
    rejudge(span.device, list(within.filter(second__lte=last_s)))
    if last_s < span.to_s:
        StaleSpan.objects.filter(id=span.pk).update(from_s=last_s + 1)
    else:
        span.delete()
    return True


def work_off_backlog() -> None:
    while rejudge_stale() or settle_marked():
        pass


@contextmanager
def with_its_consequences() -> Iterator[None]:
    """One transaction for a change and the verdicts and cases that follow. What is too much for that is left marked."""
    with transaction.atomic():
        stale_id, unsettled_id = (
            kind.objects.aggregate(id=Max("id"))["id"] or 0 for kind in (StaleSpan, UnsettledVehicle)
        )
        yield
        for _helping in range(2):
            rejudge_stale(stale_id)
        if not StaleSpan.objects.filter(id__gt=stale_id).exists():
            settle_marked(unsettled_id)
