"""What a page, a report or a folder shows of some passes. It is taken from the ledger, and judged afresh."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from lanes.evidence.roadside import COLUMNS, cells_of, judge_stored_traffic, pass_from
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of
from lanes.ledger.media import has_media, is_picture
from lanes.ledger.models import Record
from lanes.methods.roadside.logs import OF_THE_WEATHER
from lanes.methods.roadside.passes import Pass
from lanes.roadside.circumstances import Circumstances
from lanes.roadside.history import History, history_of, lane_of
from lanes.roadside.logs import Shifts
from lanes.roadside.models import RULES, Case, StoredPass

CORRECTION, PICTURE, PASS_REPORT = "correction", "picture", "pass_report"


class RoadsideError(Exception):
    """Shown to the user as it is."""


def intact(record: Record) -> Record:
    if problem := damage(record, keys.public_key()):
        raise RoadsideError(f"{name_of(record)}: {problem}")
    return record


def evidence_of_pass(stored: StoredPass) -> dict[str, Any]:
    """With any vehicle that was too close to it, which is not named."""
    near = stored.device.passes.filter(second__range=(stored.second - 1, stored.second + 1)).exclude(id=stored.id)
    others = [other for other in near if stored.crowded and other.as_read.lane == stored.as_read.lane]
    return _evidence([stored], history_of(stored.vehicle) if stored.plate else None, others)


def evidence_of_case(case: Case) -> dict[str, Any]:
    """With every valid pass between its own, to show that they were in a row."""
    history = history_of(case.vehicle)
    times = [stored.as_read.time for stored in StoredPass.objects.filter(id__in=case.serials)]
    between = {one.serial for one, _result in history.valid if times and min(times) < one.time < max(times)}
    passes = StoredPass.objects.filter(id__in=case.serials | between).select_related("device", "site")
    return _evidence(sorted(passes, key=lambda stored: stored.as_read.time), history, [])


def _evidence(passes: Sequence[StoredPass], history: History | None, others: Sequence[StoredPass]) -> dict[str, Any]:
    record_of = cache(lambda sequence: intact(Record.objects.get(sequence=sequence)))
    shifts_of, changes, rows, particulars = cache(Shifts), later_changes(passes), [], []
    everyone = [(stored, as_sealed(stored, record_of(stored.record_id))) for stored in (*passes, *others)]
    circumstances_of = cache(lambda device: Circumstances(device, [one for s, one in everyone if s.device == device]))
    for stored, as_read in everyone:
        record, circumstances = record_of(stored.record_id), circumstances_of(stored.device)
        one = circumstances.complete(as_read, record.data["site"]["id"])
        one = one._replace(lane=lane_of(stored.device.code, one))
        if stored in others:
            rows.append(cells_of(one._replace(plate=None, plate_colour=None))[: COLUMNS.index("reference")])
            continue
        one = one._replace(**changes[stored.id])
        rows.append(cells_of(history.with_inspection(one) if history else one))
        shift = shifts_of(stored.device).at(one.time)
        particulars.append(
            _particulars(stored, record, as_read, one)
            | {
                "operator": shift and shift["operator"],
                "has_checks_here": circumstances.has_checks_here(one),
                "locked_by": [
                    each[:2] for each in circumstances.fitness.troubles(one.time) if circumstances.is_locked(one)
                ],
            }
        )
    setup = {"method": "roadside", "rules": RULES.name, "simulated": passes[0].simulated}
    evidence = {"setup": setup, "columns": COLUMNS, "rows": rows, "particulars": particulars}
    return {"evidence": evidence, "result": judge_stored_traffic(evidence)}


def as_sealed(stored: StoredPass, record: Record) -> Pass:
    place, rows = stored.id - record.data.get("first_serial", 0), record.data.get("rows", ())
    if not 0 <= place < len(rows):
        raise RoadsideError(f"{name_of(record)}: " + _("it was removed from the search index."))
    return pass_from(rows[place], stored.id)


def later_changes(passes: Iterable[StoredPass]) -> dict[int, dict[str, Any]]:
    """Corrected plates and attached pictures, by serial number."""
    changes: dict[int, dict[str, Any]] = defaultdict(dict)
    for record in Record.objects.filter(subject__in=[each.number for each in passes], kind__in=(CORRECTION, PICTURE)):
        changes[intact(record).data["serial"]] |= record.data["changes"]
    return changes


def site_and_device(stored: StoredPass, record: Record) -> tuple[dict[str, Any], dict[str, Any]]:
    """What was not known of the site or the device when the pass was sealed is taken as it is known now."""
    site, device = (
        {name: now[name] if value in (None, "") else value for name, value in record.data[key].items()}
        for key, now in (("site", stored.site.facts()), ("device", stored.device.facts()))
    )
    return site, device


def _particulars(stored: StoredPass, record: Record, as_read: Pass, one: Pass) -> dict[str, Any]:
    site, device = site_and_device(stored, record)
    return {
        "serial": stored.id,
        "number": stored.number,
        "record": {"sequence": record.sequence, "digest": record.digest, "source": record.data["source"]},
        "site": site,
        "device": device,
        "lane": as_read.lane,
        "plate_as_read": [as_read.plate, as_read.plate_colour],
        "from_logs": [
            name for name in ("calibrated_at", *OF_THE_WEATHER) if getattr(as_read, name) != getattr(one, name)
        ],
        "media": [name for name in one.pictures if is_picture(name)] + [one.video] * has_media(one.video),
    }
