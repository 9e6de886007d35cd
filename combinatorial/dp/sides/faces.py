"""Sides: how two node-disjoint paths must lie beside each other in a drawing of the network.

Fix any one route from the source to the target. With the backup it forms closed curves, which colour each face with a
*side*, 0 or 1: neighbouring faces differ just where one of the two runs between them. The active path meets the backup
in no inner node, so the side of the faces beside it changes only where it crosses the fixed route, or where one of its
links is drawn across one of the backup's. Without such a *crossing* it can tell, from its own arcs, the side of every
face that it touches. A path that finds one face on both sides has walled the backup in, and one face stands for all
the walls that run through it.

A link that is drawn across others has a side too: 1 if the backup takes an odd number of those. That is all that the
active path must know to go on telling the sides beyond it.

This holds wherever the active path shares no inner node with a backup: under `node`, and under `max-node` among the
solutions that share none. With several backups, each colours the faces in its own way. The active path's sides agree
with any one of them, but no two backups need agree with each other.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import xor

from viapath.combinatorial.dp.sides.embedding import Edge, Embedding, edge_of
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.stops import Stops
from viapath.instances.runtime.budget import Budget

_TICKS_PER_LINK = 1


class Faces:
    """An embedding as one request sees it. A node's side is that of the first face round it.

    The crossed links are numbered after the faces, and a set of sides has a bit for each of both.
    """

    def __init__(self, graph: Graph, stops: Stops, embedding: Embedding) -> None:
        self._embedding, self.largest = embedding, embedding.largest
        ends = stops.problem.source, stops.problem.target
        route, crossers = _route(embedding, *ends), dict(embedding.crossers)
        blind = {*ends, *_clear_mandatory_links(graph, stops, embedding, crossers)}
        self.at = {node: faces for node, faces in embedding.at.items() if node not in blind}
        """The faces round each node at which the active path can tell their sides."""
        self.boundaries = list(embedding.boundaries)
        """Those nodes round each face."""
        for face in {face for node in blind for face in embedding.at[node]}:
            self.boundaries[face] = [node for node in self.boundaries[face] if node not in blind]
        self._turned = _turned(embedding, route)
        self.flips = self._flips(graph, route, crossers)
        """For each arc, 1 if the active path is on the other side after it, unless it crosses the backup."""
        self.crossing = [-1] * len(graph.heads)
        """For each arc of a crossed link, that link's number."""
        self.behind = list(embedding.behind)
        """For each arc, a bit for each side that it changes, if a backup takes it."""
        self._before: dict[int, list[int]] = {}
        self.crossers: dict[int, frozenset[Edge]] = {}
        """For each crossed link, the edges that cross it."""
        for edge, others in crossers.items():
            if others and not (edge[0] in ends or edge[1] in ends):
                self._add_crossed(edge, others)
        self.without_backup = reduce(xor, (embedding.behind[embedding.arcs[edge][0]] for edge in route))
        """The sides that the fixed route alone would give."""

    @classmethod
    def of(cls, graph: Graph, stops: Stops, budget: Budget) -> Faces | None:
        """None unless the ends share a block that is planar, or nearly so."""
        embedding = Embedding.of(graph.network, stops.problem.source, stops.problem.target, budget)
        budget.spend(_TICKS_PER_LINK * len(graph.ends))
        return cls(graph, stops, embedding) if embedding else None

    def _flips(self, graph: Graph, route: set[Edge], crossers: dict[Edge, frozenset[Edge]]) -> list[int]:
        embedding, turned, flips = self._embedding, self._turned, [0] * len(graph.heads)
        for node in {node for _, node in turned}:
            for head, first_face, last_face in embedding.darts[node]:
                for arc in embedding.arcs[edge_of(node, head)]:
                    flips[arc] = ((first_face, node) in turned) ^ ((last_face, head) in turned)
        for edge, others in crossers.items():
            for arc in embedding.arcs[edge]:
                flips[arc] ^= len(others & route) % 2
        return flips

    def _add_crossed(self, edge: Edge, others: frozenset[Edge]) -> None:
        arcs, number = self._embedding.arcs, len(self.boundaries) + len(self.crossers)
        self.crossers[number] = others
        for arc in arcs[edge]:
            self.crossing[arc] = number
        self._before[number] = [arc for other in sorted(others) for arc in arcs[other]]
        for arc in self._before[number]:
            self.behind[arc] |= 1 << number

    def side_after(self, side: int, arc: int) -> int:
        """The active path's side after an arc on which it does not cross the backup."""
        return side ^ self.flips[arc]

    def side_of(self, face: int, node: int, side: int) -> int:
        """A face's side, if the active path is on this side at a node of its boundary; and the other way round."""
        return side ^ ((face, node) in self._turned)

    def sides_beside(self, backup: Iterable[int]) -> int:
        """All sides under this backup, where the largest face has side 0."""
        return reduce(xor, map(self.behind.__getitem__, backup), self.without_backup)

    def arcs_before(self, face: int) -> list[int]:
        """The arcs that change the side of this face or crossed link, if a backup takes them."""
        if face not in self._before:
            bit = 1 << face
            self._before[face] = [arc for arc, faces in enumerate(self.behind) if faces & bit]
        return self._before[face]


def _route(embedding: Embedding, source: int, target: int) -> set[Edge]:
    """The edges of a route with the fewest."""
    queue, before = [source], {source: source}
    for node in queue:
        for dart in embedding.darts[node] if target not in before else ():
            if dart.head not in before:
                before[dart.head] = node
                queue.append(dart.head)
    route, node = set(), target
    while node != source:
        route.add(edge_of(node, before[node]))
        node = before[node]
    return route


def _turned(embedding: Embedding, route: set[Edge]) -> set[tuple[int, int]]:
    """Each face and node between whose sides the fixed route runs."""
    turned = set()
    for node in {node for edge in route for node in edge}:
        is_beyond = False
        for head, face, _ in embedding.darts[node]:
            if is_beyond:
                turned.add((face, node))
            is_beyond ^= edge_of(node, head) in route
    return turned


def _clear_mandatory_links(
    graph: Graph, stops: Stops, embedding: Embedding, crossers: dict[Edge, frozenset[Edge]]
) -> set[int]:
    """Pull what crosses a mandatory link over the node at its end, so that a stop's own arcs settle its sides.

    It then crosses that node's other edges. Returns those nodes, whose faces no longer tell their side.
    """
    passed = set()
    for arc in (arc for passage in (stops.start, *stops.passages, stops.finish) for arc in passage.arcs):
        node = graph.heads[arc]
        if pulled := crossers.get(edge_of(graph.heads[arc ^ 1], node)):
            passed.add(node)
            for edge in (edge_of(node, dart.head) for dart in embedding.darts[node]):
                crossers[edge] = crossers.get(edge, frozenset()) ^ pulled
    return passed
