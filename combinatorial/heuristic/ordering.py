"""Local search over the order of the stops, where there are too many to try every order."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.stops import Passage
from viapath.instances.runtime.budget import Budget

Matrix = NDArray[np.float64]
Tour = NDArray[np.intp]

_TICKS_PER_MOVE, _TICKS_PER_ARC = 120, 0.05


class Ordering:
    """An order is the start, one passage through each stop, and the finish. Its legs are priced by a matrix."""

    def __init__(self, estimate: Estimate, budget: Budget) -> None:
        self.estimate, self.budget = estimate, budget
        self.stops = stops = estimate.stops
        self.passages = [*stops.passages, stops.start, stops.finish]
        self.number = {passage: i for i, passage in enumerate(self.passages)}
        by_entry = {passage.entry: i for i, passage in enumerate(stops.passages)}
        self._ranked = np.array([bool(passage.bit & stops.in_order) for passage in self.passages])
        self._opposite = np.array([by_entry.get(passage.exit, i) for i, passage in enumerate(self.passages)])
        self._one_way = np.array([passage.exit not in by_entry for passage in self.passages])

    @cached_property
    def plain(self) -> Matrix:
        """The legs' costs without penalties."""
        return self.legs({})

    def legs(self, penalties: Mapping[int, float]) -> Matrix:
        """The cost from each passage's exit to the end of each other, under penalties on the nodes.

        A leg that does not exist costs more than any order of those that do.
        """
        graph, distance_to = self.estimate.graph, self.estimate.distance_to
        if penalties:
            self.budget.spend(_TICKS_PER_ARC * len(graph.costs) * len(distance_to))
            rows = graph.reversed.distances_around(list(distance_to), self.stops.reserved, self.budget, penalties)
            distance_to = dict(zip(distance_to, rows, strict=True))
        exits, matrix = [passage.exit for passage in self.passages], np.full((len(self.passages),) * 2, math.inf)
        for i, passage in enumerate(self.passages):
            if passage is not self.stops.start:
                matrix[:, i] = np.asarray(distance_to[passage.entry])[exits] + passage.cost
        return matrix.clip(max=float(len(matrix) * matrix[matrix < math.inf].max(initial=0) + 1))

    def first(self, legs: Matrix) -> list[Passage]:
        """Give each stop a successor at the least cost in all, and patch the cycles into one (Karp, 1979)."""
        stops = self.stops
        chosen = [self.number[passage] for passage in {p.bit: p for p in stops.passages}.values()]
        costs = legs[np.ix_([self.number[stops.start], *chosen], [self.number[stops.finish], *chosen])]
        np.fill_diagonal(costs, legs.max() * len(legs))
        following, everyone = linear_sum_assignment(costs)[1], np.arange(len(costs))
        while len(ring := _cycle(following)) < len(costs):
            self.budget.check()
            others, now = np.setdiff1d(everyone, ring), costs[everyone, following]
            extra = costs[ring][:, following[others]] + costs[others][:, following[ring]].T
            row, column = np.unravel_index((extra - now[ring, None] - now[others]).argmin(), extra.shape)
            one, other = ring[row], others[column]
            following[one], following[other] = following[other], following[one]
        order, todo = [stops.start], stops.todo
        for passage in (self.passages[chosen[i - 1]] for i in ring[1:]):
            if passage.bit & stops.in_order:  # its place goes to whichever of the ordered stops is due
                passage = next(due for due in stops.open_passages(todo) if due.bit & stops.in_order)
            order.append(passage)
            todo ^= passage.bit
        return [*order, stops.finish]

    def improved(self, order: Sequence[Passage], legs: Matrix) -> list[Passage]:
        """Exchange neighbouring stretches, and reverse stretches, until neither saves anything."""
        tour = np.array([self.number[passage] for passage in order])
        slight, settled, first = 1e-12 * legs.max(), 0, 0
        while settled < len(tour) - 1:
            self.budget.spend(_TICKS_PER_MOVE + len(tour))
            self.budget.check()
            saving, better = max(
                self._exchange(tour, first, legs), self._reversal(tour, first, legs), key=lambda move: move[0]
            )
            if saving > slight:
                tour, settled = better, 0
            else:
                first, settled = (first + 1) % (len(tour) - 1), settled + 1
        return [self.passages[i] for i in tour]

    def _exchange(self, tour: Tour, first: int, legs: Matrix) -> tuple[float, Tour]:
        """The best exchange of two neighbouring stretches, of which one begins after `first`, and what it saves."""
        here, following, now = tour[first], tour[first + 1], legs[tour[:-1], tour[1:]]
        later = np.arange(first + 1, len(tour) - 1)
        opening = now[first] + now[later] - legs[here, tour[later + 1]]
        # An exchange that saves has a new leg that is cheaper than the old one from its stop, so begin with that.
        middles = later[opening > now[later]] - first - 1
        others = np.r_[0:first, later]
        if not len(middles):
            return 0, tour
        j, k = later[middles][:, None], others[None, :]
        saving = opening[middles][:, None] + now[k] - legs[tour[k], following] - legs[tour[j], tour[k + 1]]
        ranked = np.cumsum(self._ranked[tour])
        disorder = (ranked[j] > ranked[first]) & (ranked[k] != np.where(k < first, ranked[first], ranked[j]))
        saving[((k > first) & (k <= j)) | disorder] = 0
        row, column = np.unravel_index(saving.argmax(), saving.shape)
        a, b, c = sorted([first + 1, int(j[row, 0]) + 1, int(others[column]) + 1])
        return saving[row, column], np.r_[tour[:a], tour[b:c], tour[a:b], tour[c:]]

    def _reversal(self, tour: Tour, first: int, legs: Matrix) -> tuple[float, Tour]:
        """The best reversal of a stretch that begins after `first`."""
        stretch = tour[first + 1 : -1]
        if not len(stretch):
            return 0, tour
        back, onward = self._opposite[stretch], tour[first + 2 :]
        inside = np.r_[0, np.cumsum(legs[stretch[:-1], stretch[1:]] - legs[back[1:], back[:-1]])]
        saving = inside + legs[tour[first], stretch[0]] + legs[stretch, onward]
        saving -= legs[tour[first], back] + legs[back[0], onward]
        saving[(np.cumsum(self._ranked[stretch]) > 1) | (np.cumsum(self._one_way[stretch]) > 0)] = 0
        last = int(saving.argmax())
        return saving[last], np.r_[tour[: first + 1], back[last::-1], tour[first + last + 2 :]]


def _cycle(following: Tour) -> list[int]:
    """The cycle through 0."""
    ring = [0]
    while following[ring[-1]]:
        ring.append(int(following[ring[-1]]))
    return ring
