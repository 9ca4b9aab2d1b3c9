"""Putting a backup's files into a data folder. Whatever is in their way is set aside, and never removed."""

import shutil
import sqlite3
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from pathlib import Path

from lanes.backups import database, destination, files, standing
from lanes.backups.errors import BackupError
from lanes.backups.shelf import DATABASE, Backup
from lanes.datafolder import DataFolder, flush_to_disk, write_durably

SET_ASIDE = "replaced"


@dataclass
class Mended:
    put_back: list[str] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)


def place_to_set_aside(folder: DataFolder, now: datetime) -> Path:
    paths = (folder.root / SET_ASIDE / f"{now:%Y%m%d-%H%M%S}-{number}" for number in count(1))
    return next(path for path in paths if not path.exists())


def is_superseded(backup: Backup, folder: DataFolder) -> bool:
    """Whether the folder's own database is sound, and holds every record that the backup does."""
    manifest = backup.manifest
    # An empty ledger begins every other, so then only the key tells whose it is.
    if folder.restore_marker.exists() or not (manifest.records or manifest.key == files.lane_key(folder.root)):
        return False
    with suppress(sqlite3.Error), database.reading(folder.database) as own:
        database.check_structure(own)
        return database.survey_ledger(own, [manifest.records]).begins_with(manifest.records, manifest.ledger_sha256)
    return False


def records_at_stake(backup: Backup, folder: DataFolder) -> int:
    """How many that can still be read would be set aside, and not come back."""
    held = set(database.legible(backup.path / DATABASE, "digest", is_at_rest=True))
    return sum(digest not in held for digest in database.legible(folder.database, "digest"))


def _set_aside(folder: DataFolder, name: str, aside: Path) -> None:
    if (path := folder.root / name).exists():
        (aside / name).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        shutil.move(path, aside / name)


def _is_lost(folder: DataFolder, name: str, backup: Backup) -> bool:
    if name in (files.PRIVATE_KEY, files.PUBLIC_KEY):
        read = files.private_fingerprint if name == files.PRIVATE_KEY else files.public_fingerprint
        return read(folder.root) != backup.manifest.key == read(backup.path)
    if name == files.HEAD:
        return not files.has_signed_head(folder.root, backup.path) and files.has_signed_head(backup.path, backup.path)
    return name not in files.OF_THE_CLOCK and not (folder.root / name).exists()


def mend(backup: Backup, folder: DataFolder, aside: Path) -> Mended:
    """Only files that are missing or damaged, each put in whole, so the lane may be running."""
    mended = Mended()

    def put_back(name: str, content: bytes | None) -> None:
        if content is None:
            mended.lacking.append(name)
            return
        if (path := folder.root / name).is_file():  # copied, so that a running lane never finds it gone
            write_durably(aside / name, path.read_bytes())
        write_durably(path, content)
        mended.put_back.append(name)

    for name in backup.small_files:
        with folder.lock("head", wait=True) if name == files.HEAD else nullcontext():
            if _is_lost(folder, name, backup):
                put_back(name, (backup.path / name).read_bytes())
    for name, sha256 in backup.stored_files():
        if files.sha256_of(folder.root / name) != sha256:
            put_back(name, files.read_if_whole(backup.store / name, sha256))
    return mended


def stage(backup: Backup, folder: DataFolder, staged: DataFolder) -> list[str]:
    """A whole lane in `staged`, leaving `folder` as it is. Returns the files that could be found nowhere."""
    named, lacking = dict(backup.stored_files()), []
    to_copy = [backup.store / name for name in named if not (folder.root / name).exists()]
    destination.check_room(folder.root, sum(files.size_bytes(path) or 0 for path in (backup.path / DATABASE, *to_copy)))
    staged.root.mkdir(mode=0o700)
    shutil.copyfile(backup.path / DATABASE, staged.database)
    flush_to_disk(staged.database)
    if files.sha256_of(staged.database) != backup.manifest.contents[DATABASE]:
        raise BackupError("damaged", file=backup.path / DATABASE)
    small = {name: (backup.path / name).read_bytes() for name in backup.small_files}
    own = files.small_files(folder.root)
    # The clock's notes are the PC's, and a restore must not hide that it was set back.
    small |= {name: own[name] for name in files.OF_THE_CLOCK if name in own}
    if not files.private_fingerprint(backup.path) and files.private_fingerprint(folder.root) == backup.manifest.key:
        small |= {name: own[name] for name in [files.PRIVATE_KEY] if name in own}
    for name, content in small.items():
        write_durably(staged.root / name, content)
    for name, sha256 in named.items():
        if not _stage_file(folder.root / name, backup.store / name, staged.root / name, sha256):
            lacking.append(name)
    return lacking


def _stage_file(own: Path, stored: Path, target: Path, sha256: str) -> bool:
    content = files.read_if_whole(own, sha256)
    if content is not None:
        with suppress(OSError):  # a link takes no room, where the disk has links
            target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            target.hardlink_to(own)
            return True
    elif (content := files.read_if_whole(stored, sha256)) is None:
        return False
    write_durably(target, content)
    return True


def change_over(staged: DataFolder, folder: DataFolder, aside: Path, known_imports: set[str]) -> None:
    """What is set aside is a data folder of its own, which `verify` and `export` read."""
    names = [f"{folder.database.name}{ending}" for ending in ("", "-wal", "-shm", "-journal")]
    names += [*files.SMALL_FILES, *files.SMALL_FOLDERS, *files.GROWING_FOLDERS, standing.NOTE]
    # An upload's folder is named for its row, and those numbers will be given again.
    uploads = [path for path in folder.root.glob("roadside/imports/*") if path.name not in known_imports]
    write_durably(folder.restore_marker, b"")
    for name in (*names, *(str(path.relative_to(folder.root)) for path in uploads)):
        _set_aside(folder, name, aside)
    if aside.exists():
        flush_to_disk(aside)
    for name in names:
        if (staged.root / name).exists():
            (staged.root / name).rename(folder.root / name)
    flush_to_disk(folder.root)
    folder.restore_marker.unlink()
    flush_to_disk(folder.root)
