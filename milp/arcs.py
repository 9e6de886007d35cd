"""The network as arrays of arcs, with compiled shortest paths over any weights."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from viapath.instances import Network
from viapath.instances.model.costs import grain
from viapath.instances.runtime.budget import Budget

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = "csr_array[np.float64, tuple[int, int]]"

_FEW_ARCS = 8_000
"""So many arcs are searched in the time that a call to SciPy takes by itself."""
_BATCH = 500_000
"""About how many arcs are searched between two looks at the budget."""
_TICKS_PER_CALL, _TICKS_PER_ARC = 150, 0.04


class Digraph:
    """Arcs, sorted by tail and head, between the nodes 0 to `size` − 1. A weight of infinity closes an arc."""

    def __init__(self, size: int, tail: Ints, head: Ints) -> None:
        self.size, self.tail, self.head = size, tail, head
        self._pair = tail * size + head
        self._first = np.flatnonzero(np.diff(self._pair, prepend=-1))
        self._columns = head[self._first].astype(np.int32)
        self._rows = np.searchsorted(tail[self._first], np.arange(size + 1)).astype(np.int32)
        self._starts: list[int] = np.searchsorted(tail, np.arange(size + 1)).tolist()

    def __len__(self) -> int:
        return len(self.tail)

    @property
    def ticks(self) -> float:
        """The work of one search."""
        return _TICKS_PER_CALL + _TICKS_PER_ARC * len(self)

    def leaving(self, node: int) -> range:
        """The arcs from a node."""
        return range(self._starts[node], self._starts[node + 1])

    def entering(self, node: int) -> Ints:
        """The arcs into a node."""
        order, starts = self._by_head
        return order[starts[node] : starts[node + 1]]

    @cached_property
    def _by_head(self) -> tuple[Ints, Ints]:
        order = self.head.argsort(kind="stable")
        return order, self.head[order].searchsorted(np.arange(self.size + 1))

    def node_mask(self, nodes: Collection[int] | Ints) -> Mask:
        """These nodes, as a mask over all."""
        mask = np.zeros(self.size, bool)
        mask[np.fromiter(nodes, np.intp)] = True
        return mask

    def matrix(self, weights: Floats, arrival: Ints | None = None) -> Matrix:
        """The weights as a matrix, which holds the lightest of parallel arcs.

        With `arrival`, the arcs into each node v lead to arrival[v] instead, which may be a new node and a dead end.
        """
        lightest = np.minimum.reduceat(weights, self._first) if len(self._first) < len(weights) else weights
        if arrival is None:
            return csr_array((lightest, self._columns, self._rows), shape=(self.size, self.size))
        size = max(int(arrival.max()) + 1, self.size)
        rows = np.concatenate([self._rows, np.full(size - self.size, self._rows[-1])])
        return csr_array((lightest, arrival.astype(np.int32).take(self._columns), rows), shape=(size, size))

    def distances_from(self, start: int, weights: Floats) -> Floats:
        """Every node's distance from `start`."""
        return dijkstra(self.matrix(weights), indices=[start])[0, :]

    def distances_to(self, goal: int, weights: Floats) -> Floats:
        """Every node's distance to `goal`."""
        return dijkstra(self.matrix(weights).T, indices=[goal])[0, :]

    def through(self, start: int, goal: int, weights: Floats) -> Floats:
        """For each arc, the weight of the lightest walk from `start` to `goal` that takes it."""
        return self.distances_from(start, weights)[self.tail] + weights + self.distances_to(goal, weights)[self.head]

    def shortest(self, start: int, goal: int, weights: Floats) -> list[int] | None:
        """The arcs of a lightest path, if there is a path."""
        (distance,), (before,) = dijkstra(self.matrix(weights), indices=[start], return_predecessors=True)
        return None if distance[goal] == np.inf else self.along(nodes_before(before, goal), weights)

    def along(self, nodes: Sequence[int], weights: Floats) -> list[int]:
        """The lightest arc from each of these nodes to the next."""
        order = np.array(nodes)
        pairs = order[:-1] * self.size + order[1:]
        path: list[int] = self._pair.searchsorted(pairs).tolist()
        if len(self._first) < len(self):
            ends = zip(path, self._pair.searchsorted(pairs, "right").tolist(), strict=True)
            return [arc if end == arc + 1 else arc + int(weights[arc:end].argmin()) for arc, end in ends]
        return path


def searches(matrix: Matrix, origins: Ints, limits: Floats, budget: Budget) -> tuple[Floats, NDArray[np.int32]]:
    """The distances and predecessors from each origin, as far as its limit at least.

    SciPy takes one limit for all its searches, so on a large network those with like limits go together.
    """
    shape = len(origins), matrix.shape[0]
    distances, before, order = np.empty(shape), np.empty(shape, np.int32), np.argsort(-limits)
    fewest, most = 1 + _FEW_ARCS // (matrix.nnz + 1), 1 + _BATCH // (matrix.nnz + 1)
    while len(order):
        budget.check()
        limit = limits[order[0]]
        batch, order = np.split(order, [min(max(int((limits[order] >= 0.7 * limit).sum()), fewest), most)])
        budget.spend(_TICKS_PER_CALL + _TICKS_PER_ARC * matrix.nnz * len(batch))
        distances[batch], before[batch] = dijkstra(
            matrix, indices=origins[batch], return_predecessors=True, limit=limit
        )
    return distances, before


def totals(places: Ints, amounts: Floats, size: int = 0) -> Floats:
    """The sum of the amounts at each place."""
    return np.bincount(places, amounts, size).astype(np.float64, copy=False)


def nodes_before(before: NDArray[np.int32], goal: int) -> list[int]:
    """The nodes from the root of SciPy's tree of predecessors to `goal`."""
    nodes = [goal]
    while (node := before.item(nodes[-1])) >= 0:
        nodes.append(node)
    return nodes[::-1]


class Arcs(Digraph):
    """Each link as one arc, or two opposite ones. Self-loops are left out. Costs are in the network's `Grain`."""

    def __init__(self, network: Network) -> None:
        ends = np.array(network.ends, np.intp).reshape(-1, 2)
        costs, tail, head = np.array(network.derived(grain).costs, np.float64), ends.ravel(), ends[:, ::-1].ravel()
        there = np.flatnonzero((tail != head) & (costs < np.inf))
        self.number: Ints = there[np.lexsort((head[there], tail[there]))]
        """Each arc as the network numbers it."""
        super().__init__(len(network.nodes), tail[self.number], head[self.number])
        self._network = network
        self.link: Ints = self.number // 2
        self.cost: Floats = costs[self.number]
        self.position: Ints = np.full(len(costs), -1, np.intp)
        """Where each of the network's arcs is here, or −1."""
        self.position[self.number] = np.arange(len(there))

    def on(self, links: Collection[int] | Ints) -> Ints:
        """The arcs of these links."""
        found = self.position.reshape(-1, 2)[np.fromiter(links, np.intp)].ravel()
        return found[found >= 0]

    def taken(self, source: int, links: Sequence[int]) -> list[int]:
        """The arcs of the path that has these links."""
        path: list[int] = self.position[self._network.arcs_from(source, links)].tolist()
        return path

    def links(self, path: Sequence[int]) -> tuple[int, ...]:
        """The links of the path that has these arcs."""
        return tuple(self.link[list(path)].tolist())
