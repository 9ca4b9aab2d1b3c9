"""A running lane lends its folder to a restore, and starts afresh afterwards.

Both sides speak through locks, so that neither can be left waiting by the other's death.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from lanes.backups import making
from lanes.backups.database import has_test_under_way
from lanes.commands.errors import CommandError
from lanes.datafolder import DataFolder, FolderInUseError
from lanes.words import gettext as _

OFFERED, ASKED = "handover_offered", "handover_asked"
_LOCKS = ("serve", "lane", "imports", "migrate", making.LOCK)


@contextmanager
def sole_use_of(folder: DataFolder) -> Iterator[None]:
    with ExitStack() as locks:
        if is_offered := folder.is_locked(OFFERED):
            _refuse_during_a_test(folder)
            print(_("The lane stops for the restore, and then starts again by itself."), flush=True)
            locks.enter_context(folder.lock(ASKED, wait=True))
        try:
            for name in _LOCKS:
                locks.enter_context(folder.lock(name, wait=is_offered))
        except FolderInUseError:
            message = _(
                "The database cannot be replaced while %(folder)s is in use. Nothing was changed. "
                "Stop the lane (Ctrl-C, or sudo systemctl stop emlane), and run this again."
            )
            raise CommandError(message % {"folder": folder.root}) from None
        yield


def _refuse_during_a_test(folder: DataFolder) -> None:
    with suppress(sqlite3.Error):  # a ruined database runs no test
        if has_test_under_way(folder.database, or_soaking=True):
            raise CommandError(
                _("A test or a check is under way. Nothing was changed. Run this again when it has ended.")
            )
