"""Rounding and comparison in which binary floating point never decides a tie."""

# Far under any instrument's resolution, and far over the error of a double at these magnitudes.
EPSILON = 1e-9


def round_half_even(value: float, decimals: int = 0) -> float:
    """Round as GB/T 8170 does. 0.125 gives 0.12, and so does 0.12500000000000003."""
    scale: int = 10**decimals
    return round(round(value * scale, 7)) / scale


def within(value: float, target: float, tolerance: float) -> bool:
    """A tolerance includes its edge."""
    return abs(value - target) <= tolerance + EPSILON


def exceeds(value: float, bound: float) -> bool:
    return value > bound + EPSILON


def is_under(value: float, bound: float) -> bool:
    return value < bound - EPSILON
