"""Branch-and-price for the whole objective: one tree for each allowance of sharing that could beat the incumbent.

search the least sharing that there can be, which is the likeliest, and the only one under `node` and `link`
while the incumbent shares more than that:
    search for any solution that shares fewer nodes, or as many and fewer links
    if there is none, search the incumbent's own sharing for a lower cost, and stop
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from viapath.combinatorial.dp.branch_and_price.subproblem import Allowance
from viapath.combinatorial.dp.branch_and_price.tree import Tree
from viapath.combinatorial.dp.sides.faces import Faces
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.heuristic.guided import follow
from viapath.combinatorial.heuristic.ordering import Ordering
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.tuning import TUNING
from viapath.instances.model.outcome import Proof
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Steps, log
from viapath.instances.runtime.workers import Workers


class BranchAndPrice:
    """`floor` is a sharing that no solution is below, but for those that the incumbent has seen."""

    def __init__(
        self, incumbent: Incumbent, estimate: Estimate, floor: float, workers: Workers, budget: Budget
    ) -> None:
        self.incumbent, self.estimate, self.floor = incumbent, estimate, floor
        self.problem, self.workers, self.budget = incumbent.backups.problem, workers, budget
        self.least_cost = 0.0
        """No optimal solution costs less, but for those that the incumbent has seen."""
        self.stats = {"subproblems": 0}
        self._ordering, self._next_hint = Ordering(estimate, budget), 0.0

    def steps(self) -> Steps:
        """Do the search."""
        incumbent = self.incumbent
        yield from self._exhaust(self._exactly(self.floor))
        while incumbent.backups.sharing_varies and incumbent.value[0] > self.floor:
            sharing = incumbent.value[0]
            for allowance in self._below(sharing):
                if allowance.sharing > self.floor and incumbent.value[0] == sharing:
                    yield from self._exhaust(allowance)
            if incumbent.value[0] == sharing:
                if sharing < math.inf:
                    yield from self._exhaust(self._exactly(sharing))
                break
        return Proof.EXHAUSTION

    def _exactly(self, sharing: float) -> Allowance:
        weight = self.incumbent.backups.node_weight
        nodes, links = divmod(int(sharing), weight) if weight else (0, int(sharing))
        return Allowance(nodes, links, sharing, exact=True)

    def _below(self, sharing: float) -> Iterator[Allowance]:
        """Fewer nodes than this sharing has, or as many and fewer links."""
        weight, most_links = self.incumbent.backups.node_weight, len(self.estimate.graph.ends)
        nodes, links = self._exactly(sharing)[:2] if sharing < math.inf else (self.estimate.graph.size, 0)
        for fewer in ((nodes - 1, most_links), (nodes, links - 1)):
            if min(fewer) >= 0:
                yield Allowance(*fewer, fewer[0] * weight + fewer[1], exact=False)

    def _exhaust(self, allowance: Allowance) -> Iterator[None]:
        """Search one tree to its end. Where the paths share no node, it has sides if the network can be drawn.

        With many stops the legs are mostly in each other's way, so it begins again with sides only if the paths are.
        """
        may_have_sides = self.problem.protect.counts_nodes and allowance.nodes == 0
        waits = may_have_sides and not self.estimate.exact
        faces = self._faces() if may_have_sides and not waits else None
        tree = Tree(self.incumbent, self.estimate, allowance, faces, self.workers)
        while tree.is_open:
            if waits and tree.contested >= TUNING.contests_before_sides:
                waits = False
                if faces := self._faces():
                    log.info("dp branch-and-price: starting again with the faces' sides")
                    tree = Tree(self.incumbent, self.estimate, allowance, faces, self.workers)
            before = tree.subproblems
            self._note_bound(tree)
            yield
            for _ in tree.step():
                self._note_bound(tree)
                yield
            if tree.subproblems > before:
                self._count(tree)
            self._follow_hint(tree)

    def _faces(self) -> Faces | None:
        return Faces.of(self.estimate.graph, self.estimate.stops, self.budget)

    def _note_bound(self, tree: Tree) -> None:
        if tree.allowance.exact:
            self.least_cost = max(self.least_cost, self.incumbent.cost_bound((tree.allowance.sharing, tree.bound)))

    def _count(self, tree: Tree) -> None:
        self.stats["subproblems"] = solved = self.stats["subproblems"] + 1
        if solved.bit_count() == 1:
            bound = min(tree.bound, self.incumbent.value[1]) * self.estimate.graph.unit
            log.info("dp branch-and-price: %d solved, %d waiting, bound %.10g", solved, len(tree.others), bound)

    def _follow_hint(self, tree: Tree) -> None:
        """Look for paths near the latest fractional solution, as often as the heuristic's share of the work allows."""
        began = self.budget.work
        if tree.hint and tree.is_open and began >= self._next_hint:
            follow(tree.hint, self._ordering, self.incumbent)
            tree.hint, self._next_hint = None, self.budget.work + (self.budget.work - began) / TUNING.heuristic_share
