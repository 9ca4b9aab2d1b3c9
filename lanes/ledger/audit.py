"""Checking the chain: every record whole, signed, and in its place."""

from collections.abc import Callable, Iterable, Iterator

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from django.utils.translation import gettext as _

from lanes.ledger import keys
from lanes.ledger.chain import FORMAT, HEAD_LOST
from lanes.ledger.head import ORIGIN, Link, head_path, read_head
from lanes.ledger.models import Record

ContentCheck = Callable[[Record], Iterable[str]]


def name_of(record: Record) -> str:
    facts = {"sequence": record.sequence, "kind": record.kind, "subject": record.subject}
    return _("Record %(sequence)d (%(kind)s %(subject)s)") % facts


def damage(record: Record, key: Ed25519PublicKey) -> str | None:
    """What is wrong with one record taken alone."""
    if not record.is_readable:
        return _("its content was changed.")
    if not keys.is_signed(key, record.statement, record.signature):
        return _("its signature does not match.")
    if record.content["format"] > FORMAT:
        return _("it was written by a newer release of emlane.")
    if any(record.content[column] != getattr(record, column) for column in ("sequence", "kind", "subject", "summary")):
        return _("its position or label was changed.")
    return None


def audit_chain(key: Ed25519PublicKey, check_content: ContentCheck) -> Iterator[str]:
    """Each problem found. `check_content` is given the records that are themselves intact."""
    head = read_head(key)  # before the records, so that a running lane can only be ahead of it
    previous = ORIGIN
    for record in Record.objects.iterator(chunk_size=200):
        if record.sequence > previous.sequence + 1:
            yield removed(previous.sequence + 1, record.sequence - 1)
        if problem := damage(record, key):
            yield f"{name_of(record)}: {problem}"
        else:
            problems = [*_misplaced(record, previous, head), *check_content(record)]
            yield from (f"{name_of(record)}: {problem}" for problem in problems)
        previous = Link(record.sequence, record.digest)
    if head is None:
        message = _("%(file)s is missing or was changed, so the newest records may have been removed.")
        yield message % {"file": head_path().name}
    elif head.sequence > previous.sequence:
        yield removed(previous.sequence + 1, head.sequence)


def _misplaced(record: Record, previous: Link, head: Link | None) -> Iterator[str]:
    if record.sequence == previous.sequence + 1 and record.content["previous"] != previous.digest:
        yield _("the record before it was changed or replaced.")
    if record.kind == HEAD_LOST:
        yield _("ledger.head was found missing or changed here, so records before this one may have been removed.")
    if head and head.sequence == record.sequence and head.digest != record.digest:
        yield _("it replaces the record that was sealed in its place.")


def removed(first: int, last: int) -> str:
    if first == last:
        return _("Record %(sequence)d was removed.") % {"sequence": first}
    return _("Records %(first)d to %(last)d were removed.") % {"first": first, "last": last}
