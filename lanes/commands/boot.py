"""Starting Django on a data folder. Modules that hold models can be imported only after this."""

import atexit
import os
import pwd
import shutil
import sqlite3
import sys
import tempfile
from argparse import Namespace
from contextlib import closing
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from lanes.backups.errors import BackupError
from lanes.commands.errors import CommandError
from lanes.datafolder import DataFolder
from lanes.words import gettext as _


def chosen_folder(options: Namespace) -> DataFolder:
    data: Path | None = options.data
    folder = DataFolder(data.expanduser().resolve()) if data else DataFolder.from_environment()
    if folder.root.exists() and not folder.root.is_dir():
        raise CommandError(_("%(folder)s is a file, not a folder.") % {"folder": folder.root})
    return folder


def existing_folder(options: Namespace) -> DataFolder:
    folder = chosen_folder(options)
    refuse_half_restored(folder)
    if not folder.database.is_file():
        raise CommandError(_("%(folder)s holds no lane's database. Check --data.") % {"folder": folder.root})
    return folder


def refuse_half_restored(folder: DataFolder) -> None:
    if folder.restore_marker.exists():
        message = _("A restore of %(folder)s has not finished. If it was cut off, run emlane restore again.")
        raise CommandError(message % {"folder": folder.root})


def act_as_owner(folder: DataFolder) -> None:
    """Under sudo. The lane could not use files that root made, and root can open ports that the lane cannot."""
    if os.geteuid() == 0 and folder.root.exists() and (found := folder.root.stat()).st_uid:
        try:
            owner = pwd.getpwuid(found.st_uid)
        except KeyError:  # a disk from another PC
            return
        os.initgroups(owner.pw_name, owner.pw_gid)
        os.setgid(owner.pw_gid)
        os.setuid(owner.pw_uid)


def station_time() -> datetime:
    """By the PC's clock, for a command that does without Django."""
    zone = os.environ.get("EMLANE_TIME_ZONE", "Asia/Shanghai")
    try:
        return datetime.now(ZoneInfo(zone))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = _("EMLANE_TIME_ZONE is %(zone)s, which is no time zone. Give one such as Asia/Shanghai.")
        raise CommandError(message % {"zone": zone}) from None


def set_django_up(folder: DataFolder, language: str, settings: str) -> None:
    import django
    from django.utils import translation

    os.environ["DJANGO_SETTINGS_MODULE"] = settings
    os.environ["EMLANE_DATA"] = str(folder.root)
    os.environ.pop("EMLANE_DEBUG", None)
    django.setup()
    translation.activate(language)


def start_django(folder: DataFolder, language: str, *, migrate: bool = True) -> None:
    if folder.central_database.exists():
        raise CommandError(_("%(folder)s holds a central server. Choose another folder.") % {"folder": folder.root})
    refuse_half_restored(folder)
    set_django_up(folder, language, "lanes.site.settings")
    if migrate:
        _migrate(folder)
    else:
        _read_as_migrated(folder)


def _read_as_migrated(folder: DataFolder) -> None:
    """An earlier release's database is read through a migrated copy, and is itself left as it is."""
    from django.core.management import call_command
    from django.db import DatabaseError, connection
    from django.db.migrations.executor import MigrationExecutor
    from django.db.models.signals import post_migrate

    try:
        executor = MigrationExecutor(connection)
        if not executor.loader.applied_migrations or not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return
        scratch = tempfile.mkdtemp(prefix="emlane-")
        atexit.register(shutil.rmtree, scratch)
        with closing(sqlite3.connect(copy := Path(scratch, folder.database.name))) as target:
            connection.connection.backup(target)
        connection.close()
        connection.settings_dict["NAME"] = copy
        post_migrate.receivers.clear()  # one would put back guards that were removed
        post_migrate.sender_receivers_cache.clear()
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    except (DatabaseError, sqlite3.Error) as error:
        raise CommandError(f"{folder.database}: {error}", status=1) from error


def refuse_newer_release(source: Path) -> None:
    from django.db import connection
    from django.db.migrations.loader import MigrationLoader

    loader = MigrationLoader(connection)
    replaced = {old for migration in loader.disk_migrations.values() for old in migration.replaces}
    if loader.applied_migrations.keys() - loader.disk_migrations.keys() - replaced:
        raise CommandError(_("%(file)s is from a newer release of emlane. Install that release.") % {"file": source})


def _back_up_if_behind(folder: DataFolder) -> None:
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor
    from django.utils import timezone

    from lanes.backups import destination
    from lanes.backups.making import back_up
    from lanes.backups.shelf import Cause

    executor = MigrationExecutor(connection)
    if not executor.loader.applied_migrations or not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    # A backup disk that is unplugged must not keep a lane from starting.
    for place in dict.fromkeys((destination.usual(folder), destination.default(folder))):
        try:
            backup = back_up(folder, place, Cause.MIGRATION, timezone.localtime())
        except BackupError as error:
            print(f"emlane: {error}", file=sys.stderr)
        else:
            print(_("Backed up before the database is upgraded: %(backup)s") % {"backup": backup.path}, file=sys.stderr)
            return
    raise CommandError(_("The database is not upgraded until it has been backed up. It is unchanged."))


def _migrate(folder: DataFolder) -> None:
    from django.core.management import call_command
    from django.db import DatabaseError

    from lanes.ledger.chain import open_ledger
    from lanes.ledger.keys import KeyUnusableError

    try:
        with folder.lock("migrate", wait=True):
            _back_up_if_behind(folder)
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
            open_ledger()
    except DatabaseError as error:
        raise CommandError(f"{folder.database}: {error}") from error
    except KeyUnusableError as error:  # the lane must still start, to release its load and show its records
        print(f"emlane: {error}", file=sys.stderr)
