"""emlane status"""

import sqlite3
from argparse import Namespace

from lanes.backups.database import has_test_under_way
from lanes.commands.boot import existing_folder
from lanes.commands.errors import CommandError
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    if not (folder := existing_folder(options)).is_running:
        print(_("The lane is not running."))
        return 0
    try:
        is_busy = has_test_under_way(folder.database, or_soaking=True)
    except sqlite3.Error as error:
        raise CommandError(f"{folder.database}: {error}") from error
    print(
        _("A test or a check is under way. Do not stop the lane.") if is_busy else _("The lane is running, and free.")
    )
    return int(is_busy)
