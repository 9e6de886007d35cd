"""Sides: how two node-disjoint paths in a planar network must lie beside each other.

Fix any one route from the source to the target. With the backup it forms closed curves, which colour each face with a
*side*, 0 or 1: neighbouring faces differ just where one of the two runs between them. The active path meets the backup
in no inner node, so the side of the faces beside it changes only where it crosses the fixed route. Hence it can
tell, from its own arcs, the side of every face that it touches. A path that finds one face on both sides has walled
the backup in, and one face stands for all the walls that run through it.

This holds wherever the active path shares no inner node with a backup: under `node`, and under `max-node` among the
solutions that share none. With several backups, each colours the faces in its own way. The active path's sides agree
with any one of them, but no two backups need agree with each other.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import pairwise
from operator import xor
from typing import TYPE_CHECKING

from viapath.combinatorial.dp.critical import Critical
from viapath.combinatorial.graph import Graph
from viapath.instances.runtime.budget import Budget

if TYPE_CHECKING:
    import networkx as nx

_LARGEST = 20_000
"""The most links that are tested for planarity, since the test cannot be interrupted."""
_TICKS_PER_LINK = 40


class Faces:
    """The faces of the block that holds both ends. A node's side is that of the first face round it."""

    def __init__(self, graph: Graph, embedding: nx.PlanarEmbedding[int], source: int, target: int) -> None:
        import networkx as nx

        self._graph = graph
        self._before: dict[int, list[int]] = {}
        self._right: dict[tuple[int, int], int] = {}
        self.boundaries: list[dict[int, int]] = []
        """For each face, the inner nodes round it, each with the difference between its side and the face's."""
        for edge in embedding.edges:
            if edge not in self._right:
                boundary = embedding.traverse_face(*edge)
                self._right |= dict.fromkeys(pairwise([*boundary, boundary[0]]), len(self.boundaries))
                self.boundaries.append({})
        self._route = list(pairwise(nx.shortest_path(embedding, source, target)))
        on_route = {*self._route, *(edge[::-1] for edge in self._route)}
        self.at: dict[int, list[int]] = {node: [] for node in embedding if node not in (source, target)}
        """The faces round each inner node."""
        for node, faces in self.at.items():
            difference = 0
            for other in embedding.neighbors_cw_order(node):
                if (node, other) in on_route:
                    difference = 1 - difference
                faces.append(self._right[node, other])
                self.boundaries[faces[-1]][node] = difference
        self.largest = max(range(len(self.boundaries)), key=lambda face: len(self.boundaries[face]))
        self.flips = [self._flip(graph.heads[arc ^ 1], head) for arc, head in enumerate(graph.heads)]
        """For each arc, 1 if the active path is on the other side after it."""

    @classmethod
    def of(cls, graph: Graph, source: int, target: int, budget: Budget) -> Faces | None:
        """None unless the ends share a planar block."""
        with budget.importing():
            import networkx as nx

        blocks = graph.blocks
        crossed = blocks.between(source, target)
        if len(crossed) > 1 or len(graph.ends) > _LARGEST:
            return None
        (block,) = crossed
        budget.spend(_TICKS_PER_LINK * len(graph.ends))
        if block not in graph.embeddings:
            pairs = ((u, v) for u, steps in enumerate(graph.around) for v, _, _ in steps)
            simple = nx.Graph(pair for pair in pairs if blocks.has_link(crossed, pair))
            found = nx.check_planarity(simple)[1]
            graph.embeddings[block] = found if isinstance(found, nx.PlanarEmbedding) and len(simple) > 2 else None
        embedding = graph.embeddings[block]
        return None if embedding is None else cls(graph, embedding, source, target)

    def _flip(self, tail: int, head: int) -> int:
        boundary = self.boundaries[self._right[tail, head]] if (tail, head) in self._right else {}
        return int(tail in boundary and head in boundary and boundary[tail] != boundary[head])

    def side_after(self, side: int, arc: int) -> int:
        """The active path's side after an arc."""
        return 1 - side if self.flips[arc] else side

    def side_of(self, face: int, node: int, side: int) -> int:
        """A face's side, if the active path is on this side at a node of its boundary; and the other way round."""
        return 1 - side if self.boundaries[face][node] else side

    def sides_beside(self, backup: Iterable[int]) -> int:
        """A bit for each face: its side under this backup, where the largest face has side 0."""
        return reduce(xor, map(self.behind.__getitem__, backup), self._sides_of_route)

    @cached_property
    def behind(self) -> list[int]:
        """For each arc, a bit for each face whose side it changes, if a backup takes it."""
        heads = self._graph.heads
        return [self._behind.get((heads[arc ^ 1], head), 0) for arc, head in enumerate(heads)]

    def arcs_before(self, face: int) -> list[int]:
        """The arcs that change this face's side, if a backup takes them."""
        if face not in self._before:
            self._before[face] = [arc for arc, faces in enumerate(self.behind) if faces >> face & 1]
        return self._before[face]

    @cached_property
    def _sides_of_route(self) -> int:
        return reduce(xor, (self._behind.get(edge, 0) for edge in self._route))

    @cached_property
    def _behind(self) -> dict[tuple[int, int], int]:
        """The edges that a tree of faces crosses, from the largest face on, each with the faces beyond it."""
        import networkx as nx

        between = {(face, self._right[v, u]): (u, v) for (u, v), face in self._right.items()}
        beyond, behind = [1 << face for face in range(len(self.boundaries))], {}
        for near, far in reversed(list(nx.bfs_edges(nx.Graph(list(between)), self.largest))):
            u, v = between[near, far]
            behind[u, v] = behind[v, u] = beyond[far]
            beyond[near] |= beyond[far]
        return behind
