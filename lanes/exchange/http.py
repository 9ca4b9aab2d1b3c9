"""The transport to emlane's own central server."""

import hmac
import secrets
from collections.abc import Mapping, Sequence
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from io import BytesIO
from typing import TypeVar
from urllib.parse import urlsplit

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from pydantic import BaseModel, ValidationError

from lanes.exchange import messages, signing
from lanes.exchange.transport import Credentials, LinkError, Transport
from lanes.signatures import fingerprint, is_signed, sign

ROOT = "/api/central/v1/"
TIMEOUT_S, LOOK_UP_TIMEOUT_S = 20, 3
MAX_REPLY_BYTES = 8 << 20

Message = TypeVar("Message", bound=BaseModel)
Reply = tuple[int, Mapping[str, str], bytes]


class HttpTransport(Transport):
    def __init__(self, credentials: Credentials) -> None:
        super().__init__(credentials)
        self._lane, self._ahead_s = fingerprint(credentials.key.public_key()), 0.0
        try:
            self._url = urlsplit(credentials.address)
            self._host, self._port = self._url.hostname or "", self._url.port
        except ValueError:
            raise LinkError("address") from None
        if not self._host or self._url.username or self._url.query or self._url.fragment:
            raise LinkError("address")

    def enrol(self, code: str, newest_sequence: int) -> str:
        key, secret = self.credentials.key.public_key().public_bytes_raw().hex(), signing.secret_of(code)
        application = messages.Application(
            invitation=signing.invitation_of(code),
            key=key,
            proof=signing.proof(secret, key),
            newest_sequence=newest_sequence,
        )
        reply = self.exchange("POST", "enrolments", _json(application), {}, TIMEOUT_S)
        admission = _read(reply, messages.Admission)
        if not hmac.compare_digest(admission.proof, signing.proof(secret, key, admission.key)):
            raise LinkError("impostor")
        return admission.key

    def contact(self, contact: messages.Contact) -> messages.Answer:
        return self._ask("POST", "contact", _json(contact), messages.Answer)

    def send_records(self, records: Sequence[messages.SealedRecord]) -> list[messages.Outcome]:
        return self._ask("POST", "records", _json(messages.Batch(records=list(records))), messages.Receipt).outcomes

    def wanted_files(self, after_id: int) -> list[messages.WantedFile]:
        return self._ask("GET", f"files?after={after_id}", b"", messages.WantedFiles).files

    def send_file(self, sha256: str, content: bytes) -> None:
        self._ask("PUT", f"files/{sha256}", content, messages.StoredFile)

    def look_up(self, enquiry: messages.Enquiry) -> list[messages.KnownVehicle]:
        return self._ask("POST", "look-ups", _json(enquiry), messages.KnownVehicles, LOOK_UP_TIMEOUT_S).vehicles

    def _ask(self, method: str, route: str, body: bytes, kind: type[Message], timeout_s: float = TIMEOUT_S) -> Message:
        try:
            return _read(self.signed(method, route, body, timeout_s), kind)
        except LinkError as error:
            if error.code != "stale":
                raise
        return _read(self.signed(method, route, body, timeout_s), kind)  # the refusal told the time

    def signed(self, method: str, route: str, body: bytes, timeout_s: float = TIMEOUT_S) -> Reply:
        """A request under the lane's key, and a reply that is known to be the server's answer to it."""
        time, nonce = str(round(self.credentials.now_s() + self._ahead_s)), secrets.token_hex(16)
        statement = signing.request_statement(self._lane, time, nonce, method, route, body)
        headers = {signing.LANE: self._lane, signing.TIME: time, signing.NONCE: nonce}
        headers[signing.SIGNATURE] = sign(self.credentials.key, statement)
        status, replied, content = self.exchange(method, route, body, headers, timeout_s)
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(self.credentials.central_key))
        statement = signing.reply_statement(nonce, replied.get(signing.TIME, ""), status, content)
        if not is_signed(key, statement, replied.get(signing.SIGNATURE, "")):
            raise LinkError("busy" if status >= 500 else "too_large" if status == 413 else "impostor", f"HTTP {status}")
        self._ahead_s = int(replied[signing.TIME]) - self.credentials.now_s()
        return status, replied, content

    def exchange(self, method: str, route: str, body: bytes, headers: Mapping[str, str], timeout_s: float) -> Reply:
        """It follows no redirect and uses no proxy."""
        connect = HTTPSConnection if self._url.scheme == "https" else HTTPConnection
        kind = "application/octet-stream" if method == "PUT" else "application/json"
        try:
            with closing(connect(self._host, self._port, timeout=timeout_s)) as connection:
                path = self._url.path.rstrip("/") + ROOT + route
                about = {"Content-Type": kind, "Content-Length": str(len(body)), "Connection": "close"}
                connection.request(
                    method, path, BytesIO(body), {**headers, **about}
                )  # each block has the whole timeout
                response = connection.getresponse()
                content = response.read(MAX_REPLY_BYTES)
                if response.length:
                    raise HTTPException("the reply was cut short")
                return response.status, {name.title(): value for name, value in response.getheaders()}, content
        except (OSError, HTTPException, ValueError) as error:
            raise LinkError("unreachable", getattr(error, "strerror", None) or str(error)) from None


def _json(message: BaseModel) -> bytes:
    return message.model_dump_json().encode()


def _read(reply: Reply, kind: type[Message]) -> Message:
    status, _headers, content = reply
    try:
        if status == 200:
            return kind.model_validate_json(content)
        problem = messages.Problem.model_validate_json(content)
    except ValidationError:
        raise LinkError("busy" if status >= 500 else "impostor", f"HTTP {status}") from None
    raise LinkError(problem.code, problem.detail.partition(" (")[2][:-1] if problem.code == "invalid" else "")
