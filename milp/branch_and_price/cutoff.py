"""The bound at which a subproblem is pruned."""

import math

from viapath.instances.model.tolerances import TIE
from viapath.milp.arcs import Mask
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.solutions import Sharing, Solutions
from viapath.milp.tuning import TUNING

_SLACK = TIE / 2
"""Where costs are not whole, the share by which a bound may fall short of the cost that it proves."""


class Cutoff:
    """Which of the solutions that share at most `allowance` could still get on the list."""

    def __init__(self, legs: Legs, solutions: Solutions, allowance: Sharing, closed: Mask) -> None:
        self._solutions, self._allowance, self._whole = solutions, allowance, legs.whole
        self.dearest = float(legs.cost[~closed].sum()) * (1 + 1e-9)
        """No solution costs more."""

    @property
    def cost(self) -> float:
        """The cost to beat."""
        last = self._solutions.last
        return last.cost if last.sharing <= self._allowance else math.inf

    def is_poor(self, bound: float) -> bool:
        """Whether no solution within the allowance is known that comes near this bound."""
        best = self._solutions.best
        return best.sharing > self._allowance or best.cost > (1 + TUNING.poor) * bound

    @property
    def least_useless(self) -> float:
        """The least bound that prunes."""
        if (cost := self.cost) == math.inf:
            return math.nextafter(self.dearest, math.inf)
        return math.nextafter(cost - 1, math.inf) if self._whole and cost < 2**53 else cost * (1 - _SLACK)

    def reached(self, bound: float) -> bool:
        """Whether nothing that costs at least this much is of use."""
        return bound >= self.least_useless

    def rounded(self, bound: float) -> float:
        """A bound, raised to the next cost that there can be."""
        return float(math.ceil(bound)) if self._whole and math.isfinite(bound) else bound
