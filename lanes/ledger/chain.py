"""Appending to the ledger."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import transaction
from django.utils import timezone

from lanes.ledger import keys
from lanes.ledger.head import ORIGIN, Link, advance_head, head_path, read_head
from lanes.ledger.models import Record

FORMAT = 1


def timestamp() -> str:
    return timezone.localtime().isoformat(timespec="seconds")


def digest_of(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def open_ledger() -> Ed25519PrivateKey:
    """The signing key. An empty ledger is given one, and its first head."""
    is_new = not head_path().exists() and not Record.objects.exists()
    key = keys.signing_key(may_create=is_new)
    if is_new:
        advance_head(key, ORIGIN)
    return key


@transaction.atomic
def append(kind: str, subject: str, data: Mapping[str, Any], summary: str | None = None) -> Record:
    key = open_ledger()
    last = Record.objects.values_list("sequence", "digest").last()
    previous = Link(*last) if last else ORIGIN
    # If the newest records were removed, chain onto the head, so that the gap stays in sight for good.
    head = read_head(key.public_key())
    if head and head.sequence > previous.sequence:
        previous = head
    record = Record(sequence=previous.sequence + 1, kind=kind, subject=subject, summary=summary or kind)
    content = {
        "format": FORMAT,
        "sequence": record.sequence,
        "previous": previous.digest,
        "kind": kind,
        "subject": subject,
        "summary": record.summary,
        "sealed_at": timestamp(),
        "data": data,
    }
    record.body = json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    record.digest = digest_of(record.body)
    record.signature = keys.sign(key, record.statement)
    record.save(force_insert=True)

    def note_head() -> None:
        advance_head(key, Link(record.sequence, record.digest))

    transaction.on_commit(note_head, robust=True)
    return record
