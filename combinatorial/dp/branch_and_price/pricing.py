"""The pricing problem: the cheapest legs of one subproblem under some weights, in one run of Dijkstra's method."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from viapath.combinatorial.dp.branch_and_price.layers import ROOT, Floats, Ints, Layers, Mask
from viapath.instances.runtime.budget import Budget

_TICKS_PER_EDGE = 0.03


class _Edges(NamedTuple):
    """A graph, sorted by tail. Each edge stands for one of the layers'."""

    edges: Ints
    tail: Ints
    head: Ints
    sink: int


def _with_sides(layers: Layers, graph: _Edges, sides: Mapping[int, int]) -> _Edges:
    """The graph in which a backup reaches the sink only if it gives these faces these sides.

    Some arcs change a face's side. So the backup's layer is copied for each set of faces that it has changed so far,
    such an arc leads from one copy to another, and only the copy with just the needed changes is joined to the sink.
    """
    faces = layers.faces
    assert faces
    first = int(graph.tail.searchsorted(layers.first_vertex(layers.backup)))
    edges, tail, head = (column[first:] for column in graph[:3])
    changes, needed = np.zeros(len(edges), np.int32), 0
    for bit, (face, side) in enumerate(sides.items()):
        changes[np.isin(layers.item[edges] - layers.backup_arcs.start, faces.arcs_before(face))] |= 1 << bit
        if side != faces.without_backup >> face & 1:
            needed |= 1 << bit
    copies = np.arange(1 << len(sides))[:, None]
    sink, closing = graph.sink + len(copies) * layers.nodes, head == graph.sink
    tails = tail + copies * layers.nodes
    heads = np.where(closing, sink, head + (copies ^ changes) * layers.nodes)
    kept = ~closing | (copies == needed)
    active_heads = np.where(graph.head[:first] == graph.sink, sink, graph.head[:first])
    return _Edges(
        np.r_[graph.edges[:first], np.broadcast_to(edges, kept.shape)[kept]],
        np.r_[graph.tail[:first], tails[kept]],
        np.r_[active_heads, heads[kept]],
        sink,
    )


class Pricing:
    """Some edges of the layers, with a backup that puts some faces on given `sides`.

    Only a succession's weight may be negative. The layers' openings make up for that, so that every path from the root
    to the sink is a leg at its reduced cost plus one common `potential`.
    """

    def __init__(self, layers: Layers, alive: Mask, sides: Mapping[int, int], budget: Budget) -> None:
        self.layers, self.budget, self.potential = layers, budget, 0.0
        edges = np.flatnonzero(alive)
        graph = _Edges(edges, layers.tail[edges], layers.head[edges], layers.sink)
        self.edges, tail, head, sink = _with_sides(layers, graph, sides) if sides else graph
        self.item = layers.item[self.edges]
        present = np.zeros(sink + 1, bool)
        present[tail] = present[head] = present[[ROOT, sink]] = True
        number = np.cumsum(present, dtype=np.int32) - 1
        self.tail, self.head, size = number[tail], number[head], int(number[-1]) + 1
        self._rows = np.zeros(size + 1, np.int32)
        np.cumsum(np.bincount(self.tail, minlength=size), out=self._rows[1:])
        self._matrix = csr_array((np.zeros(len(tail)), self.head, self._rows), shape=(size, size))
        self.closing = np.flatnonzero(self.head == size - 1)
        """The edges to the sink."""
        self.closing_owner = layers.owner[self.edges[self.closing]]

    def search(self, weights: Floats, horizon: float = 0.0) -> Floats:
        """For each closing edge, the least reduced cost of a leg that ends with it; infinite, if above the horizon."""
        layers, shifted, closing = self.layers, weights.copy(), self.item[self.closing]
        self.budget.spend(_TICKS_PER_EDGE * len(self.item))
        lowest = np.zeros(layers.owners)
        np.minimum.at(lowest, self.closing_owner, weights[closing])
        self.potential = -lowest.min()
        shifted[layers.openings] = lowest + self.potential
        shifted[closing] -= lowest[self.closing_owner]
        self._matrix.data = shifted[self.item]
        found = dijkstra(self._matrix, indices=[ROOT], return_predecessors=True, limit=self.potential + horizon)
        (self._far,), (self._before,) = found
        reduced_costs: Floats = self._far[self.tail[self.closing]] + self._matrix.data[self.closing] - self.potential
        return reduced_costs

    def leg(self, closing: int) -> Ints:
        """The last search's leg to one of the closing edges, as edges of the layers."""
        before, rows, heads = self._before.data, self._rows.data, self.head.data
        path = [int(self.closing[closing])]
        node = int(self.tail[path[0]])
        while node != ROOT:
            edge = rows[before[node]]
            while heads[edge] != node:
                edge += 1
            path.append(edge)
            node = before[node]
        return self.edges[path[::-1]]

    def through(self, weights: Floats, horizon: float) -> Floats:
        """For each edge of the layers, the least reduced cost of a leg that takes it; infinite above the horizon."""
        self.search(weights, horizon)
        self.budget.spend(2 * _TICKS_PER_EDGE * len(self.item))
        most = self.potential + horizon
        (onward,) = dijkstra(self._matrix.T, indices=[len(self._far) - 1], limit=most)
        lengths = self._far[self.tail] + self._matrix.data + onward[self.head]
        least, near = np.full(len(self.layers.item), math.inf), np.flatnonzero(lengths <= most)
        np.minimum.at(least, self.edges[near], lengths[near] - self.potential)
        return least
