"""What goes up. The ledger itself is the outbox: all that is noted is how far the server has it."""

from collections.abc import Iterator, Sequence

from django.db import models, transaction
from django.db.models.functions import Cast
from django.utils import timezone

from lanes import __version__
from lanes.exchange.messages import MAX_RECORD_BYTES, Contact, Landmark, SealedRecord, WantedFile
from lanes.exchange.transport import LinkError, Transport
from lanes.inspections.documents import DocumentError, read_document
from lanes.ledger.media import MediaError, has_media, read_media
from lanes.ledger.models import Record
from lanes.station.enrolment import Enrolment
from lanes.uplink.models import Refused

BATCH_RECORDS, BATCH_BYTES = 50, 512 << 10  # small enough for a slow line, and for a proxy's usual limit

_SENT = ("digest", "signature", "body")


def _as_stored(records: "models.QuerySet[Record]", *names: str) -> Iterator[tuple[int, list[str]]]:
    """As bytes, so that a row which is no longer even text is sent, and refused, like any other."""
    columns = [Cast(name, models.BinaryField()) for name in names]
    for sequence, *values in records.values_list("sequence", *columns).iterator(chunk_size=4):
        yield sequence, [bytes(value).decode(errors="replace").replace("\0", "\ufffd") for value in values]


def contact_of(link: Enrolment, *, afresh: bool = False) -> Contact:
    """Its landmarks lie 0, 1, 3, 7… records back, so a few find where two histories part."""
    newest = Record.objects.values_list("sequence", flat=True).last() or 0
    last_sent = Record.objects.filter(sequence__lte=link.sent_through).values_list("sequence", flat=True).last() or 0
    places = Record.objects.filter(sequence__in=[last_sent + 1 - (1 << n) for n in range(last_sent.bit_length())])
    return Contact(
        pc_time=timezone.now(),
        software=__version__,
        newest_sequence=newest,
        landmarks=[Landmark(sequence=at, digest=digest[:100]) for at, (digest,) in _as_stored(places, "digest")],
        revision=link.revision,
        afresh=afresh,
        first_unused_code=link.first_unused_code,
    )


def _batch(records: "models.QuerySet[Record]") -> list[SealedRecord]:
    batch: list[SealedRecord] = []
    size_bytes = 0
    for sequence, (digest, signature, body) in _as_stored(records[:BATCH_RECORDS], *_SENT):
        size_bytes += (own_bytes := len(body.encode()))
        if batch and size_bytes > BATCH_BYTES:
            break
        fitting = body if own_bytes <= MAX_RECORD_BYTES else None
        batch.append(SealedRecord(sequence=sequence, digest=digest[:100], signature=signature[:100], body=fitting))
    return batch


def _deliver(transport: Transport, batch: Sequence[SealedRecord]) -> None:
    try:
        outcomes = transport.send_records(batch)
    except LinkError as error:  # something on the way takes less than the server does
        if error.code != "too_large" or (len(batch) == 1 and batch[0].body is None):
            raise
        for part in [[each] for each in batch] if len(batch) > 1 else [[batch[0].model_copy(update={"body": None})]]:
            _deliver(transport, part)
        return
    if [outcome.sequence for outcome in outcomes] != [record.sequence for record in batch]:
        raise LinkError("busy")
    with transaction.atomic():
        taken = [outcome.sequence for outcome in outcomes if outcome.status != "refused"]
        Refused.objects.filter(sequence__in=taken).exclude(cause="file").delete()
        for outcome in outcomes:
            if outcome.status == "refused":
                _note_refused(outcome.sequence, outcome.cause)


def _note_refused(sequence: int, cause: str) -> None:
    subject = next((text[0] for _at, text in _as_stored(Record.objects.filter(sequence=sequence), "subject")), "")
    Refused.objects.update_or_create(sequence=sequence, defaults={"subject": subject[:60], "cause": cause[:40]})


def send_batch(link: Enrolment, transport: Transport) -> bool:
    """False if nothing was waiting. If the lane dies before it notes the receipt, the batch only goes again."""
    if not (batch := _batch(Record.objects.filter(sequence__gt=link.sent_through))):
        return False
    _deliver(transport, batch)
    link.note(sent_through=batch[-1].sequence)
    return True


def send_refused_again(transport: Transport) -> None:
    """The record may have been restored since, or the server upgraded."""
    for sequence in list(Refused.objects.exclude(cause="file").reverse().values_list("sequence", flat=True)):
        if batch := _batch(Record.objects.filter(sequence=sequence)):
            _deliver(transport, batch)


def send_file(transport: Transport, wanted: WantedFile) -> None:
    """Only a file that one of this lane's records names, whatever is asked for."""
    record = Record.objects.filter(sequence=wanted.sequence, body__contains=wanted.sha256).first()
    if not record or not record.is_readable:
        return
    if record.kind != "document" and not has_media(wanted.sha256):
        return  # a device may deliver its picture later
    try:
        content = read_document(record) if record.kind == "document" else read_media(wanted.sha256)
        transport.send_file(wanted.sha256, content)
    except (DocumentError, MediaError, LinkError) as error:
        if isinstance(error, LinkError) and error.code not in ("too_large", "not_wanted"):
            raise
        _note_refused(wanted.sequence, "file")
    else:
        Refused.objects.filter(sequence=wanted.sequence, cause="file").delete()
