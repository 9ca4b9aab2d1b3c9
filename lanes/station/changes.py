"""Changes to settings, parameters and accounts go into the ledger with their old and new values."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.contrib.auth.models import Permission
from django.db import transaction

from lanes.accounts.models import User
from lanes.ledger.chain import append

Signatory = Mapping[str, Any] | None  # None is someone at the PC's own console

SECRETS = ("username", "password", "lane_password")  # that they changed is sealed, and never what they are
PERMISSIONS = ("review", "approve")
_OF_AN_ACCOUNT = ("username", "password", "name", "badge", "role", "is_active", "valid_until")


def changes_between(before: object | None, after: object, names: Iterable[str]) -> dict[str, dict[str, Any]]:
    def sealed(name: str, value: Any) -> Any:
        if name in SECRETS:
            return "•••" if value else None
        return value.isoformat() if isinstance(value, date) else value

    pairs = {name: (getattr(before, name, None), getattr(after, name)) for name in names}
    return {
        name: {"old": sealed(name, old), "new": sealed(name, new)} for name, (old, new) in pairs.items() if old != new
    }


def _permissions(user: User) -> list[str]:
    return list(user.user_permissions.values_list("codename", flat=True))


@transaction.atomic
def save_account(user: User, change: str, *, review: bool | None, approve: bool | None, by: Signatory = None) -> None:
    """A permission given as None stays as it is."""
    before = User.objects.filter(pk=user.pk).first()
    held, changes = _permissions(before) if before else [], changes_between(before, user, _OF_AN_ACCOUNT)
    user.save()
    for codename, wanted in zip(PERMISSIONS, (review, approve), strict=True):
        if wanted is not None and wanted != (codename in held):
            permission = Permission.objects.get(content_type__app_label="accounts", codename=codename)
            (user.user_permissions.add if wanted else user.user_permissions.remove)(permission)
            changes[codename] = {"old": not wanted, "new": wanted}
    data = {"change": change, "account": user.as_signatory(), "permissions": _permissions(user)}
    append("account", f"account-{user.pk}", data | {"by": by, "changes": changes})
