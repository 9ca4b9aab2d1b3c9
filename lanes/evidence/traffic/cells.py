"""One cell's text as its field's value. Files and the API both come through here."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cache, partial
from typing import Any

from lanes.evidence.errors import BadValueError
from lanes.evidence.plates import normalise_plate, plain_plate, squeeze
from lanes.evidence.text import UNREADABLE
from lanes.evidence.traffic.answers import ABSENT, Answers
from lanes.evidence.traffic.fields import FIELDS, UNKNOWN_WORDS
from lanes.evidence.traffic.headings import UTC, unit_named
from lanes.evidence.values import (
    check_range,
    is_blank,
    parse_date,
    parse_moment,
    parse_number,
    plain_moment,
    shown,
    tidy,
)
from lanes.words import gettext as _

Parse = Callable[[str], Any]

MAX_TEXT_LETTERS = 300
_MAX_REMEMBERED = 20_000
_MOMENTS = ("time", "date", "calibrated_at", "began_at", "until")
_GARBLED = re.compile(r"[\xa1-\xb6\xb8-\u052f\ufffd]")


@dataclass(frozen=True)
class Habits:
    """How one file writes its values."""

    zone: tzinfo
    decimal_mark: str = "."
    date_order: str = ""
    needs_seconds: bool = True
    answers: Answers = field(default_factory=dict)


class Remembered(dict[str, Any]):
    """Most cells repeat, and a million rows leave no time to read each afresh."""

    def __init__(self, parse: Parse, if_plain: Parse | None = None) -> None:
        """`if_plain` is a short cut for cells that seldom repeat. It gives None for any that needs more care."""
        self._parse, self._if_plain = parse, if_plain

    def __missing__(self, cell: str) -> Any:
        if self._if_plain and (value := self._if_plain(cell)):
            return value
        if len(self) > _MAX_REMEMBERED:
            self.clear()
        value = self[cell] = None if is_empty(text := cleaned(cell)) else self._parse(text)
        return value


def is_empty(text: str) -> bool:
    return is_blank(text) or text in ("/", "\\")  # as a Chinese form marks it


def cleaned(cell: str) -> str:
    """Without the apostrophe, or the ="…", by which a spreadsheet is told that it is text."""
    text = tidy(cell)
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def parser_for(name: str, unit: str, habits: Habits) -> Remembered:
    if name in _MOMENTS:
        parse = partial(_moment, habits, " UTC" * (unit == UTC), name == "time" and habits.needs_seconds)
        return Remembered(parse, plain_moment if name == "time" and unit != UTC else None)
    if FIELDS[name].possible:
        return Remembered(partial(_number, name, unit, habits.decimal_mark))
    if FIELDS[name].words:
        return Remembered(partial(_word, name, habits.answers))
    others: Mapping[str, Parse] = {"plate": _plate, "lane": _lane, "inspected_on": partial(_day, habits.date_order)}
    return Remembered(others.get(name, _text), plain_plate if name == "plate" else None)


def _moment(habits: Habits, zone_name: str, needs_seconds: bool, text: str) -> Any:
    text = text if not zone_name or re.search(r"(Z|UTC|[+-]\d\d:?\d\d|^\d{10,13})$", text) else text + zone_name
    return parse_moment(text, habits.zone, habits.date_order, needs_seconds=needs_seconds)


def _day(order: str, text: str) -> Any:
    if not 1950 <= (day := parse_date(text, order)).year <= 2200:
        raise BadValueError(_("“%(value)s” is not a date. Write it as YYYY-MM-DD.") % {"value": shown(text)})
    return day


def _number(name: str, unit: str, decimal_mark: str, text: str) -> float:
    low, high = FIELDS[name].possible or (0, 0)
    to_ours = FIELDS[name].units[unit].to_ours if unit else None
    if decimal_mark != "," and text.lstrip("-").replace(".", "", 1).isdecimal() and not text.startswith("--"):
        value = float(text)
    else:
        number, named = split_unit(text)
        value = parse_number(number if named and unit_named(name, named) == unit else text, -1e9, 1e9, decimal_mark)
    return check_range(round(to_ours(value), 9) if to_ours else value, low, high)


def split_unit(text: str) -> tuple[str, str]:
    found = re.fullmatch(r"([-+]?[\d.,' ]*\d)\s*([^\d\s.,eE].*)", text)
    return (found[1], found[2]) if found else (text, "")


@cache
def _codes(name: str) -> dict[str, str | None]:
    words = FIELDS[name].words.items()
    known = {spelling_of(each): code for code, others in words for each in (code, *others.split("|"))}
    return {**known, **dict.fromkeys(UNKNOWN_WORDS)}


def spelling_of(text: str) -> str:
    return " ".join(text.lower().replace("_", " ").split())


def is_known_word(name: str, text: str) -> bool:
    return spelling_of(text) in _codes(name)


def _word(name: str, answers: Answers, text: str) -> str | None:
    if is_known_word(name, text):
        return _codes(name)[spelling_of(text)]
    answer = answers.get(f"value:{name}:{spelling_of(text)}")
    if answer != ABSENT and answer not in FIELDS[name].words:
        message = _("“%(value)s” is not one of: %(choices)s.")
        raise BadValueError(message % {"value": shown(text), "choices": ", ".join(FIELDS[name].words)})
    return None if answer == ABSENT else answer


def _plate(text: str) -> str | None:
    """One with a character that could not be read is no vehicle. Nor is a word such as 未识别: a plate has digits."""
    if _GARBLED.search(text):
        raise BadValueError(_("“%(value)s” is garbled. Save the file as UTF-8.") % {"value": shown(text)})
    plate = normalise_plate(text)
    if not plate.isalnum() or not plate.strip("0") or not re.search("[0-9]", squeeze(text)):
        return None
    if len(plate) > 12:
        raise BadValueError(_("“%(value)s” is too long for a plate.") % {"value": shown(text)})
    return plate


def _lane(text: str) -> str:
    """01, 1.0, L1 and 1车道 are lane 1."""
    found = re.fullmatch(r"(?:lane|l|车道|第|#)?\s*0*(\d{1,9})(?:[.,]0+)?\s*#?(?:号?车道)?", text, re.IGNORECASE)
    return found[1] if found else _text(text, 40)


def _text(text: str, most: int = MAX_TEXT_LETTERS) -> str:
    if len(text) > most or UNREADABLE in text or not text.isprintable():
        raise BadValueError(_("“%(value)s” is too long, or is not plain text.") % {"value": shown(text)})
    return text
