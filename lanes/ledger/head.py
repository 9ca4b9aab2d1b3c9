"""A signed note of the newest record, kept outside the database. A chain alone cannot show that its end was cut off."""

from pathlib import Path
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from django.conf import settings

from lanes.datafolder import write_durably
from lanes.ledger import keys


class Link(NamedTuple):
    sequence: int
    digest: str


ORIGIN = Link(0, "0" * 64)


def head_path() -> Path:
    return Path(settings.DATA_FOLDER.root, "ledger.head")


def read_head(key: Ed25519PublicKey) -> Link | None:
    """None if the file is missing or was not written by this key."""
    try:
        statement, _bar, signature = head_path().read_text(encoding="ascii").strip().rpartition("|")
    except (OSError, ValueError):
        return None
    if not statement.startswith("emlane-head/1|") or not keys.is_signed(key, statement, signature):
        return None
    _format, sequence, digest = statement.split("|")
    return Link(int(sequence), digest)


def advance_head(key: Ed25519PrivateKey, link: Link) -> None:
    with settings.DATA_FOLDER.lock("head", wait=True):  # the web process and the worker both append
        head = read_head(key.public_key())
        if head is None or link.sequence > head.sequence:
            statement = f"emlane-head/1|{link.sequence}|{link.digest}"
            write_durably(head_path(), f"{statement}|{keys.sign(key, statement)}\n".encode())
