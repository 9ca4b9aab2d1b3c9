"""Sites and devices. Each change is sealed, and bears on the passes that arrive after it."""

import secrets
from collections.abc import Mapping
from datetime import date, datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from lanes.ledger.chain import append
from lanes.methods.arithmetic import months_after
from lanes.methods.roadside.fitness import Certificate
from lanes.quality import stock
from lanes.roadside.backlog import mark_stale
from lanes.roadside.models import RULES, Device, Site, inbox_of
from lanes.roadside.times import second_of, site_time
from lanes.screens.models import digest_of
from lanes.station.changes import Signatory

SITE, DEVICE = "site", "device"


def devices_once_at(site: Site) -> list[Device]:
    return [device for device in Device.objects.all() if any(site_id == site.pk for _since, site_id in device.moves)]


@transaction.atomic
def save_site(site: Site, by: Signatory) -> Site:
    is_first_slope = site.first_slope_deg is None and site.slope_deg is not None
    if is_first_slope:
        site.first_slope_deg = site.slope_deg
    site.save()
    append(SITE, f"site-{site.pk}", {"site": site.facts(), "by": by})
    for device in devices_once_at(site) if is_first_slope else ():
        mark_stale(device)
    return site


@transaction.atomic
def save_device(device: Device, by: Signatory) -> Device:
    device.save()
    append(DEVICE, f"device-{device.code}", {"device": device.facts(), "answers": device.answers, "by": by})
    inbox_of(device).mkdir(parents=True, exist_ok=True)
    return device


@transaction.atomic
def commission(device: Device, by: Signatory) -> Device:
    """From now on its passes count only while its checks and certificates hold (D.1.2)."""
    device.checked_from_s = second_of(site_time())
    mark_stale(save_device(device, by), device.checked_from_s)
    return device


@transaction.atomic
def move(device: Device, site: Site, since: datetime, by: Signatory) -> None:
    """A calibration from before the move no longer counts (D.1.1)."""
    device.moves = [*device.moves, [since.isoformat(), site.pk]]
    mark_stale(save_device(device, by), second_of(since))


def renew_token(device: Device, by: Signatory, token: str = "") -> str:
    """Only its digest is kept. The one before stops working."""
    token = token or secrets.token_urlsafe(32)
    device.token_digest = digest_of(token)
    save_device(device, by)
    return token


def certified_name(device: Device, instrument: str) -> str:
    return f"{device.code}-{instrument}"


def certificates_of(device: Device, instrument: str) -> list[Certificate]:
    kept = stock.certificates_of(certified_name(device, instrument))
    return [Certificate(instrument, date.fromisoformat(each.facts["issued_on"]), each.last_day) for each in kept]


@transaction.atomic
def add_certificate(device: Device, instrument: str, number: str, issued_on: date, by: Signatory) -> None:
    """The beam's lasts 365 days (D.1.2), and the others a year (D.4)."""
    ends_on = (
        issued_on + timedelta(days=RULES.check_lasts_days) if instrument == "beam" else months_after(issued_on, 12)
    )
    stock.add_certificate(certified_name(device, instrument), number, issued_on, ends_on - timedelta(days=1), by or {})
    mark_stale(
        device, max(second_of(Certificate(instrument, issued_on, issued_on).span[0]), device.checked_from_s or 0)
    )


def devices_in_use() -> QuerySet[Device]:
    """A self-test's device is no part of a real station."""
    return Device.objects.filter(simulated=settings.DEMO)


def sites_in_use() -> QuerySet[Site]:
    others = Device.objects.exclude(simulated=settings.DEMO)
    return Site.objects.exclude(id__in=[site_id for device in others for _since, site_id in device.moves])


@transaction.atomic
def add_device(device: Device, site: Site, by: Signatory) -> Device:
    device.moves = [[None, (site if site.pk else save_site(site, by)).pk]]
    return save_device(device, by)


@transaction.atomic
def save_mapping(device: Device, answers: Mapping[str, str], by: Signatory) -> None:
    """What kind of file it is holds for that file only."""
    device.refresh_from_db()
    if (
        mapping := device.answers | {key: answer for key, answer in answers.items() if key != "kind"}
    ) != device.answers:
        device.answers = mapping
        save_device(device, by)
