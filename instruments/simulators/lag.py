from math import exp


def approach(value: float, target: float, step_s: float, time_constant_s: float) -> float:
    """One step of a first-order lag, stable for any step."""
    return target + (value - target) * exp(-step_s / time_constant_s)
