"""None of these pages asks for a sign-in."""

import django_rq
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language, gettext, gettext_lazy, gettext_noop
from django.views.decorators.http import require_safe
from redis.exceptions import RedisError

from lanes.fields import OneOf
from lanes.inspections.views.records import file_response, refuse
from lanes.inspections.views.tablet import outcome_context
from lanes.screens.prompts import words_for_screens
from lanes.training import school
from lanes.training.report import render_training_report
from lanes.training.score import POINTS_FOR_A_RESTART
from reports.explain import explain
from reports.plot import plots
from reports.terms import SIMULATED_VEHICLES

_ = gettext_noop

REPORT_KEPT_S = 600
_TESTS = {
    "asm": _("ASM"),
    "idle": _("Two-speed idle"),
    "motorcycle": _("Motorcycle"),
    "scooter": _("Scooter"),
    "moped": _("Moped"),
}
_FAULTS = {
    "stall": _("The engine stalls"),
    "probe": _("The probe falls out"),
    "filter": _("A blocked filter"),
    "load": _("The load sags"),
    "tachometer": _("The tachometer's clamp slips"),
}


class LessonForm(forms.Form):
    test = OneOf(_TESTS, label=gettext_lazy("Test method"), initial="asm")
    car = OneOf(SIMULATED_VEHICLES, label=gettext_lazy("Simulated vehicle"), initial="marginal")


def _key(request: HttpRequest) -> str:
    return request.COOKIES.get(school.COOKIE, "")


def choose(request: HttpRequest) -> HttpResponse:
    form = LessonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            key = school.enrol(form.cleaned_data["test"], form.cleaned_data["car"], _key(request))
        except school.SchoolFullError:
            message = gettext("%(count)d people are training already. Try again when one has finished.")
            form.add_error(None, message % {"count": school.MAX_RUNNING})
        else:
            response = redirect("training_drive")
            response.set_cookie(school.COOKIE, key, httponly=True, samesite="Lax")
            return response
    return render(request, "training/choose.html", {"form": form})


def drive(request: HttpRequest) -> HttpResponse:
    """A POST ends the lesson."""
    if not (lesson := school.lesson_for(_key(request))):
        return redirect("training")
    if request.method == "POST":
        lesson.stop()
        lesson.is_over = True
    if lesson.is_over or lesson.record:
        return redirect("training_result")
    faults = {name: gettext(text) for name, text in _FAULTS.items() if name != "load" or lesson.job.method != "idle"}
    return render(request, "training/drive.html", {"words": words_for_screens(), "faults": faults})


@require_safe
def result(request: HttpRequest) -> HttpResponse:
    lesson = school.lesson_for(_key(request))
    if not lesson or not (data := lesson.record):
        return redirect("training")
    context = {"score": lesson.score, "penalty": POINTS_FOR_A_RESTART, "plots": plots(data, panel_height=70)}
    context |= outcome_context(data) | {"reasons": explain(data["result"], brief=True)}
    return render(request, "training/result.html", context)


@require_safe
def report(request: HttpRequest) -> HttpResponse:
    lesson, language = school.lesson_for(_key(request)), get_language()
    if not lesson or not lesson.record:
        return redirect("training")
    try:
        queue = django_rq.get_queue()
        if not (job := language in lesson.report_jobs and queue.fetch_job(lesson.report_jobs[language])):
            lifetimes = dict.fromkeys(("ttl", "result_ttl", "failure_ttl"), REPORT_KEPT_S)
            job = queue.enqueue(render_training_report, lesson.record, language, description="training", **lifetimes)
            lesson.report_jobs[language] = job.id
        if content := job.return_value():
            return file_response(content, "application/pdf", "training.pdf", download=False)
        if job.is_failed:
            return refuse(request, gettext("The report could not be made. The server's log says why."), 503)
    except (RedisError, OSError):
        return refuse(request, gettext("The queue cannot be reached."), 503)
    response = render(request, "training/waiting.html", status=202)
    response["Refresh"] = "1"
    return response
