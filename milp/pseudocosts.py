"""Reliability branching (Achterberg, Koch and Martin, 2005), for any tree whose branchings have two children.

for each candidate, the most promising first:
    if it has no record yet, try its children out for a few rounds (strong branching)
    stop if that settles a child, or if several in a row have been no better than the best
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

Candidate = TypeVar("Candidate")
Children = TypeVar("Children")

_TRUST_IN_FIRST_GAIN, _TRUST_IN_FAMILY = 3, 0.2
"""How many observations a family's first gain is worth, and the family's mean for one of its branchings."""


class Pseudocosts:
    """The gains so far of each child of each branching, and of each family, per unit of the solution cut off."""

    def __init__(self) -> None:
        self._sums, self._counts = defaultdict[Hashable, float](float), Counter[Hashable]()

    def record(self, family: str, name: Hashable, child: int, gain: float) -> None:
        """Note a gain per unit."""
        for key in (family, (name, child)):
            self._sums[key] += gain
            self._counts[key] += 1

    def has_record(self, name: Hashable) -> bool:
        """Whether a branching has been tried."""
        return (name, 0) in self._counts

    def expected(self, family: str, name: Hashable, cuts: Sequence[float], first_gain: float) -> list[float]:
        """The gain of each child, given how much it cuts off."""
        usual = self._mean(family, first_gain, _TRUST_IN_FIRST_GAIN)
        return [cut * self._mean((name, child), usual, _TRUST_IN_FAMILY) for child, cut in enumerate(cuts)]

    def _mean(self, key: Hashable, guess: float, weight: float) -> float:
        return (self._sums.get(key, 0) + weight * guess) / (self._counts[key] + weight)


def best_of(
    candidates: Iterable[Candidate], judge: Callable[[Candidate], tuple[float, Children]], lookahead: int
) -> Children:
    """The children of the greatest merit. `judge` gives a merit of infinity where a child is settled."""
    most, passed = -math.inf, 0
    for merit, children in map(judge, candidates):
        passed += 1
        if merit > most:
            most, best, passed = merit, children, 0
        if merit == math.inf or passed == lookahead:
            break
    return best
