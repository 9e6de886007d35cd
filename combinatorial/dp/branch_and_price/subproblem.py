"""What a tree and its subproblems each stand for: a set of solutions."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viapath.combinatorial.incumbent import Incumbent
from viapath.instances.model.tolerances import TIE


class Allowance(NamedTuple):
    """The solutions that share at most so many nodes and so many links, and the most `sharing` that this comes to."""

    nodes: int
    links: int
    sharing: float
    exact: bool
    """Whether no unseen solution shares less, so that the cost decides. If not, any one solution will do."""

    def cutoff(self, incumbent: Incumbent) -> float:
        """None of these solutions that costs more than this can beat the incumbent."""
        sharing, cost = incumbent.value
        if sharing > self.sharing:
            return math.inf
        if sharing < self.sharing or not self.exact:
            return -math.inf
        if cost == 0 or (incumbent.backups.graph.whole and cost < 2**53):
            return cost - 1
        return cost * (1 - TIE / 2)


@dataclass(order=True)
class Subproblem:
    """The solutions that use only these edges, share these risks, and have these faces on these sides."""

    bound: float
    age: int
    edges: NDArray[np.uint8] = field(compare=False)
    """The edges that are left to it, as packed bits."""
    conceded: frozenset[int] = field(compare=False)
    sides: Mapping[int, int] = field(compare=False)
