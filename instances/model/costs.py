"""How finely a network's costs are given, which decides what floating point can prove about their sums."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from viapath.instances.model.network import Network
from viapath.instances.model.tolerances import TIE

_MOST_DIGITS = 12


class Grain(NamedTuple):
    """The arcs' costs as multiples of `unit`. If `whole`, each is a whole number, and their sums are exact."""

    costs: Sequence[float]
    """Infinite where there is no way."""
    unit: float
    whole: bool
    least: float
    """The least positive cost in the network's own terms, or infinity."""

    def resolves(self, total: float) -> bool:
        """Whether double precision can tell a sum of this size from its rivals."""
        if self.whole and total / self.unit < 2**53:
            return True
        return not (self.whole and self.unit >= 1) and total * TIE < self.least


def grain(network: Network) -> Grain:
    """The grain of the network's costs."""
    return grain_of(network.arc_costs)


def grain_of(costs: Sequence[float]) -> Grain:
    """Divide the costs by their greatest common decimal unit, if they have one. Computed lengths do not.

    >>> grain_of([0.3, 0.45])
    Grain(costs=(2.0, 3.0), unit=0.15, whole=True, least=0.3)
    """
    distinct = set(costs) - {0.0, math.inf}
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
    scaled = {0.0: 0.0, math.inf: math.inf} | {cost: float(number // divisor) for cost, number in whole.items()}
    return Grain(tuple(map(scaled.__getitem__, costs)), unit, True, least)


def rounded_sum(costs: Iterable[float]) -> float:
    """The sum without binary rounding's last digits, so that 0.1 + 0.2 is written as 0.3."""
    total = math.fsum(costs)
    return total if total.is_integer() else float(f"{total:.15g}")
