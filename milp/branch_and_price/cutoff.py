"""The bound that ends a search."""

import math

from viapath.milp.arcs import Mask
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.solutions import Sharing, Solutions

_SLACK = 5e-13
"""Where costs are not whole, the share by which a bound may fall short of the cost that it proves."""
_FAR = 0.25
"""A solution that costs this share more than the bound is taken to be poor."""


class Goal:
    """To show that no solution which shares at most `allowance` belongs on the list and is missing from it."""

    def __init__(self, legs: Legs, solutions: Solutions, allowance: Sharing, closed: Mask) -> None:
        self._solutions, self._allowance, self._whole = solutions, allowance, legs.whole
        self.dearest = float(legs.cost[~closed].sum()) * (1 + 1e-9)
        """No solution costs more."""

    @property
    def ceiling(self) -> float:
        """The cost to beat."""
        last = self._solutions.last
        return last.cost if last.sharing <= self._allowance else math.inf

    def wants_paths(self, bound: float) -> bool:
        """Whether no solution within the allowance is known that comes near this bound."""
        best = self._solutions.best
        return best.sharing > self._allowance or best.cost > (1 + _FAR) * bound

    @property
    def enough(self) -> float:
        """The least bound that reaches the goal."""
        if (ceiling := self.ceiling) == math.inf:
            return math.nextafter(self.dearest, math.inf)
        return math.nextafter(ceiling - 1, math.inf) if self._whole and ceiling < 2**53 else ceiling * (1 - _SLACK)

    def reached(self, bound: float) -> bool:
        """Whether nothing that costs at least this much is of use."""
        return bound >= self.enough

    def rounded(self, bound: float) -> float:
        """A bound, raised to the next cost that there can be."""
        return float(math.ceil(bound)) if self._whole and math.isfinite(bound) else bound
