"""What a file leaves open, and what a person has said of it. Saved for a device, the answers are its mapping."""

from collections.abc import Mapping
from typing import NamedTuple

# Each key is one of: `column:FIELD`, `unit:HEADING`, `value:FIELD:WORD`, `dates`, `decimal` and `kind`.
Answers = Mapping[str, str]

ABSENT = "none"  # the file has no such column; or the word means that nobody knows
DATE_ORDERS = ("dmy", "mdy")


class Question(NamedTuple):
    key: str
    text: str
    choices: Mapping[str, str]  # each answer, and its label
    is_needed: bool = True  # or else only the rows that it bears on are refused


def of_the_site(slope_deg: float | None) -> dict[str, str]:
    """A slope column that says the same is in degrees."""
    return {"slope": repr(slope_deg)} if slope_deg else {}
