"""An open test's page. It keeps no state: it is drawn from the logbook, and drawn again when its key changes."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.evaporative import conduct, progress
from lanes.evaporative import host as hosting
from lanes.evaporative.forms import STEP_FORMS, LateEngineOffForm, StepForm
from lanes.evaporative.host import EnclosureHost
from lanes.evaporative.models import EvaporativeTest
from lanes.evaporative.samples import routine_values
from lanes.evaporative.step_card import StepCard
from lanes.evaporative.views import records
from lanes.evaporative.views.common import SEES_TESTS, refusal_shown
from lanes.methods.evaporative.timeline import Step
from lanes.runner.cues import Interruption
from lanes.runner.evaporative.logbook import Logbook
from reports.explain.evaporative import missed

_OVERNIGHT_S = 3 * 3600  # a simulated soak is taken past its shortest


@allowed(*SEES_TESTS)
def one_test(request: SignedInRequest, number: str) -> HttpResponse:
    test, host = get_object_or_404(EvaporativeTest, number=number), hosting.current()
    book, key = host.books.get(number), request.GET.get("key")
    if not (book and (step := book.step)):
        if key and (test.record or key != "sealing"):
            return HttpResponseClientRedirect(request.path)
        problems = [problem for problem in host.unreadable if problem.startswith(number)]
        return (
            records.record(request, test)
            if test.record
            else render(request, "evaporative/sealing.html", {"problems": problems})
        )
    if host.lane_host.autopilot:
        host.lane_host.autopilot.relieved = True
    form = None
    if request.method == "POST" and not (form := _act(request, host, book, step)):
        return redirect(request.path)
    card = StepCard(host, book, step)
    if key and key != card.key:
        return HttpResponseClientRedirect(request.path)
    if key:
        return render(request, "evaporative/live.html", {"card": card, "countdown": card.countdown})
    form = form or (_form(host, book, step, None) if card.is_offered else None)
    context = {"card": card, "countdown": card.countdown, "form": form, "steps": progress.steps_of(book, step)}
    return render(request, "evaporative/timeline.html", context)


def _form(host: EnclosureHost, book: Logbook, step: Step, data: Any) -> StepForm:
    usual = routine_values(step.name, book.tanks_l) if host.simulation else {}
    form = LateEngineOffForm if conduct.is_told_late(book, step) else STEP_FORMS.get(step.name, StepForm)
    return form(data, book.tanks_l, usual)


def _act(request: SignedInRequest, host: EnclosureHost, book: Logbook, step: Step) -> StepForm | None:
    """Returns a form that must be shown again."""
    if Ability.RUN_TESTS not in abilities_of(request.user):
        raise PermissionDenied
    act, by = request.POST.get("act"), request.user.as_signatory()
    if act == "stop_drive":
        host.lane_host.lane.interrupt(book.number, Interruption("stopped", by=by))
    elif request.POST.get("step") != step.name:  # a second tap must not take the next step too
        return None
    elif act == "back":
        conduct.step_back(host, book, step.name, by)
    elif act == "hurry":
        _hurry(request, host, book, step)
    elif question := request.POST.get("question"):
        host.shed.answer(book.number, question, {"by": by})
    else:
        return _take(request, host, book, step)
    host.lane_host.scribe.catch_up()
    return None


def _take(request: SignedInRequest, host: EnclosureHost, book: Logbook, step: Step) -> StepForm | None:
    form = _form(host, book, step, request.POST)
    if not form.is_valid():
        return form
    reasons = list(missed(conduct.result_if(book, step, form.values()))) if form.fields else []
    if reasons and not request.POST.get("as_it_is"):
        form.query(" ".join(f"{reason.text} ({reason.clause})" for reason in reasons))
        return form
    with refusal_shown(request, form):
        conduct.take_step(host, book, step.name, form.values(), request.user.as_signatory())
        return None
    return form


def _hurry(request: SignedInRequest, host: EnclosureHost, book: Logbook, step: Step) -> None:
    simulation, lane_host = host.simulation, host.lane_host
    if not (simulation and lane_host.simulation):
        return
    wait_s = (book.window(step).opens_s or 0) - book.now().timestamp()
    if wait_s <= 0:
        simulation.is_hurried = lane_host.simulation.is_hurried = True
    elif lane_host.lane.is_driving_cycle or (host.shed.work and not progress.cue_for(host, book)):
        messages.error(request, _("The simulated clock cannot skip while the enclosure or the rollers are in use."))
    else:
        simulation.skip(wait_s + _OVERNIGHT_S * (step.name == "refuel"))
