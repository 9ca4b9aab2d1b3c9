"""Numbers, flags and dates as people type them. What could mean two things is refused, never guessed."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

from lanes.evidence.errors import BadValueError
from lanes.words import gettext as _

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d+)?") for mark in ".,' "}
_YEAR_FIRST = re.compile(r"(\d{4})(?:\s*[-/.年]\s*(\d{1,2})\s*[-/.月]\s*(\d{1,2})\s*日?|(\d\d)(\d\d))")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = re.compile("|".join(_MONTHS), re.IGNORECASE | re.ASCII)
_TIME_OF_DAY = re.compile(r"[T ]\s*\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*(Z|[+-]\d\d:?\d\d)?$")
_MOMENT = re.compile(
    r"(?P<day>.+?)[T\s]*(?P<half>[上下]午)?\s*(?<![\d:])(?P<hour>\d{1,2})[:时](?P<minute>\d\d?)"
    r"(?:[:分](?P<second>\d\d?)(?:(?:[.,]|:(?=\d{3}(?!\d)))(?P<fraction>\d{1,9}))?秒?|分)?"
    r"\s*(?P<meridiem>[AP]M)?\s*(?P<zone>Z|UTC|GMT|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?",
    re.IGNORECASE,
)
_ISO_MOMENT = re.compile(r"20\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,6})?", re.ASCII)
_EPOCH = re.compile(r"1\d{9}(\d{3})?", re.ASCII)  # Unix seconds or milliseconds
_NOT_MEASURED = {"", "-", "--", "—", "——", "na", "n/a", "#n/a", "null", "none"}
_FLAGS = dict.fromkeys(("1", "1.0", "1,0", "1.00", "true", "yes", "y", "是"), True) | dict.fromkeys(
    ("0", "0.0", "0,0", "0.00", "false", "no", "n", "否"), False
)


def tidy(text: str) -> str:
    """Full-width to ASCII, with no invisible characters or outer spaces."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFKC", text).translate(_INVISIBLE).replace("−", "-").strip()


def shown(value: object) -> str:
    """A value for a message: short, and with no control characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[:41])
    return text if len(text) <= 40 else text[:40] + "…"


def is_blank(text: str) -> bool:
    return text.lower() in _NOT_MEASURED


def readings_of_number(text: str) -> list[float]:
    """Each number that the text could mean, the plain reading first: '1,234' is 1.234 or 1234."""
    readings = []
    if _NUMBER.fullmatch(plain := text.replace(",", ".")):
        readings.append(float(plain))
    for mark, grouped in _GROUPED.items():
        if (found := grouped.fullmatch(text)) and not (found[2] or "").startswith(mark):
            readings.append(float(text.replace(mark, "").replace(",", ".")))
    return readings


def parse_number(text: str, low: float, high: float, decimal_mark: str = ".") -> float:
    """`decimal_mark` is what the rest of the file uses, or empty where that is not known."""
    readings = readings_of_number(text)
    if not readings:
        raise BadValueError(_("“%(value)s” is not a number.") % {"value": shown(text)})
    value = readings[0]
    if len(readings) > 1 and decimal_mark:
        value = readings[0] if decimal_mark in text else readings[1]
    elif len(readings) > 1 and "," in text:
        message = _("“%(value)s” could mean %(one)g or %(other)g. Write it with no thousands separator.")
        raise BadValueError(message % {"value": text, "one": readings[0], "other": readings[1]})
    return check_range(value, low, high)


def check_range(value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        message = _("%(value)s is outside the possible range, %(low)g to %(high)g. Check the unit.")
        raise BadValueError(message % {"value": shown(value).removesuffix(".0"), "low": low, "high": high})
    return value


def check_whole(value: float) -> int:
    if value != int(value):
        raise BadValueError(_("%(value)g is not a whole number.") % {"value": value})
    return int(value)


def parse_flag(text: str) -> bool:
    if (flag := _FLAGS.get(text.lower())) is None:
        raise BadValueError(_("“%(value)s” is neither 0 nor 1.") % {"value": shown(text)})
    return flag


def date_order_of(text: str) -> str | None:
    """What a date with its year last shows of its file's order: "dmy", "mdy" or "". None is no such date."""
    if not (found := _YEAR_LAST.match(text)):
        return None
    return "dmy" if int(found[1]) > 12 else "mdy" if int(found[2]) > 12 else ""


def parse_date(text: str, order: str = "") -> date:
    """`order` is "dmy" or "mdy", where that is known of dates that have the year last."""
    day_text = _TIME_OF_DAY.sub("", text).strip()
    candidates: set[tuple[int, ...]] = set()
    if found := _YEAR_FIRST.fullmatch(day_text):
        candidates = {tuple(int(part) for part in found.groups() if part)}
    elif found := _YEAR_LAST.fullmatch(day_text):
        first, second, year = map(int, found.groups())
        by_order = {"mdy": (year, first, second), "dmy": (year, second, first)}
        candidates = {by_order[order]} if order else set(by_order.values())
    elif month := _MONTH_NAME.search(day_text):
        numbers = sorted(re.findall(r"\d+", day_text), key=len)
        if [len(number) for number in numbers] in ([1, 4], [2, 4]):
            candidates = {(int(numbers[1]), _MONTHS.index(month[0].lower()) + 1, int(numbers[0]))}
    dates = []
    for candidate in candidates:
        try:
            dates.append(date(*candidate))
        except ValueError:
            continue
    if len(dates) > 1:
        raise BadValueError(_("“%(value)s” could be two dates. Write it as YYYY-MM-DD.") % {"value": shown(text)})
    if not dates:
        raise BadValueError(_("“%(value)s” is not a date. Write it as YYYY-MM-DD.") % {"value": shown(text)})
    return dates[0]


def plain_moment(text: str) -> datetime | None:
    """If it is ISO 8601 with no zone."""
    try:
        return datetime.fromisoformat(text) if _ISO_MOMENT.fullmatch(text) else None
    except ValueError:
        return None


def parse_moment(text: str, zone: tzinfo, order: str = "", *, needs_seconds: bool = True) -> datetime:
    """As the clock of `zone` showed it. A pass's time with no seconds is refused: a spreadsheet has dropped them."""
    if moment := plain_moment(text):
        return moment
    if _EPOCH.fullmatch(text):
        whole = datetime.fromtimestamp(int(text[:10]), zone).replace(tzinfo=None)
        return whole + timedelta(milliseconds=int(text[10:] or 0))
    compact = re.fullmatch(r"(\d{8})[T ]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)", text)
    found = _MOMENT.fullmatch("{} {}:{}:{}".format(*compact.groups()) if compact else text[:60])
    if not found:
        raise _not_a_time(text)
    if needs_seconds and not found["second"]:
        message = _("“%(value)s” has no seconds. A spreadsheet drops them from a CSV: use the original file, or xlsx.")
        raise BadValueError(message % {"value": shown(text)})
    day, hour, half = _day_of(found["day"].strip(" ,"), order), int(found["hour"]), found["half"] or found["meridiem"]
    if half and 1 <= hour <= 12:
        hour = hour % 12 + 12 * (half.upper() in ("PM", "下午"))
    try:
        microsecond = int((found["fraction"] or "").ljust(6, "0")[:6])
        clock = time(hour, int(found["minute"]), int(found["second"] or 0), microsecond)
    except ValueError:
        raise _not_a_time(text) from None
    if not 1990 <= day.year <= 2200:
        raise _not_a_time(text)
    if not (offset := (found["zone"] or "").replace(":", "")):
        return datetime.combine(day, clock)
    minutes = 0 if offset.isalpha() else int(offset[0] + "1") * (60 * int(offset[1:3]) + int(offset[3:] or 0))
    return datetime.combine(day, clock, timezone(timedelta(minutes=minutes))).astimezone(zone).replace(tzinfo=None)


_day_of = lru_cache(maxsize=1024)(parse_date)


def _not_a_time(text: str) -> BadValueError:
    return BadValueError(_("“%(value)s” is not a time. Write it as YYYY-MM-DD hh:mm:ss.") % {"value": shown(text)})
