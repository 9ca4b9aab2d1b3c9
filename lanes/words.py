"""Translation for code that runs without Django. It reads the same catalogue as the site."""

import gettext as catalogues
from collections.abc import Callable
from functools import cache
from pathlib import Path

LOCALE_DIR = Path(__file__).parent / "locale"
CHINESE, ENGLISH = "zh-hans", "en"

_language_source: Callable[[], str | None] | None = None


def follow(language_source: Callable[[], str | None]) -> None:
    """Name the function that knows the reader's language. Until then it is English."""
    global _language_source
    _language_source = language_source


def gettext(text: str) -> str:
    language = _language_source() if _language_source else None
    return _chinese().gettext(text) if language == CHINESE else text


def gettext_noop(text: str) -> str:
    """Mark a text for the catalogue; it is translated where it is shown."""
    return text


@cache
def _chinese() -> catalogues.NullTranslations:
    return catalogues.translation("django", LOCALE_DIR, ["zh_Hans"])
