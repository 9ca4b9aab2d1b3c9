"""The manager's view of the lane's own flags."""

from django.conf import settings
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.inspections import host
from lanes.ledger.chain import append
from lanes.oversight.evidence import NoteForm, evidence_of
from lanes.oversight.models import OwnFlag

PAGE_SIZE = 50


def own_flags() -> QuerySet[OwnFlag]:
    """A self-test on a real lane is not part of its work."""
    flags = OwnFlag.objects.select_related("test", "other")
    return flags if settings.DEMO or host.current().simulation else flags.filter(test__simulated=False)


@require_safe
@allowed(Ability.READ_RECORDS)
def flags(request: SignedInRequest) -> HttpResponse:
    page = Paginator(own_flags().defer("charts"), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "oversight/own_flags.html", {"page": page})


@allowed(Ability.READ_RECORDS)
def flag(request: SignedInRequest, flag_id: int) -> HttpResponse:
    found = get_object_or_404(own_flags(), pk=flag_id)
    form = NoteForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with transaction.atomic():
            if form.close(found, request.user.name):  # sealed, so that it reaches the authority beside its own flag
                note = {"code": found.code, "note": form.cleaned_data["note"], "by": request.user.as_signatory()}
                append("flag_note", found.test.number, note)
        return redirect("flags")
    return render(request, "oversight/own_flag.html", evidence_of(found) | {"form": form})
