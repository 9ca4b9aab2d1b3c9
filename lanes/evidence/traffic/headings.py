"""What a column's heading says: which field it is, and in what unit."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from lanes.evidence.traffic.fields import FIELDS
from lanes.evidence.values import tidy

_BRACKETED = re.compile(r"[(\[{【]([^)\]}】]*)[)\]}】]")
UNKNOWN_UNIT, UTC = "?", "UTC"


class Heading(NamedTuple):
    field: str
    unit: str  # empty where it names none


def key_of(text: str) -> str:
    """'Speed (km/h)' and 'speed_kmh' share a key."""
    return re.sub(r"[\W_]+", "", tidy(text).lower().replace("%", "pct").replace("°", "deg"))


@cache
def _units(name: str) -> dict[str, str]:
    units = FIELDS[name].units.items()
    return {key_of(spelling): unit for unit, each in units for spelling in (unit, *each.spellings.split("|"))}


@cache
def _headings() -> dict[str, Heading]:
    known = {}
    for name, field in FIELDS.items():
        for title in map(key_of, field.names.split("|")):
            known[title] = Heading(name, "")
            known |= {title + spelling: Heading(name, unit) for spelling, unit in _units(name).items()}
        known[key_of(name)] = Heading(name, next(iter(field.units), ""))
    return known


def unit_named(name: str, text: str) -> str | None:
    return _units(name).get(key_of(text))


def is_a_unit(text: str) -> bool:
    return not tidy(text)[:1].isdigit() and any(unit_named(name, text) for name in FIELDS)


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading | None:
    if text.lower() == "no." or text == "No":  # a row's number
        return None
    text = re.sub(r"(?i)(co|/s|/秒)\?", r"\g<1>2", text)  # GBK has no ₂ or ², so a spreadsheet saves each as ?
    return _headings().get(key_of(text)) or _in_parts(text)


def _in_parts(text: str) -> Heading | None:
    """Such as 车速 CLSD (km/h), or CO (g/kg), whose unit is none that we know."""
    titles = _BRACKETED.sub(" ", text)
    found = [_headings().get(key_of(titles))]
    if not found[0]:
        found = [_headings().get(key_of(title)) for title in titles.split()]
    if not found or not found[0] or any(not each or each.field != found[0].field for each in found):
        return None
    name, unit = found[0].field, next((each.unit for each in found if each and each.unit), "")
    notes = [
        note for note in _BRACKETED.findall(text) if (_headings().get(key_of(note)) or Heading("", "")).field != name
    ]
    if not (note := key_of(" ".join(notes))):
        return Heading(name, unit)
    if not FIELDS[name].units:
        return Heading(name, UTC if note in ("utc", "gmt") else "")
    return Heading(name, _units(name).get(note, UNKNOWN_UNIT))
