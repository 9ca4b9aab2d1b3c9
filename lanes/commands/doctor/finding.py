"""What one check found."""

from enum import Enum
from typing import NamedTuple


class Grade(Enum):
    WELL, ADVICE, MEND = range(3)


class Finding(NamedTuple):
    grade: Grade
    what: str
    how: str = ""


def well(what: str) -> Finding:
    return Finding(Grade.WELL, what)


def advice(what: str, how: str) -> Finding:
    """The lane can work as it is."""
    return Finding(Grade.ADVICE, what, how)


def mend(what: str, how: str) -> Finding:
    return Finding(Grade.MEND, what, how)
