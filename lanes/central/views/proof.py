"""The public page. It needs a report's own QR code, and says nothing of who owns the vehicle."""

from typing import Any
from urllib.parse import parse_qs, urlsplit

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from lanes.central.models import Flag, Received, SiteCase
from lanes.central.search import NUMBERED
from lanes.evidence.roadside import judged_rows
from lanes.oversight.examiner import MALFORMED, sound_time

MAX_CODE_LETTERS = 600


def _token(pasted: str) -> str:
    """As a camera opens it, or as it was pasted from a scanner: alone or within its address."""
    pasted = pasted.strip()[:MAX_CODE_LETTERS]
    try:
        token = parse_qs(urlsplit(pasted).query)["code"][0] if "?" in pasted else pasted
    except (KeyError, ValueError):
        return ""
    return token.replace(" ", "+") if token.isprintable() else ""


def _named_by(token: str) -> Received | None:
    if len(parts := token.split("|")) != 5 or parts[0] != "emlane/1":
        return None
    named = dict(zip(("subject", "summary", "digest", "signature"), parts[1:], strict=True))
    return Received.objects.filter(kind__in=NUMBERED, **named).select_related("lane__station").first()


def _hidden(text: Any, kept_first: int, kept_last: int) -> str:
    text = str(text or "")
    return text[:kept_first] + "*" * (len(text) - kept_first - kept_last) + text[-kept_last:] if len(text) > 4 else ""


def _public_facts(record: Received) -> dict[str, Any]:
    """Enough to tell that the code was not copied from another vehicle's report."""
    data = record.data
    vehicle, days = data.get("vehicle") or {}, [timezone.localdate(sound_time(data["opened_at"]))]
    if "evidence" in data:  # a roadside form is of the passes, whenever it was issued
        passes = [one for one, _result in judged_rows(data)]
        vehicle, days = {"plate": passes[0].plate}, sorted({one.time.date() for one in (passes[0], passes[-1])})
    return {
        "days": days,
        "simulated": bool(data.get("simulated")),
        "plate": _hidden(vehicle.get("plate"), 2, 2),
        "vin": _hidden(vehicle.get("vin"), 0, 4),
        "method": data["result"].get("method") if record.kind == "inspection" else None,
    }


@require_safe
def proof(request: HttpRequest) -> HttpResponse:
    pasted = request.GET.get("code", "")
    context: dict[str, Any] = {"was_asked": bool(pasted.strip()), "is_a_code": _token(pasted).startswith("emlane/1|")}
    if record := _named_by(_token(pasted)):
        try:
            context |= _public_facts(record) | {"record": record}
        except MALFORMED:
            return render(request, "central/proof.html", context)
        doubts = Flag.objects.filter(record=record, code="verdict").exclude(outcome="explained")
        earlier = record.lane.records.filter(subject=record.subject, kind=record.kind, id__lt=record.pk)
        first = earlier.filter(sequence=record.sequence).first() or earlier.first() if record.is_rival else None
        context["is_in_doubt"] = doubts.exists() or (first is not None and first.data != record.data)
        case = SiteCase.objects.filter(lane=record.lane, number=record.subject).first()
        context["is_taken_back"] = case is not None and case.state != "confirmed"
    return render(request, "central/proof.html", context)
