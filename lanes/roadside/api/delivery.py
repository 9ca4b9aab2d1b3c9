"""Taking in a device's batch. A bad item is named and passed over, and the rest are sealed."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from lanes import official_time
from lanes.evidence.errors import BadValueError
from lanes.evidence.traffic.cells import Habits, parser_for
from lanes.evidence.traffic.entries import BadCellError, entry_from
from lanes.evidence.traffic.fields import CALIBRATIONS, FIELDS, FIELDS_OF, PASSES, WEATHER
from lanes.evidence.values import shown
from lanes.ledger.media import NAME, has_media
from lanes.methods.roadside.passes import MEDIA, PICTURES
from lanes.roadside.arrivals import CONFLICT
from lanes.roadside.imports import conflict_text
from lanes.roadside.intake import take_passes
from lanes.roadside.logs import add_calibrations, add_weather
from lanes.roadside.models import Device, StoredPass
from lanes.roadside.rejudging import with_its_consequences
from lanes.roadside.standing import standing_of

SOURCE = {"way": "api"}
_NOT_THE_DEVICES = ("date", "slope_deg", "hc_to_hexane", "calibration_lasts_min", *PICTURES)
FIELDS_TAKEN = {
    PASSES: {*FIELDS_OF[PASSES], "pictures"} - {*_NOT_THE_DEVICES},
    WEATHER: {*FIELDS_OF[WEATHER]} - {"date", "began_at"},
    CALIBRATIONS: {"began_at", "time", "outcome"},
}


def status_of(device: Device) -> dict[str, Any]:
    standing = standing_of(device)
    return {
        "device": device.code,
        "time": official_time.local_now(),
        "calibrate_now": standing.should_calibrate,
        "calibration_left_s": standing.calibration_left_s,
        "locked_by": [each.code for each in standing.lock_outs()],
    }


def deliver_passes(device: Device, items: Sequence[Any]) -> dict[str, Any]:
    passes, refused = _read(PASSES, items)
    with with_its_consequences():
        arrivals = dict(zip(passes, take_passes(device, list(passes.values()), SOURCE), strict=True))
    stored, taken = StoredPass.objects.in_bulk([arrival.known.serial for arrival in arrivals.values()]), []
    named: dict[str | None, None] = {}
    for place, (status, known) in arrivals.items():
        if status == CONFLICT:
            refused.append({"place": place, "field": "time", "cause": conflict_text(device, known)})
            continue
        (kept := stored[known.serial]).device = device
        judged = {"verdict": kept.verdict, "reason": kept.reason or None, "over": kept.over.split()}
        taken.append({"place": place, "status": status, "number": kept.number, **judged})
        named |= dict.fromkeys((*known.one.pictures, known.one.video))
    missing = [name for name in named if name and NAME.fullmatch(name) and not has_media(name)]
    refused.sort(key=lambda refusal: refusal["place"])
    return {"passes": taken, "refused": refused, "missing_media": missing, "status": status_of(device)}


def deliver_log(device: Device, kind: str, items: Sequence[Any]) -> dict[str, Any]:
    entries, refused = _read(kind, items)
    with with_its_consequences():
        added = (add_weather if kind == WEATHER else add_calibrations)(device, list(entries.values()), SOURCE)
    return {"added": added, "repeated": len(entries) - added, "refused": refused, "status": status_of(device)}


def _read(kind: str, items: Sequence[Any]) -> tuple[dict[int, Any], list[dict[str, Any]]]:
    habits = Habits(timezone.get_default_timezone(), needs_seconds=kind != WEATHER)
    parser_of = cache(lambda name: parser_for(name, next(iter(FIELDS[name].units), ""), habits))
    entries, refused = {}, []
    for place, item in enumerate(items):
        values: dict[str, Any] = {"outcome": None} if kind == CALIBRATIONS else {}
        try:
            for name, text in _texts(item, FIELDS_TAKEN[kind]).items():
                try:
                    values[name] = parser_of(name)[text]
                except BadValueError as error:
                    raise BadCellError(name, error) from None
            if not values.get("calibrated_at", True):
                values["uncalibrated"] = True
            entries[place] = entry_from(kind, values)
        except BadCellError as error:
            refused.append({"place": place, "field": error.field, "cause": str(error)})
    return entries, refused


def _texts(item: Any, taken: Collection[str]) -> Mapping[str, str]:
    """A misspelt name is refused: passed over, it would seal a pass without that reading."""
    if not isinstance(item, dict):
        raise BadCellError("", _("each item must be an object."))
    if strange := [name for name in item if name not in taken]:
        raise BadCellError(ascii(shown(strange[0]))[1:-1], _("there is no such field."))
    values, pictures = {name: value for name, value in item.items() if name != "pictures"}, item.get("pictures") or []
    if not isinstance(pictures, list) or len(pictures) > len(PICTURES):
        raise BadCellError("pictures", _("give a list of at most three."))
    for name, value in (values := values | dict(zip(PICTURES, pictures, strict=False))).items():
        if isinstance(value, bool | list | dict) or (isinstance(value, str) and not _is_text(value)):
            raise BadCellError(name, _("give a number, a text or null."))
        if name in MEDIA and value is not None and not NAME.fullmatch(str(value)):
            raise BadCellError(name, _("give the file's SHA-256, as 64 hexadecimal digits in lower case."))
    return {name: "" if value is None else str(value) for name, value in values.items()}


def _is_text(value: str) -> bool:
    """JSON can spell half of a character."""
    return not any("\ud800" <= letter <= "\udfff" for letter in value)
