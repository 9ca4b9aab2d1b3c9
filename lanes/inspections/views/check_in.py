"""Checking a vehicle in: look it up, confirm or enter its details, and it joins the queue."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.exchange.transport import LinkError
from lanes.inspections import host
from lanes.inspections.models import sealed_inspections
from lanes.inspections.retests import last_decided
from lanes.inspections.views.tablet import lane_context
from lanes.ledger.keys import KeyUnusableError
from lanes.screens.feed import feed
from lanes.station.rule_sets import lane_rigs
from lanes.vehicles import identity, referrals
from lanes.vehicles.car_form import CarForm
from lanes.vehicles.central import Elsewhere, look_up_centrally
from lanes.vehicles.forms import VehicleForm
from lanes.vehicles.models import CheckIn, QueueError, join_queue, recall, same_model, waiting_vehicles
from lanes.vehicles.motorcycle_form import MotorcycleForm
from lanes.vehicles.scope import needs_referral, plan_so_far, refusal
from reports.particulars import fact_text

FORMS: dict[str, type[VehicleForm]] = {form.rig: form for form in (CarForm, MotorcycleForm)}


def _form_class(asked: QueryDict) -> type[VehicleForm]:
    rigs = lane_rigs()
    return FORMS[next((rig for rig in rigs if rig == asked.get("rig")), rigs[0])]


def _outlook(known: Mapping[str, Any]) -> dict[str, Any]:
    if not known:
        return {}
    plan = plan_so_far(known, host.current().tyre_correction())
    return {"refusal": refusal(known), "plan": plan, "needs_referral": needs_referral(known), "known": known}


def _reusable(form_class: type[VehicleForm], typed: QueryDict) -> dict[str, Any]:
    """The details of the same model, for the fields that are still empty."""
    earlier = same_model(typed.get("model", ""), form_class.rig)
    known = earlier.vehicle if earlier else {}
    return {
        name: known[name]
        for name in form_class.of_the_model
        if known.get(name) not in (None, "") and not typed.get(name)
    }


def _show_form(request: SignedInRequest, form: VehicleForm, known: Mapping[str, Any], **more: Any) -> HttpResponse:
    other_rigs = [rig for rig in lane_rigs() if rig != form.rig]
    context = lane_context(request) | _outlook(known) | {"form": form, "other_rigs": other_rigs} | more
    return render(request, "tablet/check_in.html", context)


def _enqueue(request: SignedInRequest, vehicle: Mapping[str, Any], referral: Mapping[str, Any] | None) -> None:
    check_in = join_queue(vehicle, referral)
    feed.queue_changed()
    if check_in.awaits_approval:
        messages.success(request, _("%(plate)s is in the queue, and awaits the manager's approval.") % vehicle)
    else:
        messages.success(request, _("%(plate)s is in the queue.") % vehicle)


@require_safe
@allowed(Ability.RUN_TESTS)
def look_up(request: SignedInRequest) -> HttpResponse:
    typed, form_class = request.GET.get("q", "")[:60], _form_class(request.GET)
    found: list[Any] = [check_in for check_in in recall(typed) if check_in.rig in lane_rigs()] if typed.strip() else []
    plate, vin, trouble = identity.normalise_plate(typed), identity.normalise_vin(typed), None
    if not found and (whole := plate if identity.is_plate(plate) else identity.is_vin(vin) and vin):
        try:
            known = look_up_centrally(whole, request.user, simulated=bool(host.current().simulation))
            found = [each for each in known if each.rig in lane_rigs()]
        except (LinkError, KeyUnusableError) as error:
            trouble = error
    if chosen := [check_in for check_in in found if len(found) == 1 or check_in.vin == request.GET.get("vin")]:
        return (_show_recalled if isinstance(chosen[0], CheckIn) else _show_from_elsewhere)(request, chosen[0])
    if not found and identity.is_plate(plate):
        colour = "green" if identity.is_new_energy(plate) else form_class.usual_plate_colour
        return _show_form(request, form_class(initial={"plate": plate, "plate_colour": colour}), {}, trouble=trouble)
    if not found and identity.is_vin(vin):
        return _show_form(request, form_class(initial={"vin": vin}), {}, trouble=trouble)
    context = {"typed": typed, "found": found, "provinces": identity.PROVINCES}
    return render(request, "tablet/look_up.html", lane_context(request) | context)


def _show_from_elsewhere(request: SignedInRequest, found: Elsewhere) -> HttpResponse:
    """In full: this lane has not seen the vehicle, and answers for what it checks in."""
    so_far = FORMS[found.rig](typed := found.as_typed())
    so_far.is_valid()
    return _show_form(request, FORMS[found.rig](initial=typed), so_far.vehicle(), elsewhere=found.known)


def _show_recalled(request: SignedInRequest, check_in: CheckIn) -> HttpResponse:
    """Its VIN was accepted once, and does not warn again. An earlier referral to two-speed idle does not carry over."""
    last_test, known = last_decided(check_in.vin), check_in.vehicle
    if check_in.referral:
        known = known | {"method": "asm", "idle_reason": ""}
    kind = "retest" if last_test and last_test.verdict == "fail" else "periodic"
    form = FORMS[check_in.rig](initial=known | {"accepted_vin": check_in.vin, "test_kind": kind})
    return _show_form(request, form, known, recalled=check_in, last_test=last_test)


@allowed(Ability.RUN_TESTS)
def vehicle(request: SignedInRequest) -> HttpResponse:
    if request.method != "POST":
        return _show_form(request, _form_class(request.GET)(), {})
    form_class = _form_class(request.POST)
    if "reuse" in request.POST:
        filled = request.POST.dict() | _reusable(form_class, request.POST)
        so_far = form_class(filled)
        so_far.is_valid()
        return _show_form(request, form_class(initial=filled), so_far.vehicle())
    form = form_class(request.POST)
    is_valid, warning = form.is_valid(), form.vin_warning()
    if is_valid and not warning and "correct" not in request.POST:
        if form.wants_confirmation and "confirmed" not in request.POST and not _is_unchanged(form):
            return _show_confirmation(request, form)
        try:
            _enqueue(request, form.vehicle(), referrals.refer(form.vehicle(), request.user.as_signatory()))
        except QueueError as error:
            form.add_error(None, str(error))
        else:
            return redirect("tablet")
    return _show_form(request, form, form.vehicle(), vin_warning=warning, reusable=_reusable(form_class, request.POST))


def _is_unchanged(form: VehicleForm) -> bool:
    typed, last = form.vehicle(), CheckIn.objects.filter(vin=form.cleaned_data["vin"]).last()
    return last is not None and all(last.vehicle.get(name) == typed[name] for name in form.lasting_fields())


def _show_confirmation(request: SignedInRequest, form: VehicleForm) -> HttpResponse:
    typed = form.vehicle()
    names = [*form.lasting_fields(), *form.layout[0][1]]
    facts = [(form[name].label, text) for name in names if (text := fact_text(typed, name)) is not None]
    context = {"form": form, "vehicle": typed, "facts": facts} | _outlook(typed)
    return render(request, "tablet/confirm.html", lane_context(request) | context)


@require_POST
@allowed(Ability.RUN_TESTS)
def preview(request: SignedInRequest) -> HttpResponse:
    form = _form_class(request.POST)(request.POST)
    form.is_valid()
    context = _outlook(form.vehicle()) | {"reusable": _reusable(type(form), request.POST)}
    return render(request, "tablet/outlook.html", context)


@require_POST
@allowed(Ability.RUN_TESTS)
def again(request: SignedInRequest, number: str) -> HttpResponse:
    """After a void test the vehicle needs no second check-in, and no second approval."""
    data = get_object_or_404(sealed_inspections(), number=number, verdict="void").sealed.data
    is_latest = sealed_inspections().filter(vin=data["vehicle"]["vin"])[0].number == number
    referral = data["referral"] if is_latest else referrals.refer(data["vehicle"], request.user.as_signatory())
    try:
        _enqueue(request, data["vehicle"], referral)
    except QueueError as error:
        messages.error(request, str(error))
    return redirect("tablet")


@require_POST
@allowed(Ability.RUN_TESTS)
def remove(request: SignedInRequest, check_in_id: int) -> HttpResponse:
    waiting_vehicles().filter(id=check_in_id).update(waiting=False)
    feed.queue_changed()
    return redirect("tablet")


@require_POST
@allowed(Ability.APPROVE_IDLE)
def decide_referral(request: SignedInRequest, check_in_id: int) -> HttpResponse:
    approved = request.POST.get("decision") == "approve"
    try:
        decided = referrals.decide(check_in_id, request.user.as_signatory(), approved=approved)
    except KeyUnusableError as error:
        messages.error(request, str(error))
    else:
        feed.queue_changed()
        messages.success(request, _decision_text(decided))
    return redirect("tablet" if "on_tablet" in request.POST else "today")


def _decision_text(decided: CheckIn | None) -> str:
    if not decided:
        return _("That vehicle no longer awaits a decision.")
    if decided.referral:
        return _("%(plate)s may take the two-speed idle test.") % {"plate": decided.plate}
    if decided.waiting:
        return _("%(plate)s will take ASM.") % {"plate": decided.plate}
    return _("%(plate)s has left the queue. Check it in again with the right details.") % {"plate": decided.plate}
