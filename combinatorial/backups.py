"""The best backup beside a path, or beside any part of one."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from viapath.combinatorial.a_star import a_star
from viapath.combinatorial.disjoint_paths import disjoint_paths
from viapath.combinatorial.graph import Arcs, Graph
from viapath.instances import Network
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

    A *risk* is what two paths can have in common. Risks are numbered: first the nodes, then the links, then the
    shared-risk groups. Holding more risks never makes the best backup better, so the best backup beside part of a
    path bounds that of every path that contains the part.
    """

    def __init__(self, problem: PathProblem, graph: Graph, budget: Budget) -> None:
        self.problem, self.graph, self.budget = problem, graph, budget
        self.strict = problem.protect.strict
        self.sharing_varies = problem.protect.has_backup and not self.strict
        self.node_weight = len(graph.ends) + 1 if problem.protect.counts_nodes else 0
        self.groups, self._members = problem.network.derived(_risk_groups) if problem.srlg else ({}, {})
        self.certain = {risk for link in problem.via_links for risk in (graph.size + link, *self.groups.get(link, ()))}
        """The risks of the mandatory elements, which every active path holds."""
        if self.node_weight:
            self.certain.update(problem.via, *(graph.ends[link] for link in problem.via_links))
            self.certain -= {problem.source, problem.target}

    @cached_property
    def first(self) -> Backup:
        """The best backup beside the mandatory elements. No solution has a better one."""
        return self.best(self.certain)

    def links_at(self, risk: int) -> Sequence[int]:
        """The links that carry a risk which is not a node."""
        return self._members.get(risk) or (risk - self.graph.size,)

    def risks_along(self, arcs: Sequence[int]) -> set[int]:
        """The risks of some arcs."""
        size = self.graph.size
        risks = {size + (arc >> 1) for arc in arcs}
        if self.node_weight:
            risks.update(map(self.graph.heads.__getitem__, arcs))
            risks -= {self.problem.source, self.problem.target}
        if self.groups:
            risks.update(group for arc in arcs for group in self.groups.get(arc >> 1, ()))
        return risks

    def spread(self, arcs: Sequence[int]) -> set[int]:
        """The risks of some arcs, and every link that shares a group with one."""
        size, risks = self.graph.size, self.risks_along(arcs)
        return risks.union(size + link for group in risks & self._members.keys() for link in self._members[group])

    def value(self, backup: Backup) -> tuple[float, float]:
        """What a backup adds to the objective."""
        return backup.sharing, backup.cost if self.problem.total else 0.0

    def beside(self, active: Sequence[int]) -> Backup:
        """The best backup for a whole active path. That is `first`, unless the path has added to what it shares."""
        held = self.risks_along(active)
        return self.first if (held - self.certain).isdisjoint(self.risks_along(self.first.arcs)) else self.best(held)

    def best(self, held: Collection[int]) -> Backup:
        """The cheapest of the backups that share least with the risks held."""
        problem, graph, size = self.problem, self.graph, self.graph.size
        if not problem.protect.has_backup:
            return NOT_NEEDED
        if problem.backups > 1:
            nodes, links = held if self.node_weight else (), {risk - size for risk in held if risk >= size}
            paths = disjoint_paths(problem, graph, nodes, links, self.budget)
            return Backup(0, math.fsum(map(graph.cost, paths)), paths) if paths else NO_BACKUP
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

    def _sharing_of(self, held: Collection[int]) -> dict[int, float]:
        """What each node and link adds to a backup's sharing: infinity, where the protection allows none."""
        size, per_link = self.graph.size, math.inf if self.strict else 1
        per_node = per_link * self.node_weight if self.node_weight else 0
        if per_node == per_link:
            sharing = dict.fromkeys(held, per_link)
        else:
            sharing = {risk: per_node if risk < size else per_link for risk in held}
        for group in self._members.keys() & sharing.keys() if self._members else ():
            sharing.update((size + link, per_link) for link in self._members[group])
        return sharing


def _risk_groups(network: Network) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
    """Each link's groups and each group's links, with the groups numbered as risks."""
    names = sorted({name for link in network.links for name in link.srlg})
    number = {name: risk for risk, name in enumerate(names, len(network.nodes) + len(network.links))}
    groups, members = defaultdict(list), defaultdict(list)
    for index, link in enumerate(network.links):
        for name in sorted(link.srlg):
            groups[index].append(number[name])
            members[number[name]].append(index)
    return dict(groups), dict(members)
