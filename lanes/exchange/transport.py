"""The one interface through which a lane reaches a central platform."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from lanes.exchange.messages import Answer, Contact, Enquiry, KnownVehicle, Outcome, SealedRecord, WantedFile
from lanes.words import gettext as _
from lanes.words import gettext_noop

ADAPTERS = "emlane.transports"  # an entry point's name is the scheme of the addresses that it serves

TROUBLES = {
    "address": gettext_noop("Give the central server's address, such as https://central.example:8100."),
    "unreachable": gettext_noop("The central server cannot be reached."),
    "impostor": gettext_noop("What answered at that address is not this lane's central server."),
    "busy": gettext_noop("The central server cannot take it just now."),
    "unknown_lane": gettext_noop("The central server does not know this lane, or has retired it."),
    "bad_signature": gettext_noop("The central server does not accept this lane's signature."),
    "stale": gettext_noop("The request's time is too far from the central server's."),
    "bad_code": gettext_noop("The enrolment code is wrong, has been used, or has run out."),
    "enrolled": gettext_noop("This lane is enrolled already. Only its own central server can move it."),
    "too_many": gettext_noop("This lane has asked too often. Try again later."),
    "not_wanted": gettext_noop("No record of this lane names that file, or it was changed."),
    "too_large": gettext_noop("The request is larger than the central server takes."),
    "invalid": gettext_noop("The central server could not read the request."),
}


class LinkError(Exception):
    """Nothing is lost by one: whatever was being sent is sent again."""

    def __init__(self, code: str, detail: str = "") -> None:
        super().__init__(code, detail)
        self.code, self.detail = code, detail

    def __str__(self) -> str:
        return _(TROUBLES.get(self.code, TROUBLES["busy"])) + (f" ({self.detail})" if self.detail else "")


@dataclass(frozen=True)
class Credentials:
    address: str
    key: Ed25519PrivateKey  # the lane's own
    central_key: str  # whatever `enrol` returned, or empty before it
    now_s: Callable[[], float]  # the lane's best idea of central time


class Transport(ABC):
    """Every method is safe to repeat, and raises LinkError if it does not know that it succeeded."""

    def __init__(self, credentials: Credentials) -> None:
        self.credentials = credentials

    @abstractmethod
    def enrol(self, code: str, newest_sequence: int) -> str:
        """Returns what the lane must keep, to know this platform again."""

    @abstractmethod
    def contact(self, contact: Contact) -> Answer: ...

    @abstractmethod
    def send_records(self, records: Sequence[SealedRecord]) -> list[Outcome]:
        """One outcome for each, and none before it is safely stored."""

    @abstractmethod
    def wanted_files(self, after_id: int) -> list[WantedFile]: ...

    @abstractmethod
    def send_file(self, sha256: str, content: bytes) -> None: ...

    @abstractmethod
    def look_up(self, enquiry: Enquiry) -> list[KnownVehicle]:
        """An inspector is waiting, so it gives up within a few seconds."""


def transport_for(credentials: Credentials) -> Transport:
    from lanes.exchange.http import HttpTransport

    scheme = credentials.address.partition("://")[0].lower()
    if scheme in ("http", "https"):
        return HttpTransport(credentials)
    for adapter in entry_points(group=ADAPTERS, name=scheme):
        transport: Transport = adapter.load()(credentials)
        return transport
    raise LinkError("address")
