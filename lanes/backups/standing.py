"""How the backups to the usual place have gone. It is noted at the lane, so a page never waits for their disk."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path

from lanes.backups.errors import BackupError
from lanes.datafolder import DataFolder, write_durably
from lanes.words import gettext as _

NOTE = "backups.json"
NIGHTLY_AT = time(2)
OVERDUE_AFTER = timedelta(hours=36)
_CLOCK_SLACK = timedelta(minutes=10)


@dataclass(frozen=True)
class Standing:
    good_at: datetime | None = None  # by the PC's clock
    lacking: int = 0
    failure: BackupError | None = None  # of the last attempt

    @classmethod
    def load(cls, folder: DataFolder) -> "Standing":
        with suppress(OSError, ValueError, LookupError, TypeError):
            noted = json.loads(Path(folder.root, NOTE).read_bytes())
            failure = BackupError(noted["failure"], **noted["facts"]) if noted["failure"] else None
            str(failure)  # one that this release cannot put into words is as good as unread
            good_at = datetime.fromisoformat(noted["good_at"]).astimezone() if noted["good_at"] else None
            return cls(good_at, int(noted["lacking"]), failure)
        return cls()

    def save(self, folder: DataFolder) -> None:
        noted = {
            "good_at": self.good_at and self.good_at.isoformat(),
            "lacking": self.lacking,
            "failure": self.failure and self.failure.code,
            "facts": self.failure and self.failure.facts,
        }
        with suppress(OSError):  # on a full disk the old note stays, and falls overdue
            write_durably(folder.root / NOTE, json.dumps(noted).encode())

    def _is_since(self, since: datetime, now: datetime) -> bool:
        """One in the future was made by a wrong clock, and says nothing."""
        return bool(self.good_at and since <= self.good_at <= now + _CLOCK_SLACK)

    def is_due(self, now: datetime) -> bool:
        """`now` is in the station's time zone."""
        tonight = datetime.combine(now.date(), NIGHTLY_AT, now.tzinfo)
        last_night = tonight if tonight <= now else tonight - timedelta(days=1)
        return bool(self.failure) or not self._is_since(last_night, now)

    def last_good(self, now: datetime) -> str:
        if not self.good_at:
            return _("The lane has not been backed up yet.")
        return _("The last good backup was made at %(time)s.") % {
            "time": f"{self.good_at.astimezone(now.tzinfo):%Y-%m-%d %H:%M}"
        }

    def troubles(self, now: datetime, in_use_since: datetime | None) -> Iterator[str]:
        is_new = not self.good_at and (not in_use_since or now - in_use_since < OVERDUE_AFTER)
        if not is_new and not self._is_since(now - OVERDUE_AFTER, now):
            yield from (_("The backup is overdue."), self.last_good(now))
        elif self.failure:
            yield from (_("The last backup failed."), self.last_good(now))
        if self.failure:
            yield str(self.failure)
        if self.lacking:
            message = _("Files that were missing or damaged, and are not in the backup: %(count)d. Run emlane verify.")
            yield message % {"count": self.lacking}
