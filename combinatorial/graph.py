"""The network as adjacency lists, and the shortest distances that the searches steer by."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from heapq import heappop, heappush
from importlib import import_module
from typing import TYPE_CHECKING, TypeAlias

from viapath.combinatorial.blocks import Blocks
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Network
from viapath.instances.model.costs import grain
from viapath.instances.model.limits import Limit
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget

if TYPE_CHECKING:
    from viapath.combinatorial.dp.sides.embedding import Embedding
    from viapath.combinatorial.scipy_distances import Reversed

Step: TypeAlias = tuple[int, float, int]
"""The node at the far end, the cost, and the arc. Arcs 2i and 2i + 1 are the two directions of link i."""
Arcs: TypeAlias = tuple[int, ...]

_TICKS_PER_ARC = 0.05
"""The work on each arc in one run of Dijkstra's method."""
_CACHED_DISTANCES = 500_000
_CACHED_GRAPHS = 3


def preload(network: Network) -> None:
    """Import SciPy if this network will need it, off the clock."""
    if len(network.links) >= TUNING.compiled_from:
        with Budget.importing():
            import_module("viapath.combinatorial.scipy_distances")


class Graph:
    """The arcs that a path may use. Costs count in `unit`, so that ties are exact where they can be.

    They are the network's own, or the amounts of the limit `measure`. An arc that no path may use costs infinity.
    """

    def __init__(self, network: Network, banned: Collection[int] = (), measure: Limit | None = None) -> None:
        self.network, self.banned = network, banned
        self.size, self.ends, self.heads = len(network.nodes), network.ends, network.derived(_heads)
        costs, self.unit, self.whole = (measure.amounts, measure.unit, True) if measure else network.derived(grain)[:3]
        self.costs = list(costs)
        for arc in (*banned, *network.derived(_loops)):
            self.costs[arc] = math.inf
        self.symmetric = self.costs[::2] == self.costs[1::2]
        self.embeddings: dict[int, Embedding | None] = {}
        """The blocks that have been drawn, or found too far from planar."""
        self.distances_to = lru_cache(max(_CACHED_DISTANCES // self.size, 1))(self._distances_to)
        self._measured: dict[tuple[str, float], Graph] = {}

    @staticmethod
    def of(problem: PathProblem) -> Graph:
        """The problem's graph. It is built once per network, and kept for the latest few sets of bans."""
        network = problem.network
        return network.derived(_with_bans)(problem.banned) if problem.banned else network.derived(Graph)

    def measured_by(self, limit: Limit) -> Graph:
        """The same arcs, with a limit's amounts as their costs."""
        if (key := (limit.name, limit.unit)) not in self._measured:
            self._measured[key] = Graph(self.network, self.banned, limit)
        return self._measured[key]

    @cached_property
    def out(self) -> list[list[Step]]:
        """The steps from each node."""
        return self._steps(backwards=False)

    @cached_property
    def into(self) -> list[list[Step]]:
        """The steps to each node, each with the node that it comes from. Only their links are told by the arcs."""
        return self.out if self.symmetric else self._steps(backwards=True)

    @cached_property
    def around(self) -> list[list[Step]]:
        """Each node's links, once each, whichever way they go."""
        if self.symmetric:
            return self.out
        inward_only = ([step for step in into if self.costs[step[2] ^ 1] == math.inf] for into in self.into)
        return [out + inward for out, inward in zip(self.out, inward_only, strict=True)]

    def _steps(self, backwards: bool) -> list[list[Step]]:
        steps: list[list[Step]] = [[] for _ in range(self.size)]
        heads = self.heads
        for arc, cost in enumerate(self.costs):
            if cost < math.inf:
                here, there = (heads[arc], heads[arc ^ 1]) if backwards else (heads[arc ^ 1], heads[arc])
                steps[here].append((there, cost, arc))
        return steps

    @cached_property
    def blocks(self) -> Blocks:
        """The biconnected blocks, with directions ignored."""
        return Blocks(self.around)

    @cached_property
    def mean_cost(self) -> float:
        """The mean cost of an arc, or 1 if all are free."""
        finite = [cost for cost in self.costs if cost < math.inf]
        return math.fsum(finite) / max(len(finite), 1) or 1.0

    def cost(self, arcs: Iterable[int]) -> float:
        """The sum of the arcs' costs."""
        return math.fsum(map(self.costs.__getitem__, arcs))

    def nodes_along(self, start: int, arcs: Iterable[int]) -> list[int]:
        """The nodes of a walk."""
        return [start, *map(self.heads.__getitem__, arcs)]

    def arcs_along(self, start: int, links: Sequence[int]) -> Arcs:
        """The arcs by which a walk from `start` takes these links."""
        return tuple(self.network.arcs_from(start, links))

    def trace(self, reached: Mapping[int, int], node: int) -> Arcs:
        """The path to `node` in a search tree that maps each node to the arc into it, and its root to −1."""
        arcs = []
        while (arc := reached[node]) >= 0:
            arcs.append(arc)
            node = self.heads[arc ^ 1]
        return tuple(reversed(arcs))

    def _distances_to(self, goal: int) -> Sequence[float]:
        return next(self.distances_around([goal], (), Budget()))

    def distances_around(
        self, goals: Sequence[int], closed: Collection[int], budget: Budget
    ) -> Iterator[Sequence[float]]:
        """For each goal, every node's distance to it by paths that have no closed node inside them."""
        budget.spend(_TICKS_PER_ARC * len(self.costs) * len(goals))
        if len(self.ends) < TUNING.compiled_from:
            return (self._dijkstra(goal, closed) for goal in goals)
        return self.reversed.distances_around(goals, closed, budget)

    def _dijkstra(self, goal: int, closed: Collection[int]) -> list[float]:
        into, distance = self.into, [math.inf] * self.size
        distance[goal] = 0.0
        heap = [(0.0, goal)]
        while heap:
            so_far, node = heappop(heap)
            if so_far == distance[node]:
                for tail, cost, _ in into[node]:
                    if (further := so_far + cost) < distance[tail]:
                        distance[tail] = further
                        if tail not in closed:
                            heappush(heap, (further, tail))
        return distance

    @cached_property
    def reversed(self) -> Reversed:
        """The graph as SciPy takes it."""
        from viapath.combinatorial.scipy_distances import Reversed

        return Reversed(self.network, self.costs)


def links_of(arcs: Iterable[int]) -> tuple[int, ...]:
    """A path as an `Outcome` has it."""
    return tuple([arc >> 1 for arc in arcs])


def _heads(network: Network) -> list[int]:
    """The node that each arc leads to. It leaves from the head of its opposite, `arc ^ 1`."""
    return [node for source, target in network.ends for node in (target, source)]


def _loops(network: Network) -> list[int]:
    return [arc for i, (source, target) in enumerate(network.ends) if source == target for arc in (2 * i, 2 * i + 1)]


def _with_bans(network: Network) -> Callable[[frozenset[int]], Graph]:
    return lru_cache(_CACHED_GRAPHS)(partial(Graph, network))
