"""Pictures and videos, each kept under its SHA-256. A record names that, so it binds the file."""

import hashlib
import io
import mimetypes
import re
import warnings
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext as _

from lanes.datafolder import write_durably

MAX_PICTURE_BYTES, MAX_VIDEO_BYTES, MAX_PICTURE_PIXELS = 10 << 20, 50 << 20, 40_000_000
NAME = re.compile(r"[0-9a-f]{64}")

_TYPES = {
    rb"\xff\xd8\xff": "image/jpeg",
    rb"\x89PNG": "image/png",
    rb"....ftyp": "video/mp4",
    rb"\x1a\x45\xdf\xa3": "video/webm",
    rb"RIFF....AVI ": "video/x-msvideo",
}


class MediaError(Exception):
    pass


def media_folder() -> Path:
    return Path(settings.DATA_FOLDER.root, "media")


def _path(sha256: str) -> Path:
    return media_folder() / sha256[:2] / sha256[2:4] / sha256


def has_media(name: str | None) -> bool:
    return bool(name and NAME.fullmatch(name) and _path(name).exists())


def type_of(content: bytes) -> str:
    return next((kind for start, kind in _TYPES.items() if re.match(start, content, re.DOTALL)), "")


def file_name(sha256: str, content: bytes) -> str:
    return f"{sha256}{mimetypes.guess_extension(type_of(content)) or ''}"


def is_picture(name: str | None) -> bool:
    if not name or not has_media(name):
        return False
    with _path(name).open("rb") as file:
        return type_of(file.read(16)).startswith("image")


def too_large(limit_bytes: int) -> str:
    return _("The file is larger than the limit of %(limit)d MiB.") % {"limit": limit_bytes >> 20}


def store_media(content: bytes, *, must_be_picture: bool = False) -> str:
    kind = type_of(content)
    if not kind.startswith("image") and (must_be_picture or not kind):
        raise MediaError(_("A picture must be JPEG or PNG, and a video MP4, WebM or AVI."))
    if len(content) > (most := MAX_PICTURE_BYTES if kind.startswith("image") else MAX_VIDEO_BYTES):
        raise MediaError(too_large(most))
    if not has_media(sha256 := hashlib.sha256(content).hexdigest()):
        if kind.startswith("image"):
            _check_picture(content)
        write_durably(_path(sha256), content, replace=False)
    return sha256


class _Whole(io.BytesIO):
    """Once WeasyPrint is loaded, Pillow pads a picture that ends early and says nothing."""

    def read(self, size: int | None = -1) -> bytes:
        if not (part := super().read(size)) and size:
            raise OSError
        return part


def _check_picture(content: bytes) -> None:
    """One that cannot be drawn would leave a hole in a notice."""
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(_Whole(content)) as picture:
            if picture.width * picture.height > MAX_PICTURE_PIXELS:
                raise ValueError
            picture.draft("RGB", (64, 64))
            picture.load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise MediaError(_("The picture is damaged, or has more than 40 million pixels.")) from None


def read_media(sha256: str) -> bytes:
    """Only if it is still the file that was named."""
    if not has_media(sha256):
        raise MediaError(_("The picture or video %(file)s is missing.") % {"file": sha256})
    if hashlib.sha256(content := _path(sha256).read_bytes()).hexdigest() != sha256:
        raise MediaError(_("The picture or video %(file)s was changed.") % {"file": sha256})
    return content
