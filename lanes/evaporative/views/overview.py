"""The enclosure and all open tests at a glance, a new test, and the settings."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.evaporative import conduct, progress
from lanes.evaporative import host as hosting
from lanes.evaporative.forms import OpeningForm
from lanes.evaporative.models import EvaporativeTest
from lanes.evaporative.samples import sample_test
from lanes.evaporative.settings_form import EnclosureForm
from lanes.evaporative.views.common import SEES_TESTS, refusal_shown
from lanes.runner.simulation import SIMULATED_CARS


@require_safe
@allowed(Ability.CALIBRATE)
def overview(request: SignedInRequest) -> HttpResponse:
    host = hosting.current()
    context = {
        "tests": progress.summaries(host),
        "lock_outs": conduct.obstacles_to_opening(host),
        "unreadable": host.unreadable,
        "work": host.shed.work,
        "occupant": " ".join(each.why for each in host.of_occupant()),
        "simulated": host.shed.simulated,
        "faults": progress.faults_of(host.shed),
        "gauges": progress.gauges_of(host.shed),
    }
    return render(request, "evaporative/floor.html" if request.htmx else "evaporative/overview.html", context)


def pressing_deadlines(request: HttpRequest) -> dict[str, Any]:
    """For the top of every other page, since nobody watches a soak."""
    host, abilities = hosting.running(), abilities_of(getattr(request, "user", None))
    if not host or abilities.isdisjoint(SEES_TESTS) or not host.shed.config.points:
        return {}
    elsewhere = (
        each
        for each in progress.summaries(host)
        if each["number"] not in request.headers.get("HX-Current-URL", request.path)
    )
    return {"poll_deadlines": True, "deadlines": list(filter(progress.is_pressing, elsewhere))}


@require_safe
@allowed(*SEES_TESTS)
def deadlines(request: SignedInRequest) -> HttpResponse:
    return render(request, "evaporative/deadlines.html", pressing_deadlines(request))


@allowed(Ability.RUN_TESTS)
def new_test(request: SignedInRequest) -> HttpResponse:
    host = hosting.current()
    earlier = EvaporativeTest.objects.exclude(record=None).filter(number=request.GET.get("like", "")).first()
    like = earlier.sealed.data if earlier and earlier.sealed.is_readable else None
    if host.simulation and not like:
        like = sample_test(SIMULATED_CARS[len(host.books) % len(SIMULATED_CARS)])
    form = OpeningForm(request.POST if request.method == "POST" else None, like, is_simulation=bool(host.simulation))
    if form.is_valid():
        with refusal_shown(request, form):
            return redirect(
                "evaporative_test", conduct.open_new(host, form.given(), request.user.as_signatory()).number
            )
    return render(request, "evaporative/new.html", {"form": form, "lock_outs": conduct.obstacles_to_opening(host)})


@require_POST
@allowed(Ability.CALIBRATE)
def stop(request: SignedInRequest, number: str) -> HttpResponse:
    """Anyone who works at the station may put a heater off."""
    host = hosting.current()
    is_test = number in host.books
    if is_test or ((work := host.shed.work) and work.number == number):
        host.interrupt(number, request.user.as_signatory())
    may_see = is_test and not abilities_of(request.user).isdisjoint(SEES_TESTS)
    return redirect("evaporative_test", number) if may_see else redirect("evaporative")


@allowed(Ability.SET_UP_LANE)
def enclosure_settings(request: SignedInRequest) -> HttpResponse:
    host, form = hosting.current(), EnclosureForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusal_shown(request, form), host.acting:
            if not host.simulation:  # a restart would hand a running test to other registers
                conduct.refuse_for(list(host.of_occupant()))
            config = form.save_sealed(request.user.as_signatory()).config()
            if not host.simulation:
                host.shed.rewire(config)
            messages.success(request, _("Saved."))
            return redirect("enclosure_settings")
    return render(request, "evaporative/settings.html", {"form": form})
