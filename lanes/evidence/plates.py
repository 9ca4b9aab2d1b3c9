"""One spelling for a plate, whether a person typed it or a camera read it."""

import re

from lanes.evidence.values import tidy

PROVINCES = "京津冀晋蒙辽吉黑沪苏浙皖闽赣鲁豫鄂湘粤桂琼渝川贵云藏陕甘青宁新"

_PLAIN = re.compile(rf"[{PROVINCES}][A-Z][A-HJ-NP-Z0-9]{{5,6}}")
_SEPARATORS = re.compile(r"[\s·•‧∙⋅・･●.。,_\-‐‑–—]+")
_TRADITIONAL = str.maketrans("粵晉遼滬蘇閩贛魯瓊貴雲陝寧掛學試領", "粤晋辽沪苏闽赣鲁琼贵云陕宁挂学试领")
LOOKALIKES = str.maketrans("IO", "10")


def squeeze(typed: str) -> str:
    return _SEPARATORS.sub("", tidy(typed)).upper().translate(_TRADITIONAL)


def plain_plate(typed: str) -> str | None:
    """If it is in that spelling already."""
    return typed if _PLAIN.fullmatch(typed) else None


def normalise_plate(typed: str) -> str:
    text = squeeze(typed)
    return text[:2] + text[2:].translate(LOOKALIKES)
