"""Starting Django on a data folder. Modules that hold models can be imported only after this."""

import atexit
import os
import shutil
import sqlite3
import sys
import tempfile
from argparse import Namespace
from contextlib import closing
from pathlib import Path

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
    if not folder.database.is_file():
        raise CommandError(_("%(folder)s holds no lane's database. Check --data.") % {"folder": folder.root})
    return folder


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


def _migrate(folder: DataFolder) -> None:
    from django.core.management import call_command
    from django.db import DatabaseError

    from lanes.ledger.chain import open_ledger
    from lanes.ledger.keys import KeyUnusableError

    try:
        with folder.lock("migrate", wait=True):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
            open_ledger()
    except DatabaseError as error:
        raise CommandError(f"{folder.database}: {error}") from error
    except KeyUnusableError as error:  # the lane must still start, to release its load and show its records
        print(f"emlane: {error}", file=sys.stderr)
