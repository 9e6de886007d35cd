"""Which split to take: the one that is expected to raise the bound most in both branches."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from viapath.instances.budget import Budget
from viapath.milp.arcs import Ints, Mask
from viapath.milp.branch_and_price.branching import Split
from viapath.milp.branch_and_price.column_generation import Relaxation

_AT_FIRST = {"face": 4, "direction": 2, "group": 2, "turn": 1.5, "successor": 1, "owner": 0.5, "fork": 0.25}
"""The per cent of the bound that each kind of branch is taken to gain, before any has been tried."""
_MOST_GAIN = 0.2
"""A gain counts as no more than this share of the bound, so that an infeasible branch does not drown the others."""
_TRIAL_ROUNDS = 3
_TRIAL_SHARE = 0.6
"""The most of all relaxations that go to trials. None do before there is a solution."""
_PATIENCE = 4
"""After so many splits that are no better than an earlier one, the rest are passed over."""


class Branch(NamedTuple):
    """One side of a split."""

    gain: float
    """The share by which the bound is expected to rise."""
    bound: float
    items: Ints
    split: Split
    way: int


class Chooser:
    """Goes by pseudo-costs: the gains so far of each branch, and of each kind, for each unit of the mix cut off.

    A split that has no record yet is given a trial of a few rounds.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._goal = relaxation, relaxation.goal
        self._sums: dict[Hashable, float] = defaultdict(float)
        self._counts: dict[Hashable, int] = defaultdict(int)
        self._trial_effort = 0

    def choose(self, splits: Sequence[Split], closed: Mask, bound: float, budget: Budget) -> list[Branch]:
        """The branches of the best split of a subproblem with this bound, the more promising last."""
        best, passed = list[Branch](), 0
        for split in sorted(splits, key=lambda split: -_merit(*self._expected(split))):
            gains, items = self._expected(split), split.branches()
            branches = [Branch(gains[way], bound, items[way], split, way) for way in (0, 1)]
            affordable = self._trial_effort <= _TRIAL_SHARE * self._relaxation.effort and self._goal.ceiling < math.inf
            if affordable and len(splits) > 1 and (split.key, 0) not in self._counts:
                branches = [self._tried(branch, closed, budget) for branch in branches]
            if any(self._goal.reached(branch.bound) for branch in branches):
                return branches
            if not best or _merit(*(b.gain for b in branches)) > _merit(*(b.gain for b in best)):
                best, passed = branches, 0
            elif (passed := passed + 1) == _PATIENCE:
                break
        return sorted(best, key=lambda branch: -branch.gain)

    def record(self, branch: Branch, before: float, after: float) -> float:
        """Note that a branch has raised the bound from one value to another, and return that gain."""
        gain = max(min(after, self._goal.enough) - before, 0)
        gain = min(gain / before, _MOST_GAIN) if before else _MOST_GAIN * (gain > 0)
        for key in (branch.split.key[0], (branch.split.key, branch.way)):
            self._sums[key] += gain / branch.split.cuts[branch.way]
            self._counts[key] += 1
        return gain

    def _tried(self, branch: Branch, closed: Mask, budget: Budget) -> Branch:
        relaxation, bound, effort = self._relaxation, branch.bound, self._relaxation.effort
        closed = closed.copy()
        closed[branch.items] = True
        for rounds, prices in enumerate(relaxation.rounds(closed, budget), 1):
            bound = max(bound, prices.bound)
            if rounds >= _TRIAL_ROUNDS and not relaxation.master.shortfall:
                break
        self._trial_effort += relaxation.effort - effort
        return branch._replace(gain=self.record(branch, branch.bound, max(bound, relaxation.master.value)), bound=bound)

    def _expected(self, split: Split) -> list[float]:
        usual = self._mean(split.key[0], _AT_FIRST[split.key[0]] / 100, 3)
        return [cut * self._mean((split.key, way), usual, 0.2) for way, cut in enumerate(split.cuts)]

    def _mean(self, key: Hashable, guess: float, weight: float) -> float:
        """The mean gain, with a guess that weighs as much as so many observations."""
        return (self._sums.get(key, 0) + weight * guess) / (self._counts.get(key, 0) + weight)


def _merit(first: float, second: float) -> float:
    return max(first, 1e-5) * max(second, 1e-5)
