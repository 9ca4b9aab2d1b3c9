"""A JSON document read key by key, so that an error names the file and the key."""

import json
import os
from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime, tzinfo
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from lanes.evidence.errors import BadValueError, EvidenceError
from lanes.evidence.text import read_text
from lanes.evidence.values import (
    check_range,
    check_whole,
    parse_date,
    parse_flag,
    parse_moment,
    parse_number,
    shown,
    tidy,
)
from lanes.words import gettext as _

T = TypeVar("T")

MAX_LISTED = 200


class Section:
    def __init__(self, values: Mapping[str, Any], source: str, prefix: str = "") -> None:
        self.values = {tidy(key).lower(): value for key, value in values.items()}
        self._source, self._prefix = source, prefix

    def __contains__(self, key: str) -> bool:
        return self.values.get(key) not in (None, "")

    def error(self, key: str, cause: object) -> EvidenceError:
        place = {"file": self._source, "key": self._prefix + key, "cause": cause}
        return EvidenceError(_("%(file)s, key %(key)s: %(cause)s") % place)

    def section(self, key: str) -> "Section":
        """An absent section is an empty one, so the error names the value that is needed."""
        values = self.values[key.lower()] if key.lower() in self else {}
        if not isinstance(values, dict):
            raise self.error(key, _("this must be an object, in { }."))
        return self.with_values(key, values)

    def with_values(self, key: str, values: Mapping[str, Any]) -> "Section":
        return Section(values, self._source, f"{self._prefix}{key}.")

    def number(self, key: str, low: float, high: float) -> float:
        def parse(text: str) -> float:
            value = self.values[key]
            if isinstance(value, int | float) and not isinstance(value, bool):
                return check_range(value, low, high)
            return parse_number(text, low, high, decimal_mark="")

        value = self._parse(key, parse)
        return int(value) if value == int(value) else value  # 1300 and 1300.0 give the same result, to the letter

    def whole_number(self, key: str, low: int, high: int) -> int:
        value = self.number(key, low, high)
        return self._parse(key, lambda _text: check_whole(value))

    def flag(self, key: str) -> bool:
        return key in self and self.needed_flag(key)

    def needed_flag(self, key: str) -> bool:
        return self._parse(key, parse_flag)

    def texts(self, key: str) -> tuple[str, ...]:
        values = self.values[key] if key in self else []
        if not isinstance(values, list | tuple) or not all(isinstance(value, str) for value in values):
            raise self.error(key, _("this must be a list of texts, in [ ]."))
        return tuple(dict.fromkeys(shown(tidy(value)) for value in values))

    def sections(self, key: str) -> list["Section"]:
        listed = self.values[key] if key in self else []
        if not isinstance(listed, list) or len(listed) > MAX_LISTED or not all(type(each) is dict for each in listed):
            raise self.error(key, _("this must list 1 to %(most)d objects, in [ ].") % {"most": MAX_LISTED})
        return [self.with_values(f"{key}[{index}]", values) for index, values in enumerate(listed)]

    def numbers(self, key: str, low: float, high: float, *, most: int) -> list[float | None]:
        """A null was not measured."""
        listed = self.values[key] if key in self else []
        if not isinstance(listed, list) or len(listed) > most:
            raise self.error(key, _("this must list at most %(most)d numbers, in [ ].") % {"most": most})

        def number(index: int, value: Any) -> float | None:
            if value is None or (type(value) is float and low <= value <= high):
                return value
            place = f"{key}[{index}]"
            return Section({place: value}, self._source, self._prefix).number(place, low, high)

        return [number(index, value) for index, value in enumerate(listed)]

    def time_zone(self) -> tzinfo:
        """Of the times that name none."""
        name = str(self.values.get("time_zone") or os.environ.get("EMLANE_TIME_ZONE", "Asia/Shanghai"))
        try:
            return ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise self.error("time_zone", _("give a name such as Asia/Shanghai.")) from None

    def moment(self, key: str, zone: tzinfo) -> datetime:
        return self._parse(key, lambda text: parse_moment(text, zone, needs_seconds=False)).replace(tzinfo=zone)

    def day(self, key: str) -> date:
        return self._parse(key, parse_date)

    def choice(self, key: str, choices: Collection[str]) -> str:
        def parse(text: str) -> str:
            for choice in choices:
                if _loose(choice) == _loose(text):
                    return choice
            message = _("“%(value)s” is not one of: %(choices)s.")
            raise BadValueError(message % {"value": shown(text), "choices": ", ".join(choices)})

        return self._parse(key, parse)

    def _parse(self, key: str, parse: Callable[[str], T]) -> T:
        if key not in self:
            raise self.error(key, _("this value is missing."))
        try:
            return parse(tidy(str(self.values[key])))
        except BadValueError as error:
            raise self.error(key, error) from None


def _loose(text: str) -> str:
    return "".join(letter for letter in text.lower() if letter.isalnum())


def read_document(path: Path) -> Section:
    def no_conflicts(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in pairs:
            if key in values and values[key] != value:
                raise Section({}, str(path)).error(shown(key), _("it is given twice, with different values."))
            values[key] = value
        return values

    text = read_text(path)
    try:
        values = json.loads(text, object_pairs_hook=no_conflicts)
    except json.JSONDecodeError as error:
        message = _("%(file)s, row %(row)d, column %(column)d: this is not valid JSON (%(cause)s).")
        place = {"file": path, "row": error.lineno, "column": error.colno, "cause": error.msg}
        raise EvidenceError(message % place) from None
    except EvidenceError:
        raise
    except (RecursionError, ValueError):
        values = None
    if not isinstance(values, dict):
        raise EvidenceError(_("%(file)s: it must hold one JSON object of ordinary size.") % {"file": path})
    return Section(values, str(path))
