"""Which old backups go. The store of reports and media is never pruned."""

import shutil
from collections.abc import Callable, Hashable, Sequence

from lanes.backups.database import Survey
from lanes.backups.files import PRIVATE_KEY
from lanes.backups.shelf import Backup, Cause

NEWEST_KEPT, DAYS_KEPT, MONTHS_KEPT, RELEASES_KEPT = 3, 7, 6, 3
UNFINISHED = ".unfinished"


def _first_of_each(backups: Sequence[Backup], period_of: Callable[[Backup], Hashable], periods: int) -> list[Backup]:
    firsts: dict[Hashable, Backup] = {}
    for backup in backups:
        firsts.setdefault(period_of(backup), backup)
    return list(firsts.values())[-periods:]


def _kept_for_their_time(backups: Sequence[Backup]) -> list[Backup]:
    before_upgrades = [backup for backup in backups if backup.manifest.cause == Cause.MIGRATION]
    return [
        *backups[-NEWEST_KEPT:],
        *_first_of_each(backups, lambda backup: backup.made_at.date(), DAYS_KEPT),
        *_first_of_each(backups, lambda backup: (backup.made_at.year, backup.made_at.month), MONTHS_KEPT),
        *_first_of_each(before_upgrades, lambda backup: backup.manifest.software, RELEASES_KEPT),
    ]


def prune(earlier: Sequence[Backup], new: Backup, survey: Survey) -> None:
    """One goes only if the new one holds its key, and every one of its records byte for byte."""
    if PRIVATE_KEY in new.manifest.lacking:
        return
    kept = _kept_for_their_time([*earlier, new])
    for backup in earlier:
        if backup not in kept and survey.begins_with(backup.manifest.records, backup.manifest.ledger_sha256):
            # Renamed first, so that one which is half removed does not look whole.
            shutil.rmtree(backup.path.rename(backup.path.with_suffix(UNFINISHED)))
