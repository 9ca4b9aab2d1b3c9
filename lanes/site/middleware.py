from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import translation
from django.utils.cache import add_never_cache_headers
from django_htmx.http import HttpResponseClientRedirect

from lanes.station.start_up import is_open

Handler = Callable[[HttpRequest], HttpResponseBase]

API = "/api/"
_ALWAYS_OPEN = ("start", "lift_here", "set_language", "kiosk", "may_print", "pair", "trust", "lane_certificate")
_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"


def plain_cookies(get_response: Handler) -> Handler:
    """Cookies are for HTTPS alone, except where they were given without it, as on the lane's own PC."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if not request.is_secure():
            for cookie in response.cookies.values():
                cookie["secure"] = ""
        return response

    return middleware


def chosen_language(get_response: Handler) -> Handler:
    """Chinese until someone taps English. A lane's browser is often left in English, so its header is not asked."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
        if request.path.startswith(API):
            chosen = translation.get_language_from_request(request)
        with translation.override(chosen if chosen in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE):
            return get_response(request)

    return middleware


def page_policy(get_response: Handler) -> Handler:
    """Pages run only their own scripts, and nothing personal stays in a shared tablet's cache."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        add_never_cache_headers(response)
        if response.get("Content-Type", "").startswith("text/html") and not settings.DEBUG:
            response["Content-Security-Policy"] = _POLICY
        return response

    return middleware


def lane_password(get_response: Handler) -> Handler:
    """Until the lane's own password is given, only the kiosk works (DB11/182 C2.1.1), and a device may deliver."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path.startswith(API) or request.path in map(reverse, _ALWAYS_OPEN) or is_open():
            return get_response(request)
        return HttpResponseClientRedirect(reverse("start")) if "HX-Request" in request.headers else redirect("start")

    return middleware
