"""The entries of an open inspection or check. Each is signed, or one edited after a power cut would be sealed."""

import json
from collections.abc import Mapping
from typing import Any, Protocol

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from lanes.ledger import keys
from lanes.runner.transcript import Entry


class Owner(Protocol):
    @property
    def number(self) -> str: ...

    @property
    def entries(self) -> Any:
        """The manager of its `StoredEntry` rows."""


def _statement(owner: Owner, position: int, body: str) -> str:
    return f"emlane-entry/1|{owner.number}|{position}|{body}"


def store_entry(owner: Owner, key: Ed25519PrivateKey, position: int, entry: Entry) -> None:
    body = json.dumps(entry, ensure_ascii=False, allow_nan=False)
    signed: Mapping[str, Any] = {"body": body, "signature": keys.sign(key, _statement(owner, position, body))}
    owner.entries.get_or_create(position=position, defaults=signed)  # a write that failed may have landed


def trusted_entries(owner: Owner, key: Ed25519PublicKey) -> tuple[list[Entry], bool]:
    """The entries up to the first that was changed or removed, and whether that is all of them."""
    trusted: list[Entry] = []
    for position, stored in enumerate(owner.entries.all()):
        if not keys.is_signed(key, _statement(owner, position, stored.body), stored.signature):
            return trusted, False
        kind, at, data = json.loads(stored.body)
        trusted.append((kind, at, data))
    return trusted, True
