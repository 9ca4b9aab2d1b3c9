"""The live page, and what an operator does at the device: the shift, a calibration, the weather."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.evidence.traffic.fields import FIELDS
from lanes.fields import OneOf, ReadingField
from lanes.methods.roadside.logs import WEATHER_LASTS, Weather
from lanes.roadside import logs
from lanes.roadside.equipment import devices_in_use
from lanes.roadside.live import traffic_at
from lanes.roadside.models import Case, Device, cases_in_use
from lanes.roadside.rejudging import with_its_consequences
from lanes.roadside.standing import begin_calibration, end_calibration, standing_of
from lanes.roadside.times import site_time
from lanes.roadside.views.common import SEES_PASSES, Form, device_named, posted, saving
from reports import terms


def _reading(name: str, label: Any, **options: Any) -> ReadingField:
    low, high = FIELDS[name].possible or (0, 0)
    return ReadingField(low, high, unit=next(iter(FIELDS[name].units)), label=label, **options)


class WeatherForm(Form):
    weather = OneOf(terms.WEATHERS, label=_("Weather"))
    wind_ms = _reading("wind_ms", _("Wind speed (m/s)"))
    temperature_c = _reading("temperature_c", _("Temperature (°C)"))
    humidity_pct = _reading("humidity_pct", _("Relative humidity (%)"))
    pressure_kpa = _reading("pressure_kpa", _("Air pressure (kPa)"), required=False)


def _back_to(request: SignedInRequest, device: Device) -> HttpResponse:
    if abilities_of(request.user).isdisjoint(SEES_PASSES) or "on_device_page" in request.POST:
        return redirect("roadside_device", device.code)
    return redirect(f"{reverse('roadside')}?device={device.code}")


@require_safe
@allowed(*SEES_PASSES)
def live(request: SignedInRequest) -> HttpResponse:
    if not (devices := list(devices_in_use())):
        return redirect("roadside_devices")
    device = next((each for each in devices if each.code == request.GET.get("device")), devices[0])
    standing = standing_of(device)
    context = {"device": device, "devices": devices, "standing": standing, "lock_outs": standing.lock_outs()}
    context |= traffic_at(device, standing.now) | {"open_cases": cases_in_use().filter(state=Case.OPEN).count()}
    if request.htmx:
        return render(request, "roadside/traffic.html", context)
    return render(request, "roadside/live.html", context | {"shift": logs.Shifts(device, most=1).at(standing.now)})


@require_POST
@allowed(Ability.TAKE_PASSES)
def shift(request: SignedInRequest, code: str) -> HttpResponse:
    device = device_named(code)
    with saving(request):
        (logs.end_shift if "end" in request.POST else logs.begin_shift)(device, request.user.as_signatory())
    return _back_to(request, device)


@require_POST
@allowed(Ability.CALIBRATE)
def calibration(request: SignedInRequest, code: str) -> HttpResponse:
    device = device_named(code)
    if (outcome := request.POST.get("outcome")) in terms.CALIBRATION_OUTCOMES:
        with saving(request), with_its_consequences():
            end_calibration(device, outcome, request.user.as_signatory())
        for lock_out in standing_of(device).of_calibration():
            messages.warning(request, lock_out.why)
    else:
        begin_calibration(device, is_begun=outcome != "cancelled")
    return _back_to(request, device)


@allowed(Ability.TAKE_PASSES)
def weather(request: SignedInRequest, code: str) -> HttpResponse:
    device, form = device_named(code), WeatherForm(posted(request))
    if form.is_valid():
        entry = Weather(now := site_time(), now + WEATHER_LASTS, **form.cleaned_data)
        with saving(request), with_its_consequences():
            logs.add_weather(device, [entry], {"way": "page", "by": request.user.as_signatory()})
        return _back_to(request, device)
    hint = gettext("It holds for an hour, for each pass that does not carry its own.")
    return render(request, "roadside/form.html", {"form": form, "title": gettext("Enter the weather"), "hint": hint})
