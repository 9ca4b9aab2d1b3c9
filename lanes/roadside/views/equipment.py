"""Sites and devices: their particulars, tokens and certificates."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.methods.roadside.fitness import CERTIFICATES, YEARLY_CHECKS
from lanes.quality import stock
from lanes.roadside import equipment, logs
from lanes.roadside.checking import running_on
from lanes.roadside.circumstances import runs_of
from lanes.roadside.models import Device, Site, inbox_of
from lanes.roadside.rejudging import with_its_consequences
from lanes.roadside.standing import standing_of
from lanes.roadside.views.common import Form, device_named, posted, saving
from lanes.roadside.views.equipment_forms import CertificateForm, DeviceForm, MoveForm, NewDeviceForm, SiteForm
from reports.explain.roadside import title_of_yearly

ENTRIES_SHOWN = 6


def _form_page(request: SignedInRequest, form: Form, title: str, hint: str) -> HttpResponse:
    return render(request, "roadside/form.html", {"form": form, "title": title, "hint": hint})


def _as_typed(facts: dict[str, Any]) -> dict[str, Any]:
    return {name: f"{value:.12g}" if isinstance(value, float) else value for name, value in facts.items()}


@require_safe
@allowed(Ability.CALIBRATE)
def overview(request: SignedInRequest) -> HttpResponse:
    devices = [(device, standing_of(device).lock_outs()) for device in equipment.devices_in_use()]
    return render(request, "roadside/devices.html", {"devices": devices, "sites": equipment.sites_in_use()})


@allowed(Ability.SET_UP_LANE)
def edit_site(request: SignedInRequest, site_id: int | None = None) -> HttpResponse:
    site = get_object_or_404(equipment.sites_in_use(), id=site_id) if site_id else Site()
    if (form := SiteForm(posted(request), initial=_as_typed(site.facts()))).is_valid():
        with saving(request), with_its_consequences():
            equipment.save_site(_changed(site, form), request.user.as_signatory())
        return redirect("roadside_devices")
    return _form_page(request, form, _("Site"), _("A change bears only on the passes that arrive after it."))


def _changed(kept: Any, form: Form) -> Any:
    if kept.pk:
        kept.refresh_from_db()
    for name, value in form.cleaned_data.items():
        setattr(kept, name, value)
    return kept


@allowed(Ability.SET_UP_LANE)
def add_device(request: SignedInRequest) -> HttpResponse:
    with transaction.atomic():  # a second tap finds the code taken
        if (form := NewDeviceForm(posted(request))).is_valid():
            facts, by = dict(form.cleaned_data), request.user.as_signatory()
            site = facts.pop("site")
            device = equipment.commission(equipment.add_device(Device(**facts, simulated=settings.DEMO), site, by), by)
            return redirect("roadside_device", device.code)
    hint = _("From now on its passes count only while its checks and certificates are in order.")
    return _form_page(request, form, _("Add a device"), hint)


@allowed(Ability.SET_UP_LANE)
def edit_device(request: SignedInRequest, code: str) -> HttpResponse:
    device = device_named(code)
    if (form := DeviceForm(posted(request), initial=_as_typed(device.facts()))).is_valid():
        with saving(request), transaction.atomic():
            equipment.save_device(_changed(device, form), request.user.as_signatory())
        return redirect("roadside_device", code)
    return _form_page(request, form, code, _("A change bears only on the passes that arrive after it."))


@require_safe
@allowed(Ability.CALIBRATE)
def one_device(request: SignedInRequest, code: str) -> HttpResponse:
    return _show(request, device_named(code))


def _show(request: SignedInRequest, device: Device, token: str = "") -> HttpResponse:
    standing, runs = standing_of(device), runs_of(device)
    due = dict(standing.due())
    context = {
        "device": device,
        "standing": standing,
        "lock_outs": standing.lock_outs(),
        "running": running_on(device),
        "checks": [
            (name, title_of_yearly(name), runs.filter(name=name).first(), due.get(name)) for name in YEARLY_CHECKS
        ],
        "certificates": [(name, stock.certificate_of(equipment.certified_name(device, name))) for name in CERTIFICATES],
        "calibrations": logs.latest_calibrations(device, ENTRIES_SHOWN),
        "shifts": logs.Shifts(device, most=2 * ENTRIES_SHOWN).all[::-1][:ENTRIES_SHOWN],
        "inbox": inbox_of(device),
        "api_url": request.build_absolute_uri("/api/roadside/v1/"),
        "token": token,
    }
    return render(request, "roadside/device.html", context)


@require_POST
@allowed(Ability.SET_UP_LANE)
@transaction.atomic
def change_device(request: SignedInRequest, code: str) -> HttpResponse:
    device, by, act = device_named(code), request.user.as_signatory(), request.POST.get("act")
    if act == "token":  # shown this once
        return _show(request, device, equipment.renew_token(device, by))
    with saving(request), with_its_consequences():
        if act == "commission" and device.checked_from_s is None:
            equipment.commission(device, by)
        elif act == "forget":
            device.answers = {}
            equipment.save_device(device, by)
    return redirect("roadside_device", code)


@allowed(Ability.TAKE_PASSES, Ability.SET_UP_LANE)
def move(request: SignedInRequest, code: str) -> HttpResponse:
    with with_its_consequences():
        if (form := MoveForm(device := device_named(code), posted(request))).is_valid():
            equipment.move(device, **form.cleaned_data, by=request.user.as_signatory())
            return redirect("roadside_device", code)
    return _form_page(request, form, _("Move it to another site"), _("It must be calibrated again there."))


@allowed(Ability.KEEP_STOCK)
def add_certificate(request: SignedInRequest, code: str) -> HttpResponse:
    device = device_named(code)
    if (form := CertificateForm(posted(request))).is_valid():
        with saving(request), with_its_consequences():
            equipment.add_certificate(device, **form.cleaned_data, by=request.user.as_signatory())
        return redirect("roadside_device", code)
    hint = _("Copy the certificate. The entry is sealed, and cannot be changed.")
    return _form_page(request, form, _("Add a certificate"), hint)
