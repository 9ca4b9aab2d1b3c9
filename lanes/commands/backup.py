"""emlane backup"""

import signal
import sys
from argparse import Namespace
from pathlib import Path

from lanes.backups import destination
from lanes.backups.database import at_full_speed
from lanes.backups.errors import BackupError
from lanes.backups.giving_way import BetweenTests, take_low_priority_beside, take_lowest_priority
from lanes.backups.making import LOCK, back_up
from lanes.backups.shelf import Backup, Cause, shelves_in
from lanes.commands.boot import act_as_owner, chosen_folder, existing_folder, station_time
from lanes.words import gettext as _

MOST_NAMED = 20


def run(options: Namespace) -> int:
    folder = chosen_folder(options) if options.list else existing_folder(options)
    place = options.to.expanduser().resolve() if options.to else destination.usual(folder)
    act_as_owner(folder)
    if options.list:
        return _list(place)
    if options.nightly:
        take_lowest_priority()
    else:
        take_low_priority_beside(folder)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it clears up after itself
    if folder.is_locked(LOCK):
        print(_("Waiting for another backup or a restore to end."), file=sys.stderr)
    cause, pace = (Cause.NIGHTLY, BetweenTests(folder)) if options.nightly else (Cause.BY_HAND, at_full_speed)
    backup = back_up(folder, place, cause, station_time(), pace)
    warn_of_lacking(backup.manifest.lacking)
    print(_("Backed up. Records: %(records)d.") % {"records": backup.manifest.records})
    print(backup.path)  # last and alone, for a script
    return 0


def warn_of_lacking(names: list[str]) -> None:
    for name in names[:MOST_NAMED]:
        print(_("Warning: neither the lane nor the backup has %(file)s whole.") % {"file": name}, file=sys.stderr)
    if names[MOST_NAMED:]:
        print(_("Files like these, in all: %(count)d.") % {"count": len(names)}, file=sys.stderr)


def _list(place: Path) -> int:
    if not (backups := [backup for shelf in shelves_in(place) for backup in shelf.backups()]):
        raise BackupError("none", folder=place)
    print(*map(_line, backups), sep="\n")
    return 0


def _line(backup: Backup) -> str:
    causes: dict[str, str] = {Cause.NIGHTLY: _("nightly"), Cause.MIGRATION: _("before an upgrade")}
    records = _("Records: %(records)d") % {"records": backup.manifest.records}
    cause = causes.get(backup.manifest.cause, _("on request"))
    return f"{backup.made_at:%Y-%m-%d %H:%M}\t{cause}\t{records}\t{backup.path}"
