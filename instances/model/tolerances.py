"""When two sums count as equal."""

import math

TOLERANCE = 1e-12
"""Two sums of costs that differ by less than this share of their size count as equal, unless both are whole."""


def same_cost(first: float, second: float) -> bool:
    """Whether two sums of costs are equal but for rounding."""
    if first == second:
        return True
    if all(float(cost).is_integer() and abs(cost) < 2**53 for cost in (first, second)):
        return first == second
    return math.isclose(first, second, rel_tol=TOLERANCE)


def cheaper(first: float, second: float) -> bool:
    """Whether the first sum of costs is the smaller by more than rounding."""
    return first < second and not same_cost(first, second)
