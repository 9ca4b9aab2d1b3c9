"""Rounding and comparison in which binary floating point never decides a tie, and calendar months."""

from calendar import monthrange
from datetime import date

# Far under any instrument's resolution, and far over the error of a double at these magnitudes.
EPSILON = 1e-9


def round_half_even(value: float, decimals: int = 0) -> float:
    """Round as GB/T 8170 does. 0.125 gives 0.12, and so does 0.12500000000000003."""
    scale: int = 10**decimals
    scaled = value * scale
    nearest = round(scaled)
    # Rounding to decimals is slow, and matters only near a tie.
    return (nearest if -0.499 < scaled - nearest < 0.499 else round(round(scaled, 7))) / scale


def within(value: float, target: float, tolerance: float) -> bool:
    """A tolerance includes its edge."""
    return abs(value - target) <= tolerance + EPSILON


def exceeds(value: float, bound: float) -> bool:
    return value > bound + EPSILON


def is_under(value: float, bound: float) -> bool:
    return value < bound - EPSILON


def months_after(day: date, months: int) -> date:
    """31 August and six months is the last day of February."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
