"""What every request meets first: its limit of size. And what every reply to a lane leaves with: a signature."""

import re

from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.utils import timezone

from lanes.central.models import Authority
from lanes.exchange import signing
from lanes.exchange.http import ROOT
from lanes.exchange.messages import MAX_BATCH_BYTES, MAX_FILE_BYTES
from lanes.exchange.transport import LinkError
from lanes.signatures import sign
from lanes.site.middleware import Handler

MAX_OTHER_BYTES = 1 << 20
_STATUSES = {"too_large": 413, "too_many": 429, "busy": 503, "invalid": 422, "not_wanted": 409, "enrolled": 409}


class LaneRequest(HttpRequest):
    authority: Authority


def refusal(error: LinkError) -> HttpResponse:
    return JsonResponse({"code": error.code, "detail": str(error)}, status=_STATUSES.get(error.code, 401))


def _is_too_large(request: HttpRequest) -> bool:
    route, length = request.path_info.removeprefix(ROOT), request.META.get("CONTENT_LENGTH") or "0"
    most = MAX_BATCH_BYTES if route == "records" else MAX_FILE_BYTES if route.startswith("files/") else MAX_OTHER_BYTES
    return not re.fullmatch(r"[0-9]{1,12}", str(length)) or int(length) > most


def gate(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if not request.path_info.startswith(ROOT):
            if _is_too_large(request):
                return render(request, "refused.html", {"cause": LinkError("too_large")}, status=413)
            return get_response(request)
        try:
            request.authority = authority = Authority.load()  # type: ignore[attr-defined]
        except (DatabaseError, InterfaceError):
            return refusal(LinkError("busy"))
        response = refusal(LinkError("too_large")) if _is_too_large(request) else get_response(request)
        if isinstance(response, HttpResponse):
            response[signing.TIME] = time = str(round(timezone.now().timestamp()))
            nonce = request.headers.get(signing.NONCE, "")
            statement = signing.reply_statement(nonce, time, response.status_code, response.content)
            response[signing.SIGNATURE] = sign(authority.signing_key, statement)
        return response

    return middleware
