from pathlib import Path
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from serial.tools.list_ports import comports

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.ledger.keys import KeyUnusableError
from lanes.methods.catalogue import METHODS
from lanes.station.forms import StationForm
from lanes.station.models import Station
from lanes.station.rule_forms import RuleChoiceForm, offered_rules, overview_of
from lanes.station.rule_sets import choices_for, choose_rules, lane_methods, rules_in_force


@allowed(Ability.SET_UP_LANE)
def lane_settings(request: SignedInRequest) -> HttpResponse:
    data, may_service = (
        request.POST if request.method == "POST" else None,
        Ability.SERVICE in abilities_of(request.user),
    )
    form = StationForm(data, instance=Station.load(), may_service=may_service)
    if form.is_valid():
        form.save_sealed(request.user.as_signatory())
        messages.success(request, _("Saved. The settings apply from the next vehicle."))
        return redirect("settings")
    ports = sorted(map(str, Path("/dev/serial/by-id").glob("*"))) + sorted(port.device for port in comports())
    return render(request, "manage/settings.html", {"form": form, "ports": ports})


@require_safe
@allowed(Ability.READ_RECORDS, Ability.SET_UP_LANE)
def rule_sets(request: SignedInRequest) -> HttpResponse:
    context: dict[str, Any] = {
        "methods": [_overview(method) for method in lane_methods()],
        "today": official_time.today(),
    }
    if Ability.CHOOSE_RULES in abilities_of(request.user):
        context["choice_route"] = "choose_rule_set"
    return render(request, "manage/rules.html", context)


def _overview(method: str) -> dict[str, Any]:
    choices = [
        {"rules": each.rules, "since": each.since, "by": each.record.data["by"]["name"], "at": each.record.sealed_at}
        for each in reversed(choices_for(method))
    ]
    return overview_of(method, rules_in_force(method)) | {"choices": choices}


@allowed(Ability.CHOOSE_RULES)
def choose_rule_set(request: SignedInRequest, method: str) -> HttpResponse:
    if method not in METHODS:
        raise Http404
    rules = offered_rules(method, request.GET, rules_in_force(method))
    form = RuleChoiceForm(rules, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            choose_rules(
                method,
                rules.name if rules else None,
                form.cleaned_data["since"],
                request.user.as_signatory(),
                form.limits(),
            )
        except KeyUnusableError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("The choice is sealed. Records made before it are not changed."))
            return redirect("rule_sets")
    return render(request, "manage/choose_rules.html", {"form": form, "method": method})
