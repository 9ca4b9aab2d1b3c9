"""Sealing passes as they arrive, by whichever way. Each gets a serial number, valid or not (E.1.2)."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from django.db import connection, transaction
from django.db.models import Count, Max

from lanes import __version__
from lanes.evidence.roadside import COLUMNS, cells_of, with_figures
from lanes.ledger.chain import Draft, append_all
from lanes.methods.roadside.passes import Pass
from lanes.roadside.arrivals import ADDED, Arrival, Known, sort_out
from lanes.roadside.backlog import mark_stale, mark_unsettled
from lanes.roadside.circumstances import Circumstances, as_indexed
from lanes.roadside.logs import REACH_S, Source, calibrations
from lanes.roadside.models import RULES, VALID, Device, Site, StoredPass, Vehicle, exceedances, placement_at
from lanes.roadside.rejudging import rejudge
from lanes.roadside.times import second_of

Figures = Mapping[str, float]

PASSES = "passes"
PASSES_IN_A_RECORD = 1000
INDEXED = ("id", "record_id", "device_id", "site_id", "second", "plate", "plate_colour", "simulated", "cells")

_as_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode


def each_as_json(rows: Sequence[Sequence[Any]]) -> list[str]:
    """Cutting up the whole is twice as quick, unless a cell holds what it is cut at."""
    parts = _as_json(rows)[2:-2].split("],[")
    return [f"[{part}]" for part in parts] if len(parts) == len(rows) else [*map(_as_json, rows)]


def next_serial() -> int:
    return (StoredPass.objects.aggregate(last=Max("id"))["last"] or 0) + 1


def figures_for(device: Device, site: Site) -> dict[str, Any]:
    """Sealed with each pass, so that a later change of settings changes no verdict."""
    figures = {"slope_deg": site.slope_deg, "hc_to_hexane": device.hc_to_hexane}
    return figures | {"calibration_lasts_min": device.calibration_lasts_min}


@transaction.atomic
def take_passes(
    device: Device, passes: Sequence[Pass], source: Source, own_from: int | None = None, figures: Figures | None = None
) -> list[Arrival]:
    """Their vehicles are only marked as unsettled: a file may hold more of their passes.

    `figures` go before the site's and the device's.
    """
    device.refresh_from_db()
    first_serial = next_serial()
    arrivals, newly_crowded = sort_out(device, passes, own_from or first_serial)
    if not (new := [arrival.known for arrival in arrivals if arrival.status == ADDED]):
        return arrivals
    _store(device, new, source, first_serial, figures or {})
    rejudge(device, [known.stored for known in newly_crowded if known.stored], now_crowded=True)
    _note_spoiled_calibrations(device, new)
    valid = StoredPass.objects.filter(id__gte=first_serial, outcome__in=VALID).exclude(plate="")
    counts = exceedances().filter(plate__in=valid.values("plate")).values_list(*Vehicle._fields).annotate(n=Count("*"))
    mark_unsettled(Vehicle(*row[:-1]) for row in counts.filter(n__gt=1))
    return arrivals


def _store(device: Device, new: Sequence[Known], source: Source, serial: int, given: Figures) -> None:
    placements, by_site = device.placements(), defaultdict(list)
    for known in new:
        by_site[placement_at(placements, known.one.time).site_id].append(known)
    drafts, batches = [], []
    for site in Site.objects.filter(id__in=by_site):
        figures, of_site = figures_for(device, site) | dict(given), by_site[site.pk]
        facts = {"software": f"emlane {__version__}", "rules": RULES.name, "source": source, "site": site.facts()}
        facts |= {"device": {name: value for name, value in device.facts().items() if name not in _NOT_OF_A_PASS}}
        for start in range(0, len(of_site), PASSES_IN_A_RECORD):
            batches.append(batch := of_site[start : start + PASSES_IN_A_RECORD])
            for place, known in enumerate(batch):
                known.one, known.serial = with_figures(known.one, figures), serial + place
            rows = {"first_serial": serial, "columns": COLUMNS, "rows": [cells_of(known.one) for known in batch]}
            drafts.append(Draft(PASSES, f"passes-{device.code}", facts | rows))
            serial += len(batch)
    circumstances, rows_to_index = Circumstances(device, [known.one for known in new]), []
    for record, draft, batch in zip(append_all(drafts), drafts, batches, strict=True):
        site_id = draft.data["site"]["id"]
        for known, cells in zip(batch, each_as_json(draft.data["rows"]), strict=True):
            judged = as_indexed(circumstances.judge(known.one, site_id, is_crowded=known.is_crowded))
            as_sealed = index_row(known.one, known.serial, record.sequence, device, site_id, cells)
            rows_to_index.append((*as_sealed, known.is_crowded, *judged))
    columns = [connection.ops.quote_name(name) for name in (*INDEXED, "crowded", "outcome", "over")]
    with connection.cursor() as cursor:  # the ORM would take longer than all the rest
        places = ", ".join(["%s"] * len(columns))
        cursor.executemany(f"INSERT INTO roadside_storedpass ({', '.join(columns)}) VALUES ({places})", rows_to_index)


_NOT_OF_A_PASS = ("moves", "token_digest")


def index_row(one: Pass, serial: int, sequence: int, device: Device, site_id: int, cells: str) -> tuple[Any, ...]:
    vehicle = (one.plate or "", one.plate_colour or "", device.simulated)
    return serial, sequence, device.pk, site_id, second_of(one.time), *vehicle, cells


def _note_spoiled_calibrations(device: Device, new: Sequence[Known]) -> None:
    passed_at = sorted(known.one.time for known in new)
    for calibration in calibrations(device, passed_at[0], passed_at[-1]):
        if calibration.is_spoiled_by(passed_at):
            mark_stale(device, began_s := second_of(calibration.began_at), began_s + REACH_S)
