"""`emlane central verify`: nothing that was received has been changed or removed here."""

import hashlib
from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from lanes.central.apps import GUARDED
from lanes.central.models import File, Flag, Lane, database
from lanes.ledger.audit import damage, name_of, removed
from lanes.ledger.guards import lacking


def missing_guards() -> list[str]:
    return [name for table in GUARDED for name in lacking(database(), table, table)]


def problems(counts: Counter[str]) -> Iterator[str]:
    for lane in Lane.objects.select_related("station"):
        counts["lanes"] += 1
        yield from (f"{lane}: {problem}" for problem in _of_a_lane(lane, counts))
    for file in File.objects.select_related("lane__station").iterator(chunk_size=4):
        counts["files"] += 1
        if hashlib.sha256(file.content).hexdigest() != file.sha256:
            yield f"{file.lane}: " + _("The picture or video %(file)s was changed.") % {"file": file.sha256}


def _of_a_lane(lane: Lane, counts: Counter[str]) -> Iterator[str]:
    """A record that never came, or was refused, is the lane's to answer for and has its flag."""
    gaps = Flag.objects.filter(lane=lane, code="gap").values_list("figures", flat=True)
    excused = [(gap["first"], gap["last"]) for gap in gaps]
    excused += [(sequence, sequence) for sequence in lane.refusals.values_list("sequence", flat=True)]
    reached = 0
    for received in lane.records.filter(sequence__lte=lane.held).order_by("sequence").iterator(chunk_size=200):
        counts["records"] += 1
        yield from _unexcused(reached + 1, received.sequence - 1, excused)
        if problem := damage(record := received.as_sealed(), lane.public_key):
            yield f"{name_of(record)}: {problem}"
        reached = received.sequence
    yield from _unexcused(reached + 1, lane.held, excused)


def _unexcused(first: int, last: int, excused: list[tuple[int, int]]) -> Iterator[str]:
    for start, end in sorted(excused) if first <= last else ():
        if start <= first <= end:
            first = end + 1
    if first <= last:
        yield removed(first, last)
