"""Sealed passes on their way out: as the lines of a spreadsheet, and as a report's evidence folder."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from django.utils.translation import gettext as _

from lanes.evidence.folder import RESULT, SETUP, TRACE, result_line, write_json
from lanes.evidence.roadside import judge_stored_traffic
from lanes.evidence.trace import write_trace
from lanes.inspections.export import write_seal
from lanes.ledger.media import file_name, read_media
from lanes.ledger.models import Record
from lanes.methods.roadside.passes import judge_pass
from lanes.roadside.circumstances import Circumstances
from lanes.roadside.evidence import PASS_REPORT, RoadsideError, as_sealed, intact, later_changes, site_and_device
from lanes.roadside.logs import Shifts
from lanes.roadside.models import RULES, Case, Device, Site, StoredPass
from reports.roadside_sheet import Line
from reports.spreadsheets import inert

_PASSES_AT_ONCE = 5000


def lines_of(serials: Sequence[int]) -> Iterator[Line]:
    """From their sealed records, and judged afresh."""
    devices, sites, shifts_of = Device.objects.in_bulk(), Site.objects.in_bulk(), cache(Shifts)
    for start in range(0, len(serials), _PASSES_AT_ONCE):
        by_record, by_device = defaultdict(list), defaultdict(list)
        passes = StoredPass.objects.filter(id__in=serials[start : start + _PASSES_AT_ONCE]).order_by("id")
        for stored in passes:
            stored.device, stored.site = devices[stored.device_id], sites[stored.site_id]
            by_record[stored.record_id].append(stored)
            by_device[stored.device].append(stored.as_read)
        circumstances = {device: Circumstances(device, its_passes) for device, its_passes in by_device.items()}
        changes = later_changes(passes)
        for record in map(intact, Record.objects.filter(sequence__in=by_record).iterator(chunk_size=20)):
            site, device = site_and_device(by_record[record.sequence][0], record)
            for stored in by_record[record.sequence]:
                one = circumstances[stored.device].complete(as_sealed(stored, record), site["id"])
                one = one._replace(**changes[stored.id])
                result, shift = judge_pass(one, RULES, is_crowded=stored.crowded), shifts_of(stored.device).at(one.time)
                yield Line(one, result, stored.number, site, device, shift or {}, record.digest)


def reported_as(number: str) -> Record | None:
    """A case's confirmation, while that stands, or the last report on a pass."""
    if case := Case.objects.filter(number__iexact=number).first():
        if case.state != Case.CONFIRMED:
            raise RoadsideError(_("Only a confirmed case has an evidence folder."))
        return case.record
    return Record.objects.filter(subject=number, kind=PASS_REPORT).last()


def write_evidence_folder(record: Record, folder: Path) -> None:
    """Of a confirmed case, or of the report on one pass. Each row carries its own site's and device's figures."""
    evidence = intact(record).data["evidence"]
    columns = evidence["columns"]
    rows = [[*map(inert, cells), *[None] * (len(columns) - len(cells))] for cells in evidence["rows"]]
    slopes_deg = [cells[columns.index("slope_deg")] for cells in rows]
    folder.mkdir(parents=True, exist_ok=True)
    write_json(folder / SETUP, evidence["setup"] | {"site": {} if None in slopes_deg else {"slope_deg": slopes_deg[0]}})
    write_trace(folder / TRACE, columns, rows)
    (folder / RESULT).write_text(result_line(judge_stored_traffic(evidence)) + "\n", encoding="utf-8")
    for sha256 in (name for each in evidence["particulars"] for name in each["media"]):
        content = read_media(sha256)
        (folder / file_name(sha256, content)).write_bytes(content)
    write_seal(record, folder)
