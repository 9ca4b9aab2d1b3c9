"""The roadside part of `emlane verify`: each index held to the ledger, and every verdict and case worked out again."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.db import connection
from django.db.models import Count
from django.utils.translation import gettext as _

from lanes.evidence.roadside import judge_stored_traffic, judged_rows, pass_from
from lanes.inspections.verify import holds
from lanes.ledger.audit import name_of
from lanes.ledger.media import NAME, MediaError, has_media, media_folder, read_media
from lanes.ledger.models import Record
from lanes.methods.roadside.cases import is_shown_by
from lanes.methods.roadside.passes import crowded
from lanes.roadside import equipment, intake, logs, settling
from lanes.roadside.circumstances import Circumstances, as_indexed
from lanes.roadside.evidence import CORRECTION, PASS_REPORT
from lanes.roadside.history import histories_of
from lanes.roadside.models import (
    RULES,
    Case,
    Device,
    LogEntry,
    Site,
    StaleSpan,
    StoredPass,
    UnsettledVehicle,
    Vehicle,
    exceedances,
    pass_number,
)

MAX_NAMED = 100
_PASSES_AT_ONCE = 5000


@contextmanager
def _one_moment() -> Iterator[None]:
    """A site goes on taking passes meanwhile. This reads them as they were, and holds up no writer."""
    if connection.in_atomic_block:
        yield
        return
    connection.cursor().execute("BEGIN DEFERRED")
    try:
        yield
    finally:
        connection.cursor().execute("ROLLBACK")


def _records(*kinds: str) -> Iterator[Record]:
    """The chain's own audit names those that are damaged."""
    return (record for record in Record.objects.filter(kind__in=kinds).iterator(chunk_size=20) if record.is_readable)


def _changed(what: object) -> str:
    return _("%(what)s: its entry in the search index was changed or removed.") % {"what": what}


class RoadsideAudit:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        with _one_moment():
            self._devices = {device.code: device for device in Device.objects.all()}
            indexes = (self._equipment(), self._logs(), self._passes(), self._cases())
            self.problems = [problem for found in indexes for problem in islice(found, MAX_NAMED)]
            if not self.problems:  # these rest on the indexes
                self.problems = [*islice(self._verdicts(), MAX_NAMED), *islice(self._vehicles(), MAX_NAMED)]
        self.problems += islice(_media(), MAX_NAMED)

    def _equipment(self) -> Iterator[str]:
        latest = {record.subject: record for record in _records(equipment.SITE, equipment.DEVICE)}
        sealed = {name: record.data[record.kind] for name, record in latest.items()}
        for code, device in self._devices.items():
            if (record := latest.get(f"device-{code}")) and record.data["answers"] != device.answers:
                yield _changed(record.subject)
        indexed = {f"site-{site.pk}": site.facts() for site in Site.objects.all()}
        indexed |= {f"device-{code}": device.facts() for code, device in self._devices.items()}
        yield from (
            _changed(name)
            for name in sealed | indexed
            if name not in sealed or not holds(indexed.get(name), sealed[name])
        )

    def _logs(self) -> Iterator[str]:
        names = ("record_id", "log", "second", "cells")
        indexed = LogEntry.objects.order_by("id").values_list(*names).iterator()
        for record in _records(logs.LOG):
            entries = (logs.index_entry(record, cells) for cells in record.data["rows"])
            if any(tuple(getattr(entry, name) for name in names) != next(indexed, None) for entry in entries):
                yield _changed(name_of(record))
                return
        if extra := next(indexed, None):
            yield _changed(extra[1])

    def _passes(self) -> Iterator[str]:
        corrected = {record.data["serial"]: record.data["changes"] for record in _records(CORRECTION)}
        for record in _records(intake.PASSES):
            data, first = record.data, record.data["first_serial"]
            self.counts["passes"] += len(data["rows"])
            stored = StoredPass.objects.filter(id__range=(first, first + len(data["rows"]) - 1))
            indexed = {row[0]: row for row in stored.values_list(*intake.INDEXED)}
            device = self._devices.get(data["device"]["code"], Device())
            rows = zip(data["rows"], intake.each_as_json(data["rows"]), strict=True)
            for serial, (cells, text) in enumerate(rows, start=first):
                one = pass_from(cells)._replace(**corrected[serial]) if serial in corrected else pass_from(cells)
                if indexed.get(serial) != intake.index_row(
                    one, serial, record.sequence, device, data["site"]["id"], text
                ):
                    yield _changed(pass_number(data["device"]["code"], serial))
        if (extra := StoredPass.objects.count() - self.counts["passes"]) > 0:
            yield _("Passes in the search index that have no intact record: %(count)d.") % {"count": extra}

    def _cases(self) -> Iterator[str]:
        latest: dict[str, tuple[int, dict[str, Any]]] = {}
        for record in _records(settling.CASE, PASS_REPORT):
            if record.kind == settling.CASE:
                latest[record.subject] = record.sequence, {name: record.data[name] for name in settling.INDEXED}
            if "evidence" in record.data:
                yield from (f"{name_of(record)}: {problem}" for problem in _of_a_report(record))
        for case in Case.objects.iterator():
            self.counts["cases"] += 1
            if latest.pop(case.number, None) != (case.record_id, settling.index_of(case)):
                yield _changed(case.number)
        yield from map(_changed, latest)

    def _verdicts(self) -> Iterator[str]:
        for device in self._devices.values():
            pending = list(StaleSpan.objects.filter(device=device).values_list("from_s", "to_s"))
            seconds = device.passes.order_by("second").values_list("second", flat=True)
            from_s = seconds.first()
            while from_s is not None:
                to_s = list(seconds.filter(second__gte=from_s)[:_PASSES_AT_ONCE])[-1]
                yield from self._verdicts_between(device, from_s, to_s, pending)
                from_s = seconds.filter(second__gt=to_s).first()

    def _verdicts_between(
        self, device: Device, from_s: int, to_s: int, pending: list[tuple[int, int]]
    ) -> Iterator[str]:
        stored = device.passes.filter(second__range=(from_s - 1, to_s + 1))
        rows = list(stored.values_list("id", "second", "site_id", "crowded", "outcome", "over", "cells"))
        passes = [pass_from(json.loads(row[-1])) for row in rows]
        circumstances, too_close = Circumstances(device, passes), crowded(passes, RULES)
        for place, (serial, second, site_id, *indexed, _cells) in enumerate(rows):
            if from_s <= second <= to_s and not any(first <= second <= last for first, last in pending):
                self.counts["judged"] += 1
                again = as_indexed(circumstances.judge(passes[place], site_id, is_crowded=place in too_close))
                if indexed != [place in too_close, *again]:
                    message = _("%(number)s is listed as %(listed)s, and is judged again as %(again)s.")
                    yield message % {
                        "number": pass_number(device.code, serial),
                        "listed": indexed[1],
                        "again": again[0],
                    }

    def _vehicles(self) -> Iterator[str]:
        twice = exceedances().values_list(*Vehicle._fields).annotate(count=Count("*")).filter(count__gt=1)
        found = {row[:3] for row in twice} | set(Case.objects.values_list(*Vehicle._fields))
        found -= (unsettled := set(UnsettledVehicle.objects.values_list(*Vehicle._fields)))
        self.counts["unsettled"] = len(unsettled)
        vehicles = iter(sorted(Vehicle(*row) for row in found if row[0]))
        while some := list(islice(vehicles, settling.VEHICLES_AT_ONCE)):
            for history in histories_of(some):
                if any(settling.steps_due(history)):
                    yield _("The cases of %(plate)s are not those that its passes give.") % {
                        "plate": history.vehicle.plate
                    }


def is_borne_out(data: Mapping[str, Any]) -> bool:
    """Of a notice or a pass's report, by the passes that it holds."""
    is_shown = "pairs" not in data or is_shown_by(
        data["pairs"], (data["plate"], data["plate_colour"]), judged_rows(data), RULES
    )
    return is_shown and holds(judge_stored_traffic(data["evidence"]), data["result"])


def _of_a_report(record: Record) -> Iterator[str]:
    if not is_borne_out(data := record.data):
        yield _("its readings give another result.")
    for name in (name for each in data["evidence"]["particulars"] for name in each["media"] if not has_media(name)):
        yield _("The picture or video %(file)s is missing.") % {"file": name}


def _media() -> Iterator[str]:
    for path in media_folder().glob("*/*/*"):
        try:
            if NAME.fullmatch(path.name):
                read_media(path.name)
        except MediaError as error:
            yield str(error)
