"""The best backup beside a path, or beside any part of one."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from viapath.combinatorial.a_star import a_star
from viapath.combinatorial.flows import MinimumCostFlow
from viapath.combinatorial.graph import Arcs, Graph
from viapath.combinatorial.risks import RiskNumbers
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget


class Backup(NamedTuple):
    """As many paths as the request wants, and what they share, as one number in which a node outweighs all links."""

    sharing: float
    cost: float
    paths: tuple[Arcs, ...]

    @property
    def arcs(self) -> Arcs:
        """The arcs of all the paths."""
        return sum(self.paths, ())


NO_BACKUP = Backup(math.inf, math.inf, ())
NOT_NEEDED = Backup(0, 0.0, ())


class Backups:
    """Finds backups for one problem.

    Holding more risks never makes the best backup better, so the best backup beside part of a path bounds that of
    every path that contains the part.
    """

    def __init__(self, problem: PathProblem, graph: Graph, budget: Budget) -> None:
        self.problem, self.graph, self.budget = problem, graph, budget
        self.strict = problem.protect.strict
        self.sharing_varies = problem.protect.has_backup and not self.strict
        self.node_weight = len(graph.ends) + 1 if problem.protect.counts_nodes else 0
        self.numbers = problem.network.recent(RiskNumbers, problem.srlg, problem.common_groups)
        self.certain = self.numbers.on_links([2 * link for link in problem.via_links])
        """The risks of the mandatory elements, which every active path holds."""
        if self.node_weight:
            self.certain.update(problem.via, *(graph.ends[link] for link in problem.via_links))
            self.certain -= {problem.source, problem.target}

    @cached_property
    def first(self) -> Backup:
        """The best backup beside the mandatory elements. No solution has a better one."""
        return self.best(self.certain)

    def risks_along(self, arcs: Sequence[int]) -> set[int]:
        """The risks of some arcs."""
        risks = self.numbers.on_links(arcs)
        if self.node_weight:
            risks.update(map(self.graph.heads.__getitem__, arcs))
            risks -= {self.problem.source, self.problem.target}
        return risks

    def spread(self, arcs: Sequence[int]) -> set[int]:
        """The risks of some arcs, and every link that shares a group with one."""
        size, risks, members = self.graph.size, self.risks_along(arcs), self.numbers.members
        return risks.union(size + link for group in risks & members.keys() for link in members[group])

    def value(self, backup: Backup) -> tuple[float, float]:
        """What a backup adds to the objective."""
        return backup.sharing, backup.cost if self.problem.total else 0.0

    def beside(self, active: Sequence[int]) -> Backup:
        """The best backup for a whole active path. That is `first`, unless the path has added to what it shares."""
        held = self.risks_along(active)
        return self.first if (held - self.certain).isdisjoint(self.risks_along(self.first.arcs)) else self.best(held)

    def best(self, held: Collection[int]) -> Backup:
        """The cheapest of the backups that share least with the risks held."""
        problem, graph = self.problem, self.graph
        if not problem.protect.has_backup:
            return NOT_NEEDED
        if problem.backups > 1:
            return self._several(held)
        found = a_star(
            graph,
            problem.source,
            problem.target,
            self.budget,
            penalties=self._sharing_of(held),
            penalties_first=True,
            limits=problem.backup_limits,
        )
        return Backup(found[0], graph.cost(found[1]), (found[1],)) if found else NO_BACKUP

    def _several(self, held: Collection[int]) -> Backup:
        problem, graph = self.problem, self.graph
        ends, ahead = [problem.target] * problem.backups, graph.distances_to(problem.target)
        closed = held if self.node_weight else {risk for risk in held if risk >= graph.size}
        flow = MinimumCostFlow(graph, problem.source, ends, ahead, problem.protect.counts_nodes, closed=closed)
        if not flow.run(self.budget):
            return NO_BACKUP
        paths = sorted((graph.arcs_along(problem.source, links) for links in flow.paths()), key=graph.cost)
        return Backup(0, math.fsum(map(graph.cost, paths)), tuple(paths))

    def _sharing_of(self, held: Collection[int]) -> dict[int, float]:
        """What each node and link adds to a backup's sharing: infinity, where the protection allows none."""
        size, per_link = self.graph.size, math.inf if self.strict else 1
        per_node = per_link * self.node_weight if self.node_weight else 0
        if per_node == per_link:
            sharing = dict.fromkeys(held, per_link)
        else:
            sharing = {risk: per_node if risk < size else per_link for risk in held}
        members = self.numbers.members
        for group in members.keys() & sharing.keys() if members else ():
            sharing.update((size + link, per_link) for link in members[group])
        return sharing
