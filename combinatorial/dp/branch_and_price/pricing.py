"""The cheapest legs of one subproblem under some prices, all in one run of Dijkstra's method."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from viapath.combinatorial.dp.branch_and_price.layers import ROOT, Floats, Ints, Layers, Mask


class Subgraph:
    """Some edges of the layers, with a backup that puts some faces on given `sides`.

    Only a succession's price may be negative. The layers' openings make up for that, so that every path from the root
    to the sink is a leg at its price plus one common `lift`.
    """

    def __init__(self, layers: Layers, alive: Mask, sides: Mapping[int, int]) -> None:
        self.layers, self.lift = layers, 0.0
        edges = np.flatnonzero(alive)
        self.edges, tail, head, sink = self._covered(edges, sides) if sides else self._plain(edges)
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

    def _plain(self, edges: Ints) -> tuple[Ints, Ints, Ints, int]:
        return edges, self.layers.tail[edges], self.layers.head[edges], self.layers.sink

    def _covered(self, edges: Ints, sides: Mapping[int, int]) -> tuple[Ints, Ints, Ints, int]:
        """With the backup's layer once for each set of those faces that are, so far, not on their side."""
        layers, faces = self.layers, self.layers.faces
        assert faces
        edges, tail, head, sink = self._plain(edges)
        first = int(tail.searchsorted(1 + layers.backup * layers.width))
        arcs = layers.item[edges[first:]] - layers.arcs
        changes, wanted = np.zeros(len(arcs), np.int32), 0
        for bit, (face, side) in enumerate(sides.items()):
            changes[np.isin(arcs, faces.arcs_before(face))] |= 1 << bit
            wanted |= (side ^ faces.sides_beside(()) >> face & 1) << bit
        copies, closing = np.arange(1 << len(sides))[:, None], head[first:] == sink
        new_sink = sink + len(copies) * layers.nodes
        kept = (~closing | (copies == wanted)).ravel()
        tails = tail[first:] + copies * layers.nodes
        heads = np.where(closing, new_sink, head[first:] + (copies ^ changes) * layers.nodes)
        return (
            np.r_[edges[:first], np.tile(edges[first:], len(copies))[kept]],
            np.r_[tail[:first], tails.ravel()[kept]],
            np.r_[np.where(head[:first] == sink, new_sink, head[:first]), heads.ravel()[kept]],
            new_sink,
        )

    def search(self, prices: Floats, horizon: float = 0.0) -> Floats:
        """For each closing edge, the least price of a leg that ends with it. One above the horizon may be infinite."""
        layers, weights, closing = self.layers, prices.copy(), self.item[self.closing]
        lowest = np.zeros(layers.owners)
        np.minimum.at(lowest, self.closing_owner, prices[closing])
        self.lift = -lowest.min()
        weights[layers.openings] = lowest + self.lift
        weights[closing] -= lowest[self.closing_owner]
        self._matrix.data = weights[self.item]
        found = dijkstra(self._matrix, indices=[ROOT], return_predecessors=True, limit=self.lift + horizon)
        (self._far,), (self._before,) = found
        prices_of_legs: Floats = self._far[self.tail[self.closing]] + self._matrix.data[self.closing] - self.lift
        return prices_of_legs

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

    def within(self, prices: Floats, horizon: float) -> Mask:
        """The edges of the layers that lie on a leg whose price is at most the horizon."""
        self.search(prices, horizon)
        most = self.lift + horizon
        (onward,) = dijkstra(self._matrix.T, indices=[len(self._far) - 1], limit=most)
        through = self._far[self.tail] + self._matrix.data + onward[self.head]
        alive = np.zeros(len(self.layers.item), bool)
        alive[self.edges[(through <= most) & (through < math.inf)]] = True
        return alive
