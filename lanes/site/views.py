from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from lanes.accounts.access import Ability, SignedInRequest, abilities_of
from lanes.accounts.models import Role


@require_safe
def home(request: SignedInRequest) -> HttpResponse:
    if not (abilities := abilities_of(request.user)):
        return redirect("menu")
    if request.user.role == Role.INSPECTOR:
        return redirect("tablet")
    return redirect("today" if Ability.READ_RECORDS in abilities else "status")


def form_expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "expired.html", status=403)
