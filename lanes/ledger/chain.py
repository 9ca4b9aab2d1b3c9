"""Appending to the ledger."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import transaction

from lanes import official_time
from lanes.ledger import keys
from lanes.ledger.head import ORIGIN, Link, advance_head, read_head
from lanes.ledger.models import Record

FORMAT = 1
HEAD_LOST = "head_lost"


def timestamp() -> str:
    return official_time.local_now().isoformat(timespec="seconds")


def digest_of(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def open_ledger() -> Ed25519PrivateKey:
    """The signing key. A new key would disown an old chain, so only a ledger that never had one is given one."""
    if not keys.private_key_path().exists():
        with transaction.atomic():
            if not (keys.private_key_path().exists() or keys.public_key_path().exists() or Record.objects.exists()):
                key = Ed25519PrivateKey.generate()
                advance_head(key, ORIGIN)  # first, so that a key with no head is never innocent
                keys.store_signing_key(key)
    return keys.signing_key()


class Draft(NamedTuple):
    kind: str
    subject: str
    data: Mapping[str, Any]
    summary: str | None = None


def append(kind: str, subject: str, data: Mapping[str, Any], summary: str | None = None) -> Record:
    return append_all([Draft(kind, subject, data, summary)])[0]


@transaction.atomic
def append_all(drafts: Sequence[Draft]) -> list[Record]:
    key, records = open_ledger(), []
    last = Record.objects.values_list("sequence", "digest").last()
    previous = Link(*last) if last else ORIGIN
    head = read_head(key.public_key())
    # Whatever was done to the end of the chain must stay in sight once the lane has gone on.
    if head is None:
        drafts = [Draft(HEAD_LOST, "ledger", {}), *drafts]
    elif head.sequence > previous.sequence:
        previous = head
    for draft in drafts:
        records.append(seal(key, previous, draft, timestamp()))
        previous = Link(records[-1].sequence, records[-1].digest)
    Record.objects.bulk_create(records)

    def note_head() -> None:
        advance_head(key, previous)

    transaction.on_commit(note_head, robust=True)
    return records[head is None :]


def seal(key: Ed25519PrivateKey, previous: Link, draft: Draft, sealed_at: str) -> Record:
    """The next record of a chain, not yet stored."""
    kind, subject, data, summary = draft
    record = Record(sequence=previous.sequence + 1, kind=kind, subject=subject, summary=summary or kind)
    content = {
        "format": FORMAT,
        "sequence": record.sequence,
        "previous": previous.digest,
        "kind": kind,
        "subject": subject,
        "summary": record.summary,
        "sealed_at": sealed_at,
        "data": data,
    }
    record.body = json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    record.digest = digest_of(record.body)
    record.signature = keys.sign(key, record.statement)
    return record
