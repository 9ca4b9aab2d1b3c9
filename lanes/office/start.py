"""From the lane's own password to the main menu, and signing in (DB11/182 C2.1)."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.hashers import check_password
from django.contrib.auth.views import LoginView
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext, gettext_lazy
from django.views.decorators.http import require_safe

from lanes import official_time
from lanes.accounts.access import Ability, abilities_of
from lanes.accounts.forms import SignInForm, hidden_as_typed
from lanes.accounts.models import User
from lanes.inspections import host
from lanes.quality.lock_outs import locking_tests
from lanes.station.parameters import Parameters
from lanes.station.start_up import is_open, open_lane
from lanes.station.wrong_passwords import SignInLockedError, lift, terminal_at, try_password


class LanePasswordForm(forms.Form):
    password = forms.CharField(
        label=gettext_lazy("The lane's password"), strip=False, widget=hidden_as_typed(autofocus="autofocus")
    )


class LiftForm(forms.Form):
    username = forms.CharField(label=gettext_lazy("Sign-in code"), max_length=40, widget=hidden_as_typed())
    password = forms.CharField(label=gettext_lazy("Password"), strip=False, widget=hidden_as_typed())


def _address(request: HttpRequest) -> str:
    return str(request.META.get("REMOTE_ADDR", ""))


def _locked(request: HttpRequest, form: LiftForm | None = None) -> HttpResponse:
    context = {"form": form or LiftForm(), "terminal": terminal_at(_address(request))}
    return render(request, "accounts/locked.html", context, status=429)


def start(request: HttpRequest) -> HttpResponse:
    if is_open():
        return redirect("menu")
    if terminal_at(_address(request)).locked_at:
        return _locked(request)
    form = LanePasswordForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        typed, stored = form.cleaned_data["password"], Parameters.load().lane_password
        try:
            if try_password(lambda: check_password(typed, stored), _address(request)):
                open_lane()
                return redirect("menu")
        except SignInLockedError:
            return _locked(request)
        form.add_error("password", gettext("The password is wrong."))
    return render(request, "accounts/start.html", {"form": form})


@require_safe
def menu(request: HttpRequest) -> HttpResponse:
    keeper = host.current().keeper
    situation = keeper.situation()
    state, history, lock_outs = situation.state, situation.history, locking_tests(situation)
    is_warming = state.check and state.check.job.check.name == "warm_up"
    context = {
        "day": official_time.today(),
        "state": state,
        "has_accounts": User.objects.exists(),
        "lock_outs": lock_outs,
        "by_code": {each.code: each for each in lock_outs},
        "rollers_left_s": state.cue.seconds_left if is_warming else None,
        "warm_up_s": keeper.lane_config(history, history.station.rig).warm_up_s,
    }
    return render(request, "menu/state.html" if "HX-Request" in request.headers else "menu/menu.html", context)


@require_safe
def may_print(request: HttpRequest) -> HttpResponse:
    """DB11/182 C2.7.4 and D6.4: any screen, except during a test."""
    return JsonResponse({"may_print": not host.current().lane.state().is_testing})


class SignInView(LoginView):
    form_class = SignInForm
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(no_accounts=not User.objects.exists(), **kwargs)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _locked(request) if terminal_at(_address(request)).locked_at else super().get(request, *args, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form, code = self.get_form(), request.POST.get("username", "")
        try:
            if code and request.POST.get("password"):
                try_password(
                    lambda: form.is_valid() or form.has_error(NON_FIELD_ERRORS, "expired"), _address(request), code
                )
        except SignInLockedError:
            return _locked(request)
        return self.form_valid(form) if form.is_valid() else self.form_invalid(form)


def lift_here(request: HttpRequest) -> HttpResponse:
    """A lane may have only the one terminal, so a manager can lift its lock on the spot."""
    if request.method != "POST":
        return redirect("sign_in")
    form, address = LiftForm(request.POST), _address(request)
    if not form.is_valid():
        return _locked(request, form)
    code, password = form.cleaned_data["username"], form.cleaned_data["password"]
    lifter = User.objects.filter(username=User.normalize_username(code)).first()
    try:
        may_lift = lifter and Ability.LIFT_LOCKS in abilities_of(lifter)
        if lifter and may_lift and try_password(lambda: lifter.check_password(password), address, code, to_lift=True):
            locked_here = User.objects.filter(tried_from=address).exclude(locked_at=None)
            lift([terminal_at(address), *locked_here], lifter.as_signatory())
            messages.success(request, gettext("The lock is lifted."))
            return redirect("sign_in" if is_open() else "start")
    except SignInLockedError:
        pass
    form.add_error(None, gettext("The code or password is wrong, or that account cannot lift a lock now."))
    return _locked(request, form)
