"""The faces and crossings of one drawing of a block, as tables. They hold for every request within that block."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple, TypeAlias

from viapath.combinatorial.dp.sides.planarisation import planarise
from viapath.combinatorial.dp.sides.plane_graph import PlaneGraph
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Network
from viapath.instances.runtime.budget import Budget

Edge: TypeAlias = tuple[int, int]
"""Two neighbours, the lesser first. All links between them are drawn as one."""

_LARGEST = 20_000
"""The most links that are drawn. `Embedding.behind` grows with their square."""
_MOST_NEIGHBOURS = 200
"""The time that drawing takes grows with the square of this. Paths through such a hub are short, and need no sides."""


def edge_of(one: int, other: int) -> Edge:
    """The edge between two neighbours."""
    return (one, other) if one < other else (other, one)


class Dart(NamedTuple):
    """An edge as it leaves a node."""

    head: int
    first_face: int
    last_face: int
    """The faces on its left, where it begins and where it ends. They differ only if it is crossed."""


class Embedding:
    """Each crossing counts as a vertex, so that faces end there."""

    def __init__(self, graph: Graph, plane: PlaneGraph) -> None:
        number = {face: i for i, face in enumerate(plane.bounding)}
        self.darts: dict[int, list[Dart]] = {}
        """Those of each node, clockwise."""
        self.boundaries: list[list[int]] = [[] for _ in number]
        """The nodes round each face."""
        edges: dict[int, Edge] = {}
        for node in (vertex for vertex in plane.leaving if vertex < plane.size):
            self.darts[node] = []
            for course in map(plane.course, plane.around(node)):
                dart = Dart(plane.tail[course[-1] ^ 1], number[plane.face[course[0]]], number[plane.face[course[-1]]])
                self.darts[node].append(dart)
                self.boundaries[dart.first_face].append(node)
                edges |= dict.fromkeys(course, edge_of(node, dart.head))
        self.at = {node: [dart.first_face for dart in darts] for node, darts in self.darts.items()}
        """The faces round each node."""
        self.largest = max(range(len(number)), key=lambda face: len(self.boundaries[face]))
        self.crossers: dict[Edge, frozenset[Edge]] = {}
        """For each edge that has any, the edges that cross it an odd number of times."""
        for dummy in (vertex for vertex in plane.leaving if vertex >= plane.size):
            one, other, _, _ = (edges[half] for half in plane.around(dummy))
            for crossed, crosser in ((one, other), (other, one)):
                self.crossers[crossed] = self.crossers.get(crossed, frozenset()) ^ {crosser}
        self.arcs: dict[Edge, list[int]] = defaultdict(list)
        """The arcs along each edge, both ways."""
        for link, ends in enumerate(graph.ends):
            self.arcs[edge_of(*ends)] += 2 * link, 2 * link + 1
        self.behind = [0] * len(graph.heads)
        """For each arc, a bit for each face that a fixed dual path from the largest face reaches across it."""
        for half, faces in _dual_tree(plane, number, self.largest).items():
            for arc in self.arcs[edges[half]]:
                self.behind[arc] ^= faces

    @classmethod
    def of(cls, network: Network, source: int, target: int, budget: Budget) -> Embedding | None:
        """That of the block which holds both ends. None if there is no such block, or it is far from planar.

        A drawing of the whole network also serves a request that bans some links. It is made once, and so counts as no
        request's work.
        """
        graph = network.derived(Graph)
        crossed = graph.blocks.between(source, target)
        if len(crossed) > 1 or len(graph.ends) > _LARGEST:
            return None
        (block,) = crossed
        if block not in graph.embeddings:
            plane = _drawn(graph.size, _neighbours(graph, block), budget)
            graph.embeddings[block] = cls(graph, plane) if plane else None
        return graph.embeddings[block]


def _neighbours(graph: Graph, block: int) -> dict[int, list[int]]:
    blocks = {block}
    inside = (
        (node, sorted({other for other, _, _ in steps if graph.blocks.has_link(blocks, (node, other))}))
        for node, steps in enumerate(graph.around)
    )
    return {node: others for node, others in inside if others}


def _drawn(size: int, neighbours: Mapping[int, Collection[int]], budget: Budget) -> PlaneGraph | None:
    """By Euler's formula, a drawing has at least one crossing for each edge beyond 3n − 6."""
    degrees = list(map(len, neighbours.values()))
    edges = sum(degrees) // 2
    most = int(min(TUNING.crossings_per_link * edges, TUNING.most_crossings))
    if len(neighbours) < 3 or max(degrees) > _MOST_NEIGHBOURS or edges - (3 * len(neighbours) - 6) > most:
        return None
    return planarise(size, neighbours, most, budget)


def _dual_tree(plane: PlaneGraph, number: Mapping[int, int], root: int) -> dict[int, int]:
    """The half-edges that a breadth-first tree of the faces crosses, each with a bit for each face beyond it."""
    queue, reached_by = [list(number)[root]], {root: -1}
    for face in queue:
        for half in plane.boundary(plane.bounding[face]):
            if number[far := plane.face[half ^ 1]] not in reached_by:
                reached_by[number[far]] = half
                queue.append(far)
    beyond = [1 << face for face in range(len(number))]
    del reached_by[root]
    for face, half in reversed(reached_by.items()):
        beyond[number[plane.face[half]]] |= beyond[face]
    return {half: beyond[face] for face, half in reached_by.items()}
