"""What holds for every lane: the settings, table C.1, the rule sets and the notices. And who may change them."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from lanes.central import acts, forms
from lanes.central.contact import figures_of
from lanes.central.models import Authority, Notice, Officer, RuleChoice, Station, atomic
from lanes.central.rules import in_force, rules_of
from lanes.central.views.common import OfficerRequest, edit, posted, show_form
from lanes.methods.catalogue import METHODS
from lanes.station.rule_forms import RuleChoiceForm, offered_rules, overview_of


@login_required
def settings(request: OfficerRequest) -> HttpResponse:
    form = forms.AuthorityForm(posted(request), instance=Authority.load())
    return edit(request, form, "settings", _("Settings"), "central_settings")


@login_required
def parameters(request: OfficerRequest, station_id: int | None = None) -> HttpResponse:
    """A station keeps only the figures in which it differs, and follows the rest as they change."""
    authority, station = Authority.load(), get_object_or_404(Station, pk=station_id) if station_id else None
    general = figures_of(authority.parameters)
    before = general | (station.parameters if station else {})
    if not (form := forms.FiguresForm(posted(request), initial=before)).is_valid():
        lead = _("A figure that equals the general one follows it.") if station else _("For every lane.")
        return show_form(request, " · ".join(map(str, filter(None, (station, _("Parameters"))))), form, lead=lead)
    after, owner = form.cleaned_data, station or authority
    owner.parameters = {name: value for name, value in after.items() if not station or value != general[name]}
    changes = {name: {"old": before[name], "new": value} for name, value in after.items() if value != before[name]}
    with atomic():
        owner.save(update_fields=["parameters"])
        if changes:
            acts.log(request.user.name, "parameters", station, "", changes)
    messages.success(request, _("Saved. A test or check that is running is not affected."))
    return redirect(request.path)


def _overview(method: str) -> dict[str, Any]:
    choices = list(RuleChoice.objects.filter(method=method))
    shown = [
        {"rules": rules_of(each), "since": each.since, "by": each.chosen_by, "at": each.chosen_at} for each in choices
    ]
    return overview_of(method, in_force(method, choices, timezone.localdate())) | {"choices": shown[::-1]}


@require_safe
@login_required
def rules(request: OfficerRequest) -> HttpResponse:
    context = {"methods": [_overview(method) for method in METHODS], "today": timezone.localdate()}
    return render(request, "manage/rules.html", context | _RULE_PAGES)


_RULE_PAGES = {"frame": "central/base.html", "choice_route": "central_choose_rules", "rules_route": "central_rules"}


@login_required
def choose_rules(request: OfficerRequest, method: str) -> HttpResponse:
    if method not in METHODS:
        raise Http404
    current = in_force(method, list(RuleChoice.objects.filter(method=method)), timezone.localdate())
    form = RuleChoiceForm(offered := offered_rules(method, request.GET, current), posted(request))
    if form.is_valid():
        acts.choose_rules(
            request.user.name, method, offered.name if offered else None, form.cleaned_data["since"], form.limits()
        )
        messages.success(request, _("Saved. A test or check that is running is not affected."))
        return redirect("central_rules")
    return render(request, "manage/choose_rules.html", {"form": form, "method": method} | _RULE_PAGES)


@login_required
def notices(request: OfficerRequest) -> HttpResponse:
    shown = Notice.objects.filter(last_day__gte=timezone.localdate()).select_related("station")
    form = forms.NoticeForm(posted(request, "text"))
    withdrawn = next((each for each in shown if str(each.pk) == request.POST.get("withdraw")), None)
    if not (withdrawn or form.is_valid()):
        return render(request, "central/notices.html", {"form": form, "notices": shown})
    with atomic():
        notice = withdrawn or form.save()
        acts.log(request.user.name, "withdrawn" if withdrawn else "notice", notice.station, notice)
        if withdrawn:
            withdrawn.delete()
    return redirect("central_notices")


@require_safe
@login_required
def officers(request: OfficerRequest) -> HttpResponse:
    return render(request, "central/officers.html", {"officers": Officer.objects.order_by("-is_active", "id")})


@login_required
def officer(request: OfficerRequest, officer_id: int | None = None) -> HttpResponse:
    found = get_object_or_404(Officer, pk=officer_id) if officer_id else None
    form = forms.OfficerForm(posted(request), instance=found)
    form.fields["is_active"].disabled = found == request.user  # or nobody might be left
    response = edit(request, form, "officer", found.name if found else _("Add an officer"), "central_officers")
    if found == request.user and form.is_valid():
        update_session_auth_hash(request, form.instance)
    return response
