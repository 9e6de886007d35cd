"""The faces of a planar network, and on which side of a path they lie.

Two node-disjoint paths between the same ends form a simple cycle. So the faces that the active path has on its left are
inside that cycle, those on its right are outside, and no face is on both sides. For a backup, the sides are swapped.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from viapath.instances import Network
from viapath.milp.arcs import Arcs, Floats, Ints

_MOST_ARCS = 20_000
"""The most arcs that are tested for planarity, since the test cannot be interrupted."""


class Faces:
    """`around` lists each node's neighbours clockwise. Face `corners[v][i]` lies between the ith and the next."""

    def __init__(self, arcs: Arcs, around: dict[int, list[int]]) -> None:
        self._arcs = arcs
        place = {(node, other): i for node in around for i, other in enumerate(around[node])}
        face: dict[tuple[int, int], int] = {}
        self.boundaries: list[list[int]] = []
        """For each face, the nodes of a walk round it that has it on the right."""
        for node, other in place:
            if (node, other) not in face:
                self.boundaries.append([])
            while (node, other) not in face:
                face[node, other] = len(self.boundaries) - 1
                self.boundaries[-1].append(node)
                node, other = other, around[other][place[other, node] - 1]
        self.corners = {node: [face[node, other] for other in others] for node, others in around.items()}
        ends = list(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))
        self.right: Ints = np.array([face[tail, head] for tail, head in ends])
        self.left: Ints = np.array([face[head, tail] for tail, head in ends])
        self.out_place = [place[tail, head] for tail, head in ends]
        self.in_place = [place[head, tail] for tail, head in ends]

    @classmethod
    def of(cls, network: Network) -> Faces | None:
        """The faces of one planar embedding, if there is one."""
        arcs = network.derived(Arcs)
        if len(arcs) > _MOST_ARCS:
            return None
        import networkx as nx

        embedding = nx.check_planarity(nx.Graph(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True)))[1]
        return cls(arcs, embedding.get_data()) if isinstance(embedding, nx.PlanarEmbedding) else None

    def sides(self, node: int, entry: int, exit: int) -> tuple[list[int], list[int]]:
        """The faces at a node on the left and on the right of a path that comes and goes by these places."""
        corners = self.corners[node]
        turned, count = corners[entry:] + corners[:entry], (exit - entry) % len(corners)
        return (turned[:count], turned[count:]) if count else ([], [])

    def turns(self, flow: Floats) -> Iterator[tuple[int, int, float]]:
        """Each pair of arcs in a row that a flow has, with its amount if the flow spreads evenly."""
        arcs, leaving = self._arcs, defaultdict(list)
        taken = np.flatnonzero(flow).tolist()
        for arc in taken:
            leaving[arcs.tail.item(arc)].append((arc, flow.item(arc)))
        for arc in taken:
            onward = leaving[arcs.head.item(arc)]
            total = sum(amount for _, amount in onward)
            yield from ((arc, second, flow.item(arc) * amount / total) for second, amount in onward)
