"""Where a corridor is too much for HiGHS, the problem is split into parts, each with a relaxation of its own."""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np
from numpy.typing import NDArray

from viapath.instances import Reason
from viapath.instances.budget import Budget, LimitReached
from viapath.milp.arcs import Ints, Mask
from viapath.milp.branch_and_price.branching import deviations, splits
from viapath.milp.branch_and_price.column_generation import Relaxation
from viapath.milp.branch_and_price.core import Corridors
from viapath.milp.branch_and_price.diving import dive
from viapath.milp.branch_and_price.pricing import Prices
from viapath.milp.branch_and_price.pseudocosts import Branch, Chooser
from viapath.milp.branch_and_price.rounding import round_mix

_SMALL_CORRIDOR = 150
"""A part whose corridor is smaller than this goes to the Pyomo model."""
_CORRIDOR_EVERY = 3
"""At every so many levels, a part is cut down to its corridor."""
_DIVE_SHARES = 0.4, 0.1
"""The most of all relaxations that go to dives: before there is a good solution, and after."""
_PLUNGE = 0.25
"""A child is taken next, while the basis suits it, if its bound lies within this share of the gap.
Until there is a good solution, one always is.
"""


@dataclass(order=True)
class Part:
    """The solutions that use none of the `items`, and none that the parent has closed: those packed in `inherited`."""

    bound: float
    rank: int
    inherited: NDArray[np.uint8] = field(compare=False)
    items: Ints = field(compare=False)
    depth: int = field(compare=False, default=0)
    origin: tuple[Branch, float] | None = field(compare=False, default=None)
    """The branch that made it, and the parent's bound."""


class Tree:
    """The open parts, least bound first. The one in hand stays open until it is split, so a limit loses nothing."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._goal, self._chooser = relaxation, relaxation.goal, Chooser(relaxation)
        self._in_hand: Part | None = Part(0.0, 0, np.packbits(relaxation.closed), np.zeros(0, np.intp))
        self._waiting: list[Part] = []
        self._ranks = count(-1, -1)
        self._dives, self._dive_effort = 0, 0

    @property
    def bound(self) -> float:
        """No solution that is yet to be found costs less."""
        return min((part.bound for part in [self._in_hand, *self._waiting[:1]] if part), default=math.inf)

    def step(self, budget: Budget) -> None:
        """Settle one part, or split it."""
        goal, part = self._goal, self._in_hand or heapq.heappop(self._waiting)
        self._in_hand = part
        closed = np.unpackbits(part.inherited, count=self._relaxation.legs.size).view(bool)
        closed[part.items] = True
        prices = None if goal.reached(part.bound) else self._relax(part, closed, budget)
        children = self._children(part, closed, prices, budget) if prices and not goal.reached(part.bound) else []
        children = sorted(child for child in children if not goal.reached(child.bound))
        least = self._waiting[0].bound if self._waiting else goal.enough
        gap = min(goal.enough - least, least / 10) * (goal.ceiling < math.inf)
        near = math.inf if goal.wants_paths(min(least, part.bound)) else least + _PLUNGE * gap
        self._in_hand = children.pop(0) if children and children[0].bound <= near else None
        for child in children:
            heapq.heappush(self._waiting, child)

    def _relax(self, part: Part, closed: Mask, budget: Budget) -> Prices:
        self._relaxation.stats["parts"] += 1
        for prices in self._relaxation.rounds(closed, budget):
            part.bound = max(part.bound, prices.bound)
        if part.origin:
            self._chooser.record(*part.origin, part.bound)
        if not self._goal.reached(part.bound):
            round_mix(self._relaxation, prices.weights, budget)
        return prices

    def _children(self, part: Part, closed: Mask, prices: Prices, budget: Budget) -> Sequence[Part]:
        relaxation, goal = self._relaxation, self._goal

        def child(bound: float, items: Ints, origin: tuple[Branch, float] | None = None) -> Part:
            return Part(max(part.bound, bound), next(self._ranks), packed, items, part.depth + 1, origin)

        options = splits(relaxation, closed)
        if not options or (goal.ceiling < math.inf and part.depth % _CORRIDOR_EVERY == 0):
            corridors = Corridors(relaxation, prices, relaxation.master.binding(), None, budget)
            if self._settled_by_model(corridors, budget):
                return []
            closed |= corridors.bounds.of_items >= goal.enough
        packed = np.packbits(closed)
        if not options:
            path, branches = deviations(relaxation, closed)
            relaxation.solutions.offer(relaxation.solutions.follow(path), budget)
            return [child(float(corridors.bounds.of_items[ways].min()), items) for items, ways in branches]
        if self._dive_effort < _DIVE_SHARES[not goal.wants_paths(self.bound)] * relaxation.effort:
            self._dives, effort = self._dives + 1, relaxation.effort
            dive(relaxation, closed, budget, backup_first=self._dives % 2 == 0)
            self._dive_effort += relaxation.effort - effort
        chosen = self._chooser.choose(options, closed, part.bound, budget)
        return [child(branch.bound, branch.items, (branch, part.bound)) for branch in chosen]

    def _settled_by_model(self, corridors: Corridors, budget: Budget) -> bool:
        """Not where alternatives are wanted: the model would be solved afresh for each."""
        if self._relaxation.legs.problem.alternatives or corridors.needed >= _SMALL_CORRIDOR:
            return False
        try:
            corridors.step(budget)
        except LimitReached as limit:
            if limit.reason not in (Reason.PRECISION, Reason.SOLVER):
                raise
        return self._goal.reached(corridors.bound)
