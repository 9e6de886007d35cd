"""The search over legs: one tree for each allowance of sharing that could beat the incumbent."""

from __future__ import annotations

import math
from collections.abc import Iterator

from viapath.combinatorial.dp.branch_and_price.tree import Allowance, Tree
from viapath.combinatorial.dp.faces import Faces
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.heuristic.guided import Hint
from viapath.combinatorial.incumbent import Incumbent
from viapath.instances.budget import Budget

_CONTESTS_BEFORE_SIDES = 8
"""In how many subproblems the paths may be in each other's way before the network is tested for planarity."""


class LegSearch:
    """Iterating over it searches until the incumbent is optimal, or no solution exists.

    `floor` is a sharing that no solution is below, but for those that the incumbent has seen.
    """

    def __init__(self, incumbent: Incumbent, estimate: Estimate, floor: float, budget: Budget) -> None:
        self.incumbent, self.estimate, self.floor, self.budget = incumbent, estimate, floor, budget
        self.problem = incumbent.backups.problem
        self._sharing_varies = self.problem.protect.has_backup and not self.problem.protect.strict
        self.least_cost = 0.0
        """No optimal solution costs less."""
        self.hint: Hint | None = None
        self.stats = {"subproblems": 0}

    def __iter__(self) -> Iterator[None]:
        """The least sharing that there can be is the likeliest. Failing that, work down from the incumbent's."""
        incumbent, floor = self.incumbent, self.floor
        yield from self._explore(self._exactly(floor))
        while self._sharing_varies and (sharing := incumbent.value[0]) > floor:
            for allowance in self._below(sharing):
                if allowance.sharing > floor and incumbent.value[0] == sharing:
                    yield from self._explore(allowance)
            if incumbent.value[0] == sharing:
                yield from self._explore(self._exactly(sharing)) if sharing < math.inf else ()
                return

    def _exactly(self, sharing: float) -> Allowance:
        nodes, links = divmod(int(sharing), weight) if (weight := self.incumbent.backups.node_weight) else (0, sharing)
        return Allowance(nodes, int(links), sharing, exact=True)

    def _below(self, sharing: float) -> Iterator[Allowance]:
        """Fewer nodes than this sharing has, or as many and fewer links."""
        weight, most_links = self.incumbent.backups.node_weight, len(self.estimate.graph.ends)
        nodes, links = self._exactly(sharing)[:2] if sharing < math.inf else (self.estimate.graph.size, 0)
        for fewer in ((nodes - 1, most_links), (nodes, links - 1)):
            if min(fewer) >= 0:
                yield Allowance(*fewer, fewer[0] * weight + fewer[1], exact=False)

    def _explore(self, allowance: Allowance, faces: Faces | None = None) -> Iterator[None]:
        """Begin again with sides, if the paths keep meeting in a planar network where they may share no node."""
        tree, before = Tree(self.incumbent, self.estimate, allowance, faces, self.budget), self.stats["subproblems"]
        may_have_sides = not faces and self.problem.protect.counts_nodes and not allowance.nodes
        for _ in tree:
            self.stats["subproblems"] = before + tree.subproblems
            self.hint = tree.hint or self.hint
            if allowance.exact and (not self._sharing_varies or self.incumbent.best[0] == allowance.sharing):
                self.least_cost = max(self.least_cost, tree.bound)
            yield
            if may_have_sides and tree.contested >= _CONTESTS_BEFORE_SIDES:
                may_have_sides = False
                if faces := Faces.of(self.estimate.graph, self.problem.source, self.problem.target, self.budget):
                    yield from self._explore(allowance, faces)
                    return
