"""Where a lane's backups go, and whether there is room."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from lanes.backups.errors import BackupError
from lanes.datafolder import DataFolder, write_durably

VARIABLE = "EMLANE_BACKUPS"
LEFT_FOR_THE_LANE_BYTES = 500 << 20


def default(folder: DataFolder) -> Path:
    return folder.root / "backups"


def _note(folder: DataFolder) -> Path:
    return folder.root / "backups.path"


def usual(folder: DataFolder) -> Path:
    if named := os.environ.get(VARIABLE):
        return Path(named).expanduser().resolve()
    with suppress(OSError):
        if noted := _note(folder).read_bytes():
            return Path(os.fsdecode(noted))
    return default(folder)


def remember(folder: DataFolder, given: Path | None) -> None:
    """So that a command at the console finds the place that the service was told."""
    if given or os.environ.get(VARIABLE):
        place = given.expanduser().resolve() if given else usual(folder)
        os.environ[VARIABLE] = str(place)
        with suppress(OSError):  # a lane with a full disk must still start
            write_durably(_note(folder), b"" if place == default(folder) else bytes(place))


def check_is_there(folder: DataFolder, place: Path) -> None:
    """Only the default is ever made. Any other that is missing is on a disk that is not mounted."""
    if place != default(folder) and not place.is_dir():
        raise BackupError("no_destination", folder=place)


def shares_a_disk(folder: DataFolder, place: Path) -> bool:
    return not place.exists() or place.stat().st_dev == folder.root.stat().st_dev


def check_room(place: Path, needed_bytes: int) -> None:
    if (free_bytes := shutil.disk_usage(place).free) < needed_bytes:
        raise BackupError("no_room", folder=place, needed_mb=(needed_bytes >> 20) + 1, free_mb=free_bytes >> 20)
