"""Shortest walks through specified nodes (§2.2 of the dissertation). Unlike paths, walks may repeat nodes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from viapath.combinatorial.a_star import a_star
from viapath.combinatorial.graph import Graph
from viapath.instances import InputError
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.link import Node
from viapath.instances.runtime.budget import Budget

_MOST_FOR_DREYFUS = 18


@dataclass(frozen=True)
class Walk:
    """A sequence of links, in which nodes and links may come more than once."""

    nodes: tuple[Node, ...]
    links: tuple[str, ...]
    cost: float


def saksena_kumar(
    network: NetworkLike, source: Node, target: Node, specified: Iterable[Node], at_least: int | None = None
) -> Walk | None:
    """Saksena and Kumar's (1966) heuristic for a walk through `at_least` of the specified nodes, or through all.

    For each specified node and each count, only the cheapest walks onward to the target are kept. One of those may
    pass through a node that a longer walk then counts on again, so the answer can be too dear, or None although a
    walk exists. O(k³) joins for k specified nodes, times the number of ties.

    >>> import networkx as nx
    >>> saksena_kumar(nx.star_graph(3), 1, 2, [3]).nodes
    (1, 0, 3, 0, 2)
    """
    legs = _Legs(network, source, target, specified, at_least)
    # For each node, its cheapest walks to the target: the nodes that they stop at, by the specified nodes they pass.
    onward = {node: legs.cheapest([(node, legs.target)], 0) for node in (*legs.specified, legs.source)}
    for count in range(1, legs.at_least + 1):
        onward = {
            node: legs.cheapest([(node, *rest) for via in legs.specified if via != node for rest in onward[via]], count)
            for node in onward
        }
    return legs.walk(onward[legs.source][0]) if onward[legs.source] else None


def dreyfus(
    network: NetworkLike, source: Node, target: Node, specified: Iterable[Node], at_least: int | None = None
) -> Walk | None:
    """The cheapest walk through `at_least` of the specified nodes, or through all; None if there is none.

    Dreyfus's (1969) reduction to a travelling salesman's problem over shortest distances, which is solved by Held
    and Karp's recursion. O(2ᵏ k²) for k specified nodes, of which there may be 18.

    >>> import networkx as nx
    >>> dreyfus(nx.path_graph(5), 1, 2, [0, 4], at_least=1).cost
    3.0
    """
    legs = _Legs(network, source, target, specified, at_least)
    if len(legs.specified) > _MOST_FOR_DREYFUS:
        raise InputError(f"dreyfus takes at most {_MOST_FOR_DREYFUS} specified nodes, not {len(legs.specified)}.")
    level: dict[tuple[int, int], tuple[float, tuple[int, ...]]] = {(0, legs.source): (0.0, (legs.source,))}
    for _ in range(legs.at_least):
        shorter, level = level, {}
        for (done, last), (cost, stops) in shorter.items():
            for i, node in enumerate(legs.specified):
                state, further = (done | 1 << i, node), cost + legs.distance[node][last]
                if not done >> i & 1 and further < level.get(state, (math.inf,))[0]:
                    level[state] = further, (*stops, node)
    best = legs.cheapest([(*stops, legs.target) for _, stops in level.values()], 0)
    return legs.walk(best[0]) if best else None


class _Legs:
    """Shortest paths between the source, the specified nodes and the target, with no restriction."""

    def __init__(
        self, network: NetworkLike, source: Node, target: Node, specified: Iterable[Node], at_least: int | None
    ) -> None:
        self.network = network = as_network(network)
        self.graph = graph = network.derived(Graph)
        self.source, self.target = ends = network.find_node(source), network.find_node(target)
        self.specified = [node for node in dict.fromkeys(map(network.find_node, specified)) if node not in ends]
        self.at_least = len(self.specified) if at_least is None else at_least
        if not 0 <= self.at_least <= len(self.specified):
            raise InputError(f"at_least must be from 0 to {len(self.specified)}, the number of specified nodes.")
        self.distance = {goal: graph.distances_to(goal) for goal in (*self.specified, self.target)}
        self._arcs: dict[tuple[int, int], tuple[int, ...]] = {}

    def arcs(self, stops: Sequence[int]) -> list[int]:
        for start, goal in pairwise(stops):
            if (start, goal) not in self._arcs:
                found = a_star(self.graph, start, goal, Budget(), ahead=self.distance[goal], penalties={})
                self._arcs[start, goal] = found[1] if found else ()
        return [arc for leg in pairwise(stops) for arc in self._arcs[leg]]

    def cheapest(self, candidates: Iterable[tuple[int, ...]], count: int) -> list[tuple[int, ...]]:
        """The cheapest of the walks that pass `count` specified nodes besides their first; one for each such set."""
        least, best = math.inf, dict[frozenset[int], tuple[int, ...]]()
        for stops in candidates:
            cost = sum(self.distance[goal][start] for start, goal in pairwise(stops))
            if cost <= least and cost < math.inf:
                passed = frozenset(self.graph.nodes_along(stops[0], self.arcs(stops))).intersection(self.specified)
                if len(passed - {stops[0]}) >= count:
                    best, least = (best if cost == least else {}) | {passed: stops}, cost
        return list(best.values())

    def walk(self, stops: Sequence[int]) -> Walk:
        arcs, network = self.arcs(stops), self.network
        nodes = tuple(self.network.nodes[node] for node in self.graph.nodes_along(self.source, arcs))
        return Walk(
            nodes, tuple(network.links[arc >> 1].id for arc in arcs), math.fsum(network.arc_costs[arc] for arc in arcs)
        )
