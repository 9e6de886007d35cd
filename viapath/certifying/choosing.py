"""Which branching to take: reliability branching, by pseudo-costs and short trials."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from viapath.certifying.branching import Candidate
from viapath.certifying.leaves import Leaf
from viapath.certifying.relaxation import Relaxation
from viapath.certifying.tuning import TUNING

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
    """Keeps the gains so far of each child of each branching, and of each family, for each unit that was cut off."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._sums, self._counts = defaultdict[Hashable, float](float), Counter[Hashable]()
        self._solves_in_trials = 0

    def choose(
        self, candidates: Sequence[Candidate], closed: frozenset[int], bound: float
    ) -> tuple[Candidate, list[Subproblem]]:
        """The first branching of which a trial settles a child, or else the most promising, and its children."""
        tried: list[tuple[float, Candidate, list[Subproblem]]] = []
        for candidate in sorted(candidates, key=lambda candidate: -self._merit(candidate, bound)):
            items = self._relaxation.leaves.branching(candidate.name)
            children = [Subproblem(closed.union(items[child]), Origin(candidate, child, bound)) for child in (0, 1)]
            affordable = self._solves_in_trials <= TUNING.trial_share * self._relaxation.solves
            if affordable and len(candidates) > 1 and (candidate.name, 0) not in self._counts:
                children = list(map(self._tried, children))
            if any(child.leaf is not None for child in children):
                return candidate, children
            tried.append((self._merit(candidate, bound), candidate, children))
            best = max(tried, key=lambda each: each[0])
            if len(tried) - tried.index(best) > TUNING.patience:
                break
        return best[1:]

    def record(self, subproblem: Subproblem, bound: float) -> None:
        """Note how far a subproblem's bound lies above its parent's."""
        if subproblem.origin:
            candidate, child, before = subproblem.origin
            gain = min(max(bound - before, 0), self._most_gain(before))
            for key in (candidate.family, (candidate.name, child)):
                self._sums[key] += gain / candidate.cuts[child]
                self._counts[key] += 1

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
        usual = self._mean(candidate.family, _AT_FIRST[candidate.family] * (bound + 1), 3)
        gains = [cut * self._mean((candidate.name, child), usual, 0.2) for child, cut in enumerate(candidate.cuts)]
        return math.prod(min(max(gain / self._most_gain(bound), 1e-3), 1) for gain in gains)

    def _mean(self, key: Hashable, guess: float, weight: float) -> float:
        """The mean gain, with a guess that weighs as much as so many observations."""
        return (self._sums[key] + weight * guess) / (self._counts[key] + weight)
