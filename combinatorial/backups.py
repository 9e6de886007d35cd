"""The best backup beside a path, or beside any part of one."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from viapath.combinatorial.graph import Graph, trace
from viapath.instances import Network
from viapath.instances.problem import Problem


class Backup(NamedTuple):
    """A path and what it shares, as one number in which a node outweighs all links."""

    sharing: float
    cost: float
    links: tuple[int, ...]


NO_BACKUP = Backup(math.inf, math.inf, ())
NOT_NEEDED = Backup(0, 0.0, ())


class Backups:
    """Finds backups for one problem.

    A *risk* is what two paths can have in common. Risks are numbered: first the nodes, then the links, then the
    shared-risk groups. Holding more risks never makes the best backup better, so the best backup beside part of a
    path bounds that of every path that contains the part.
    """

    def __init__(self, problem: Problem, graph: Graph, strict: bool | None = None) -> None:
        self.problem, self.graph = problem, graph
        self.strict = problem.protect.strict if strict is None else strict
        self.node_weight = len(graph.ends) + 1 if problem.protect.counts_nodes else 0
        self._groups, self._members = problem.network.derived(_risk_groups) if problem.srlg else ({}, {})
        self._ahead = graph.distances_to(problem.target)
        self.certain = {risk for link in problem.via_links for risk in (graph.size + link, *self._groups.get(link, ()))}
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

    def risks_along(self, links: Sequence[int]) -> set[int]:
        """The risks of a walk from the source."""
        size = self.graph.size
        risks = {size + link for link in links}
        if self.node_weight:
            risks.update(self.graph.nodes_along(self.problem.source, links))
            risks -= {self.problem.source, self.problem.target}
        if self._groups:
            risks.update(group for link in links for group in self._groups.get(link, ()))
        return risks

    def spread(self, links: Sequence[int]) -> set[int]:
        """The risks of a walk, and every link that shares a group with it."""
        size, risks = self.graph.size, self.risks_along(links)
        return risks.union(size + link for group in risks & self._members.keys() for link in self._members[group])

    def value(self, backup: Backup) -> tuple[float, float]:
        """What a backup adds to the objective."""
        return backup.sharing, backup.cost if self.problem.total else 0.0

    def best(self, held: Collection[int]) -> Backup:
        """The cheapest of the paths that share least with the risks held, by A*. O(links × log nodes) at worst."""
        if not self.problem.protect.has_backup:
            return NOT_NEEDED
        out, ahead, size = self.graph.out, self._ahead, self.graph.size
        strict, node_weight, source, target = self.strict, self.node_weight, self.problem.source, self.problem.target
        held_nodes = held if node_weight else ()
        if self._members:
            held_links = {link for risk in held if risk >= size for link in self.links_at(risk)}
        else:
            held_links = {risk - size for risk in held if risk >= size}
        reached: dict[int, tuple[int, int]] = {}
        heap = [(0, 0.0, 0.0, 0.0, source, -1, -1)]
        while heap:
            sharing, _, _, cost, node, previous, link = heappop(heap)
            if node in reached:
                continue
            reached[node] = previous, link
            if node == target:
                return Backup(sharing, cost, trace(reached, source, target))
            for head, step, link in out[node]:
                if head not in reached:
                    shared = sharing + (link in held_links)
                    if head in held_nodes:
                        shared += node_weight
                    if not (shared and strict) and (rest := ahead[head]) < math.inf:
                        heappush(heap, (shared, cost + step + rest, rest, cost + step, head, node, link))
        return NO_BACKUP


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
