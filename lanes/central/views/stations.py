"""A station, its people, and each of its lanes."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from lanes.central import acts, forms
from lanes.central.contact import revision_for
from lanes.central.models import Account, Authority, Lane, Station
from lanes.central.views.common import OfficerRequest, Page, edit, posted
from lanes.central.views.overview import rate_lanes


@login_required
def edit_station(request: OfficerRequest, station_id: int | None = None) -> HttpResponse:
    found = get_object_or_404(Station, pk=station_id) if station_id else None
    title = found.name if found else _("Add a station")
    return edit(request, forms.StationForm(posted(request), instance=found), "station", title)


@login_required
def station(request: OfficerRequest, station_id: int) -> HttpResponse:
    found, code = get_object_or_404(Station, pk=station_id), None
    if (form := forms.InviteForm(posted(request))).is_valid():
        try:
            code = acts.invite(request.user.name, found, form.cleaned_data["lane_code"])
        except acts.ActError as error:
            form.add_error("lane_code", str(error))
    rate_lanes(lanes := list(found.lanes.all()))
    invited = found.invitations.filter(lane=None, expires_at__gt=timezone.now())
    context = {"station": found, "lanes": lanes, "form": form, "code": code, "invited": invited}
    return render(request, "central/station.html", context | {"address": request.build_absolute_uri("/").rstrip("/")})


@login_required
def account(request: OfficerRequest, station_id: int, account_id: int | None = None) -> HttpResponse:
    found = get_object_or_404(Station, pk=station_id)
    person = get_object_or_404(found.accounts, pk=account_id) if account_id else Account(station=found)
    title = f"{found.name} · {person.name or _('Add an account')}"
    return edit(request, forms.AccountForm(posted(request), instance=person), "account", title)


@login_required
def lane(request: OfficerRequest, lane_id: int) -> HttpResponse:
    found, by = get_object_or_404(Lane.objects.select_related("station"), pk=lane_id), request.user.name
    lock, telephone = forms.LockForm(posted(request, "lock")), forms.TelephoneForm(posted(request, "telephone"))
    context: dict[str, Any] = {"lane": found, "lock_form": lock, "telephone_form": telephone}
    try:
        if lock.is_valid() or posted(request, "unlock"):
            acts.set_lock(by, found, lock.cleaned_data["reason"] if lock.is_bound else "")
            return redirect("central_lane", lane_id)
        if posted(request, "retire") or posted(request, "reinstate"):
            acts.retire(by, found, is_retired="retire" in request.POST)
            return redirect("central_lane", lane_id)
    except acts.ActError as error:
        context["error"] = error
    if telephone.is_valid():
        context["code"] = acts.read_out_code(by, found, telephone.cleaned_data["number"])
    rate_lanes([found])
    context |= {
        "has_obeyed": found.revision == revision_for(Authority.load(), found),
        "behind": max(found.newest_sequence - found.held, 0),
        "files_wanted": found.wanted.count(),
        "refusals": found.refusals.filter(is_made_good=False).defer("body")[:20],
        "flags": found.flags.filter(outcome="").select_related("test", "lane__station").defer("charts")[:10],
        "page": Page(request, found.records.defer("body").order_by("-sequence")),
    }
    return render(request, "central/lane.html", context)
