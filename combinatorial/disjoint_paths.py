"""Several disjoint paths of the least total cost: a minimum-cost flow, by successive shortest paths (Suurballe)."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from heapq import heappop, heappush

from viapath.combinatorial.graph import Arcs, Graph
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget

_TICKS_PER_DOOR = 3


def disjoint_paths(
    problem: PathProblem, graph: Graph, closed_nodes: Collection[int], closed_links: Collection[int], budget: Budget
) -> tuple[Arcs, ...]:
    """`problem.backups` paths that keep clear of what is closed, cheapest first; nothing if there are not so many."""
    flow = _Flow(problem, graph, closed_nodes, closed_links)
    for _ in range(problem.backups):
        budget.check()
        if not flow.augment(budget):
            return ()
    return tuple(sorted(flow.paths(), key=graph.cost))


class _Flow:
    """Node v is split into a door 2v that arcs lead to, and a door 2v + 1 that they leave from."""

    def __init__(
        self, problem: PathProblem, graph: Graph, closed_nodes: Collection[int], closed_links: Collection[int]
    ):
        self.problem, self.graph, self.closed_nodes, self.closed_links = problem, graph, closed_nodes, closed_links
        self.entering: dict[int, set[int]] = defaultdict(set)
        """The arcs that carry flow into each node."""
        self.ahead = graph.distances_to(problem.target)
        self.lift: dict[int, float] = defaultdict(float)
        """With `ahead`, potentials under which no residual arc is negative."""

    def _residual(self, door: int) -> Iterator[tuple[int, float, int]]:
        """The next door, the cost, and the arc that is taken or given back; −1 within a node."""
        node, graph = door >> 1, self.graph
        used = self.entering.get(node, ())
        if door & 1:
            if used:
                yield door - 1, 0.0, -1
            for head, cost, arc in graph.out[node]:
                is_open = head not in self.closed_nodes and arc >> 1 not in self.closed_links
                if is_open and head != self.problem.source and arc not in self.entering.get(head, ()):
                    yield 2 * head, cost, arc
        else:
            if not (used and self.problem.protect.counts_nodes):
                yield door + 1, 0.0, -1
            for arc in used:
                yield 2 * graph.heads[arc ^ 1] + 1, -graph.costs[arc], arc

    def augment(self, budget: Budget) -> bool:
        """Send one more unit along a cheapest residual path, if there is one."""
        ahead, lift, goal = self.ahead, self.lift, 2 * self.problem.target
        settled: dict[int, tuple[float, int, int]] = {}
        heap = [(0.0, 0.0, 0.0, 2 * self.problem.source + 1, -1, -1)]
        while heap and goal not in settled:
            key, _, cost, door, before, arc = heappop(heap)
            if door not in settled:
                settled[door] = (key if before >= 0 else ahead[door >> 1] + lift[door]), before, arc
                for other, step, arc in self._residual(door):
                    if other not in settled and (rest := ahead[other >> 1]) < math.inf:
                        heappush(heap, (cost + step + rest + lift[other], rest, cost + step, other, door, arc))
        budget.spend(_TICKS_PER_DOOR * len(settled))
        if goal not in settled:
            return False
        for door, (key, _, _) in settled.items():
            lift[door] += settled[goal][0] - key
        _, before, arc = settled[goal]
        while before >= 0:
            if arc >= 0:
                self.entering[self.graph.heads[arc]] ^= {arc}
            _, before, arc = settled[before]
        return True

    def paths(self) -> Iterator[Arcs]:
        """The flow as loopless paths. Its cycles cost nothing, and are left out: so is a link taken both ways."""
        heads, carrying = self.graph.heads, set[int]().union(*self.entering.values())
        leaving = defaultdict(list)
        for arc in sorted(carrying):
            if arc ^ 1 not in carrying:
                leaving[heads[arc ^ 1]].append(arc)
        for _ in range(self.problem.backups):
            node = self.problem.source
            reached = {node: -1}
            while node != self.problem.target:
                node = heads[arc := leaving[node].pop()]
                reached.setdefault(node, arc)
            yield self.graph.trace(reached, node)
