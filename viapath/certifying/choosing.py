"""Which branching to take: reliability branching, by pseudo-costs and short trials."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from viapath.certifying.branching import Candidate
from viapath.certifying.leaves import Leaf
from viapath.certifying.relaxation import Relaxation
from viapath.certifying.tuning import TUNING
from viapath.milp.pseudocosts import Pseudocosts, best_of

_AT_FIRST = {"face": 0.04, "group": 0.02, "successor": 0.01, "node": 0.005, "link": 0.005, "fork": 0.0025}
"""The share of the bound that each family of branchings is taken to gain, before any has been tried."""
_MOST_GAIN = 0.2
"""A gain counts as no more than this share of the bound, so that an infeasible child does not drown the others."""


class Origin(NamedTuple):
    """Which child of which branching a subproblem is, and its parent's bound."""

    candidate: Candidate
    child: int
    bound: float


class Subproblem(NamedTuple):
    """The solutions that use none of the closed items."""

    closed: frozenset[int]
    origin: Origin | None = None
    leaf: Leaf | None = None
    """One that a trial has found already."""


class Chooser:
    """Gains are in the unit of the cost row."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._pseudocosts = Pseudocosts()
        self._solves_in_trials = 0

    def choose(
        self, candidates: Sequence[Candidate], closed: frozenset[int], bound: float
    ) -> tuple[Candidate, list[Subproblem]]:
        """The first branching of which a trial settles a child, or else the most promising, and its children."""

        def judge(candidate: Candidate) -> tuple[float, tuple[Candidate, list[Subproblem]]]:
            items = self._relaxation.leaves.branching(candidate.name)
            children = [Subproblem(closed.union(items[child]), Origin(candidate, child, bound)) for child in (0, 1)]
            affordable = self._solves_in_trials <= TUNING.trial_share * self._relaxation.solves
            if affordable and len(candidates) > 1 and not self._pseudocosts.has_record(candidate.name):
                children = list(map(self._tried, children))
            is_settled = any(child.leaf is not None for child in children)
            return math.inf if is_settled else self._merit(candidate, bound), (candidate, children)

        return best_of(sorted(candidates, key=lambda each: -self._merit(each, bound)), judge, TUNING.patience)

    def record(self, subproblem: Subproblem, bound: float) -> None:
        """Note how far a subproblem's bound lies above its parent's."""
        if subproblem.origin:
            candidate, child, before = subproblem.origin
            gain = min(max(bound - before, 0), self._most_gain(before))
            self._pseudocosts.record(candidate.family, candidate.name, child, gain / candidate.cuts[child])

    def _tried(self, child: Subproblem) -> Subproblem:
        solves = self._relaxation.solves
        bound, leaf = self._relaxation.bound(child.closed, TUNING.trial_rounds)
        self._solves_in_trials += self._relaxation.solves - solves
        self.record(child, bound)
        return child._replace(leaf=leaf)

    def _most_gain(self, bound: float) -> float:
        return max(min(self._relaxation.most - bound, _MOST_GAIN * bound), 0) + 1

    def _merit(self, candidate: Candidate, bound: float) -> float:
        """The product of the children's expected gains, each as a share of the most that is of use."""
        first_gain = _AT_FIRST[candidate.family] * (bound + 1)
        gains = self._pseudocosts.expected(candidate.family, candidate.name, candidate.cuts, first_gain)
        return math.prod(min(max(gain / self._most_gain(bound), 1e-3), 1) for gain in gains)
