"""The tolerances, as docs/reference/tolerances.md defines them. The certificate checker has its own copies."""

import math
from collections.abc import Sequence
from fractions import Fraction

TIE = 1e-12
"""Where costs are computed numbers, two sums tie if they differ by no more than this share of the greater.

A bound that ties with a cost proves it."""

PLAN_GAP = 1e-9
"""The share of a plan's value within which a bound proves it, where that value is no whole number below 10¹²."""


def same_cost(first: float, second: float, tie: float = TIE) -> bool:
    """Whether two sums of costs tie. Whole numbers that floating point holds exactly must be equal."""
    if first == second:
        return True
    if all(float(cost).is_integer() and abs(cost) < 2**53 for cost in (first, second)):
        return False
    return math.isclose(first, second, rel_tol=tie)


def cheaper(first: float, second: float, tie: float = TIE) -> bool:
    """Whether the first sum is the smaller, and the two do not tie."""
    return first < second and not same_cost(first, second, tie)


def as_written(number: float) -> Fraction:
    """A number in its shortest decimal form, so that 0.1 + 0.2 is 0.3."""
    return Fraction(repr(number))


def with_margin(limit: float) -> Fraction:
    """The most that meets a limit: it or the amounts may have been rounded to 15 digits, but never by a whole 1."""
    return (exact := as_written(limit)) + min(exact / 10**14, Fraction(1, 4))


def is_within(amounts: Sequence[float], limit: float) -> bool:
    """Whether the amounts together meet a limit, decided exactly."""
    if not math.isclose(total := sum(amounts), limit, rel_tol=1e-9):
        return total < limit
    return sum(map(as_written, amounts)) <= with_margin(limit)
