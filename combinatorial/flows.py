"""Disjoint paths from one node, of the least total cost: a minimum-cost flow by successive shortest paths (Suurballe).

Each node is split in two, so that the way through it can have a capacity: arcs lead to the *vertex* 2v, and leave from
2v + 1. Nodes and links are named as risks, so link i is the number of nodes plus i.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from viapath.combinatorial.graph import Graph
from viapath.instances.runtime.budget import Budget

_TICKS_PER_VERTEX = 3
_INSIDE = -1
"""In place of a link, for a step between the two vertices of a node."""


class _Settled(NamedTuple):
    """How a shortest path reaches a vertex."""

    key: float
    before: int
    cost: float
    link: int


class MinimumCostFlow:
    """One unit from the hub to each far end. With `backwards`, it flows against the arcs.

    A link carries one unit each way, and so does a node if `nodes_count`, unless several paths end there. What is
    `closed` carries none, and what is `unlimited` any number.
    """

    def __init__(
        self,
        graph: Graph,
        hub: int,
        far_ends: Sequence[int],
        ahead: Sequence[float],
        nodes_count: bool,
        *,
        closed: Collection[int] = (),
        unlimited: Collection[int] = (),
        backwards: bool = False,
    ) -> None:
        """`ahead` is, for each node, at most its distance to the nearest far end."""
        self._hub, self._far_ends, self._ahead, self._nodes_count = hub, far_ends, ahead, nodes_count
        self._steps, self._first_link = graph.into if backwards else graph.out, graph.size
        self._wanted, self._closed = Counter(far_ends), closed
        self._unlimited = {hub, *unlimited, *(node for node, count in self._wanted.items() if count > 1)}
        self._entering: dict[int, list[tuple[int, float, int]]] = defaultdict(list)
        """For each node, the tail, cost and link of each unit that flows into it."""
        self._potential: dict[int, float] = {}
        """With `ahead`, these keep every residual arc from being negative."""
        self.cut: list[int] = []
        """If there is no such flow, the full nodes and links of a cut that is too narrow for it."""

    def run(self, budget: Budget) -> bool:
        """Returns whether there is such a flow."""
        return all(self._augment(budget) for _ in self._far_ends)

    @property
    def cost(self) -> float:
        """That of all its units."""
        return math.fsum(cost for units in self._entering.values() for _, cost, _ in units)

    def paths(self) -> Iterator[list[int]]:
        """For each far end, the links of a loopless path from the hub. Cycles cost nothing, and are left out."""
        entering = {node: [(tail, link) for tail, _, link in units] for node, units in self._entering.items()}
        for node, units in entering.items():
            for tail, link in list(units):
                if (node, link) in entering.get(tail, ()):  # a link that is taken both ways
                    units.remove((tail, link))
                    entering[tail].remove((node, link))
        for far_end in self._far_ends:
            nodes, links = [far_end], list[int]()
            while nodes[-1] != self._hub:
                tail, link = entering[nodes[-1]].pop()
                nodes.append(tail)
                links.append(link)
                first = nodes.index(tail)
                del nodes[first + 1 :], links[first:]
            yield links[::-1]

    def _residual(self, vertex: int) -> Iterator[tuple[int, float, int, int | None]]:
        """The next vertex, the cost, the link that is taken or given back, and the risk that is full if one is."""
        node, entering, closed = vertex >> 1, self._entering, self._closed
        used = entering.get(node, ())
        if vertex & 1:
            if used:
                yield vertex - 1, 0.0, _INSIDE, None
            for head, cost, arc in self._steps[node]:
                link, risk = arc >> 1, self._first_link + (arc >> 1)
                if head not in closed and risk not in closed:
                    is_full = head in entering and (node, cost, link) in entering[head] and risk not in self._unlimited
                    yield 2 * head, cost, link, risk if is_full else None
        else:
            yield vertex + 1, 0.0, _INSIDE, node if used and self._nodes_count and node not in self._unlimited else None
            for tail, cost, link in used:
                yield 2 * tail + 1, -cost, link, None

    def _augment(self, budget: Budget) -> bool:
        """Send a unit by a shortest path to an end that wants one, if there is such a path."""
        budget.check()
        ahead, potential, start = self._ahead, self._potential, 2 * self._hub + 1
        settled: dict[int, _Settled] = {}
        heap, barred = [(ahead[self._hub] + potential.get(start, 0.0), 0.0, 0.0, start, -1, 0.0, _INSIDE)], []
        while heap:
            key, _, so_far, vertex, before, cost, link = heappop(heap)
            if vertex in settled:
                continue
            settled[vertex] = tuple.__new__(_Settled, (key, before, cost, link))
            if vertex & 1 and self._wanted.get(vertex >> 1):
                budget.spend(_TICKS_PER_VERTEX * len(settled))
                self._send(vertex, settled)
                return True
            for other, cost, link, full in self._residual(vertex):
                if full is not None:
                    barred.append((full, other))
                elif other not in settled and (rest := ahead[other >> 1]) < math.inf:
                    key = so_far + cost + rest + potential.get(other, 0.0)
                    heappush(heap, (key, rest, so_far + cost, other, vertex, cost, link))
        budget.spend(_TICKS_PER_VERTEX * len(settled))
        self.cut = sorted({risk for risk, other in barred if other not in settled})
        return False

    def _send(self, goal: int, settled: dict[int, _Settled]) -> None:
        self._wanted[goal >> 1] -= 1
        for vertex, reached in settled.items():
            self._potential[vertex] = self._potential.get(vertex, 0.0) + settled[goal].key - reached.key
        vertex = goal
        while (step := settled[vertex]).before >= 0:
            if step.link != _INSIDE and step.before & 1:
                self._entering[vertex >> 1].append((step.before >> 1, step.cost, step.link))
            elif step.link != _INSIDE:
                self._entering[step.before >> 1].remove((vertex >> 1, -step.cost, step.link))
            vertex = step.before
