"""Taking a lane's records and files: each once, and each held to the chain that came before it."""

import hashlib
import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from lanes.central.flags import note_fork, raise_flag
from lanes.central.models import File, Lane, Pending, Received, Refusal, Wanted, atomic
from lanes.exchange.messages import MAX_RECORD_BYTES, Outcome, SealedRecord
from lanes.exchange.transport import LinkError
from lanes.ledger.chain import FORMAT
from lanes.ledger.head import ORIGIN
from lanes.ledger.media import NAME
from lanes.methods.checks.remote import RIG
from lanes.signatures import is_signed

KEPT_OF_A_REFUSED = 100_000
ROADSIDE = ("passes", "roadside_log", "correction", "inspected", "device", "site", "certificate", "case")
EXAMINED = ("opening", "inspection", "check", "evaporative", "pass_report", "document", "head_lost", "unlock")

_LABELS = {"kind": 20, "subject": 60, "summary": 20, "previous": 64}
_SHA256 = re.compile(r'"([0-9a-f]{64})"')


class _RefusedError(Exception):
    pass


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def _read(lane: Lane, sent: SealedRecord) -> Received:
    if sent.body is None or len(raw := sent.body.encode(errors="replace")) > MAX_RECORD_BYTES:
        raise _RefusedError("too_large")
    if hashlib.sha256(raw).hexdigest() != sent.digest or raw.decode() != sent.body:
        raise _RefusedError("changed")
    try:
        content = json.loads(sent.body, parse_constant=_finite)
        if content["format"] > FORMAT:
            raise _RefusedError("newer_format")
        labels = {name: content[name] for name in _LABELS}
        is_sound = all(text.isprintable() and len(text) <= _LABELS[name] for name, text in labels.items())
        if not (is_sound and isinstance(content["data"], dict) and isinstance(content["sealed_at"], str)):
            raise _RefusedError("unreadable")
        if content["sequence"] != sent.sequence or not sent.sequence:
            raise _RefusedError("changed")
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise _RefusedError("unreadable") from None
    record = Received(lane=lane, **labels, **sent.model_dump())
    if not is_signed(lane.public_key, record.as_sealed().statement, sent.signature):
        raise _RefusedError("signature")
    record.content = content
    return record


def take_records(lane: Lane, batch: Sequence[SealedRecord], signed_at_s: int) -> list[Outcome]:
    """All in one transaction, so a batch is either stored and answered or can be sent again."""
    read: list[Received | Refusal] = []
    for sent in batch:
        try:
            read.append(_read(lane, sent))
        except _RefusedError as error:
            body = (sent.body or "")[:KEPT_OF_A_REFUSED].encode(errors="replace").decode().replace("\0", "\ufffd")
            read.append(Refusal(lane=lane, sequence=sent.sequence, digest=sent.digest, cause=str(error), body=body))
    with atomic():
        chain = _Chain(lane, [sent.sequence for sent in batch])
        outcomes = [chain.take(each) for each in read]
        chain.store(signed_at_s)
    return outcomes


class _Chain:
    """The part of one lane's chain that a batch touches. The lane's row is locked until the transaction ends."""

    def __init__(self, lane: Lane, sequences: Sequence[int]) -> None:
        self._lane, self._new, self._refused = lane, list[Received](), list[Refusal]()
        locked = Lane.objects.select_for_update(no_key=True).values_list("held", flat=True)
        self._held = self._held_before = locked.get(pk=lane.pk)
        near = lane.records.filter(sequence__in={each + step for each in sequences for step in (-1, 0, 1)})
        self._at: dict[int, dict[str, str]] = defaultdict(dict, {ORIGIN.sequence: {ORIGIN.digest: ""}})
        for sequence, digest, previous in near.values_list("sequence", "digest", "previous"):
            self._at[sequence][digest] = previous

    def take(self, record: Received | Refusal) -> Outcome:
        sequence = record.sequence
        if sequence > self._held + 1:
            raise_flag(self._lane.pk, "gap", self._held + 1, first=self._held + 1, last=sequence - 1)
        self._held = max(self._held, sequence)
        if isinstance(record, Refusal):
            self._refused.append(record)
            return Outcome(sequence=sequence, status="refused", cause=record.cause)
        if record.digest in self._at[sequence]:
            return Outcome(sequence=sequence, status="repeated")
        self._look_for_a_fork(record)
        self._at[sequence][record.digest] = record.previous
        self._new.append(record)
        return Outcome(sequence=sequence, status="stored")

    def _look_for_a_fork(self, record: Received) -> None:
        """A rival is kept too. After a restore it is a real vehicle's test, and otherwise it is the evidence."""
        before, here, after = (self._at[record.sequence + step] for step in (-1, 0, 1))
        record.is_rival = bool(here)
        if before and record.previous not in before:
            note_fork(self._lane.pk, max(record.sequence - 1, 1))
            return
        branches_here = record.previous in here.values() or (here and not before)
        fits_no_later = not here and after and record.digest not in after.values()
        if branches_here or fits_no_later:
            note_fork(self._lane.pk, record.sequence)

    def store(self, signed_at_s: int) -> None:
        lane = self._lane
        Refusal.objects.bulk_create(self._refused, ignore_conflicts=True)
        if not (self._new or self._held > self._held_before):
            return
        Received.objects.bulk_create(self._new)
        Pending.objects.bulk_create(
            Pending(record=record, is_roadside=_is_roadside(record))
            for record in self._new
            if record.kind in (*ROADSIDE, *EXAMINED)
        )
        if named := {sha256: record.sequence for record in self._new for sha256 in _files_named_by(record)}:
            have = set(lane.files.filter(sha256__in=named).values_list("sha256", flat=True))
            wanted = [Wanted(lane=lane, sha256=name, sequence=at) for name, at in named.items() if name not in have]
            Wanted.objects.bulk_create(wanted, ignore_conflicts=True)
        if late := [record.sequence for record in self._new if record.sequence <= self._held_before]:
            lane.refusals.filter(sequence__in=late).update(is_made_good=True)
        Lane.objects.filter(pk=lane.pk).update(held=self._held, uploaded_at_s=signed_at_s)


def _is_roadside(record: Received) -> bool:
    return record.kind in ROADSIDE or (record.kind == "check" and record.data.get("rig") == RIG)


def _files_named_by(record: Received) -> Iterator[str]:
    part: Any = record.data.get({"document": "sha256", "passes": "rows", "picture": "changes"}.get(record.kind, ""))
    if part:
        yield from _SHA256.findall(json.dumps(part))


def take_file(lane: Lane, sha256: str, content: bytes) -> None:
    """Only one that a record of this lane's names."""
    if not NAME.fullmatch(sha256) or hashlib.sha256(content).hexdigest() != sha256:
        raise LinkError("not_wanted")
    with atomic():
        if lane.wanted.filter(sha256=sha256).delete()[0]:
            File.objects.bulk_create([File(lane=lane, sha256=sha256, content=content)], ignore_conflicts=True)
        elif not lane.files.filter(sha256=sha256).exists():
            raise LinkError("not_wanted")
