"""The verifier's own view of a network: its arcs, read afresh from the links, and shortest distances over them."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from importlib import import_module
from itertools import accumulate
from typing import TypeAlias

from viapath.instances import Link, Network
from viapath.instances.model.amounts import HOPS
from viapath.instances.model.costs import grain
from viapath.instances.model.tolerances import TIE, cheaper

Weights: TypeAlias = str | Mapping[int, int]
"""An attribute's name; or the weights of some arcs, where all others weigh nothing."""

_ROUNDING = 1e-14
"""Sums of decimal costs tie only if they are equal. This is as near as floating point can tell that."""

_COMPILED_FROM = 150
"""With this many links, SciPy's searches repay importing it."""


def preload(network: Network) -> None:
    """Import SciPy if verifying on this network will need it, so that no request's clock runs meanwhile."""
    if len(network.links) >= _COMPILED_FROM:
        import_module("viapath.validate.verifier.compiled")


class Arcs:
    """Arc 2i takes link i from its source, and arc 2i + 1 from its target. Nodes are positions in the network."""

    def __init__(self, network: Network) -> None:
        self.links, self.cost_name = network.links, network.cost_name
        self.size = len(network.nodes)
        self.node_groups = {network.node_index[node]: groups for node, groups in network.node_groups.items()}
        self.tails = [node for ends in network.ends for node in ends]
        self.heads = [node for source, target in network.ends for node in (target, source)]
        self.two_way = [not (network.directed or link.oneway) for link in self.links]
        self._tie = _ROUNDING if network.derived(grain).whole else TIE
        self._given: dict[str, list[float]] = {}
        self._values: dict[str, list[float]] = {}

    @cached_property
    def leaving(self) -> list[list[int]]:
        """The arcs from each node."""
        return self._by(self.tails)

    @cached_property
    def entering(self) -> list[list[int]]:
        """The arcs to each node."""
        return self._by(self.heads)

    def _by(self, ends: Sequence[int]) -> list[list[int]]:
        arcs: list[list[int]] = [[] for _ in range(self.size)]
        for link, two_way in enumerate(self.two_way):
            arcs[ends[2 * link]].append(2 * link)
            if two_way:
                arcs[ends[2 * link + 1]].append(2 * link + 1)
        return arcs

    @cached_property
    def distances_to(self) -> Callable[[int, Weights, Collection[int], float], Sequence[float]]:
        """From each node to a goal, without the closed arcs. Those beyond a horizon are given as the horizon."""
        if len(self.links) < _COMPILED_FROM:
            return self._dijkstra
        from viapath.validate.verifier.compiled import Matrix

        return Matrix(self.entering, self.tails, self.values).distances_to

    def in_groups(self, groups: Iterable[str]) -> list[int]:
        """Both arcs of each link in these risk groups."""
        return [arc for group in groups for link in self.members.get(group, ()) for arc in (2 * link, 2 * link + 1)]

    @cached_property
    def members(self) -> Mapping[str, Sequence[int]]:
        """The links that are in each risk group, or that touch a node which is."""
        members = defaultdict(list)
        for position, link in enumerate(self.links):
            for group in link.srlg:
                members[group].append(position)
        for arc, node in enumerate(self.tails if self.node_groups else ()):
            for group in self.node_groups.get(node, ()):
                members[group].append(arc // 2)
        return members

    def groups_at(self, nodes: Iterable[int]) -> set[str]:
        """The risk groups of some nodes."""
        return {group for node in nodes for group in self.node_groups.get(node, ())}

    def given(self, name: str) -> Sequence[float]:
        """Each arc's value of an attribute, or NaN."""
        if name not in self._given:
            self._given[name] = [float(value) for link in self.links for value in self._both_ways(link, name)]
        return self._given[name]

    def values(self, name: str) -> Sequence[float]:
        """The same for summing: a value that is missing or negative is infinite, and so meets no limit."""
        if name not in self._values:
            self._values[name] = [value if value >= 0 else math.inf for value in self.given(name)]
        return self._values[name]

    def along(self, route: Iterable[int], name: str) -> list[float]:
        """The `values` of some arcs, without reading those of all."""
        if name in self._values:
            return list(map(self._values[name].__getitem__, route))
        given = (self._both_ways(self.links[arc // 2], name)[arc % 2] for arc in route)
        return [value if value >= 0 else math.inf for value in given]

    def cost(self, route: Iterable[int]) -> float:
        """The sum of some arcs' costs."""
        return math.fsum(map(self.values(self.cost_name).__getitem__, route))

    def cheaper(self, first: float, second: float) -> bool:
        """Whether the first sum of these arcs' costs is the smaller, and the two do not tie."""
        return cheaper(first, second, self._tie)

    def first_out_of_order(self, values: Sequence[tuple[float, ...]]) -> int | None:
        """The place of the first value that beats an earlier one. Each is some counts, and then a cost.

        Ties do not add up: a value is held against the worst before it, and not only against the last.
        """
        for place, (worst, value) in enumerate(zip(accumulate(values, max), values[1:], strict=False), 1):
            if value[:-1] < worst[:-1] or (value[:-1] == worst[:-1] and self.cheaper(value[-1], worst[-1])):
                return place
        return None

    def _both_ways(self, link: Link, name: str) -> tuple[float, float]:
        if name == self.cost_name:
            return link.cost, link.cost if link.reverse_cost is None else link.reverse_cost
        forwards = link.attributes.get(name, 1 if name == HOPS else math.nan)
        return forwards, link.reverse_attributes.get(name, forwards)

    def _dijkstra(self, goal: int, weights: Weights, closed: Collection[int], horizon: float) -> Sequence[float]:
        entering, tails = self.entering, self.tails
        steps = list(
            self.values(weights) if isinstance(weights, str) else (weights.get(a, 0) for a in range(len(tails)))
        )
        for arc in closed:
            steps[arc] = math.inf
        distances, heap = [horizon] * len(entering), [(0.0, goal)]
        distances[goal] = 0.0
        while heap:
            distance, node = heapq.heappop(heap)
            if distance == distances[node]:
                for arc in entering[node]:
                    if (further := distance + steps[arc]) < distances[tail := tails[arc]]:
                        distances[tail] = further
                        heapq.heappush(heap, (further, tail))
        return distances
