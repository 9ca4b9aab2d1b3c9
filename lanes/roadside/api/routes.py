"""The API's routes, its token and its limits."""

import hashlib
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, HttpError, Throttled, ValidationError
from ninja.security import HttpBearer
from ninja.throttling import AuthRateThrottle

from lanes.evidence.traffic.fields import CALIBRATIONS, WEATHER
from lanes.ledger.keys import KeyUnusableError
from lanes.ledger.media import MAX_VIDEO_BYTES, MediaError, store_media, too_large
from lanes.roadside.api import delivery, schemas
from lanes.roadside.models import Device
from lanes.screens.models import digest_of

REQUESTS_A_MINUTE = 3000
_PROBLEMS = dict.fromkeys((400, 401, 413, 422, 429, 503), schemas.Problem)
_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


class DeviceRequest(HttpRequest):
    auth: Device


class DeviceToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Device | None:
        return Device.objects.filter(token_digest=digest_of(token.strip())).first()


throttle = AuthRateThrottle(f"{REQUESTS_A_MINUTE}/m")
api = NinjaAPI(
    title="emlane roadside",
    version="1",
    description=(
        f"Every request is safe to send again. A batch holds up to {schemas.MAX_BATCH} items and 1 MiB, and a device "
        f"may make {REQUESTS_A_MINUTE} requests a minute. Messages are in Chinese, or as Accept-Language asks."
    ),
    urls_namespace="roadside_api",
    auth=DeviceToken(),
    throttle=throttle,
    docs_url=None,  # that page would fetch its scripts from the internet
)


@api.get("/status", response={200: schemas.Status, **_PROBLEMS}, operation_id="status")
def status(request: DeviceRequest) -> Any:
    """Whether the device should calibrate. Every receipt says the same."""
    return delivery.status_of(request.auth)


@api.post("/passes", response={200: schemas.PassesReceipt, **_PROBLEMS}, operation_id="passes")
def passes(request: DeviceRequest, batch: schemas.Passes) -> Any:
    """In any order, and however late."""
    return delivery.deliver_passes(request.auth, batch.passes)


@api.post("/weather", response={200: schemas.LogReceipt, **_PROBLEMS}, operation_id="weather")
def weather(request: DeviceRequest, batch: schemas.WeatherLog) -> Any:
    """For passes that do not carry their own."""
    return delivery.deliver_log(request.auth, WEATHER, batch.entries)


@api.post("/calibrations", response={200: schemas.LogReceipt, **_PROBLEMS}, operation_id="calibrations")
def calibrations(request: DeviceRequest, batch: schemas.CalibrationLog) -> Any:
    """Send each one, passed or not."""
    return delivery.deliver_log(request.auth, CALIBRATIONS, batch.entries)


@api.put(
    "/media/{sha256}",
    response={200: schemas.Stored, **_PROBLEMS},
    operation_id="media",
    openapi_extra={"requestBody": {"content": _FILE, "required": True}},
)
def media(request: DeviceRequest, sha256: str) -> Any:
    """The body is the file: JPEG or PNG up to 10 MiB, or MP4, WebM or AVI up to 50 MiB. Before or after its pass."""
    if len(content := request.read(MAX_VIDEO_BYTES + 1)) > MAX_VIDEO_BYTES:
        raise HttpError(413, too_large(MAX_VIDEO_BYTES))
    if hashlib.sha256(content).hexdigest() != sha256:
        raise HttpError(422, _("The file does not have that SHA-256. It may have been cut short."))
    try:
        return {"sha256": store_media(content)}
    except MediaError as error:
        raise HttpError(422, str(error)) from None


def _problem(request: HttpRequest, error: Any) -> HttpResponse:
    headers = {}
    if isinstance(error, AuthenticationError):
        code, detail, headers = 401, _("Send this device's token as: Authorization: Bearer TOKEN"), _BEARER
    elif isinstance(error, Throttled):
        code, headers = 429, {"Retry-After": f"{int(error.wait or 0) + 1}"}
        detail = _("A device may make %(limit)d requests a minute. Send batches.") % {"limit": REQUESTS_A_MINUTE}
    elif isinstance(error, RequestDataTooBig) or isinstance(error.__cause__, RequestDataTooBig):
        limit = {"limit": (settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0) >> 20}
        code, detail = 413, _("The batch is larger than the limit of %(limit)d MiB.") % limit
    elif isinstance(error, ValidationError):
        code, detail = 422, "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors[:5])
    elif isinstance(error, HttpError):
        code, detail = error.status_code, str(error)
        if error.__cause__:
            detail = _("The body is not JSON in UTF-8: %(cause)s") % {"cause": error.__cause__}
    else:
        code, headers = 503, {"Retry-After": "5"}
        detail = _("It could not be saved just now. Send it again. (%(cause)s)") % {"cause": error}
    response = api.create_response(request, {"detail": detail}, status=code)
    for name, value in headers.items():
        response[name] = value
    return response


_BEARER = {"WWW-Authenticate": "Bearer"}
_ANSWERED = (HttpError, AuthenticationError, Throttled, ValidationError, RequestDataTooBig)
for _kind in (*_ANSWERED, DatabaseError, OSError, KeyUnusableError):
    api.add_exception_handler(_kind, _problem)
