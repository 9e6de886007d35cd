"""Shortest distances by SciPy, for graphs large enough to repay importing and calling it."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from viapath.instances import Network
from viapath.instances.runtime.budget import Budget

_ARCS_PER_CALL = 2_000_000
"""SciPy cannot be interrupted, so one call is given only a fraction of a second's work."""


class Reversed:
    """A graph's reverse in compressed rows, with only the cheapest of parallel arcs: SciPy may add them up."""

    def __init__(self, network: Network, costs: Sequence[float]) -> None:
        arcs, firsts, self.starts, self.tails = network.derived(_layout)
        self.costs = np.minimum.reduceat(np.fromiter(costs, np.float64, len(costs))[arcs], firsts)

    def distances_around(
        self,
        goals: Sequence[int],
        closed: Collection[int],
        budget: Budget,
        penalties: Mapping[int, float] | None = None,
    ) -> Iterator[Sequence[float]]:
        """The closed nodes are made dead ends, and each goal's search starts from a copy of it that is open."""
        starts, size = self.starts, len(self.starts) - 1
        spans = [slice(starts[goal], starts[goal + 1]) for goal in goals]
        weights = np.concatenate([self.costs, *(self.costs[span] for span in spans)])
        for node, penalty in (penalties or {}).items():
            if node < size:
                weights[starts[node] : starts[node + 1]] += penalty
        for node in closed:
            weights[starts[node] : starts[node + 1]] = math.inf
        heads = np.concatenate([self.tails, *(self.tails[span] for span in spans)])
        rows = np.concatenate([starts, starts[-1] + np.cumsum([s.stop - s.start for s in spans])], dtype=np.int32)
        matrix = csr_array((weights, heads, rows), shape=(len(rows) - 1, len(rows) - 1))
        per_call = _ARCS_PER_CALL // (len(heads) + 1) + 1
        for first in range(0, len(goals), per_call):
            budget.check()
            some = goals[first : first + per_call]
            for goal, row in zip(some, dijkstra(matrix, indices=np.arange(len(some)) + size + first), strict=True):
                row[goal] = 0
                yield cast(Sequence[float], row.data)  # a memoryview gives plain floats, and nothing is copied


def _layout(network: Network) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.int32], NDArray[np.int32]]:
    """The arcs by head and tail, where each run of parallel ones begins, and the runs' row starts and tails."""
    size, tails = len(network.nodes), np.array(network.ends, np.int64).ravel()
    arcs = np.flatnonzero(np.array(network.arc_costs) < math.inf)
    cells = tails[arcs ^ 1] * size + tails[arcs]
    order = np.argsort(cells)
    cells, firsts = np.unique(cells[order], return_index=True)
    starts = cells.searchsorted(np.arange(size + 1) * size)
    return arcs[order], firsts, starts.astype(np.int32), (cells % size).astype(np.int32)
