"""The lane's own password, asked once each time that the lane is started (DB11/182 C2.1.1)."""

from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import transaction

from lanes.datafolder import write_durably
from lanes.ledger.chain import append
from lanes.official_time import this_boot
from lanes.station.changes import Signatory, changes_between
from lanes.station.parameters import Parameters


def _marker() -> Path:
    """In a file, so that a web process that is restarted in mid-shift does not ask again."""
    return Path(settings.DATA_FOLDER.root, "run", "opened")


def is_open() -> bool:
    with suppress(OSError):
        if _marker().read_bytes() == this_boot():
            return True
    return not Parameters.load().lane_password


def open_lane() -> None:
    write_durably(_marker(), this_boot())


def close_lane() -> None:
    _marker().unlink(missing_ok=True)


@transaction.atomic
def set_lane_password(password: str, by: Signatory) -> None:
    """It is asked for at the next start. A lane that is open stays open."""
    if is_open():
        open_lane()
    before, after = Parameters.load(), Parameters.load()
    after.lane_password = make_password(password)
    after.save()
    append("parameters", "parameters", {"by": by, "changes": changes_between(before, after, ["lane_password"])})
