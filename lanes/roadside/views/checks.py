"""A device's yearly check, one reading at a time."""

from contextlib import nullcontext

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.methods.checks import remote
from lanes.methods.roadside.fitness import STATIC
from lanes.quality.check_forms import QuestionForm, bottle_text
from lanes.roadside.checking import Running, begin_check, bottles_for, obstacles_to, running_on
from lanes.roadside.models import Device
from lanes.roadside.rejudging import with_its_consequences
from lanes.roadside.views.common import device_named, posted, refusal_on
from reports.explain.roadside import title_of_yearly


@allowed(Ability.VERIFY)
def check(request: SignedInRequest, code: str, name: str) -> HttpResponse:
    if name not in remote.CHECKS:
        raise Http404
    with with_its_consequences() if request.method == "POST" else nullcontext():
        if running := running_on(device := device_named(code)):
            return _go_on(request, running)
        return _offer(request, device, name)


def _offer(request: SignedInRequest, device: Device, name: str) -> HttpResponse:
    obstacles = obstacles_to(device, name)
    if posted(request, "begin") and not obstacles:
        begin_check(device, name, request.user.as_signatory(), request.POST.getlist("bottle"))
    if request.method == "POST":
        return redirect(request.path)
    bottles = bottles_for(device, name)
    groups = [[each for each in bottles if each.facts["grade"] == grade] for grade in remote.TABLES[device.hc_gas]]
    offered = [
        [(each.facts["id"], bottle_text(each.facts)) for each in group]
        for group in (groups if name == STATIC else [bottles])
    ]
    context = {"device": device, "title": title_of_yearly(name), "clause": remote.CHECKS[name].clause}
    return render(request, "roadside/check.html", context | {"obstacles": obstacles, "bottles": filter(None, offered)})


def _go_on(request: SignedInRequest, running: Running) -> HttpResponse:
    step = f"{running.run.number}/{len(running.points)}"
    is_current = request.POST.get("step") == step  # a second tap must not answer the next question too
    form = QuestionForm(running.shot.ask, posted(request, "answer") if is_current else None)
    if is_current and posted(request, "stop"):
        running.end("stopped")
    elif form.is_valid():
        with refusal_on(form):
            running.answer(form.cleaned_data)
    if running.run.record_id:
        return redirect("check_run", running.run.number)
    if request.method == "POST" and not form.errors:
        return redirect(request.path)
    name = running.run.name
    context = {"device": running.device, "title": title_of_yearly(name), "clause": remote.CHECKS[name].clause}
    context |= {"running": running, "form": form, "step": step, "text": _(running.shot.ask.text)}
    return render(request, "roadside/check.html", context | {"bottle": bottle_text(running.bottle)})
