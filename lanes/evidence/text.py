"""Bytes to text, for files as people save them."""

import codecs
from pathlib import Path

from lanes.evidence.errors import EvidenceError
from lanes.words import gettext as _

MAX_FILE_BYTES = 16 * 1024 * 1024

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_text(path: Path) -> str:
    if not path.is_file():
        raise EvidenceError(_("%(file)s: there is no such file.") % {"file": path})
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise EvidenceError(f"{path}: {error.strerror}") from error
    if len(content) > MAX_FILE_BYTES:
        message = _("%(file)s: the file is larger than the limit of %(limit)d MiB.")
        raise EvidenceError(message % {"file": path, "limit": MAX_FILE_BYTES >> 20})
    if content.startswith(_WORKBOOK_MARKS):
        raise EvidenceError(_("%(file)s: this is a workbook or an archive. Save it as plain text.") % {"file": path})
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        # Editors and old tools pad the end with NUL or Ctrl-Z.
        text = text.lstrip("\ufeff").rstrip("\x00\x1a")
        if "\x00" not in text:
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise EvidenceError(_("%(file)s: this is not text in UTF-8, UTF-16 or GBK.") % {"file": path})


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    start = content[:400].rstrip(b"\x00")
    if start.count(0) > len(start) // 4:
        return ("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be",)
    # A wrong code page can only garble notes: a garbled name or value matches nothing and is refused.
    return ("utf-8", "gb18030", "cp1252")
