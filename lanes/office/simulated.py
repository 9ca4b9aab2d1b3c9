"""The demo's rig can be worn, mended, swapped and left overnight. A real lane has none of this."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext, gettext_noop
from django.views.decorators.http import require_POST

from instruments.simulators.wear import WEAR
from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.inspections import host
from lanes.inspections.samples import stock_up
from lanes.runner.simulation import simulated_lane
from lanes.screens.feed import feed
from lanes.station.models import METHODS_BY_RIG, Station

_WEAR_NAMES = {
    "bearing": gettext_noop("A dragging bearing"),
    "leak": gettext_noop("A leak in the hose"),
    "no_cell": gettext_noop("A slow NO cell"),
    "filter": gettext_noop("A blocked filter"),
}


def simulator_context() -> dict[str, Any]:
    simulation = host.current().simulation
    return (
        {"wear": [(name, gettext(_WEAR_NAMES[name]), name in simulation.worn) for name in WEAR]} if simulation else {}
    )


@require_POST
@allowed(Ability.CALIBRATE)
def change_simulator(request: SignedInRequest) -> HttpResponse:
    lane_host = host.current()
    if not lane_host.simulation:
        raise Http404
    lane_host.simulation.wear(set(request.POST.getlist("wear")) & WEAR.keys())
    if (rig := request.POST.get("rig", "")) in METHODS_BY_RIG and rig != Station.load().rig:
        lane = simulated_lane(rig)
        Station.objects.update(rig=rig, roller_mm=lane.roller_mm, inertia_kg=lane.inertia_kg)
        stock_up()
    if "morning" in request.POST:
        lane_host.keeper.dawn()
    feed.queue_changed()
    messages.success(request, gettext("Saved."))
    return redirect("status")
