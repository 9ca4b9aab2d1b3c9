"""One lane's backups at a destination: a folder for each, and one store of the reports and media that they share."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from lanes.backups import files
from lanes.backups.errors import BackupError
from lanes.datafolder import DataFolder

FORMAT = 1
MANIFEST, FILE_LIST, DATABASE = "backup.json", "files.sha256", "emlane.sqlite3.copy"

_NO_KEY = "without-key"
_NAME = re.compile(r"(\d{6,})-\d{8}-\d{6}")


class Cause(StrEnum):
    BY_HAND = "by_hand"
    NIGHTLY = "nightly"
    MIGRATION = "migration"


@dataclass(frozen=True)
class Manifest:
    made_at: str
    cause: str
    software: str
    key: str | None
    records: int
    ledger_sha256: str
    contents: dict[str, str]  # the SHA-256 of each file in the backup's own folder
    lacking: list[str]  # what the lane had already lost
    format: int = FORMAT

    def as_bytes(self) -> bytes:
        return json.dumps(asdict(self), indent=1).encode()


@dataclass(frozen=True)
class Backup:
    path: Path
    manifest: Manifest
    made_at: datetime

    @classmethod
    def at(cls, path: Path) -> "Backup":
        try:
            stored = json.loads((path / MANIFEST).read_bytes())
            manifest = Manifest(**{name: stored[name] for name in Manifest.__dataclass_fields__})
            known = (DATABASE, FILE_LIST, *files.SMALL_FILES, *files.SMALL_FOLDERS)
            is_sound = manifest.records >= 0 and {DATABASE, FILE_LIST} <= manifest.contents.keys()
            if manifest.format == FORMAT and is_sound and all(files.lies_in(name, known) for name in manifest.contents):
                return cls(path, manifest, datetime.fromisoformat(manifest.made_at))
        except PermissionError:
            raise
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            pass
        raise BackupError("damaged", file=path / MANIFEST)

    @property
    def store(self) -> Path:
        return Shelf(self.path.parent).store

    @property
    def small_files(self) -> list[str]:
        return [name for name in self.manifest.contents if name not in (DATABASE, FILE_LIST)]

    def check(self) -> None:
        for name, sha256 in self.manifest.contents.items():
            if files.sha256_of(self.path / name) != sha256:
                raise BackupError("damaged", file=self.path / name)

    def stored_files(self) -> Iterator[tuple[str, str]]:
        """Each report's and medium's path, and its SHA-256."""
        with (self.path / FILE_LIST).open(encoding="utf-8") as lines:
            for line in lines:
                sha256, _gap, name = line.rstrip("\n").partition("  ")
                if files.lies_in(name, files.GROWING_FOLDERS):
                    yield name, sha256


@dataclass(frozen=True)
class Shelf:
    path: Path

    @classmethod
    def of(cls, folder: DataFolder, place: Path) -> "Shelf":
        """Named for the lane's key, so that lanes can share a disk."""
        return cls(place / f"lane-{files.lane_key(folder.root) or _NO_KEY}")

    @property
    def store(self) -> Path:
        return self.path / "files"

    def _numbered(self) -> list[tuple[int, Path]]:
        """By number and not by time, as the PC's clock may have been wrong."""
        paths = self.path.iterdir() if self.path.is_dir() else ()
        return sorted((int(found[1]), path) for path in paths if (found := _NAME.fullmatch(path.name)))

    def backups(self) -> list[Backup]:
        """Those that can be read, the oldest first."""
        found = []
        for _number, path in self._numbered():
            with suppress(BackupError):
                found.append(Backup.at(path))
        return found

    def newest(self) -> Path | None:
        return next((path for _number, path in reversed(self._numbered())), None)

    def next_path(self, now: datetime) -> Path:
        last = max((number for number, _path in self._numbered()), default=0)
        return self.path / f"{last + 1:06d}-{now:%Y%m%d-%H%M%S}"


def shelves_in(place: Path) -> list[Shelf]:
    return [shelf for path in (place, *sorted(place.glob("lane-*"))) if (shelf := Shelf(path)).newest()]


def find_backup(source: Path, folder: DataFolder) -> Backup:
    """The one that is named, or else the newest there. A lane that still has its key knows its own."""
    if _NAME.fullmatch(source.name) or (source / FILE_LIST).exists():
        return Backup.at(source)
    shelves = shelves_in(source)
    shelves = [shelf for shelf in shelves if not shelf.path.name.endswith(_NO_KEY)] or shelves
    if files.lane_key(folder.root) and (own := Shelf.of(folder, source)) in shelves:
        shelves = [own]
    if len(shelves) > 1:
        raise BackupError("several", folder=source, lanes=" ".join(str(shelf.path) for shelf in shelves))
    if not shelves or not (newest := shelves[0].newest()):
        raise BackupError("none", folder=source)
    return Backup.at(newest)
