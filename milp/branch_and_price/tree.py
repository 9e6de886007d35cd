"""Branch-and-price (Barnhart and others, 1998) on the model of legs.

while a subproblem is open:
    take the one of least bound, or a good child of the last
    bound it by column generation, and drop it if it cannot beat the cutoff
    now and then, close items by reduced cost, and dive for a solution
    branch on what the fractional solution leaves undecided
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from itertools import count

import numpy as np
from numpy.typing import NDArray

from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import log
from viapath.instances.runtime.workers import ITEM_TICKS, Explore, OpenList, Paths, Workers
from viapath.milp.arcs import Ints, Mask
from viapath.milp.branch_and_price.branching import branchings, deviations
from viapath.milp.branch_and_price.choosing import Branch, Chooser
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.diving import dive
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.pricing import Pricing
from viapath.milp.branch_and_price.rounding import round_solution
from viapath.milp.solutions import Sharing, Solutions
from viapath.milp.tuning import TUNING


@dataclass(order=True)
class Subproblem:
    """The solutions that use none of the `items`, and none that the parent has closed: those packed in `inherited`."""

    bound: float
    age: int
    inherited: NDArray[np.uint8] = field(compare=False)
    items: Ints = field(compare=False)
    depth: int = field(compare=False, default=0)
    origin: tuple[Branch, float] | None = field(compare=False, default=None)
    """The branch that made it, and the parent's bound."""

    def closed(self, size: int) -> Mask:
        """The items that it does not use."""
        closed = np.unpackbits(self.inherited, count=size).view(bool)
        closed[self.items] = True
        return closed


class Tree:
    """The subproblem in hand stays open until it has children, so a limit loses nothing."""

    def __init__(self, relaxation: ColumnGeneration, workers: Workers) -> None:
        self.relaxation, self._cutoff, self._budget = relaxation, relaxation.cutoff, workers.budget
        self._chooser = Chooser(relaxation)
        recipe = partial(_in_worker, relaxation.legs.problem, relaxation.rows.allowance, bool(relaxation.rows.faces))
        self.in_hand: Subproblem | None = Subproblem(0.0, 0, np.packbits(relaxation.closed), np.zeros(0, np.intp))
        self.others = OpenList[Subproblem](workers, recipe)
        self._ages = count(-1, -1)
        self._dives, self._dive_effort = 0, 0

    @property
    def bound(self) -> float:
        """No solution that is yet to be found costs less."""
        return min(self.in_hand.bound if self.in_hand else math.inf, self.others.bound)

    def step(self) -> None:
        """Prune one subproblem, or replace it by its children."""
        for path in self.others.collect(idle=self.in_hand is None):
            self.relaxation.solutions.offer(path, self._budget)
        self.in_hand = parent = self.in_hand or self.others.pop()
        self.others.dispatch(self._paths())
        if parent:
            children = sorted(child for child in self.children(parent) if not self._cutoff.reached(child.bound))
            self.in_hand = children.pop(0) if children and children[0].bound <= self._near(parent) else None
            for child in children:
                self.others.push(child)

    def children(self, parent: Subproblem) -> list[Subproblem]:
        """Between them, they hold each solution in the subproblem that belongs on the list and is missing from it."""
        relaxation, cutoff, closed = self.relaxation, self._cutoff, parent.closed(self.relaxation.legs.size)
        if cutoff.reached(parent.bound):
            return []
        pricing = self._relax(parent, closed)
        if cutoff.reached(parent.bound):
            return []
        candidates = branchings(relaxation, closed)
        if not candidates or (cutoff.cost < math.inf and parent.depth % TUNING.fix_every == 0):
            bounds = pricing.bounds(cutoff.cost, self._budget).of_items
            closed |= bounds >= cutoff.least_useless
        inherited = np.packbits(closed)

        def child(bound: float, items: Ints, origin: tuple[Branch, float] | None = None) -> Subproblem:
            return Subproblem(max(parent.bound, bound), next(self._ages), inherited, items, parent.depth + 1, origin)

        if not candidates:
            path, branches = deviations(relaxation, closed)
            relaxation.solutions.offer(relaxation.solutions.follow(path), self._budget)
            return [child(float(bounds[ways].min()), items) for items, ways in branches]
        self._dive(closed)
        chosen = self._chooser.choose(candidates, closed, parent.bound, self._budget)
        return [child(branch.bound, branch.items, (branch, parent.bound)) for branch in chosen]

    def _relax(self, subproblem: Subproblem, closed: Mask) -> Pricing:
        relaxation = self.relaxation
        relaxation.stats["parts"] = solved = relaxation.stats["parts"] + 1
        for pricing in relaxation.rounds(closed, self._budget):
            subproblem.bound = max(subproblem.bound, pricing.bound)
        if subproblem.origin:
            self._chooser.record(*subproblem.origin, subproblem.bound)
        if not self._cutoff.reached(subproblem.bound):
            round_solution(relaxation, pricing.weights, self._budget)
        if solved.bit_count() == 1:
            bound = min(self.bound, self._cutoff.cost) * relaxation.legs.unit
            log.info("milp branch-and-price: %d solved, %d waiting, bound %.10g", solved, len(self.others), bound)
        return pricing

    def _dive(self, closed: Mask) -> None:
        """As often as the dives' share of the effort allows, and by turns from the backup and from the legs."""
        relaxation, effort = self.relaxation, self.relaxation.effort
        share = TUNING.dive_share_while_poor if self._cutoff.is_poor(self.bound) else TUNING.dive_share
        if self._dive_effort < share * effort:
            self._dives += 1
            dive(relaxation, closed, self._budget, backup_first=self._dives % 2 == 0)
            self._dive_effort += relaxation.effort - effort

    def _near(self, parent: Subproblem) -> float:
        """The highest bound at which a child is taken up next."""
        cutoff = self._cutoff
        least = self.others.bound if self.others else cutoff.least_useless
        if cutoff.is_poor(min(least, parent.bound)):
            return math.inf
        gap = min(cutoff.least_useless - least, least / 10) if cutoff.cost < math.inf else 0
        return least + TUNING.plunge * gap

    def _paths(self) -> Paths:
        return [solution.active for solution in self.relaxation.solutions.ranked]

    def explore(self, item: list[Subproblem], paths: Paths) -> tuple[list[Subproblem], Paths]:
        """As a worker: search below these subproblems for a while."""
        for path in paths:
            self.relaxation.solutions.offer(path, self._budget)
        self.in_hand, until = None, self._budget.work + ITEM_TICKS
        for subproblem in item:
            self.others.push(subproblem)
        while (self.in_hand or self.others) and self._budget.work < until:
            self.step()
        still_open = [self.in_hand, *iter(self.others.pop, None)]
        return [subproblem for subproblem in still_open if subproblem], self._paths()


def _in_worker(problem: PathProblem, allowance: Sharing, with_faces: bool, budget: Budget) -> Explore[Subproblem]:
    """The same items as the first process's, since their numbering depends on the problem alone."""
    solutions = Solutions(problem)
    relaxation = ColumnGeneration(Legs(solutions, budget), solutions, allowance, Counter())
    if with_faces:
        relaxation.rows.find_faces(budget)
    return Tree(relaxation, Workers(1, budget)).explore
