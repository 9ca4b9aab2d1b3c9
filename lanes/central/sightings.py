"""Each site's passes, judged here from what was sealed of them and from the site's own logs and checks."""

import json
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any

from django.db.models import QuerySet

from lanes.central.examination import check_of
from lanes.central.models import Check, LogLine, Received, Sighting, SiteCase, Stale, Unsettled
from lanes.evidence.roadside import pass_from
from lanes.methods.checks.remote import RIG
from lanes.methods.roadside.fitness import CERTIFICATES, Certificate, Fitness, Run
from lanes.methods.roadside.logs import Calibration, Weather, WeatherLog
from lanes.methods.roadside.passes import Pass, crowded
from lanes.methods.roadside.setting import Setting, placements_of
from lanes.roadside.circumstances import as_indexed
from lanes.roadside.logs import REACH_S, as_witnessed, read_entries
from lanes.roadside.models import RULES
from lanes.roadside.times import FOR_EVER_S, moment_of, second_of, site_time

JUDGED_AT_ONCE = 2000


def _text(value: Any) -> str:
    if not isinstance(value or "", str):
        raise TypeError("a name is not text")
    return value or ""


def _records(lane_id: int, kind: str, subject: str) -> QuerySet[Received]:
    return Received.objects.filter(lane_id=lane_id, kind=kind, subject=subject).order_by("-id")


def _mark_stale(lane_id: int, devices: Iterable[str], from_s: int = -FOR_EVER_S, to_s: int = FOR_EVER_S) -> None:
    for device in devices:
        overlapping = Stale.objects.filter(lane_id=lane_id, device=device, from_s__lte=to_s, to_s__gte=from_s)
        ends = [from_s, to_s, *(end for span in overlapping.values_list("from_s", "to_s") for end in span)]
        overlapping.delete()
        Stale.objects.create(lane_id=lane_id, device=device, from_s=min(ends), to_s=max(ends))


def _devices_of(lane_id: int) -> set[str]:
    subjects = Received.objects.filter(lane_id=lane_id, kind="device")
    return {subject.removeprefix("device-") for subject in subjects.values_list("subject", flat=True)}


def unsettle(plates: Iterable[str]) -> None:
    Unsettled.objects.bulk_create(Unsettled(plate=plate) for plate in set(plates) if plate)


def take(record: Received) -> None:
    """A lane's roadside records come here in their order. Each notes what it bears on."""
    _TAKERS[record.kind](record)


def _take_passes(record: Received) -> None:
    data, sightings = record.data, []
    common: dict[str, Any] = {"record": record, "lane": record.lane, "device": _text(data["device"]["code"])}
    common |= {
        "site_id": data["site"]["id"],
        "site": _text(data["site"]["name"]),
        "simulated": data["device"]["simulated"],
    }
    for serial, cells in enumerate(data["rows"], start=data["first_serial"]):
        one, text = pass_from(cells), json.dumps(cells, ensure_ascii=False)
        vehicle = {"plate": _text(one.plate), "plate_colour": _text(one.plate_colour)}
        sightings.append(Sighting(serial=serial, second=second_of(one.time), cells=text, **vehicle, **common))
    Sighting.objects.bulk_create(sightings)
    times, device = sorted(pass_from(cells).time for cells in data["rows"]), common["device"]
    _mark_stale(record.lane_id, [device], second_of(times[0]) - 1, second_of(times[-1]) + 1)
    for calibration in _calibrations(record.lane_id, device, times[0], times[-1]):
        if calibration.is_spoiled_by(times):
            _mark_stale(record.lane_id, [device], began_s := second_of(calibration.began_at), began_s + REACH_S)


def _take_log(record: Received) -> None:
    texts = [json.dumps(cells) for cells in record.data["rows"]]
    seconds = [second_of(cells[0]) for cells in read_entries(texts)]
    lines = zip(seconds, texts, strict=True)
    LogLine.objects.bulk_create(
        LogLine(lane=record.lane, log=record.subject, second=s, cells=text) for s, text in lines
    )
    log, _dash, of = record.subject.partition("-")
    devices = [of] if log == "calibrations" else _devices_of(record.lane_id)
    _mark_stale(record.lane_id, devices, min(seconds), max(seconds) + REACH_S)


def _before(record: Received) -> dict[str, Any]:
    earlier = _records(record.lane_id, record.kind, record.subject).filter(id__lt=record.pk).first()
    facts: dict[str, Any] = earlier.data[record.kind] if earlier else {}
    return facts


def _take_device(record: Received) -> None:
    now, before = record.data["device"], _before(record)
    moved = [each.since for each in placements_of(now["moves"][len(before.get("moves", ())) :]) if each.since]
    checked = {now["checked_from_s"]} ^ {before.get("checked_from_s")}
    if since := [*map(second_of, moved), *(second for second in checked if second is not None)]:
        _mark_stale(record.lane_id, [now["code"]], min(since))


def _take_site(record: Received) -> None:
    if (before := _before(record)) and before["first_slope_deg"] != record.data["site"]["first_slope_deg"]:
        _mark_stale(record.lane_id, _devices_of(record.lane_id))


def _take_certificate(record: Received) -> None:
    device, _dash, instrument = record.data["instrument"].partition("-")
    if instrument in CERTIFICATES:
        _mark_stale(record.lane_id, [device], second_of(datetime.fromisoformat(record.data["issued_on"])))


def _take_check(record: Received) -> None:
    (check := check_of(record)).save()
    _mark_stale(record.lane_id, [check.serial], second_of(site_time(check.ended_at)))


def _take_correction(record: Received) -> None:
    vehicle = {name: _text(record.data["changes"][name]) for name in ("plate", "plate_colour")}
    if sighting := Sighting.objects.filter(lane=record.lane, serial=record.data["serial"]).order_by("id").last():
        Sighting.objects.filter(pk=sighting.pk).update(**vehicle)
        unsettle([sighting.plate, vehicle["plate"]])


def _take_case(record: Received) -> None:
    case = {name: _text(record.data[name]) for name in ("plate", "plate_colour", "state")}
    latest = {"record": record, "simulated": record.data["simulated"], **case}
    SiteCase.objects.update_or_create(lane=record.lane, number=record.subject, defaults=latest)
    unsettle([case["plate"]])


_TAKERS: dict[str, Callable[[Received], None]] = {
    "passes": _take_passes,
    "roadside_log": _take_log,
    "device": _take_device,
    "site": _take_site,
    "certificate": _take_certificate,
    "check": _take_check,
    "correction": _take_correction,
    "case": _take_case,
    "inspected": lambda record: unsettle([record.subject.split("-")[-2]]),
}


def _entries(lane_id: int, log: str, first: datetime, last: datetime) -> list[list[Any]]:
    span = (second_of(first) - REACH_S, second_of(last))
    lines = LogLine.objects.filter(lane_id=lane_id, log=log, second__range=span)
    return read_entries(lines.order_by("id").values_list("cells", flat=True))


def _calibrations(lane_id: int, device: str, first: datetime, last: datetime) -> list[Calibration]:
    return [Calibration(*cells) for cells in _entries(lane_id, f"calibrations-{device}", first, last)]


def _fitness(lane_id: int, device: str) -> Fitness:
    checks = Check.objects.filter(lane_id=lane_id, rig=RIG, serial=device, verdict__in=("pass", "fail"))
    runs = [Run(check.name, site_time(check.ended_at), check.verdict == "pass") for check in checks.order_by("pk")]
    certificates = [
        Certificate(name, *(date.fromisoformat(record.data[day]) for day in ("issued_on", "last_day")))
        for name in CERTIFICATES
        for record in _records(lane_id, "certificate", f"certificate-{device}-{name}")
    ]
    return Fitness(runs, certificates, RULES)


def _setting(lane_id: int, device: str, passes: Sequence[Pass]) -> Setting:
    first, last = min(one.time for one in passes), max(one.time for one in passes)
    facts = _records(lane_id, "device", f"device-{device}")[0].data["device"]
    of_device = Sighting.objects.filter(lane_id=lane_id, device=device)

    def passes_in(seconds: set[int]) -> list[datetime]:
        starts, ends = (sorted(s for s in seconds if s + step not in seconds) for step in (-1, 1))
        return [
            each.as_read.time
            for span in zip(starts, ends, strict=True)
            for each in of_device.filter(second__range=span)
        ]

    return Setting(
        RULES,
        _fitness(lane_id, device),
        as_witnessed(_calibrations(lane_id, device, first, last), passes_in),
        placements_of(facts["moves"]),
        None if facts["checked_from_s"] is None else moment_of(facts["checked_from_s"]),
        cache(lambda site: WeatherLog([Weather(*row) for row in _entries(lane_id, f"weather-{site}", first, last)])),
        cache(lambda site: _records(lane_id, "site", f"site-{site}")[0].data["site"]["first_slope_deg"]),
    )


def judge_some(span: Stale) -> None:
    """It leaves what remains of the span."""
    of_device = Sighting.objects.filter(lane_id=span.lane_id, device=span.device)
    due = of_device.filter(second__range=(span.from_s, span.to_s)).order_by("second")
    if not (seconds := list(due.values_list("second", flat=True)[:JUDGED_AT_ONCE])):
        span.delete()
        return
    sightings = list(of_device.filter(second__range=(seconds[0] - 1, seconds[-1] + 1)))
    passes = [sighting.as_read for sighting in sightings]
    setting, too_close = _setting(span.lane_id, span.device, passes), crowded(passes, RULES)
    changed: dict[tuple[str, str], list[Sighting]] = {}
    for place, (sighting, one) in enumerate(zip(sightings, passes, strict=True)):
        if seconds[0] <= sighting.second <= seconds[-1]:
            judged = as_indexed(setting.judge(one, sighting.site_id, is_crowded=place in too_close))
            if judged != (sighting.outcome, sighting.over):
                changed.setdefault(judged, []).append(sighting)
    plates = {sighting.plate for alike in changed.values() for sighting in alike}
    were_over = [sighting.plate for alike in changed.values() for sighting in alike if sighting.outcome == "over"]
    for (outcome, over), alike in changed.items():
        Sighting.objects.filter(pk__in=[sighting.pk for sighting in alike]).update(outcome=outcome, over=over)
    are_over = Sighting.objects.filter(plate__in=plates - {""}, outcome="over").values_list("plate", flat=True)
    unsettle([*were_over, *are_over])
    if len(seconds) < JUDGED_AT_ONCE:
        span.delete()
    else:
        Stale.objects.filter(pk=span.pk).update(from_s=seconds[-1] + 1)
