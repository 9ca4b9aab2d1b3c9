"""Accounts and parameters, which only the authority changes (DB11/182 C2.1.5, table C.1)."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.accounts.models import Terminal, User
from lanes.ledger.models import Record
from lanes.office.staff_forms import AccountForm, ParametersForm, describe_changes
from lanes.station.parameters import Parameters
from lanes.station.wrong_passwords import lift

CHANGES_SHOWN = 20


@require_safe
@allowed(Ability.LIFT_LOCKS, Ability.ADMINISTER)
def accounts(request: SignedInRequest) -> HttpResponse:
    sealed = Record.objects.filter(subject__range=("account-", "account."), kind="account").reverse()[:CHANGES_SHOWN]
    context = {
        "accounts": User.objects.order_by("-is_active", "role", "id"),
        "terminals": Terminal.objects.exclude(locked_at=None),
        "changes": describe_changes(sealed, AccountForm(None, by=request.user)),
    }
    return render(request, "manage/accounts.html", context)


@allowed(Ability.ADMINISTER)
def account(request: SignedInRequest, account_id: int | None = None) -> HttpResponse:
    instance = get_object_or_404(User, pk=account_id) if account_id else None
    form = AccountForm(request.POST if request.method == "POST" else None, instance=instance, by=request.user)
    if form.is_valid():
        form.save_sealed()
        if form.instance == request.user:
            update_session_auth_hash(request, form.instance)
        messages.success(request, _("Saved."))
        return redirect("accounts")
    return render(request, "manage/account.html", {"form": form})


@require_POST
@allowed(Ability.LIFT_LOCKS)
def lift_lock(request: SignedInRequest, kind: str, locked_id: int) -> HttpResponse:
    locked = (User if kind == "account" else Terminal).objects.filter(pk=locked_id)
    lift(list(locked), request.user.as_signatory())
    messages.success(request, _("The lock is lifted."))
    return redirect("accounts")


@allowed(Ability.SET_UP_LANE)
def parameters(request: SignedInRequest) -> HttpResponse:
    """Others may look."""
    may_change = Ability.ADMINISTER in abilities_of(request.user)
    if request.method == "POST" and not may_change:
        return render(request, "403.html", status=403)
    form = ParametersForm(request.POST if request.method == "POST" else None, instance=Parameters.load())
    if form.is_valid():
        form.save_sealed(request.user.as_signatory())
        messages.success(request, _("Saved. A test or check that is running is not affected."))
        return redirect("parameters")
    sealed = Record.objects.filter(subject="parameters", kind="parameters").reverse()[:CHANGES_SHOWN]
    return render(request, "manage/parameters.html", {"form": form, "changes": describe_changes(sealed, form)})
