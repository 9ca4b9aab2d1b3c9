"""Enrolling, moving to the server's new address, and unlocking by telephone."""

import hmac
from collections.abc import Mapping
from typing import Any

from django.db import transaction

from lanes.exchange import signing
from lanes.exchange.transport import LinkError
from lanes.ledger import keys
from lanes.ledger.chain import append
from lanes.station.changes import Signatory
from lanes.station.enrolment import Enrolment, enrolment, transport_to
from lanes.uplink.outbox import contact_of


def tidy_address(typed: str) -> str:
    address = "".join(signing.in_ascii(typed).split()).rstrip("/")
    if len(address) > 190:
        raise LinkError("address")
    return address if "://" in address else f"https://{address}"


def enrol(typed_address: str, code: str, by: Signatory) -> None:
    """An enrolled lane may change only the address, or a station could answer to a server of its own."""
    address = tidy_address(typed_address)
    if link := enrolment():
        _move(link, address, code, by)
        return
    if len(signing.as_issued(code)) != signing.CODE_LENGTH:
        raise LinkError("bad_code")
    central_key = transport_to(address, "").enrol(code, contact_of(Enrolment()).newest_sequence)
    with transaction.atomic():
        record = append("enrolment", "central", {"address": address, "central_key": central_key, "by": by}, "enrolled")
        Enrolment(id=1, address=address, central_key=central_key, counted_after=record.sequence).save()


def _move(link: Enrolment, address: str, code: str, by: Signatory) -> None:
    contact = contact_of(link)
    try:
        if code and link.is_disowned:  # the server was restored from a backup that is older than this lane
            transport_to(address, "").enrol(code, contact.newest_sequence)
        transport_to(address, link.central_key).contact(contact)
    except LinkError as error:
        raise LinkError("enrolled") if error.code == "impostor" else error from None
    if address != link.address:
        with transaction.atomic():
            append("enrolment", "central", {"address": address, "central_key": link.central_key, "by": by}, "moved")
            link.note(address=address)


def next_code_number(link: Enrolment) -> int | None:
    """None once all that the lane was given are used."""
    numbers = map(int, link.directives.get("telephone_codes", ()))
    return min((number for number in numbers if number >= link.first_unused_code), default=None)


@transaction.atomic
def unlock_by_telephone(typed: str, by: Mapping[str, Any]) -> bool:
    """DB11/182 C2.2.2."""
    if not (link := enrolment()) or (number := next_code_number(link)) is None:
        return False
    digest = signing.telephone_digest(keys.fingerprint(keys.public_key()), number, typed)
    if not hmac.compare_digest(digest, link.directives["telephone_codes"][str(number)]):
        return False
    record = append("unlock", "central", {"number": number, "by": by}, "telephone")
    link.note(first_unused_code=number + 1, is_unlocked_by_telephone=True, counted_after=record.sequence, revision="")
    return True
