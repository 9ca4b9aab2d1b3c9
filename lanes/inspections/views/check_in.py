"""Checking a vehicle in: look it up, confirm or enter its details, and it joins the queue."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.inspections import host
from lanes.inspections.models import sealed_inspections
from lanes.inspections.views.tablet import lane_context
from lanes.screens.feed import feed
from lanes.vehicles import identity
from lanes.vehicles.forms import VehicleForm
from lanes.vehicles.models import CheckIn, QueueError, join_queue, recall, waiting_vehicles
from lanes.vehicles.scope import plan_so_far, refusal


def _outlook(known: Mapping[str, Any]) -> dict[str, Any]:
    return {"refusal": refusal(known), "plan": plan_so_far(known, host.current().tyre_correction())}


def _show_form(request: SignedInRequest, form: VehicleForm, known: Mapping[str, Any], **more: Any) -> HttpResponse:
    context = lane_context(request) | _outlook(known) | {"form": form} | more
    return render(request, "tablet/check_in.html", context)


def _enqueue(request: SignedInRequest, vehicle: Mapping[str, Any]) -> None:
    join_queue(vehicle)
    feed.queue_changed()
    messages.success(request, _("%(plate)s is in the queue.") % {"plate": vehicle["plate"]})


@require_safe
@allowed(Ability.RUN_TESTS)
def look_up(request: SignedInRequest) -> HttpResponse:
    typed = request.GET.get("q", "")[:60]
    found = recall(typed) if typed.strip() else []
    if chosen := [check_in for check_in in found if len(found) == 1 or check_in.vin == request.GET.get("vin")]:
        return _show_recalled(request, chosen[0])
    plate, vin = identity.normalise_plate(typed), identity.normalise_vin(typed)
    if not found and identity.is_plate(plate):
        colour = "green" if identity.is_new_energy(plate) else "blue"
        return _show_form(request, VehicleForm(initial={"plate": plate, "plate_colour": colour}), {})
    if not found and identity.is_vin(vin):
        return _show_form(request, VehicleForm(initial={"vin": vin}), {})
    context = {"typed": typed, "found": found, "provinces": identity.PROVINCES}
    return render(request, "tablet/look_up.html", lane_context(request) | context)


def _show_recalled(request: SignedInRequest, check_in: CheckIn) -> HttpResponse:
    last_test = sealed_inspections().filter(vin=check_in.vin).exclude(verdict="void").first()
    kind = "retest" if last_test and last_test.verdict == "fail" else "periodic"
    form = VehicleForm(initial=VehicleForm.initial_from(check_in.vehicle) | {"test_kind": kind})
    return _show_form(request, form, check_in.facts(), recalled=check_in, last_test=last_test)


@allowed(Ability.RUN_TESTS)
def vehicle(request: SignedInRequest) -> HttpResponse:
    if request.method != "POST":
        return _show_form(request, VehicleForm(), {})
    form = VehicleForm(request.POST)
    is_valid, warning = form.is_valid(), form.vin_warning()
    if is_valid and not warning:
        try:
            _enqueue(request, form.vehicle())
        except QueueError as error:
            form.add_error(None, str(error))
        else:
            return redirect("tablet")
    return _show_form(request, form, form.cleaned_data, vin_warning=warning)


@require_POST
@allowed(Ability.RUN_TESTS)
def preview(request: SignedInRequest) -> HttpResponse:
    form = VehicleForm(request.POST)
    form.is_valid()
    return render(request, "tablet/outlook.html", _outlook(form.cleaned_data))


@require_POST
@allowed(Ability.RUN_TESTS)
def again(request: SignedInRequest, number: str) -> HttpResponse:
    """After a void test the vehicle needs no second check-in."""
    inspection = get_object_or_404(sealed_inspections(), number=number, verdict="void")
    try:
        _enqueue(request, inspection.sealed.data["vehicle"])
    except QueueError as error:
        messages.error(request, str(error))
    return redirect("tablet")


@require_POST
@allowed(Ability.RUN_TESTS)
def remove(request: SignedInRequest, check_in_id: int) -> HttpResponse:
    waiting_vehicles().filter(id=check_in_id).update(waiting=False)
    feed.queue_changed()
    return redirect("tablet")
