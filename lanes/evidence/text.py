"""Bytes to text, for files as people save them."""

import codecs
import re
from functools import partial
from pathlib import Path

from lanes.evidence.errors import EvidenceError
from lanes.words import gettext as _

MAX_FILE_BYTES = 16 * 1024 * 1024
UNREADABLE = "\ufffd"
PADDING = "\x00\x1a"  # editors and old tools leave NUL or Ctrl-Z at the end

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_GBK_PLATE = re.compile(rb"(\xc2\xb3|\xd4\xa5)[A-Z][A-Z0-9]{5}")  # 鲁 and 豫 in GBK happen to be good UTF-8
_CHINESE_BYTES_ENOUGH = 200_000


def start_of(path: Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Refuses a file that is absent or too large, before anything is read."""
    if not path.is_file():
        raise EvidenceError(_("%(file)s: there is no such file.") % {"file": path})
    if path.stat().st_size > max_bytes:
        raise too_large(path, max_bytes)
    try:
        with path.open("rb") as file:
            return file.read(4096)
    except OSError as error:
        raise EvidenceError(f"{path}: {error.strerror}") from error


def too_large(name: object, max_bytes: int) -> EvidenceError:
    message = _("%(file)s: the file is larger than the limit of %(limit)d MiB.")
    return EvidenceError(message % {"file": name, "limit": max_bytes >> 20})


def is_workbook(start: bytes) -> bool:
    return start.startswith(_WORKBOOK_MARKS)


def read_text(path: Path) -> str:
    if is_workbook(start := start_of(path)):
        raise EvidenceError(_("%(file)s: this is a workbook or an archive. Save it as plain text.") % {"file": path})
    text = path.read_bytes().decode(encoding_of(path, start), "replace").lstrip("\ufeff").rstrip(PADDING)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(path: Path, start: bytes, name: object = None) -> str:
    """A few damaged bytes do not change it: they spoil only their own rows."""
    encoding = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), None)
    first = start[:400].rstrip(b"\x00")
    if not encoding and first.count(0) > len(first) // 5:
        encoding = "utf-16-le" if first[1::2].count(0) > first[::2].count(0) else "utf-16-be"
    encoding = encoding or _code_page(path)
    if "\x00" in start.decode(encoding, "ignore").rstrip(PADDING):
        raise EvidenceError(_("%(file)s: this is not text in UTF-8, UTF-16 or GBK.") % {"file": name or path})
    return encoding


def _code_page(path: Path) -> str:
    """A wrong one can only garble notes: a garbled name or value matches nothing and is refused."""
    sample = bytearray()
    with path.open("rb") as file:
        for line in iter(partial(file.readline, 1 << 16), b""):
            if not line.isascii():
                sample += line
            if len(sample) > _CHINESE_BYTES_ENOUGH:
                break
    for encoding in ("gb18030", "utf-8") if _GBK_PLATE.search(sample) else ("utf-8", "gb18030"):
        text = sample.decode(encoding, "replace")
        beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
        if text.count(UNREADABLE) <= beyond_ascii / (4 if encoding == "utf-8" else 10):
            return encoding
    return "cp1252"
