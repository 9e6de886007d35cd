"""Planar networks: a path cannot touch a face on both sides of a node-disjoint rival between the same two ends.

Fix a *guide*, any path between those ends. With the rival it forms closed curves. In the plane, these colour the faces
0 and 1, such that neighbours differ just where one of the two runs between them. Round a node that the rival does not
visit, colours thus change only at the guide. So one bit gives them all: the colour of the node's first corner, which
is its *side*. A link between two such nodes lies along a face, so the side of one end gives that of the other.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from viapath.validate.certificates.faults import require
from viapath.validate.certificates.model import Model

Dart: TypeAlias = tuple[int, int]
"""A node and one of its neighbours. It also stands for the node's corner just before that neighbour."""


class PlanarEmbedding:
    """`around` lists each node's neighbours in their order round it. The ends in question are those of path 0."""

    def __init__(self, model: Model, around: Mapping[int, Sequence[int]]) -> None:
        self.around, graph, demand = around, model.graph, model.demands[0]
        following = {
            (other, node): (node, others[(place + 1) % len(others)])
            for node, others in around.items()
            for place, other in enumerate(others)
        }
        require(len(following) == sum(map(len, around.values())), "a neighbour is listed twice")
        require(all(u != v and (v, u) in following for u, v in following), "neighbours do not list each other")
        darts = {arc: (u, graph.heads[arc]) for u in around for arc in graph.leaving[u] if graph.heads[arc] != u}
        require(all(dart in following for dart in darts.values()), "a link is not drawn")
        guide = _guide(around, demand.source, demand.target)

        self.faces = _faces(following)
        """For each dart, the corners of its face."""
        faces = {corners[0] for corners in self.faces.values()}
        require(len(around) - len(following) // 2 + len(faces) == 2, "by Euler's formula, it is not planar")

        self.offsets: dict[Dart, int] = {}
        """For each corner, 1 if its colour is not its node's side."""
        for node, others in around.items():
            passed = 0
            for other in others:
                self.offsets[node, other] = passed % 2
                passed += {node, other} in guide
        self.crossings = {arc for arc, dart in darts.items() if self.offsets[dart] != self.offsets[following[dart]]}
        """The arcs on which the side changes."""


def _guide(around: Mapping[int, Sequence[int]], source: int, target: int) -> set[frozenset[int]]:
    """The way from the target to the source by first neighbours. As each comes earlier, the embedding is connected."""
    ranks = {node: rank for rank, node in enumerate(around)}
    require(ranks.get(source) == 0 and target in ranks, "it does not begin with the source, or lacks the target")
    for node, others in list(around.items())[1:]:
        require(others and ranks[others[0]] < ranks[node], "a node's first neighbour does not come before it")
    guide, node = set(), target
    while node != source:
        guide.add(frozenset((node, around[node][0])))
        node = around[node][0]
    return guide


def _faces(following: Mapping[Dart, Dart]) -> dict[Dart, list[Dart]]:
    faces: dict[Dart, list[Dart]] = {}
    for dart in following:
        corners: list[Dart] = []
        while dart not in faces:
            faces[dart] = corners
            corners.append(dart)
            dart = following[dart]
    return faces
