"""Version 1 of the lanes' API. No route takes a lane's name: a key reaches only its own."""

import re
from typing import Any

from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from ninja import NinjaAPI, Query
from ninja.errors import HttpError, Throttled, ValidationError
from ninja.security import APIKeyHeader
from ninja.throttling import AuthRateThrottle

from lanes.central import acts, contact, intake, look_ups
from lanes.central.gate import LaneRequest, refusal
from lanes.central.models import Lane
from lanes.exchange import messages, signing
from lanes.exchange.http import ROOT
from lanes.exchange.transport import LinkError
from lanes.signatures import is_signed

REQUESTS_A_MINUTE = 3000
_PROBLEMS = dict.fromkeys((401, 409, 413, 422, 429, 503), messages.Problem)
_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
_DESCRIPTION = f"""
Every request is safe to send again. All but the enrolment carry four headers: {signing.LANE}, the first 16
hexadecimal digits of the SHA-256 of the lane's public key; {signing.TIME}, Unix seconds within {signing.FRESH_S} s of
the server's; {signing.NONCE}, 16 to 64 new letters or digits; and {signing.SIGNATURE}, Ed25519 in base64 over
`emlane-request/1|LANE|TIME|NONCE|METHOD|ROUTE|SHA256(BODY)`. ROUTE is what follows {ROOT}, with its query. Each reply
carries the server's {signing.TIME}, and its {signing.SIGNATURE} over `emlane-reply/1|NONCE|TIME|STATUS|SHA256(BODY)`.
A batch holds up to {messages.MAX_RECORDS} records and {messages.MAX_BATCH_BYTES >> 20} MiB, a record
{messages.MAX_RECORD_BYTES >> 20} MiB and a file {messages.MAX_FILE_BYTES >> 20} MiB. A lane may make
{REQUESTS_A_MINUTE} requests a minute of each web process, and {look_ups.LOOK_UPS_A_DAY} look-ups a day.
"""


class SignedRequest(LaneRequest):
    auth: Lane


class LaneSignature(APIKeyHeader):
    param_name = signing.SIGNATURE

    def authenticate(self, request: HttpRequest, key: str | None) -> Lane:
        name, time, nonce = (request.headers.get(each, "") for each in (signing.LANE, signing.TIME, signing.NONCE))
        if not (key and re.fullmatch(r"[0-9a-f]{16} [0-9]{1,12} [0-9A-Za-z]{16,64}", f"{name} {time} {nonce}")):
            raise LinkError("bad_signature")
        try:
            lane = Lane.objects.get(fingerprint=name, retired_at=None)
        except Lane.DoesNotExist:
            raise LinkError("unknown_lane") from None
        route = request.get_full_path_info().removeprefix(ROOT)
        statement = signing.request_statement(name, time, nonce, request.method or "", route, request.body)
        if not is_signed(lane.public_key, statement, key):
            raise LinkError("bad_signature")
        if abs(int(time) - timezone.now().timestamp()) > signing.FRESH_S:
            raise LinkError("stale")
        return lane


class LaneThrottle(AuthRateThrottle):
    def get_cache_key(self, request: HttpRequest) -> Any:
        return (lane := getattr(request, "auth", None)) and f"lane-{lane.fingerprint}"


api = NinjaAPI(
    title="emlane central",
    version="1",
    description=" ".join(_DESCRIPTION.split()),
    urls_namespace="central_api",
    auth=LaneSignature(),
    throttle=LaneThrottle(f"{REQUESTS_A_MINUTE}/m"),
    docs_url=None,  # that page would fetch its scripts from the internet
)


def _signed_at_s(request: HttpRequest) -> int:
    return int(request.headers[signing.TIME])


@api.post("/enrolments", auth=None, response={200: messages.Admission, **_PROBLEMS}, operation_id="enrol")
def enrol(request: LaneRequest, application: messages.Application) -> Any:
    """CODE is the one-time code without its dashes. `invitation` is SHA256("emlane-invitation/1|CODE"). A proof is
    HMAC-SHA256, keyed with SHA256("emlane-secret/1|CODE") in hexadecimal, of the lane's key, or in the reply of
    "LANE'S KEY|SERVER'S KEY"."""
    return acts.admit(request.authority, application)


@api.post("/contact", response={200: messages.Answer, **_PROBLEMS}, operation_id="contact")
def call_in(request: SignedRequest, told: messages.Contact) -> Any:
    """Compares clocks and chains, and gives the directives if they have changed."""
    return contact.answer(request.authority, request.auth, told, _signed_at_s(request))


@api.post("/records", response={200: messages.Receipt, **_PROBLEMS}, operation_id="records")
def records(request: SignedRequest, batch: messages.Batch) -> Any:
    """Each has its own outcome. One that is refused does not hold up the others."""
    return messages.Receipt(outcomes=intake.take_records(request.auth, batch.records, _signed_at_s(request)))


@api.get("/files", response={200: messages.WantedFiles, **_PROBLEMS}, operation_id="wanted_files")
def wanted_files(request: SignedRequest, after: Query[messages.Sequence] = 0) -> Any:
    """Reports, pictures and videos that this lane's records name and that have yet to come, up to 100 at a time."""
    wanted = request.auth.wanted.filter(id__gt=after).order_by("id")[: messages.MAX_WANTED]
    return {"files": list(wanted.values("id", "sha256", "sequence"))}


@api.put(
    "/files/{sha256}",
    response={200: messages.StoredFile, **_PROBLEMS},
    operation_id="file",
    openapi_extra={"requestBody": {"content": _FILE, "required": True}},
)
def file(request: SignedRequest, sha256: str) -> Any:
    """The body is the file."""
    intake.take_file(request.auth, sha256, request.body)
    return {"sha256": sha256}


@api.post("/look-ups", response={200: messages.KnownVehicles, **_PROBLEMS}, operation_id="look_up")
def look_up(request: SignedRequest, enquiry: messages.Enquiry) -> Any:
    """Every one is logged."""
    return messages.KnownVehicles(vehicles=look_ups.look_up(request.auth, enquiry, request.headers[signing.NONCE]))


def _problem(request: HttpRequest, error: Any) -> HttpResponse:
    if isinstance(error, ValidationError):
        error = LinkError("invalid", "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors[:5]))
    elif isinstance(error, Throttled):
        error = LinkError("too_many")
    elif isinstance(error, HttpError):
        error = LinkError("invalid", str(error))
    return refusal(error if isinstance(error, LinkError) else LinkError("busy"))


for _kind in (LinkError, HttpError, Throttled, ValidationError, DatabaseError, InterfaceError, OSError):
    api.add_exception_handler(_kind, _problem)
