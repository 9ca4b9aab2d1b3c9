"""Asking at the terminal, and making accounts. Import it only once Django has started."""

import getpass
import sys
from argparse import Namespace

from django.contrib.auth.models import Permission
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from lanes.accounts.models import User
from lanes.commands.errors import CommandError
from lanes.ledger.chain import append


def ask(given: str | None, label: str, flag: str, default: str | None = None) -> str:
    if given is not None:
        return given.strip()
    if sys.stdin.isatty():
        try:
            return input(f"{label}{f' [{default}]' if default else ''}: ").strip() or default or ""
        except EOFError:
            raise KeyboardInterrupt from None
    if default is None:
        raise CommandError(_("%(label)s is needed. Give it with %(flag)s.") % {"label": label, "flag": flag})
    return default


def ask_password(options: Namespace) -> str:
    if not options.password_stdin and not sys.stdin.isatty():
        raise CommandError(_("A password is needed. Run this at a terminal, or use --password-stdin."))
    while True:
        password = sys.stdin.readline().rstrip("\r\n") if options.password_stdin else getpass.getpass(_("Password: "))
        try:
            validate_password(password)
            if options.password_stdin or getpass.getpass(_("Password again: ")) == password:
                return password
            print(_("The two passwords differ."), file=sys.stderr)
        except ValidationError as error:
            if options.password_stdin:
                raise CommandError(" ".join(error.messages)) from None
            print(" ".join(error.messages), file=sys.stderr)


def validate(instance: models.Model) -> None:
    try:
        instance.full_clean(exclude=["password"])
    except ValidationError as error:
        labels = {field.name: field.verbose_name for field in instance._meta.fields}
        causes = (f"{labels.get(name, name)}: {' '.join(texts)}" for name, texts in error.message_dict.items())
        raise CommandError(" ".join(causes)) from None


def describe_person(options: Namespace) -> User:
    user = User(
        username=User.normalize_username(ask(options.username, _("Sign-in code"), "--username")),
        name=ask(options.name, _("Name"), "--name"),
        badge=ask(options.badge, _("Badge number"), "--badge"),
        role=options.role,
    )
    if user.username == User.normalize_username(user.badge):
        raise CommandError(_("The badge number is printed on reports, so it cannot be the sign-in code."))
    validate(user)
    user.set_password(ask_password(options))
    return user


def enrol(user: User, *, review: bool, approve: bool) -> None:
    user.save()
    granted = [name for name, wanted in (("review", review), ("approve", approve)) if wanted]
    user.user_permissions.set(Permission.objects.filter(content_type__app_label="accounts", codename__in=granted))
    note_change(user, "added", permissions=granted)


def note_change(user: User, change: str, **detail: object) -> None:
    append("account", f"account-{user.pk}", {"change": change, "account": user.as_signatory(), **detail})
