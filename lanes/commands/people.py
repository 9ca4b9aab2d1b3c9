"""Asking at the terminal. Import it only once Django has started."""

import getpass
import sys
from argparse import Namespace

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from lanes.accounts.forms import validate_password
from lanes.accounts.models import User
from lanes.commands.errors import CommandError


def fill(instance: models.Model, name: str, given: str | None, flag: str, default: str = "") -> None:
    """Set one field from its flag, or else from the terminal, which is asked again after a mistake."""
    label = next(field.verbose_name for field in instance._meta.fields if field.name == name)
    asking = given is None and sys.stdin.isatty()
    while True:
        read = getpass.getpass if name == "username" else _read
        value = (read(f"{label} [{default}]: " if default else f"{label}: ") if asking else given or "").strip()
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


def ask_password(options: Namespace, prompt: str = "", *, is_optional: bool = False) -> str:
    if not options.password_stdin and not sys.stdin.isatty():
        raise CommandError(_("A password is needed. Run this at a terminal, or use --password-stdin."))
    while True:
        prompt = prompt or _("Password: ")
        password = sys.stdin.readline().rstrip("\r\n") if options.password_stdin else getpass.getpass(prompt)
        try:
            if is_optional and not password:
                return ""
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
