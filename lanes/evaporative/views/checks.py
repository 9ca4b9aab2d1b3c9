"""Annex A's checks, and clause 9's tests."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRedirect

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.evaporative import checking, progress, words
from lanes.evaporative import host as hosting
from lanes.evaporative.forms import CheckForm, ProductionForm
from lanes.evaporative.host import EnclosureHost
from lanes.evaporative.views.common import SEES_TESTS, refusal_shown
from lanes.inspections.views.records import PAGE_SIZE
from lanes.methods.checks import enclosure as annex
from lanes.methods.checks import production
from lanes.methods.checks.declaration import Ask, Check
from lanes.quality.check_forms import QuestionForm
from lanes.quality.models import CheckRun, sealed_runs
from reports.check_sheet import STEPS
from reports.explain.check import title_of
from reports.terms import term


def _running(host: EnclosureHost) -> CheckRun | None:
    return CheckRun.objects.filter(number=work.number).first() if (work := host.shed.work) else None


def _heading(check: Check) -> dict[str, Any]:
    return {"check": check, "title": title_of(annex.RULES_NAME, check.name)}


def _text_of(ask: Ask) -> str:
    return _(ask.text) % ask.facts if ask.facts else _(ask.text)


@require_safe
@allowed(Ability.CALIBRATE)
def standings(request: SignedInRequest) -> HttpResponse:
    host = hosting.current()
    fitness, run = host.fitness(), _running(host)
    context = {
        "standings": fitness.standings.values(),
        "comes_checked": fitness.simulated_m3,
        "running": run and run.name,
    }
    return render(request, "evaporative/checks.html", context)


@allowed(Ability.VERIFY)
def check(request: SignedInRequest, name: str) -> HttpResponse:
    if name not in annex.CHECKS:
        raise Http404
    host, chosen = hosting.current(), annex.CHECKS[name]
    run, shown = _running(host), request.POST.get("number") or request.GET.get("number")
    if shown and not (run and run.number == shown):  # it has ended since the page was drawn
        host.lane_host.scribe.catch_up()
        is_sealed = sealed_runs().filter(number=shown).exists()
        url = reverse("check_run", args=[shown]) if is_sealed else request.path
        return HttpResponseClientRedirect(url) if request.htmx else redirect(url)
    return _go_on(request, host, chosen, run.number) if run and run.name == name else _offer(request, host, chosen)


def _offer(request: SignedInRequest, host: EnclosureHost, chosen: Check) -> HttpResponse:
    ask, by = checking.only_question(chosen), request.user.as_signatory()
    form = QuestionForm(ask, request.POST if request.method == "POST" else None) if ask else None
    with refusal_shown(request, form):
        if form and form.is_valid():
            return redirect("check_run", checking.enter_check(host, chosen, form.cleaned_data, by).number)
        if not form and request.method == "POST":
            checking.begin_check(host, chosen, by)
            return redirect(request.path)
    plan = [
        _text_of(step) if isinstance(step, Ask) else term(STEPS, getattr(step, "doing", "")) for step in chosen.steps()
    ]
    context = {
        "form": form,
        "text": ask and _text_of(ask),
        "plan": plan,
        "lock_outs": checking.obstacles_to(host, chosen),
    }
    return render(request, "evaporative/check.html", _heading(chosen) | context)


def _go_on(request: SignedInRequest, host: EnclosureHost, chosen: Check, number: str) -> HttpResponse:
    cue, act = host.shed.cue, request.POST.get("act")
    is_answer = act == "go" and request.POST.get("step") == cue.question  # a second tap must not answer the next too
    form = CheckForm(cue.ask, request.POST if is_answer else None) if cue.ask else None
    if act == "stop":
        host.interrupt(number, request.user.as_signatory())
    elif act == "hurry" and host.simulation:
        host.simulation.is_hurried = True
    elif form and form.is_valid():
        host.shed.answer(number, cue.question, form.cleaned_data)
    if request.method == "POST" and not (form and form.errors):
        return redirect(f"{request.path}?number={number}")
    if request.GET.get("key", cue.question) != cue.question:
        return HttpResponseClientRedirect(f"{request.path}?number={number}")
    context = _heading(chosen) | {
        **{"number": number, "question": cue.question, "form": form, "may_hurry": host.simulation and not form},
        "text": _text_of(cue.ask) if cue.ask else term(words.PROMPTS, cue.prompt),
        "countdown": progress.time_left(cue.seconds_left, cue.seconds_total),
        "faults": progress.faults_of(host.shed),
        "gauges": progress.gauges_of(host.shed)[: 1 if chosen.instrument == "fid" else None],
    }
    return render(request, "evaporative/check_now.html" if request.htmx else "evaporative/check.html", context)


@require_safe
@allowed(*SEES_TESTS)
def production_line(request: SignedInRequest) -> HttpResponse:
    offered = [(name, title_of(annex.RULES_NAME, name), each.clause) for name, each in production.CHECKS.items()]
    page = Paginator(sealed_runs().filter(rig=production.RIG), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "evaporative/production.html", {"offered": offered, "page": page})


@allowed(Ability.RUN_TESTS)
def production_test(request: SignedInRequest, name: str) -> HttpResponse:
    if name not in production.CHECKS:
        raise Http404
    host, chosen = hosting.current(), production.CHECKS[name]
    ask = checking.only_question(chosen)
    assert ask
    form = ProductionForm(ask, request.POST if request.method == "POST" else None, request.session.get("model", ""))
    if form.is_valid():
        with refusal_shown(request, form):
            values = {value.name: form.cleaned_data[value.name] for value in ask.values}
            run = checking.enter_check(host, chosen, values, request.user.as_signatory(), form.vehicle())
            request.session["model"] = form.cleaned_data["model"]
            return redirect("check_run", run.number)
    context = {"form": form, "text": _text_of(ask), "lock_outs": checking.obstacles_to(host, chosen)}
    return render(request, "evaporative/check.html", _heading(chosen) | context)
