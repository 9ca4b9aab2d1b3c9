"""Making a backup. It gets its name last, so one that has a name is whole."""

import errno
import fcntl
import shutil
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from lanes import __version__
from lanes.backups import database, destination, files
from lanes.backups.database import Pace, Survey, at_full_speed
from lanes.backups.errors import BackupError
from lanes.backups.pruning import UNFINISHED, prune
from lanes.backups.shelf import DATABASE, FILE_LIST, MANIFEST, Backup, Cause, Manifest, Shelf
from lanes.backups.standing import Standing
from lanes.datafolder import DataFolder, flush_to_disk, write_durably

LOCK = "backup"
READ_AGAIN_EVERY_DAYS = 30


def back_up(folder: DataFolder, place: Path, cause: Cause, now: datetime, pace: Pace = at_full_speed) -> Backup:
    is_usual = place == destination.usual(folder)
    with folder.lock(LOCK, wait=True):
        try:
            destination.check_is_there(folder, place)
            with explained(folder, place):
                backup = _Copy(folder, Shelf.of(folder, place), now, pace).make(cause)
        except BackupError as error:
            if is_usual:
                replace(Standing.load(folder), failure=error).save(folder)
            raise
        if is_usual:
            Standing(now, len(backup.manifest.lacking)).save(folder)
    return backup


@contextmanager
def explained(folder: DataFolder, place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise BackupError("full", folder=place) from error
        raise BackupError("failed", folder=place, cause=error) from error
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_FULL:
            raise BackupError("full", folder=place) from error
        raise BackupError("failed", folder=place, cause=error) from error
    except sqlite3.Error as error:
        raise BackupError("database", file=folder.database, cause=error) from error


def database_bytes(folder: DataFolder) -> int:
    return sum(files.size_bytes(Path(f"{folder.database}{ending}")) or 0 for ending in ("", "-wal"))


def _lost_keys(root: Path, earlier: list[Backup]) -> dict[str, bytes]:
    """Carried forward, so that the newest backup can still give a lane back the key that it lost."""
    readers = {files.PRIVATE_KEY: files.private_fingerprint, files.PUBLIC_KEY: files.public_fingerprint}
    return {
        name: (backup.path / name).read_bytes()
        for name, read in readers.items()
        if not read(root)
        for backup in earlier
        if read(backup.path)
    }


class _Copy:
    def __init__(self, folder: DataFolder, shelf: Shelf, now: datetime, pace: Pace) -> None:
        self._folder, self._shelf, self._now, self._pace = folder, shelf, now, pace

    def make(self, cause: Cause) -> Backup:
        shelf = self._shelf
        shelf.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        with (shelf.path / "lock").open("ab") as lock:  # a restored copy of this lane has the same shelf
            fcntl.flock(lock, fcntl.LOCK_EX)
            for abandoned in shelf.path.glob(f"*{UNFINISHED}"):
                shutil.rmtree(abandoned)
            earlier, path = shelf.backups(), shelf.next_path(self._now)
            (draft := path.with_suffix(UNFINISHED)).mkdir(mode=0o700)
            try:
                survey = self._fill(draft, cause, earlier)
                draft.rename(path)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
            flush_to_disk(shelf.path)
            backup = Backup.at(path)
            with suppress(OSError):  # the backup is good, and the next one prunes again
                prune(earlier, backup, survey)
        return backup

    def _fill(self, draft: Path, cause: Cause, earlier: list[Backup]) -> Survey:
        """The lane writes a file, then its record, then the head. Read the other way round, none can be ahead."""
        root, pace = self._folder.root, self._pace
        pace()
        self._check_room(database_bytes(self._folder))
        for name, content in (small := files.small_files(root) | _lost_keys(root, earlier)).items():
            write_durably(draft / name, content)
        database.copy_one_moment(self._folder.database, draft / DATABASE, pace)
        with database.reading(draft / DATABASE, is_at_rest=True) as copy:
            database.check_structure(copy, pace)
            survey = database.survey_ledger(copy, {backup.manifest.records for backup in earlier}, pace)
        named = {name: sha256 for name, sha256 in survey.reports.items() if files.lies_in(name, ("reports",))}
        named.update(files.media_files(root))
        lacking = self._stock(named)
        if survey.records and not files.private_fingerprint(draft):
            lacking.append(files.PRIVATE_KEY)
        if survey.records and files.HEAD not in small:
            lacking.append(files.HEAD)
        write_durably(draft / FILE_LIST, "".join(f"{sha256}  {name}\n" for name, sha256 in named.items()).encode())
        contents = {name: self._read_back(draft / name) for name in (DATABASE, FILE_LIST, *small)}
        facts = (self._now.isoformat(timespec="seconds"), cause, __version__, files.lane_key(draft), survey.records)
        write_durably(draft / MANIFEST, Manifest(*facts, survey.digests[survey.records], contents, lacking).as_bytes())
        return survey

    def _read_back(self, path: Path) -> str:
        if not (sha256 := files.sha256_of(path, self._pace)):
            raise OSError(errno.EIO, "Input/output error", str(path))
        return sha256

    def _check_room(self, needed_bytes: int) -> None:
        spare_bytes = destination.LEFT_FOR_THE_LANE_BYTES * destination.shares_a_disk(self._folder, self._shelf.path)
        destination.check_room(self._shelf.path.parent, needed_bytes + spare_bytes)

    def _stock(self, named: Mapping[str, str]) -> list[str]:
        """Copies what the store lacks. Returns the files that neither it nor the lane has whole."""
        root, lacking = self._folder.root, []
        wanted = [name for name, sha256 in named.items() if not self._is_stored(name, sha256)]
        self._check_room(sum(files.size_bytes(root / name) or 0 for name in wanted))
        for name in wanted:
            self._pace()
            if (content := files.read_if_whole(root / name, named[name])) is None:
                lacking.append(name)
            else:
                write_durably(self._shelf.store / name, content)
        return lacking

    def _is_stored(self, name: str, sha256: str) -> bool:
        """Most are known by their size. A share is read again each day, so a copy that has rotted is made anew."""
        self._pace()
        stored = self._shelf.store / name
        if (size_bytes := files.size_bytes(stored)) is None:
            return False
        has_its_turn = (sum(sha256.encode()) + self._now.toordinal()) % READ_AGAIN_EVERY_DAYS == 0
        if has_its_turn or size_bytes != files.size_bytes(self._folder.root / name):
            return files.sha256_of(stored) == sha256
        return True
