"""One table says which role may do what. Pages and sockets both ask it."""

from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from typing import Any, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext
from django_htmx.http import HttpResponseClientRedirect
from django_htmx.middleware import HtmxDetails

from lanes.accounts.models import Role, User

View = Callable[..., HttpResponseBase]


class Ability(StrEnum):
    SIGN_IN = "sign_in"
    RUN_TESTS = "run_tests"
    READ_RECORDS = "read_records"
    SET_UP_LANE = "set_up_lane"
    CHOOSE_RULES = "choose_rules"
    APPROVE_IDLE = "approve_idle"
    REVIEW = "review"
    APPROVE = "approve"
    TAKE_PASSES = "take_passes"  # a roadside shift, its logs and its files
    CALIBRATE = "calibrate"  # the daily checks, the status page and the maintenance log
    VERIFY = "verify"
    KEEP_STOCK = "keep_stock"  # bottles and certificates
    SERVICE = "service"  # what the standards keep from the station's own staff
    CONTROL_ANALYSER = "control_analyser"
    CONTROL_DYNAMOMETER = "control_dynamometer"
    LIFT_LOCKS = "lift_locks"  # those of wrong passwords
    ADMINISTER = "administer"  # accounts and parameters


_UPKEEP = {Ability.SET_UP_LANE, Ability.CALIBRATE, Ability.VERIFY, Ability.KEEP_STOCK, Ability.CONTROL_ANALYSER}
_SERVICE = _UPKEEP | {Ability.SERVICE, Ability.CONTROL_DYNAMOMETER}
_BY_ROLE: dict[str, set[Ability]] = {
    Role.INSPECTOR: {Ability.RUN_TESTS, Ability.TAKE_PASSES, Ability.CALIBRATE},
    Role.MANAGER: _UPKEEP
    | {Ability.TAKE_PASSES, Ability.RUN_TESTS, Ability.READ_RECORDS, Ability.APPROVE_IDLE, Ability.LIFT_LOCKS},
    Role.TECHNICIAN: _SERVICE,
    Role.AUTHORITY: _SERVICE
    | {Ability.TAKE_PASSES, Ability.READ_RECORDS, Ability.CHOOSE_RULES, Ability.LIFT_LOCKS, Ability.ADMINISTER},
}
_TO_FINISH = {Ability.SIGN_IN, Ability.RUN_TESTS, Ability.CALIBRATE, Ability.CONTROL_ANALYSER}
_CENTRAL = {Ability.ADMINISTER, Ability.CHOOSE_RULES}
_BY_PERMISSION = {"accounts.review": Ability.REVIEW, "accounts.approve": Ability.APPROVE}


class SignedInRequest(HttpRequest):
    user: User
    htmx: HtmxDetails


_is_at_work: Callable[[User], bool] | None = None
_is_enrolled: Callable[[], bool] | None = None


def spare_those_at_work(is_at_work: Callable[[User], bool]) -> None:
    """An account that expires or is locked may finish what it is running."""
    global _is_at_work
    _is_at_work = is_at_work


def roles_with(ability: Ability) -> list[str]:
    """In words."""
    roles = [str(Role(role).label) for role, abilities in _BY_ROLE.items() if ability in abilities]
    return roles if len(roles) < len(Role) else [gettext("Any operator")]


def abilities_of(user: object) -> set[Ability]:
    if not getattr(user, "is_authenticated", False) or not (account := cast(User, user)).is_active:
        return set()
    if account.has_expired or account.locked_at:
        return _held_by(account) & _TO_FINISH if _is_at_work and _is_at_work(account) else set()
    return _held_by(account)


def withhold_when(is_enrolled: Callable[[], bool]) -> None:
    """What a central server decides, nobody changes at the lane (DB11/182 C2.1.5.2)."""
    global _is_enrolled
    _is_enrolled = is_enrolled


def _held_by(account: User) -> set[Ability]:
    held = _granted_to(account)
    return held - _CENTRAL if held & _CENTRAL and _is_enrolled and _is_enrolled() else held


def _granted_to(account: User) -> set[Ability]:
    if account.is_superuser:
        return set(Ability)
    granted = {ability for permission, ability in _BY_PERMISSION.items() if account.has_perm(permission)}
    # Nobody can sign off a record without reading it.
    return (
        {Ability.SIGN_IN} | _BY_ROLE.get(account.role, set()) | granted | ({Ability.READ_RECORDS} if granted else set())
    )


def allowed(*any_of: Ability) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: SignedInRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            abilities = abilities_of(request.user)
            if not abilities and request.htmx:
                return HttpResponseClientRedirect(reverse("sign_in"))
            if not abilities:
                return redirect_to_login(request.get_full_path() if request.method == "GET" else reverse("home"))
            if abilities.isdisjoint(any_of):
                raise PermissionDenied
            return view(request, *args, **kwargs)

        guarded.admits = any_of  # type: ignore[attr-defined]
        return guarded

    return decorate
