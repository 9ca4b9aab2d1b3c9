"""The inspector's tablet. It keeps no state: each panel is drawn from the lane's."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.inspections import host, obd_forms, step_forms
from lanes.inspections.models import Inspection, sealed_inspections
from lanes.inspections.samples import car_for
from lanes.inspections.step_forms import ChecklistForm, StepForm
from lanes.runner.cues import Interruption, Step
from lanes.runner.simulation import MISHAPS, SIMULATED_CARS
from lanes.runner.state import LaneState
from lanes.screens.feed import feed
from lanes.screens.prompts import words_for_screens
from lanes.station.enrolment import enrolment
from lanes.station.rule_sets import lane_rigs
from lanes.vehicles.models import CheckIn, waiting_vehicles
from lanes.vehicles.scope import plan_so_far, refusal
from reports.advice import likely_causes
from reports.explain import explain
from reports.explain.obd import explain_obd
from reports.particulars import obd_items
from reports.results import result_tables
from reports.terms import SIMULATED_VEHICLES, fault_text, term

RECENT_SHOWN = 5
_STAGES = (
    (gettext_lazy("Condition"), (Step.CONDITION,)),
    (gettext_lazy("Drive on"), (Step.DRIVE_ON, Step.LIFT)),
    ("OBD", (Step.OBD, Step.OBD_READING, Step.OBD_TROUBLE, Step.OBD_BY_HAND, Step.OBD_REVIEW)),
    (
        gettext_lazy("Preparation"),
        (Step.CHECKLIST, Step.TACHOMETER, Step.OIL, Step.WARM_UP_CHOICE, Step.WARM_UP, Step.STOPPING, Step.SWITCH_FUEL),
    ),
    (gettext_lazy("Gas checks"), (Step.GAS_CHECKS, Step.GAS_CHECKS_FAILED)),
    (gettext_lazy("Test"), (Step.START, Step.STARTING, Step.TESTING, Step.SEALING)),
    (gettext_lazy("Result"), (Step.DONE,)),
)
_MISHAP_NAMES = {
    "": gettext_lazy("No mishap"),
    "brakes_once": gettext_lazy("The driver brakes once"),
    "obd_code": gettext_lazy("An OBD fault code"),
}
_FORMS: dict[Step, type[StepForm]] = {
    Step.CONDITION: step_forms.ConditionForm,
    Step.OBD: obd_forms.LampForm,
    Step.OBD_TROUBLE: obd_forms.TroubleForm,
    Step.OBD_BY_HAND: obd_forms.ByHandForm,
    Step.CHECKLIST: ChecklistForm,
    Step.TACHOMETER: step_forms.TachometerForm,
    Step.WARM_UP_CHOICE: step_forms.WarmUpForm,
    Step.START: step_forms.StartForm,
}


def form_for(state: LaneState, data: Mapping[str, Any] | None = None, **kwargs: Any) -> StepForm:
    return _FORMS.get(state.cue.step, StepForm)(state, data, **kwargs)


def lane_context(request: SignedInRequest) -> dict[str, Any]:
    """What every tablet page needs for its live bar and its Stop button."""
    lane_host = host.current()
    if lane_host.autopilot:
        lane_host.autopilot.relieved = True
    state = lane_host.lane.state()
    if state.cue.step == Step.IDLE:
        lane_host.announce_lock_outs()  # now, or this panel would be drawn again under the finger a second later
    return {
        "state": state,
        "keys": feed.view_keys(state),
        "words": words_for_screens(),
        "waiting": waiting_vehicles(),
        "recent": _recent_tests(request),
    }


def _recent_tests(request: SignedInRequest) -> QuerySet[Inspection]:
    todays = sealed_inspections().filter(opened_on=official_time.today(), inspector_id=request.user.pk)
    return todays[:RECENT_SHOWN]


def may_see(request: SignedInRequest, inspection: Inspection) -> bool:
    """An inspector sees the tests that they ran. Other records are for those who may read them all."""
    return inspection.inspector_id == request.user.pk or Ability.READ_RECORDS in abilities_of(request.user)


def _panel_context(request: SignedInRequest, form: StepForm | None = None) -> dict[str, Any]:
    context = lane_context(request)
    state: LaneState = context["state"]
    if not state.job:
        return context | _idle_context()
    inspection = Inspection.objects.get(number=state.job.number)
    passed_over = (not state.job.preparation.uses_rollers and Step.DRIVE_ON, not state.job.reads_obd and Step.OBD)
    context |= {
        "inspection": inspection,
        "is_mine": inspection.inspector_id == request.user.pk,
        "may_see": may_see(request, inspection),
        "stages": [(label, state.cue.step in steps) for label, steps in _STAGES if steps[0] not in passed_over],
        "form": form or form_for(state, initial={"driver": request.session.get("driver")}),
    }
    if state.cue.step == Step.OBD_REVIEW:
        findings, judged = state.cue.detail["findings"], state.cue.detail["judged"]
        context |= {"obd": obd_items(findings, judged), "reasons": list(explain_obd(judged))}
    if state.cue.step == Step.DONE:
        context |= outcome_context(inspection.sealed.data) | {
            "reasons": explain(inspection.sealed.data["result"], brief=True)
        }
    return context


def outcome_context(data: Mapping[str, Any]) -> dict[str, Any]:
    first = data["first_test"]
    return {
        "data": data,
        "tables": result_tables(data["result"]),
        "first_tables": first and result_tables(first["result"]),
        "advice": likely_causes(data["result"], data["vehicle"]),
    }


def _idle_context() -> dict[str, Any]:
    lane_host, last = host.current(), sealed_inspections().first()
    first = next((check_in for check_in in waiting_vehicles() if not check_in.awaits_approval), None)
    lock_outs = lane_host.lock_outs(first.vehicle if first else None)
    context: dict[str, Any] = {
        "next": first,
        "link": enrolment(),
        "missing_settings": lane_host.missing_settings(),
        "lock_outs": lock_outs,
        "checks_due": any(each.check for each in lock_outs),
        "has_lift": "car" in lane_rigs(),
    }
    if last and last.verdict == "void" and last.sealed.data["result"]["reason"] in ("interrupted", "altered"):
        context |= {"cut_off": last, "is_queued": waiting_vehicles().filter(vin=last.vin).exists()}
    if first:
        context |= {"plan": plan_so_far(first.vehicle, lane_host.tyre_correction()), "refusal": refusal(first.vehicle)}
    if first and lane_host.simulation:
        context["cars"] = [(car, term(SIMULATED_VEHICLES, car), car == car_for(first.plate)) for car in SIMULATED_CARS]
        impossible = {"motorcycle": "obd_code", "idle": "brakes_once"}.get(first.vehicle["method"])
        context["mishaps"] = [(mishap, name) for mishap, name in _MISHAP_NAMES.items() if mishap != impossible]
    return context


def _show_panel(request: SignedInRequest, form: StepForm | None = None) -> HttpResponse:
    if request.htmx:
        return render(request, "tablet/panel.html", _panel_context(request, form))
    return render(request, "tablet/lane.html", _panel_context(request, form)) if form else redirect("tablet")


@require_safe
@allowed(Ability.RUN_TESTS)
def tablet(request: SignedInRequest) -> HttpResponse:
    return render(request, "tablet/lane.html", _panel_context(request))


@require_safe
@allowed(Ability.RUN_TESTS)
def panel(request: SignedInRequest) -> HttpResponse:
    return render(request, "tablet/panel.html", _panel_context(request))


@require_safe
@allowed(Ability.RUN_TESTS)
def queue(request: SignedInRequest) -> HttpResponse:
    return render(request, "tablet/queue.html", lane_context(request))


@require_POST
@allowed(Ability.RUN_TESTS)
def begin(request: SignedInRequest, check_in_id: int) -> HttpResponse:
    car, mishap = request.POST.get("car"), request.POST.get("mishap")
    simulated = (car if car in SIMULATED_CARS else None, mishap if mishap in MISHAPS else None)
    try:
        host.current().begin_waiting(check_in_id, request.user.as_signatory(), *simulated)
    except host.CannotBeginError as error:
        messages.error(request, str(error))
    return _show_panel(request)


@require_POST
@allowed(Ability.RUN_TESTS)
def answer(request: SignedInRequest) -> HttpResponse:
    lane = host.current().lane
    state = lane.state()
    if not state.job or (request.POST.get("number"), request.POST.get("step")) != (state.job.number, state.cue.step):
        return _show_panel(request)  # a second tap, or a tablet that slept: the lane has moved on
    if state.cue.step != Step.DONE and Inspection.objects.get(number=state.job.number).inspector_id != request.user.pk:
        messages.error(request, _("Another inspector is running this test. You can watch it, or stop it."))
        return _show_panel(request)
    form = form_for(state, request.POST)
    if not form.is_valid():
        return _show_panel(request, form)
    if isinstance(form, ChecklistForm):
        request.session["driver"] = form.cleaned_data["driver"]
    lane.answer(state.job.number, state.cue.step, form.answer())
    return _show_panel(request)


@require_POST
@allowed(Ability.RUN_TESTS, Ability.CALIBRATE)
def stop(request: SignedInRequest) -> HttpResponse:
    """Anyone who works on the lane may stop any test or check. Without a number it stops whatever is running."""
    lane = host.current().lane
    state = lane.state()
    if state.number:
        detail: dict[str, Any] = {"by": request.user.as_signatory()}
        for instrument, fault in state.faults.items():  # the likely reason for stopping
            detail = {"instrument": instrument, "fault": fault} | detail
        lane.interrupt(request.POST.get("number") or state.number, Interruption("stopped", **detail))
    return HttpResponse(status=204) if request.htmx else redirect("checks" if state.check else "home")


@require_POST
@allowed(Ability.RUN_TESTS)
def call_off(request: SignedInRequest) -> HttpResponse:
    """The vehicle gets its place in the queue back."""
    inspection = Inspection.objects.filter(number=request.POST.get("number"), inspector_id=request.user.pk).first()
    if inspection and host.current().lane.call_off(inspection.number):
        CheckIn.objects.filter(id__in=CheckIn.objects.filter(vin=inspection.vin).reverse()[:1]).update(waiting=True)
        feed.queue_changed()
    return _show_panel(request)


@require_POST
@allowed(Ability.RUN_TESTS)
def raise_lift(request: SignedInRequest) -> HttpResponse:
    lane = host.current().lane
    if "car" not in lane_rigs():
        messages.error(request, _("A motorcycle lane has no lift."))
    elif fault := lane.state().faults.get("dynamometer"):
        messages.error(request, fault_text("dynamometer", fault))
    elif lane.raise_lift():
        messages.success(request, _("The lift will rise once the rollers stand still."))
    return _show_panel(request)


@require_safe
@allowed(Ability.RUN_TESTS)
def report_status(request: SignedInRequest, number: str) -> HttpResponse:
    inspection = get_object_or_404(sealed_inspections(), number=number)
    if not may_see(request, inspection):
        raise PermissionDenied
    context = {
        "inspection": inspection,
        "document": inspection.later_records("document").last(),
        "tasks": inspection.tasks.filter(done_at=None),
    }
    return render(request, "tablet/report_status.html", context)
