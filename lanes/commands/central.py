"""emlane central"""

import os
import secrets
from argparse import Namespace
from collections import Counter
from pathlib import Path

from lanes.commands.boot import chosen_folder, set_django_up
from lanes.commands.errors import CommandError
from lanes.datafolder import DataFolder, FolderInUseError, default_root
from lanes.words import gettext as _

FIRST_OFFICER = "authority"
_MIGRATION_LOCK = 0x656D6C616E65


def run(options: Namespace) -> int:
    from django.db import DatabaseError

    options.data = options.data or (None if os.environ.get("EMLANE_DATA") else default_root("emlane-central"))
    folder = chosen_folder(options)
    if options.action == "serve" and folder.demo_marker.exists():
        raise CommandError(_("%(folder)s holds the demo. Choose another folder.") % {"folder": folder.root})
    for name, given in (("EMLANE_DATABASE_URL", options.database), ("EMLANE_QUEUE_URL", options.queue)):
        os.environ |= {name: given} if given else {}
    try:
        start(folder, options, migrate=options.action != "verify")
        return {"serve": _serve, "officer": _officer, "verify": _verify}[options.action](folder, options)
    except DatabaseError as error:
        raise CommandError(_("The database cannot be used: %(cause)s") % {"cause": str(error).strip()}) from None
    except FolderInUseError:
        raise CommandError(
            _("A server is already running on %(folder)s. Stop it first.") % {"folder": folder.root}
        ) from None


def start(folder: DataFolder, options: Namespace, *, migrate: bool = True) -> None:
    if folder.database.exists():
        raise CommandError(_("%(folder)s holds a real lane. Choose another folder.") % {"folder": folder.root})
    _check_addresses()
    if not (migrate or os.environ.get("EMLANE_DATABASE_URL") or folder.central_database.exists()):
        raise CommandError(_("%(folder)s holds no central server. Check --data.") % {"folder": folder.root})
    set_django_up(folder, options.language, "lanes.central.settings")
    if migrate:
        _migrate(folder)


def _check_addresses() -> None:
    from psycopg import ProgrammingError
    from psycopg.conninfo import conninfo_to_dict
    from redis.connection import parse_url

    try:
        conninfo_to_dict(os.environ.get("EMLANE_DATABASE_URL", ""))
    except ProgrammingError:
        raise CommandError(_("Give the database as postgresql://USER:PASSWORD@HOST/NAME.")) from None
    try:
        parse_url(os.environ.get("EMLANE_QUEUE_URL") or "redis://")  # type: ignore[no-untyped-call]
    except ValueError:
        raise CommandError(_("Give the queue as redis://HOST:PORT/NUMBER.")) from None


def _migrate(folder: DataFolder) -> None:
    """Machines that start together take turns."""
    from django.core.management import call_command
    from django.db import connection

    from lanes.central.models import Authority

    with folder.lock("migrate", wait=True):
        if connection.vendor == "postgresql":
            connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        for app in ("sessions", "central"):
            call_command("migrate", app, verbosity=0, interactive=False, skip_checks=True)
        os.environ["EMLANE_CENTRAL_SECRET"] = Authority.load().secret
        connection.close()


def _serve(folder: DataFolder, options: Namespace) -> int:
    from lanes.commands.central_serve import serve_central

    with folder.lock("serve"):
        serve_central(folder, options, lambda address: _announce(address, folder))
    return 0


def _announce(address: str, folder: DataFolder) -> None:
    from django.contrib.auth.hashers import make_password

    from lanes.central.models import Officer

    if address and not Officer.objects.exists():
        first = {"name": _("Authority"), "password": make_password(password := secrets.token_urlsafe(12))}
        if Officer.objects.get_or_create(username=FIRST_OFFICER, defaults=first)[1]:
            message = _("Sign in as %(code)s with the password %(password)s and change it. It is not shown again.")
            print(message % {"code": FIRST_OFFICER, "password": password})
    announce(address, folder.root)


def announce(address: str, root: Path) -> None:
    print(_("The central server is running. Ctrl-C stops it. Data: %(folder)s") % {"folder": root})
    for name, path in ((_("Public"), "/proof/"), ("OpenAPI", "/api/central/v1/openapi.json"), (_("Authority"), "/")):
        if address:
            print(f"  {name:<9}\t{address}{path}")


def _officer(_folder: DataFolder, options: Namespace) -> int:
    """Adds one, or gives one a new password and lets them in again."""
    from lanes.accounts.models import User
    from lanes.central import acts
    from lanes.central.models import Officer, atomic
    from lanes.commands import people

    if not options.username:
        raise CommandError(_("Give the account's sign-in code."))
    code = User.normalize_username(options.username)
    officer = Officer.objects.filter(username=code).first() or Officer()
    people.fill(officer, "username", code, "CODE")
    people.fill(officer, "name", options.name or officer.name or None, "--name")
    officer.set_password(people.ask_password(options))
    officer.is_active, officer.wrong_passwords = True, 0
    with atomic():
        officer.save()
        acts.log("", "officer", None, officer, {"password": {"old": "•••", "new": "•••"}})
    print(_("Done."))
    return 0


def _verify(_folder: DataFolder, _options: Namespace) -> int:
    from lanes.central import audit

    counts: Counter[str] = Counter()
    for problem in audit.problems(counts):
        counts["problems"] += 1
        print(problem)
    if unguarded := audit.missing_guards():
        message = _("Warning: the database's guards were removed (%(guards)s).")
        print(message % {"guards": ", ".join(unguarded)})
    if counts["problems"]:
        print(_("NOT VERIFIED. Problems found: %(count)d.") % {"count": counts["problems"]})
        return 1
    print(_("Verified. Lanes: %(lanes)d. Records: %(records)d. Files: %(files)d.") % counts)
    return 0
