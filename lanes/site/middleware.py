from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils import translation
from django.utils.cache import add_never_cache_headers

Handler = Callable[[HttpRequest], HttpResponseBase]

_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"


def chosen_language(get_response: Handler) -> Handler:
    """Chinese until someone taps English. A lane's browser is often left in English, so its header is not asked."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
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
