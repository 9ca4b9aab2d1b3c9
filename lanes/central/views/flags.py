"""Reviewing flags."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from lanes.central.models import Act, Flag, Received, atomic
from lanes.central.views.common import OfficerRequest, Page, posted
from lanes.oversight.evidence import ReviewForm, evidence_of
from lanes.oversight.wording import KINDS

RIVALS_SHOWN = 30


@require_safe
@login_required
def flags(request: OfficerRequest) -> HttpResponse:
    is_reviewed, code = "reviewed" in request.GET, request.GET.get("kind")
    found = Flag.objects.exclude(outcome="") if is_reviewed else Flag.objects.filter(outcome="")
    kinds = found.values_list("code").annotate(count=Count("pk")).order_by("-count", "code")
    found = found.filter(code=code) if code in KINDS else found
    page = Page(request, found.select_related("test", "lane__station").defer("charts", "test__profile"))
    context = {"page": page, "kinds": kinds, "kind": code in KINDS and code, "is_reviewed": is_reviewed}
    return render(request, "central/flags.html", context)


def _rivals(flag: Flag) -> list[tuple[Received | None, Received]]:
    """Each record that took another's place, beside the one that came first. Changed verdicts lead."""
    records = flag.lane.records.defer("body")
    rivals = list(records.filter(is_rival=True, sequence__gte=flag.figures["sequence"]).order_by("sequence")[:2000])
    originals = {
        each.sequence: each for each in records.filter(is_rival=False, sequence__in=[r.sequence for r in rivals])
    }
    pairs = [(originals.get(rival.sequence), rival) for rival in rivals]
    return sorted(pairs, key=lambda pair: bool(pair[0] and pair[0].summary == pair[1].summary))[:RIVALS_SHOWN]


@login_required
def flag(request: OfficerRequest, flag_id: int) -> HttpResponse:
    found = get_object_or_404(Flag.objects.select_related("lane__station"), pk=flag_id)
    if (form := ReviewForm(posted(request))).is_valid():
        with atomic():
            if form.close(found, request.user.name):
                about = f"{found.pk} {form.cleaned_data['note']}"[:300]
                Act.objects.create(by=request.user.name, what="reviewed", station=found.lane.station, about=about)
        return redirect("central_flags")
    context: dict[str, Any] = {"form": form, "record": found.record, "rivals": found.code == "fork" and _rivals(found)}
    if found.test:
        notes = found.lane.records.filter(subject=found.test.number, kind="flag_note")
        context["station_notes"] = [note for note in notes if note.data.get("code") == found.code]
    return render(request, "central/flag.html", evidence_of(found) | context)
