"""The files beside the database. Reports and media never change, and each is known by its SHA-256."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from lanes.backups.database import Pace, at_full_speed
from lanes.signatures import fingerprint, is_signed

HEAD, PRIVATE_KEY, PUBLIC_KEY = "ledger.head", "keys/signing.key", "keys/signing.pub"
OF_THE_CLOCK = ("clock.mark", "clock.offset")
SMALL_FILES = (HEAD, "secret", "demo", *OF_THE_CLOCK)
SMALL_FOLDERS = ("keys", "tls")
GROWING_FOLDERS = ("reports", "media")

_SHA256 = re.compile(r"[0-9a-f]{64}")
_BYTES_AT_ONCE = 1 << 20


def sha256_of(path: Path, pace: Pace = at_full_speed) -> str | None:
    """None if it cannot be read."""
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            while part := file.read(_BYTES_AT_ONCE):
                digest.update(part)
                pace()
    except OSError:
        return None
    return digest.hexdigest()


def read_if_whole(path: Path, sha256: str) -> bytes | None:
    with suppress(OSError):
        if hashlib.sha256(content := path.read_bytes()).hexdigest() == sha256:
            return content
    return None


def size_bytes(path: Path) -> int | None:
    try:
        return path.stat().st_size
    except OSError:
        return None


def lies_in(name: str, places: tuple[str, ...]) -> bool:
    """A name comes from a record or a list, either of which may be damaged."""
    return name.partition("/")[0] in places and ".." not in name.split("/") and name.isprintable()


def small_files(root: Path) -> dict[str, bytes]:
    paths = [root / name for name in SMALL_FILES]
    paths += [path for name in SMALL_FOLDERS for path in (root / name).rglob("[!.]*")]
    return {str(path.relative_to(root)): path.read_bytes() for path in paths if path.is_file()}


def media_files(root: Path) -> Iterator[tuple[str, str]]:
    for path in root.glob("media/*/*/*"):
        if _SHA256.fullmatch(path.name):
            yield str(path.relative_to(root)), path.name


def private_fingerprint(root: Path) -> str | None:
    with suppress(OSError, ValueError, TypeError, UnsupportedAlgorithm):
        key = serialization.load_pem_private_key((root / PRIVATE_KEY).read_bytes(), password=None)
        return fingerprint(key.public_key()) if isinstance(key, Ed25519PrivateKey) else None
    return None


def _public_key(root: Path) -> Ed25519PublicKey | None:
    with suppress(OSError, ValueError, UnsupportedAlgorithm):
        key = serialization.load_pem_public_key((root / PUBLIC_KEY).read_bytes())
        return key if isinstance(key, Ed25519PublicKey) else None
    return None


def public_fingerprint(root: Path) -> str | None:
    return fingerprint(key) if (key := _public_key(root)) else None


def has_signed_head(root: Path, key_root: Path) -> bool:
    with suppress(OSError, ValueError):
        statement, _bar, signature = (root / HEAD).read_text(encoding="ascii").strip().rpartition("|")
        return bool((key := _public_key(key_root)) and is_signed(key, statement, signature))
    return False


def lane_key(root: Path) -> str | None:
    """The fingerprint by which a lane is known."""
    return private_fingerprint(root) or public_fingerprint(root)
