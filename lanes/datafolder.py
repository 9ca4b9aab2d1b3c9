"""The one folder that holds a lane's data, and the careful ways of writing to it."""

import fcntl
import hashlib
import os
import secrets
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO

_MAX_SOCKET_PATH_BYTES = 100


class FolderInUseError(Exception):
    pass


def default_root(name: str = "emlane") -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / name


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @classmethod
    def from_environment(cls) -> "DataFolder":
        return cls(Path(os.environ.get("EMLANE_DATA") or default_root()).expanduser().resolve())

    @property
    def database(self) -> Path:
        return self.root / "emlane.sqlite3"

    @property
    def central_database(self) -> Path:
        return self.root / "central.sqlite3"

    @property
    def demo_marker(self) -> Path:
        return self.root / "demo"

    @property
    def restore_marker(self) -> Path:
        """It is there while a restore changes the files over, and stays if that is cut off."""
        return self.root / "restore.unfinished"

    @property
    def queue_socket(self) -> Path:
        """In the folder, unless its path is too long for a Unix socket."""
        path = self.root / "run" / "queue.sock"
        if len(bytes(path)) <= _MAX_SOCKET_PATH_BYTES:
            return path
        name = hashlib.sha256(self.secret().encode() + bytes(self.root)).hexdigest()[:20]
        return Path("/tmp", f"emlane-{name}", "queue.sock")

    def secret(self) -> str:
        self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        path = self.root / "secret"
        if not path.exists():
            write_durably(path, secrets.token_urlsafe(50).encode(), replace=False)
        return path.read_text().strip()

    def lock(self, name: str, *, wait: bool = False) -> IO[bytes]:
        """Held until the returned file is closed or the process ends, however it ends."""
        (self.root / "run").mkdir(mode=0o700, parents=True, exist_ok=True)
        file = (self.root / "run" / f"{name}.lock").open("ab")
        try:
            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            file.close()
            raise FolderInUseError(self.root) from None
        return file

    def is_locked(self, name: str) -> bool:
        """It makes no file, so it can be asked of a folder that must not change."""
        try:
            with (self.root / "run" / f"{name}.lock").open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except FileNotFoundError:
            return False
        except BlockingIOError:
            return True
        return False

    @property
    def is_running(self) -> bool:
        return self.is_locked("serve") or self.is_locked("lane")


def write_durably(path: Path, content: bytes, *, replace: bool = True) -> None:
    """After a power cut the file is whole or absent. Only its owner can read it."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".writing-")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        if replace:
            draft.replace(path)
        else:
            path.hardlink_to(draft)
    except FileExistsError:
        return  # another process made it first, and its content stands
    finally:
        draft.unlink(missing_ok=True)
    flush_to_disk(path.parent)


def flush_to_disk(path: Path) -> None:
    """A file's content, or a folder's list of names."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
