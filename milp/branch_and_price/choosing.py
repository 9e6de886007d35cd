"""Which branching to take: the one that should raise both bounds most."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Ints, Mask
from viapath.milp.branch_and_price.branching import Branching
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.pseudocosts import Pseudocosts, best_of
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


class Chooser:
    """Gains are shares of the bound."""

    def __init__(self, relaxation: ColumnGeneration) -> None:
        self._relaxation, self._cutoff = relaxation, relaxation.cutoff
        self._pseudocosts = Pseudocosts()
        self._strong_effort = 0

    def choose(self, branchings: Sequence[Branching], closed: Mask, bound: float, budget: Budget) -> list[Branch]:
        """The branches of the best branching of a subproblem with this bound, the more promising last."""

        def judge(branching: Branching) -> tuple[float, list[Branch]]:
            gains, items = self._expected(branching), branching.branches()
            branches = [
                Branch(gains[way], bound, items[way], branching.key, way, branching.cuts[way]) for way in (0, 1)
            ]
            affordable = self._strong_effort <= TUNING.strong_share * self._relaxation.effort
            is_new = len(branchings) > 1 and not self._pseudocosts.has_record(branching.key)
            if affordable and is_new and self._cutoff.cost < math.inf:
                branches = [self._tried(branch, closed, budget) for branch in branches]
            is_settled = any(self._cutoff.reached(branch.bound) for branch in branches)
            return math.inf if is_settled else _merit(*(branch.gain for branch in branches)), branches

        best = best_of(sorted(branchings, key=lambda each: -_merit(*self._expected(each))), judge, TUNING.lookahead)
        return sorted(best, key=lambda branch: -branch.gain)

    def record(self, branch: Branch, before: float, after: float) -> float:
        """Note that a branch has raised the bound from one value to another, and return that gain."""
        gain = max(min(after, self._cutoff.least_useless) - before, 0)
        gain = min(gain / before, TUNING.most_gain) if before else (TUNING.most_gain if gain else 0.0)
        self._pseudocosts.record(branch.key[0], branch.key, branch.way, gain / branch.cut)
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
        family = branching.key[0]
        return self._pseudocosts.expected(family, branching.key, branching.cuts, TUNING.first_gains[family] / 100)


def _merit(first: float, second: float) -> float:
    return max(first, 1e-5) * max(second, 1e-5)
