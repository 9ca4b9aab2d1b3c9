"""An open inspection's entries. Each is signed, or rows edited after a power cut would be sealed as true."""

import json
from collections.abc import Mapping
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from lanes.inspections.models import Inspection
from lanes.ledger import keys
from lanes.runner.transcript import Entry


def _statement(inspection: Inspection, position: int, body: str) -> str:
    return f"emlane-entry/1|{inspection.number}|{position}|{body}"


def store_entry(inspection: Inspection, key: Ed25519PrivateKey, position: int, entry: Entry) -> None:
    body = json.dumps(entry, ensure_ascii=False, allow_nan=False)
    signed: Mapping[str, Any] = {"body": body, "signature": keys.sign(key, _statement(inspection, position, body))}
    inspection.entries.get_or_create(position=position, defaults=signed)  # a write that failed may have landed


def trusted_entries(inspection: Inspection, key: Ed25519PublicKey) -> tuple[list[Entry], bool]:
    """The entries up to the first that was changed or removed, and whether that is all of them."""
    trusted: list[Entry] = []
    for position, stored in enumerate(inspection.entries.all()):
        if not keys.is_signed(key, _statement(inspection, position, stored.body), stored.signature):
            return trusted, False
        kind, at, data = json.loads(stored.body)
        trusted.append((kind, at, data))
    return trusted, True
