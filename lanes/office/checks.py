"""Running a check from the tablet. Like a test's, its panel is drawn from the lane's state."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed, roles_with
from lanes.inspections import host
from lanes.inspections.views.tablet import lane_context
from lanes.methods.checks.declaration import DAILY, GUIDED, MATRIX, VERIFICATION, Check
from lanes.methods.checks.verification import LOAD_MATRIX
from lanes.office.runs import result_context
from lanes.quality.check_forms import QuestionForm, bottle_text
from lanes.quality.lock_outs import LockOut, Situation, locking_check, locking_tests
from lanes.quality.models import CheckRun
from lanes.quality.stock import bottles_in_use
from lanes.runner.checks.simulation import routine_values
from lanes.runner.state import CheckState, LaneState
from reports.explain.check import title_of

RESULT_STAYS = timedelta(minutes=15)
_VERIFIED = (VERIFICATION, GUIDED, MATRIX)


def _panel_context(request: SignedInRequest, form: QuestionForm | None = None) -> dict[str, Any]:
    context, situation = lane_context(request), host.current().keeper.situation()
    state: LaneState = context["state"]
    history, named = situation.history, request.GET.get("check", "")
    if named and named not in history.checks:
        raise Http404
    standings = [each for each in history.standings.values() if each.check.family == DAILY]
    context |= {"named": named, "rules": history.rules, "standings": standings}
    if state.check:
        return context | _running_context(request, state, state.check, form)
    return context | _idle_context(request, situation, named)


def _running_context(
    request: SignedInRequest, state: LaneState, running: CheckState, form: QuestionForm | None
) -> dict[str, Any]:
    lane_host, job = host.current(), running.job
    context = {
        "title": title_of(job.rules.name, job.check.name),
        "stages": sum(1 for _step in job.check.steps()),
        "is_mine": lane_host.operator_id == request.user.pk,
        "motor_speeds": (20, 40, 60),
    }
    if state.cue.asks:
        ask, grade = state.cue.detail["ask"], state.cue.detail.get("grade")
        # Nobody can hold a tachometer to a simulated roller, so the demo fills in what they would read.
        initial = routine_values(lane_host.simulation.rig, ask) if lane_host.simulation else job.known
        context |= {"text": _(ask.text) % ask.facts, "form": form or QuestionForm(ask, None, initial)}
        context["bottle"] = grade and bottle_text(job.bottles[grade])
    return context


def _idle_context(request: SignedInRequest, situation: Situation, named: str) -> dict[str, Any]:
    history, lock_outs = situation.history, locking_tests(situation)
    last = history.runs().filter(operator_id=request.user.pk, ended_at__gt=official_time.now() - RESULT_STAYS).first()
    if last and (last.name == "by_hand" or (named and last.name != named)):
        last = None
    context: dict[str, Any] = {"lock_outs": lock_outs, "last": last, "due": [each for each in lock_outs if each.check]}
    if last:
        context |= result_context(last, history)
    if name := named or _suggestion(request, situation, context["due"], last):
        context |= _offer(request, situation, history.checks[name])
    return context


def _suggestion(request: SignedInRequest, situation: Situation, due: list[LockOut], last: CheckRun | None) -> str:
    """The start of the day is this, again and again: the first check that is due and that this person can run now."""
    history, abilities = situation.history, abilities_of(request.user)
    names = [each.check for each in due]
    if last and last.verdict == "fail":
        names.insert(0, history.step_after_failure(last.name))
    permitted = [name for name in names if history.standings[name].ability in abilities]
    runnable = (name for name in permitted if not locking_check(situation, history.checks[name]))
    return next(runnable, next(iter(permitted), ""))


def _offer(request: SignedInRequest, situation: Situation, check: Check) -> dict[str, Any]:
    standing = situation.history.standings[check.name]
    bottles = {grade: bottles_in_use(grade) for grade in check.grades}
    return {
        "offer": standing,
        "leads_on": check.family not in _VERIFIED and check.name != "by_hand",  # to whatever is due next
        "obstacles": locking_check(situation, check),
        "for_others": None if standing.ability in abilities_of(request.user) else roles_with(standing.ability),
        "bottles": bottles,
        "lacks_bottles": any(all(bottle.has_expired for bottle in in_use) for in_use in bottles.values()),
    }


def _show(request: SignedInRequest, form: QuestionForm | None = None) -> HttpResponse:
    template = "checks/panel.html" if request.htmx else "checks/page.html"
    return render(request, template, _panel_context(request, form))


@require_safe
@allowed(Ability.CALIBRATE)
def checks(request: SignedInRequest) -> HttpResponse:
    if request.htmx and "aside" in request.GET:
        return render(request, "checks/standings.html", _panel_context(request))
    return _show(request)


@require_POST
@allowed(Ability.CALIBRATE)
def begin_check(request: SignedInRequest, name: str) -> HttpResponse:
    chosen = {key.removeprefix("bottle_"): str(request.POST[key]) for key in request.POST if key.startswith("bottle_")}
    try:
        host.current().begin_check(name, request.user, chosen)
    except host.CannotBeginError as error:
        messages.error(request, str(error))
    return _show(request) if request.htmx else redirect("checks")


@require_POST
@allowed(Ability.CALIBRATE)
def answer_check(request: SignedInRequest) -> HttpResponse:
    lane_host = host.current()
    state = lane_host.lane.state()
    asked = (state.number, str(state.check.question)) if state.check and state.cue.asks else None
    if state.check and asked == (request.POST.get("number"), request.POST.get("step")):  # or the lane has moved on
        form = QuestionForm(state.cue.detail["ask"], request.POST)
        if lane_host.operator_id != request.user.pk:
            messages.error(request, _("Someone else is running this check. You can watch it, or stop it."))
        elif form.is_valid():
            lane_host.lane.answer_check(state.check.job.number, state.check.question, form.cleaned_data)
        else:
            return _show(request, form)
    return _show(request) if request.htmx else redirect("checks")


@require_safe
@allowed(Ability.VERIFY)
def verification(request: SignedInRequest) -> HttpResponse:
    history = host.current().keeper.history()
    by_family = {
        family: [each for each in history.standings.values() if each.check.family == family] for family in _VERIFIED
    }
    # DA1.1 begins all twelve again after any change that bears on accuracy.
    changed = history.last_change_of_dynamometer()
    counted = [each.last if each.last and (each.last.record_id or 0) > changed else None for each in by_family[MATRIX]]
    context = {
        **by_family,
        "rules": history.rules,
        "matrix": list(zip(by_family[MATRIX], LOAD_MATRIX, counted, strict=False)),
        "conditions_passed": sum(run.verdict == "pass" for run in counted if run),
    }
    return render(request, "checks/verification.html", context)
