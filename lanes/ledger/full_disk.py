"""Telling a disk that takes no more from a fault of ours."""

import errno
import shutil
import sqlite3
import sys

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.views import defaults

LEAST_FREE_BYTES = 20 << 20  # many times what the longest test stores
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EIO)
_SQLITE_CANNOT_WRITE = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY)


def is_nearly_full() -> bool:
    return shutil.disk_usage(settings.DATA_FOLDER.root).free < LEAST_FREE_BYTES


def is_the_disks_fault(error: BaseException | None) -> bool:
    if error is None:
        return False
    is_sqlites = getattr(error, "sqlite_errorcode", 0) & 0xFF in _SQLITE_CANNOT_WRITE
    return is_sqlites or getattr(error, "errno", None) in _NO_ROOM or is_the_disks_fault(error.__context__)


def server_error(request: HttpRequest) -> HttpResponse:
    return _refusal(request) if is_the_disks_fault(sys.exception()) else defaults.server_error(request)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django takes a session that it cannot save for one that was signed out."""
    return _refusal(request) if is_the_disks_fault(exception) else defaults.bad_request(request, exception)


def _refusal(request: HttpRequest) -> HttpResponse:
    """It asks the database nothing. The error may have come from outside the middleware that sets the language."""
    chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
    with translation.override(chosen if chosen in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE):
        cause = translation.gettext("The lane cannot save its records. Check the disk.")
        return HttpResponse(render_to_string("refused.html", {"cause": cause}), status=507)
