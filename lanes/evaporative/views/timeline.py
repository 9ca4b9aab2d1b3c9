"""An open test's page. It keeps no state: it is drawn from the logbook, and drawn again when its key changes."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.evaporative import conduct, progress, words
from lanes.evaporative import host as hosting
from lanes.evaporative.forms import STEP_FORMS, StepForm
from lanes.evaporative.host import EnclosureHost
from lanes.evaporative.models import EvaporativeTest
from lanes.evaporative.samples import routine_values
from lanes.evaporative.views import records
from lanes.evaporative.views.common import SEES_TESTS, refusal_shown
from lanes.evidence.evaporative import stored_observations
from lanes.methods.evaporative.rules import DIURNAL, HEAT_BUILDS, PHASES
from lanes.methods.evaporative.timeline import Step
from lanes.methods.evaporative.verdict import judge
from lanes.quality.lock_outs import locking_rollers
from lanes.runner.cues import Interruption
from lanes.runner.evaporative.logbook import Logbook
from reports.evaporative_plot import plots_of_phase
from reports.evaporative_sheet import HEATER_TROUBLES
from reports.explain.evaporative import missed
from reports.terms import term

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
    context = _situation(host, book, step)
    if key and key != context["key"]:
        return HttpResponseClientRedirect(request.path)
    context |= _live(host, book, step, context)
    if key:
        return render(request, "evaporative/live.html", context)
    form = form or (_form(host, book, step, None) if context["is_offered"] else None)
    context |= {"form": form, "steps": progress.steps_of(book, step), "vehicle": book.facts["vehicle"]}
    return render(request, "evaporative/timeline.html", context)


def _form(host: EnclosureHost, book: Logbook, step: Step, data: Any) -> StepForm:
    usual = routine_values(step.name, book.tanks_l) if host.simulation else {}
    return STEP_FORMS.get(step.name, StepForm)(data, book.tanks_l, usual)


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


def _situation(host: EnclosureHost, book: Logbook, step: Step) -> dict[str, Any]:
    """What changes the page's buttons."""
    cue, is_under_way = progress.cue_for(host, book), conduct.is_under_way(host, book, step)
    is_early = book.window(step).state(book.now().timestamp()) == "early"
    is_offered, question = not (is_under_way or is_early), cue.question if cue else ""
    lock_outs = conduct.obstacles_to(host, step) if is_offered else []
    is_ahead_of_drive = step.name in (HEAT_BUILDS[-1], DIURNAL) or (step.name == "drive" and is_early)
    for_the_drive = locking_rollers(host.lane_host.keeper.situation()) if is_ahead_of_drive else []
    button = words.wording_of(step).button if is_offered else ""
    if question and not (is_offered and step.name == "engine_off"):  # that tap cannot wait for the FID
        button = words.ANSWERS[question.partition("/")[0]]
    else:
        question = ""
    flags = {
        "is_offered": is_offered and not question,
        "is_driving": is_under_way and step.where == "rollers",
        "may_step_back": conduct.may_step_back(book),
        "may_hurry": bool(host.simulation) and not button,
    }
    codes = [each.code + each.instrument for each in (*lock_outs, *for_the_drive)]
    return flags | {
        "key": ":".join([step.name, question, *(f"{flag:d}" for flag in flags.values()), *codes]),
        **{"number": book.number, "step": step, "simulated": book.is_simulated, "question": question},
        **{"button": button and _(button), "lock_outs": [] if question else lock_outs, "for_the_drive": for_the_drive},
        **{"is_under_way": is_under_way, "is_early": is_early},
    }


def _live(host: EnclosureHost, book: Logbook, step: Step, situation: dict[str, Any]) -> dict[str, Any]:
    observed, cue = stored_observations(book.so_far()), progress.cue_for(host, book)
    result, countdown = judge(observed), progress.countdown_of(host, book, step)
    troubles = progress.faults_of(host.shed, with_fid=step.name not in HEAT_BUILDS) if cue else []
    troubles += [term(HEATER_TROUBLES, cue.trouble)] if cue and cue.trouble else []
    troubles += [_("The lane cannot save its records. Check the disk.")] * book.journal.failing
    shown = [phase for phase in PHASES if phase in observed.phases][-1:] if cue else []
    return {
        "title": _(words.wording_of(step).title),
        "instruction": _instruction(host, book, step, situation),
        "window": progress.window_text(book, step),
        "countdown": countdown,
        "progress": countdown and countdown.progress,
        "missed": list(missed(result)),
        "troubles": troubles,
        "gauges": _gauges(host, book, situation),
        "plots": [
            plot.svg(330, 220)
            for phase in shown
            for plot in plots_of_phase(observed, phase, result["gaps"])
            if step.name not in PHASES or step.name == phase
        ],
    }


def _gauges(host: EnclosureHost, book: Logbook, situation: dict[str, Any]) -> list[tuple[str, str]]:
    lane, cue = host.lane_host.lane.state(), progress.cue_for(host, book)
    if situation["is_driving"] and lane.cycle:
        figures = (lane.speed_kmh, lane.cue.target.value if lane.cue.target else None)
        speed, target = ("—" if kmh is None else f"{max(kmh, 0):.1f} km/h" for kmh in figures)
        return [(_("Speed"), speed), (_("Target"), target), (_("Excursions"), str(lane.cycle.excursions))]
    return progress.gauges_of(host.shed, len(book.tanks_l) * bool(cue.heaters_pct or cue.trouble)) if cue else []


def _instruction(host: EnclosureHost, book: Logbook, step: Step, situation: dict[str, Any]) -> str:
    cue = progress.cue_for(host, book)
    if cue and cue.prompt == "warming" and f"{step.name}_capped" in book.events:
        return _(words.WARMING_CLOSED)
    if cue and cue.prompt in words.PROMPTS and (step.where == "enclosure" or situation["question"]):
        return _(words.PROMPTS[cue.prompt])
    if situation["is_driving"]:
        return _(words.DRIVING)
    instruction = (
        words.SOAKING if situation["is_early"] and step.name == "refuel" else words.wording_of(step).instruction
    )
    return _(instruction)
