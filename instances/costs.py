"""How finely a network's costs are given, which decides what floating point can prove about their sums."""

import math
from decimal import Decimal
from typing import NamedTuple

from viapath.instances.network import Network

TOLERANCE = 1e-12
"""Two sums of costs that differ by less than this share of their size count as equal, unless both are whole."""

_MOST_DIGITS = 12


class Grain(NamedTuple):
    """The network's costs as multiples of `unit`. If `whole`, each is a whole number, and their sums are exact."""

    costs: tuple[float, ...]
    unit: float
    whole: bool
    least: float
    """The least positive cost in the network's own terms, or infinity."""

    def resolves(self, total: float) -> bool:
        """Whether double precision can tell a sum of this size from its rivals."""
        if self.whole and total / self.unit < 2**53:
            return True
        return not (self.whole and self.unit >= 1) and total * TOLERANCE < self.least


def grain(network: Network) -> Grain:
    """Divide the costs by their greatest common decimal unit, if they have one. Computed lengths do not.

    >>> from viapath.instances import Link
    >>> grain(Network([Link("1", "a", "b", 0.3), Link("2", "b", "c", 0.45)]))
    Grain(costs=(2.0, 3.0), unit=0.15, whole=True, least=0.3)
    """
    costs = tuple(link.cost for link in network.links)
    distinct = set(costs) - {0.0}
    least = min(distinct, default=math.inf)
    if all(cost.is_integer() and cost < 2**53 for cost in distinct):
        exponent, whole = 0, {cost: int(cost) for cost in distinct}
    else:
        if any(not cost.is_integer() and float(f"{cost:.{_MOST_DIGITS}g}") != cost for cost in distinct):
            return Grain(costs, 1.0, False, least)
        decimals = {cost: Decimal(repr(cost)).normalize() for cost in distinct}
        exponent = min(int(number.as_tuple().exponent) for number in decimals.values())
        whole = {cost: int(number.scaleb(-exponent)) for cost, number in decimals.items()}
    divisor = math.gcd(*whole.values()) or 1
    unit = float(Decimal(divisor).scaleb(exponent))
    if unit == 0 or max(whole.values(), default=0) // divisor > 10**250:
        return Grain(costs, 1.0, False, least)
    scaled = {0.0: 0.0} | {cost: float(number // divisor) for cost, number in whole.items()}
    return Grain(tuple(scaled[cost] for cost in costs), unit, True, least)


def same_cost(first: float, second: float) -> bool:
    """Whether two sums of costs are equal but for rounding."""
    if all(float(cost).is_integer() and abs(cost) < 2**53 for cost in (first, second)):
        return first == second
    return math.isclose(first, second, rel_tol=TOLERANCE)
