"""The FID's calibration curve (HJ/T 26.3 A4): the true concentration as a polynomial of the indicated one."""

from collections.abc import Sequence
from fractions import Fraction


def true_ppmc(coefficients: Sequence[float], indicated_ppmc: float) -> float:
    """The constant comes first. With no curve, the reading stands."""
    if not coefficients:
        return indicated_ppmc
    return float(sum(coefficient * indicated_ppmc**power for power, coefficient in enumerate(coefficients)))


def least_squares(points: Sequence[tuple[float, float]], degree: int) -> list[float] | None:
    """None if the points are too few to settle it. Fractions are exact, so every machine finds the same curve."""
    if len({x for x, _y in points}) <= degree:
        return None
    exact, powers = [(Fraction(x), Fraction(y)) for x, y in points], range(degree + 1)
    rows = [
        [
            *(sum((x ** (i + j) for x, _y in exact), Fraction()) for j in powers),
            sum((y * x**i for x, y in exact), Fraction()),
        ]
        for i in powers
    ]
    for i in powers:  # the normal equations are positive definite, so no pivot is zero
        pivot = [cell / rows[i][i] for cell in rows[i]]
        rows = [[cell - row[i] * above for cell, above in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [float(f"{float(row[-1]):.9g}") for row in rows]


def table(coefficients: Sequence[float], full_scale_ppmc: float) -> list[tuple[int, float, float]]:
    """A4.4: each per cent of full scale, with what is indicated there and what is true."""
    indicated = ((pct, full_scale_ppmc * pct / 100) for pct in range(101))
    return [(pct, round(ppmc, 2), round(true_ppmc(coefficients, ppmc), 2) + 0.0) for pct, ppmc in indicated]
