"""Branch-and-price over legs (Barnhart and others, 1998), for the solutions within one allowance of sharing.

while a subproblem is open:
    take the one of least bound, or a good child of the last
    bound it by column generation, and drop it if it cannot beat the incumbent
    drop the edges whose reduced cost is too high
    branch on what the fractional solution leaves undecided
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Mapping
from functools import partial
from itertools import count

import numpy as np

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.branch_and_price.branching import Branch, Branchings
from viapath.combinatorial.dp.branch_and_price.column_generation import ColumnGeneration, Relaxed
from viapath.combinatorial.dp.branch_and_price.layers import Layers, Mask
from viapath.combinatorial.dp.branch_and_price.separation import Use
from viapath.combinatorial.dp.branch_and_price.sides import SideRules
from viapath.combinatorial.dp.branch_and_price.strong_branching import StrongBranching
from viapath.combinatorial.dp.branch_and_price.subproblem import Allowance, Subproblem
from viapath.combinatorial.dp.sides.faces import Faces
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.heuristic.guided import Hint
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.stops import Stops
from viapath.combinatorial.tuning import TUNING
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.workers import ITEM_TICKS, Explore, OpenList, Paths, Workers

_TICKS_PER_BRANCHING, _TICKS_PER_EDGE = 1500, 0.03


class Tree:
    """Every solution within the allowance that can beat the incumbent lies in one of its open subproblems."""

    def __init__(
        self, incumbent: Incumbent, estimate: Estimate, allowance: Allowance, faces: Faces | None, workers: Workers
    ) -> None:
        self.incumbent, self.estimate, self.allowance = incumbent, estimate, allowance
        self.problem, self.budget = incumbent.backups.problem, workers.budget
        self.layers = Layers(estimate.stops, incumbent.backups, faces, self.budget)
        self.sides = faces and SideRules(self.layers, faces, estimate)
        self.relaxation = ColumnGeneration(self.layers, incumbent, estimate, allowance, self.budget)
        self._strong_branching = StrongBranching(self.relaxation.master, 1e-5 * self.relaxation.typical)
        self._ages = count(-1, -1)
        self.in_hand: Subproblem | None = self._root()
        self.others = OpenList[Subproblem](workers, partial(_in_worker, self.problem, allowance, faces is not None))
        self.hint: Hint | None = None
        self.subproblems = self.contested = 0
        """How many have been taken up, and in how many of them the paths were in each other's way."""

    @property
    def is_open(self) -> bool:
        """Whether any subproblem is left."""
        return bool(self.in_hand or self.others)

    @property
    def bound(self) -> float:
        """No solution within the allowance that can beat the incumbent costs less."""
        return min(self.in_hand.bound if self.in_hand else math.inf, self.others.bound)

    @property
    def cutoff(self) -> float:
        """A subproblem whose bound is above this is pruned."""
        return self.allowance.cutoff(self.incumbent)

    def step(self) -> Iterator[None]:
        """Prune one subproblem, or replace it by its children."""
        for path in self.others.collect(idle=self.in_hand is None):
            self.incumbent.offer(path)
        self.in_hand = self.in_hand or self.others.pop()
        self.others.dispatch(list(self.incumbent.kept))
        if self.in_hand:
            children = yield from self.children(self.in_hand)
            near = self.bound + TUNING.plunge * (self.cutoff - self.bound)
            self.in_hand = children.pop(0) if children and children[0].bound <= near else None
            for child in children:
                self.others.push(child)

    def children(self, subproblem: Subproblem) -> Generator[None, None, list[Subproblem]]:
        """Between them, they hold each solution in the subproblem that can still beat the incumbent."""
        if subproblem.bound > self.cutoff:
            return []
        self.subproblems += 1
        alive = np.unpackbits(subproblem.edges, count=len(self.layers.item)).view(bool)
        sides = self.sides.of_backup(subproblem.sides) if self.sides else {}
        relaxed = yield from self.relaxation.solve(subproblem, alive, sides)
        if relaxed is None:
            return []
        self.budget.spend(_TICKS_PER_BRANCHING + _TICKS_PER_EDGE * len(alive))
        self.hint = Hint(relaxed.use.passages, self._node_multipliers(relaxed))
        if self.cutoff < math.inf or self.subproblems == 1:
            alive = self._fixed_by_reduced_cost(relaxed)
        children = (self._child(subproblem, alive, b) for b in self._branches(subproblem, alive, sides, relaxed.use))
        return [child for child in children if child]

    def _root(self) -> Subproblem:
        """Sides are only relative, so the largest face has side 0 by definition."""
        layers = self.layers
        alive, sides = np.ones(len(layers.item), bool), {}
        if layers.faces:
            sides[layers.faces.largest] = 0
            alive &= ~layers.against(layers.faces.largest, 0, np.arange(len(alive)))
        return Subproblem(0.0, 0, np.packbits(alive), frozenset(), sides)

    def _node_multipliers(self, relaxed: Relaxed) -> dict[int, float]:
        on_arcs = (relaxed.multipliers.weights - self.relaxation.master.costs)[self.layers.active_arcs]
        arcs = np.flatnonzero(on_arcs)
        return dict(zip(self.layers.heads[arcs].tolist(), on_arcs[arcs].tolist(), strict=True))

    def _fixed_by_reduced_cost(self, relaxed: Relaxed) -> Mask:
        """A solution with a certain leg costs at least the bound plus that leg's reduced cost."""
        horizon = self.cutoff - relaxed.bound
        least = relaxed.pricing.through(relaxed.multipliers.weights, horizon)
        if self.sides:
            self.sides.charge_crossings(least)
        alive: Mask = (least <= horizon) & (least < math.inf)
        for leg, _ in relaxed.use.solution.legs:
            alive[leg.edges] = True
        return alive

    def _branches(self, subproblem: Subproblem, alive: Mask, sides: Mapping[int, int], use: Use) -> list[Branch]:
        """A side says most. Where nothing is fractional, any choice of the active path's will do."""
        edges = np.flatnonzero(alive)
        if self.sides and (branches := self.sides.branches(subproblem.sides, edges, use)):
            return branches
        branchings = Branchings(self.relaxation.separation, edges, use)
        risks = list(branchings.risks(subproblem.conceded))
        self.contested += bool(risks)
        if candidates := [*branchings.successions(), *risks, *branchings.contested_nodes()] or list(branchings.forks()):
            branches = self._strong_branching.choose(candidates, alive, sides, use.solution, self.cutoff + 1)
            if all(len(branch.without) or branch.concedes for branch in branches):  # so that the search must end
                return branches
        branches, only_walk = branchings.first_choice()
        if only_walk:
            self.relaxation.offer(only_walk)
        return branches

    def _child(self, parent: Subproblem, alive: Mask, branch: Branch) -> Subproblem | None:
        """None if it is empty, or shares more than is allowed."""
        conceded, edges = parent.conceded.union(branch.concedes), branch.of(alive)
        nodes = sum(risk < self.layers.graph.size for risk in conceded)
        if nodes > self.allowance.nodes or len(conceded) - nodes > self.allowance.links or not edges.any():
            return None
        sides = {**parent.sides, **dict(branch.sides)}
        return Subproblem(parent.bound, next(self._ages), np.packbits(edges), conceded, sides)

    def explore(self, item: list[Subproblem], paths: Paths) -> tuple[list[Subproblem], Paths]:
        """As a worker: search below these subproblems for a while."""
        for path in paths:
            self.incumbent.offer(path)
        self.in_hand, until = None, self.budget.work + ITEM_TICKS
        for subproblem in item:
            self.others.push(subproblem)
        while self.is_open and self.budget.work < until:
            for _ in self.step():
                self.budget.check()
        still_open = [self.in_hand, *iter(self.others.pop, None)]
        return [subproblem for subproblem in still_open if subproblem], list(self.incumbent.kept)


def _in_worker(problem: PathProblem, allowance: Allowance, with_faces: bool, budget: Budget) -> Explore[Subproblem]:
    """The same layers as the first process's, since nothing in them depends on how the search has gone."""
    graph = Graph.of(problem)
    incumbent, estimate = Incumbent(Backups(problem, graph, budget)), Estimate(Stops(problem, graph), graph, budget)
    faces = Faces.of(graph, estimate.stops, budget) if with_faces else None
    return Tree(incumbent, estimate, allowance, faces, Workers(1, budget)).explore
