from pathlib import Path

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from serial.tools.list_ports import comports

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.station.forms import StationForm
from lanes.station.models import Station


@allowed(Ability.SET_UP_LANE)
def lane_settings(request: SignedInRequest) -> HttpResponse:
    form = StationForm(request.POST if request.method == "POST" else None, instance=Station.load())
    if form.is_valid():
        form.save_sealed(request.user.as_signatory())
        messages.success(request, _("Saved. The settings apply from the next vehicle."))
        return redirect("settings")
    ports = sorted(map(str, Path("/dev/serial/by-id").glob("*"))) + sorted(port.device for port in comports())
    return render(request, "manage/settings.html", {"form": form, "ports": ports})
