"""How a file would be read, before anything of it is sealed. It looks at the first rows only."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from django.utils.translation import gettext, gettext_noop

from lanes.evidence.roadside import with_figures
from lanes.evidence.traffic.fields import EXPECTED, FIELDS, HEXANE, PASSES
from lanes.evidence.traffic.layout import SAMPLE_ROWS
from lanes.evidence.traffic.reader import BadRow, GoodRow, TrafficFile
from lanes.methods.machine import Result
from lanes.methods.roadside.passes import Pass
from lanes.roadside.arrivals import ADDED, CONFLICT, Arrival, sort_out
from lanes.roadside.circumstances import Circumstances
from lanes.roadside.imports import conflict_text
from lanes.roadside.intake import figures_for, next_serial
from lanes.roadside.models import Device, Site, placement_at
from reports.terms import term

_ = gettext_noop

ROWS_SHOWN = 5
_UNIT_FROM = {"values": _("from its values"), "answer": _("as you said"), "": _("not known")}
_MISSING = {
    "calibrated_at": _("%(count)d have no calibration, in the file or in the log."),
    "weather": _("%(count)d have no word on rain, fog, snow or dust, in the file or in the log."),
    "wind_ms": _("%(count)d have no wind speed, in the file or in the log."),
    "temperature_c": _("%(count)d have no temperature, in the file or in the log."),
    "humidity_pct": _("%(count)d have no humidity, in the file or in the log."),
    "slope_deg": _("%(count)d have no slope, as the site has none."),
    "locked": _("%(count)d are from a time when a yearly check or certificate was not in order."),
}


@dataclass
class Preview:
    file: TrafficFile
    columns: list[tuple[str, str, str]]  # the heading, what it is read as, and an example
    rows_seen: int = 0
    bad_rows: list[BadRow] = field(default_factory=list)
    first_rows: list[tuple[Pass, Result]] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # each makes those passes invalid
    notes: list[str] = field(default_factory=list)


def preview_of(file: TrafficFile, device: Device, figures: Mapping[str, float] | None = None) -> Preview:
    layout = file.layouts[0]
    preview = Preview(file, [_column(file, name) for name in sorted(layout.columns, key=layout.columns.__getitem__)])
    preview.notes += _of_the_layout(file)
    if file.is_understood:
        rows = list(islice(file, SAMPLE_ROWS))
        preview.rows_seen, preview.bad_rows = len(rows), [row for row in rows if isinstance(row, BadRow)]
        if file.kind == PASSES and (good := [row for row in rows if isinstance(row, GoodRow)]):
            _judge(preview, good, device, figures or {})
    return preview


def _column(file: TrafficFile, name: str) -> tuple[str, str, str]:
    layout = file.layouts[0]
    column, meaning = layout.columns[name], gettext(FIELDS["time" if name == layout.time_field else name].label)
    if FIELDS[name].units:
        how = f", {term(_UNIT_FROM, column.unit_from)}" if column.unit_from in _UNIT_FROM else ""
        meaning += f" ({column.unit if column.unit_from else '?'}{how})"
    return column.heading, meaning, next(layout.texts(name), "")[:40]


def _of_the_layout(file: TrafficFile) -> Iterator[str]:
    layout = file.layouts[0]
    if layout.unused:
        yield gettext("Columns that are not read: %(names)s.") % {"names": ", ".join(layout.unused)[:400]}
    if absent := [gettext(FIELDS[name].label) for name in EXPECTED[file.kind] if name not in layout.columns]:
        yield gettext("The file has no column for: %(names)s.") % {"names": ", ".join(absent)}
    if len(file.layouts) > 1:
        yield gettext("Sheets that are read: %(names)s.") % {"names": ", ".join(e.sheet.title for e in file.layouts)}
    if file.sheets_left_out:
        yield gettext("Sheets that are not read: %(names)s.") % {"names": ", ".join(file.sheets_left_out)}
    if order := layout.habits.date_order:
        yield gettext("Dates have the day first.") if order == "dmy" else gettext("Dates have the month first.")


def _judge(preview: Preview, rows: Sequence[GoodRow], device: Device, figures: Mapping[str, float]) -> None:
    passes: list[Any] = [row.entry for row in rows]
    arrivals, _crowded = sort_out(device, passes, next_serial())
    circumstances, sites, placements = Circumstances(device, passes), Site.objects.in_bulk(), device.placements()
    counts: Counter[str] = Counter()
    for row, (status, known) in zip(rows, arrivals, strict=True):
        if status == CONFLICT:
            preview.bad_rows.append(BadRow(row.sheet, row.number, "—", conflict_text(device, known)))
        site = sites[placement_at(placements, known.one.time).site_id]
        one = with_figures(known.one, {**figures_for(device, site), **figures})
        complete, is_locked = circumstances.complete(one, site.pk), circumstances.is_locked(one)
        lacking = {name for name in _MISSING if getattr(complete, name, True) is None}
        counts.update(lacking - {"calibrated_at"} | {"locked"} if is_locked else lacking)
        counts.update({"unread": not one.plate, "on_paper": not circumstances.has_checks_here(one)})
        if len(preview.first_rows) < ROWS_SHOWN:
            preview.first_rows.append((complete, circumstances.judge(one, site.pk, is_crowded=known.is_crowded)))
    preview.missing = [gettext(text) % {"count": counts[name]} for name, text in _MISSING.items() if counts[name]]
    preview.notes += _of_the_passes(preview, arrivals, counts)


def _of_the_passes(preview: Preview, arrivals: Sequence[Arrival], counts: Mapping[str, int]) -> Iterator[str]:
    if (hc := preview.file.layouts[0].columns.get("hc_ppm")) and hc.unit != HEXANE:
        factor = preview.first_rows[0][0].hc_to_hexane or 1
        message = gettext("HC is multiplied by %(factor)g to give hexane.") % {"factor": factor}
        yield gettext("HC is taken as hexane.") if factor == 1 else message
    if repeated := sum(arrival.status not in (ADDED, CONFLICT) for arrival in arrivals):
        yield gettext("%(count)d are on record already, and add nothing.") % {"count": repeated}
    if counts["unread"]:
        yield gettext("%(count)d have no plate that can be read.") % {"count": counts["unread"]}
    if counts["on_paper"]:
        message = gettext(
            "%(count)d are from before this device's checks were kept here. A case will need them on paper."
        )
        yield message % {"count": counts["on_paper"]}
