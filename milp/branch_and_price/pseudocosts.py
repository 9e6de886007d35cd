"""Reliability branching (Achterberg, Koch and Martin, 2005): take the branching that should raise both bounds most."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Ints, Mask
from viapath.milp.branch_and_price.branching import Branching
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.tuning import TUNING


class Branch(NamedTuple):
    """One side of a branching."""

    gain: float
    """The share by which the bound is expected to rise."""
    bound: float
    items: Ints
    key: tuple[str, Hashable]
    way: int
    cut: float
    """How much of the fractional solution it cuts off."""


class Pseudocosts:
    """Goes by pseudo-costs: the gains so far of each branch, and of each kind, for each unit of the solution cut off.

    A branching that has no record yet is tried out for a few rounds (strong branching).
    """

    def __init__(self, relaxation: ColumnGeneration) -> None:
        self._relaxation, self._cutoff = relaxation, relaxation.cutoff
        self._sums: dict[Hashable, float] = defaultdict(float)
        self._counts: dict[Hashable, int] = defaultdict(int)
        self._strong_effort = 0

    def choose(self, branchings: Sequence[Branching], closed: Mask, bound: float, budget: Budget) -> list[Branch]:
        """The branches of the best branching of a subproblem with this bound, the more promising last."""
        best, passed = list[Branch](), 0
        for branching in sorted(branchings, key=lambda branching: -_merit(*self._expected(branching))):
            gains, items = self._expected(branching), branching.branches()
            branches = [
                Branch(gains[way], bound, items[way], branching.key, way, branching.cuts[way]) for way in (0, 1)
            ]
            affordable = (
                self._strong_effort <= TUNING.strong_share * self._relaxation.effort and self._cutoff.cost < math.inf
            )
            if affordable and len(branchings) > 1 and (branching.key, 0) not in self._counts:
                branches = [self._tried(branch, closed, budget) for branch in branches]
            if any(self._cutoff.reached(branch.bound) for branch in branches):
                return branches
            if not best or _merit(*(b.gain for b in branches)) > _merit(*(b.gain for b in best)):
                best, passed = branches, 0
            else:
                passed += 1
            if passed == TUNING.lookahead:
                break
        return sorted(best, key=lambda branch: -branch.gain)

    def record(self, branch: Branch, before: float, after: float) -> float:
        """Note that a branch has raised the bound from one value to another, and return that gain."""
        gain = max(min(after, self._cutoff.least_useless) - before, 0)
        gain = min(gain / before, TUNING.most_gain) if before else (TUNING.most_gain if gain else 0.0)
        for key in (branch.key[0], (branch.key, branch.way)):
            self._sums[key] += gain / branch.cut
            self._counts[key] += 1
        return gain

    def _tried(self, branch: Branch, closed: Mask, budget: Budget) -> Branch:
        relaxation, bound, effort = self._relaxation, branch.bound, self._relaxation.effort
        closed = closed.copy()
        closed[branch.items] = True
        for rounds, pricing in enumerate(relaxation.rounds(closed, budget), 1):
            bound = max(bound, pricing.bound)
            if rounds >= TUNING.strong_rounds and not relaxation.master.artificial:
                break
        self._strong_effort += relaxation.effort - effort
        return branch._replace(gain=self.record(branch, branch.bound, max(bound, relaxation.master.value)), bound=bound)

    def _expected(self, branching: Branching) -> list[float]:
        usual = self._mean(branching.key[0], TUNING.first_gains[branching.key[0]] / 100, 3)
        return [cut * self._mean((branching.key, way), usual, 0.2) for way, cut in enumerate(branching.cuts)]

    def _mean(self, key: Hashable, guess: float, weight: float) -> float:
        """The mean gain, with a guess that weighs as much as so many observations."""
        return (self._sums.get(key, 0) + weight * guess) / (self._counts.get(key, 0) + weight)


def _merit(first: float, second: float) -> float:
    return max(first, 1e-5) * max(second, 1e-5)
