"""Asking at the terminal, and saving accounts. Import it only once Django has started."""

import getpass
import sys
from argparse import Namespace

from django.contrib.auth.models import Permission
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _

from lanes.accounts.models import User
from lanes.commands.errors import CommandError
from lanes.ledger.chain import append

MIN_PASSWORD_LENGTH = 8


def fill(instance: models.Model, name: str, given: str | None, flag: str, default: str = "") -> None:
    """Set one field from its flag, or else from the terminal, which is asked again after a mistake."""
    label = next(field.verbose_name for field in instance._meta.fields if field.name == name)
    asking = given is None and sys.stdin.isatty()
    while True:
        value = (_read(f"{label} [{default}]: " if default else f"{label}: ") if asking else given or "").strip()
        setattr(instance, name, value or default)
        cause = _fault_in(instance, name) if value or default else _("it is needed.")
        if not cause:
            return
        if not asking:
            raise CommandError(f"{label} ({flag}): {cause}")
        print(f"{label}: {cause}", file=sys.stderr)


def _read(prompt: str) -> str:
    try:
        return input(prompt)
    except EOFError:
        raise KeyboardInterrupt from None


def _fault_in(instance: models.Model, name: str) -> str | None:
    try:
        instance.full_clean(exclude=[field.name for field in instance._meta.fields if field.name != name])
    except ValidationError as error:
        return " ".join(error.message_dict.get(name, ()))
    return None


def ask_password(options: Namespace) -> str:
    if not options.password_stdin and not sys.stdin.isatty():
        raise CommandError(_("A password is needed. Run this at a terminal, or use --password-stdin."))
    while True:
        password = sys.stdin.readline().rstrip("\r\n") if options.password_stdin else getpass.getpass(_("Password: "))
        try:
            if len(password) < MIN_PASSWORD_LENGTH:  # Django's own message has no Chinese
                raise ValidationError(
                    _("A password has at least %(length)d characters.") % {"length": MIN_PASSWORD_LENGTH}
                )
            validate_password(password)
            if options.password_stdin or getpass.getpass(_("Password again: ")) == password:
                return password
            print(_("The two passwords differ."), file=sys.stderr)
        except ValidationError as error:
            if options.password_stdin:
                raise CommandError(" ".join(error.messages)) from None
            print(" ".join(error.messages), file=sys.stderr)


def describe_person(options: Namespace, default_role: str) -> User:
    user = User(role=options.role or default_role)
    for name in ("username", "name", "badge"):
        fill(user, name, getattr(options, name), f"--{name}")
    user.set_password(ask_password(options))
    return user


@transaction.atomic
def save_account(user: User, change: str, *, review: bool | None, approve: bool | None) -> None:
    """A permission given as None stays as it is. The change is sealed."""
    user.save()
    for codename, wanted in (("review", review), ("approve", approve)):
        permission = Permission.objects.get(content_type__app_label="accounts", codename=codename)
        if wanted is not None:
            (user.user_permissions.add if wanted else user.user_permissions.remove)(permission)
    permissions = list(user.user_permissions.values_list("codename", flat=True))
    append(
        "account", f"account-{user.pk}", {"change": change, "account": user.as_signatory(), "permissions": permissions}
    )
