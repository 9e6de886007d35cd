"""Ibaraki's programme, level by level, and the dissertation's two variants (§2.3), with chapter 3's protection.

for each length, from none up:
    extend each sub-path of that length by a link, and offer those that reach the target
    drop those that cannot beat the incumbent, and keep the cheapest of those that are interchangeable
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple, TypeAlias

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.incumbent import Incumbent
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Steps, log, run

_Step: TypeAlias = tuple[int, float, tuple[int, ...]]
"""The node at the far end, the cost, and the arc that the step adds to a path, if any."""


def solve_ibaraki(problem: PathProblem, budget: Budget) -> Outcome:
    """§2.3.1: a sub-path ends only by a link to the target. Exponential in the number of nodes."""
    return run(_Table(problem, budget, closes_with=-1), budget)


def solve_ibps(problem: PathProblem, budget: Budget) -> Outcome:
    """IbPS: a sub-path that has every mandatory node is closed by a shortest path."""
    return run(_Table(problem, budget, closes_with=0), budget)


def solve_ibps_1(problem: PathProblem, budget: Budget) -> Outcome:
    """IbPS-1: a sub-path that lacks one mandatory node is closed by two shortest paths in a row."""
    return run(_Table(problem, budget, closes_with=1), budget)


class _SubPath(NamedTuple):
    """An entry of the table. `visited` holds the dissertation's L and M as one mask."""

    cost: float
    node: int
    visited: int
    arcs: tuple[int, ...]
    sharing: float = 0
    """The least that a backup shares with this sub-path and the mandatory elements."""
    backup_risks: frozenset[int] = frozenset()


class _Table:
    """Builds the sub-paths of each level from those of the level before."""

    def __init__(self, problem: PathProblem, budget: Budget, closes_with: int) -> None:
        self.problem, self.budget, self.closes_with = problem, budget, closes_with
        self.graph = Graph.of(problem)
        self.backups = Backups(problem, self.graph, budget)
        self.incumbent = Incumbent(self.backups)
        self.out = _with_fictitious_nodes(self.graph, problem.via_links)
        self.into: list[list[_Step]] = [[] for _ in self.out]
        for tail, steps in enumerate(self.out):
            for head, cost, arcs in steps:
                self.into[head].append((tail, cost, arcs))
        self.mandatory = [*problem.via, *range(self.graph.size, len(self.out))]
        # Sub-paths with the same nodes and the same end have the same backups only where links do not count.
        self.merges = not problem.protect.has_backup or (problem.protect.strict and problem.protect.counts_nodes)
        self.size, self.least_cost = 0, 0.0

    def outcome(self, ending: Proof | Reason) -> Outcome:
        return self.incumbent.outcome(ending, self.least_cost, {"table_size": self.size})

    def steps(self) -> Steps:
        level = list(self._survivors([self._root()])) if self.backups.first.sharing < math.inf else []
        while level:
            if not self.backups.sharing_varies:
                self.least_cost = min(path.cost for path in level)
            log.info("levels: %d sub-paths, %d stored in all", len(level), self.size)
            level = self._next_level(level)
            yield
        return Proof.EXHAUSTION

    def _root(self) -> _SubPath:
        backup, source = self.backups.first, self.problem.source
        return _SubPath(0.0, source, 1 << source, (), backup.sharing, frozenset(self.backups.risks_along(backup.arcs)))

    def _next_level(self, level: list[_SubPath]) -> list[_SubPath]:
        """Equation 2.17: extend each sub-path by a link, and keep the cheapest of those that are interchangeable."""
        table: dict[object, _SubPath] = {}
        for path in self._survivors(longer for shorter in level for longer in self._extensions(shorter)):
            key = (path.visited, path.node) if self.merges else (path.arcs, path.node)
            if key not in table:
                self.size += 1
            if key not in table or path.cost < table[key].cost:
                table[key] = path
        return list(table.values())

    def _extensions(self, path: _SubPath) -> Iterator[_SubPath]:
        """The sub-path with one more link, unless chapter 3 shows that it cannot be protected well enough."""
        backups, size = self.backups, self.graph.size
        for head, step, arcs in self.out[path.node]:
            if path.visited >> head & 1:
                continue
            longer = path._replace(
                cost=path.cost + step, node=head, visited=path.visited | 1 << head, arcs=path.arcs + arcs
            )
            if head == self.problem.target:
                if not self._missing(path) and self.incumbent.beaten_by(path.sharing, longer.cost):
                    self.incumbent.offer(longer.arcs)  # equation 2.18
                continue
            fresh = ({head, *(size + (arc >> 1) for arc in arcs)} if head < size else set()) - backups.certain
            if not fresh.isdisjoint(path.backup_risks):
                backup = backups.best(backups.certain | backups.risks_along(longer.arcs))
                longer = longer._replace(
                    sharing=backup.sharing, backup_risks=frozenset(backups.risks_along(backup.arcs))
                )
            yield longer

    def _survivors(self, paths: Iterable[_SubPath]) -> Iterator[_SubPath]:
        """The sub-paths that may yet beat the incumbent, and that no shortcut has closed."""
        for path in paths:
            self.budget.check()
            missing = self._missing(path)
            if self.incumbent.beaten_by(path.sharing, path.cost):
                least = path.cost + self._least_to_come(path, missing)
                if len(missing) <= self.closes_with and self.incumbent.beaten_by(path.sharing, least):
                    self._close(path, missing)
                if self.incumbent.beaten_by(path.sharing, least):
                    yield path

    def _missing(self, path: _SubPath) -> list[int]:
        return [node for node in self.mandatory if not path.visited >> node & 1]

    def _least_to_come(self, path: _SubPath, missing: list[int]) -> float:
        """The longest detour by one missing node to the target, over the nodes not yet visited."""
        target = self.problem.target
        onward = self._shortest(self.out, path.node, path.visited, target)
        if target not in onward or not all(node in onward for node in missing):
            return math.inf
        back = self._shortest(self.into, target, path.visited) if missing else {}
        return max((onward[v][0] + back[v][0] if v in back else math.inf for v in missing), default=onward[target][0])

    def _close(self, path: _SubPath, missing: list[int]) -> None:
        """Offer the sub-path's completion by shortest paths in a row.

        That is only an upper bound: the first of two paths may cut the second off, and a longer completion may have
        a better backup. The sub-path is dropped only if the new incumbent then rules it out.
        """
        node, visited, arcs = path.node, path.visited, path.arcs
        for goal in (*missing, self.problem.target):
            tree = self._shortest(self.out, node, visited, self.problem.target)
            if goal not in tree:
                return
            leg, at = list[int](), goal
            while at != node:
                visited |= 1 << at
                _, at, step = tree[at]
                leg += step
            node, arcs = goal, arcs + tuple(reversed(leg))
        if self.incumbent.beaten_by(path.sharing, self.graph.cost(arcs)):
            self.incumbent.offer(arcs)

    @staticmethod
    def _shortest(
        steps: list[list[_Step]], start: int, closed: int, dead_end: int = -1
    ) -> dict[int, tuple[float, int, tuple[int, ...]]]:
        """Dijkstra's tree from `start` over the nodes that are not closed: each node's distance, parent and link."""
        tree: dict[int, tuple[float, int, tuple[int, ...]]] = {}
        heap: list[tuple[float, int, int, tuple[int, ...]]] = [(0.0, start, -1, ())]
        while heap:
            distance, node, parent, arcs = heappop(heap)
            if node not in tree:
                tree[node] = distance, parent, arcs
                for head, step, arcs in steps[node] if node != dead_end else ():
                    if not closed >> head & 1 and head not in tree:
                        heappush(heap, (distance + step, head, node, arcs))
        return tree


def _with_fictitious_nodes(graph: Graph, mandatory_links: Iterable[int]) -> list[list[_Step]]:
    """§2.1: each mandatory link gets a new node in its middle, which is mandatory in its place.

    The half that leads into the new node carries the whole link and its cost. Backups are searched on the original
    graph, so the new node and its halves are never counted as shared.
    """
    middle = {link: node for node, link in enumerate(mandatory_links, graph.size)}
    out: list[list[_Step]] = [[] for _ in range(graph.size + len(middle))]
    for tail, arcs in enumerate(graph.out):
        for head, cost, arc in arcs:
            out[tail].append((middle.get(arc >> 1, head), cost, (arc,)))
            if arc >> 1 in middle:
                out[middle[arc >> 1]].append((head, 0.0, ()))
    return out
