"""The verifier's shortest distances on a large network, by SciPy."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import chain
from typing import cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


class Matrix:
    """A row for each node, with an entry for each node that an arc enters it from."""

    def __init__(
        self, entering: Sequence[Sequence[int]], tails: Sequence[int], values: Callable[[str], Sequence[float]]
    ) -> None:
        self._size, self._values = len(entering), values
        arcs = np.fromiter(chain.from_iterable(entering), np.int64)
        rows = np.repeat(np.arange(self._size), [len(row) for row in entering])
        cells = rows * self._size + np.array(tails)[arcs]
        order = np.argsort(cells)
        self._arcs = arcs[order]
        self._places = np.full(len(tails), len(arcs))
        """Where each arc's weight is kept. The ways that no link goes share a spare place at the end."""
        self._places[self._arcs] = np.arange(len(arcs))
        cells, self._firsts = np.unique(cells[order], return_index=True)
        self._columns = (cells % self._size).astype(np.int32)
        self._starts = np.searchsorted(cells, np.arange(self._size + 1) * self._size).astype(np.int32)
        self._placed: dict[str, NDArray[np.float64]] = {}

    def distances_to(
        self, goal: int, weights: str | Mapping[int, int], closed: Collection[int], horizon: float
    ) -> Sequence[float]:
        """As `Arcs.distances_to`."""
        steps = self._steps(weights)
        steps[self._places[np.fromiter(closed, np.int64, len(closed))]] = math.inf
        steps = steps[:-1]
        if len(self._firsts) < len(steps):  # SciPy may add parallel arcs up, so it is given the least of them
            steps = np.minimum.reduceat(steps, self._firsts)
        matrix = csr_array((steps, self._columns, self._starts), shape=(self._size, self._size))
        distances = dijkstra(matrix, indices=[goal], limit=math.nextafter(horizon, 0))[0]
        return cast(Sequence[float], np.minimum(distances, horizon).data)

    def _steps(self, weights: str | Mapping[int, int]) -> NDArray[np.float64]:
        if not isinstance(weights, str):
            steps = np.zeros(len(self._arcs) + 1)
            steps[self._places[list(weights)]] = list(weights.values())
            return steps
        if weights not in self._placed:
            self._placed[weights] = np.append(np.array(self._values(weights))[self._arcs], 0.0)
        return self._placed[weights].copy()
