"""The pricing problem: the lightest legs of one path, by SciPy's Dijkstra."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from viapath.certifying.flows import Flows, leg_matrix
from viapath.certifying.tuning import TUNING
from viapath.instances.budget import Budget
from viapath.milp.arcs import Arcs, Floats, Ints, nodes_before, searches, totals
from viapath.validate.certificates.model import Model

Column: TypeAlias = Sequence[int]
"""The items of one leg, or one shared element."""


class _Trees(NamedTuple):
    """Shortest-path trees from some stops."""

    starts: Ints
    weights: Floats
    before: NDArray[np.int32]
    spans: Floats
    """From each of `starts` to every stop."""


class Pricer:
    """Finds the legs of one path. Stops go by their places in its demand."""

    def __init__(self, model: Model, path: int) -> None:
        self._model, self._path, self._arcs = model, path, model.network.derived(Arcs)
        self._items = model.arc(path, 0) + self._arcs.number
        self._stops = np.array(model.demands[path].stops)
        self._arrival = np.arange(self._arcs.size)
        """Where an arc into each node leads: at a stop, to a copy of the node that is a dead end."""
        self._arrival[self._stops] = self._arcs.size + np.arange(len(self._stops))
        self._least = np.zeros((len(self._stops),) * 2)
        """No way from one stop to another weighs less, since duals only add to the arcs' costs."""

    def first_columns(self, costs: Floats, budget: Budget) -> tuple[float, list[Column]]:
        """What the cheapest legs from all stops cost together, and a few cheap legs from and to each stop."""
        starts = np.arange(len(self._stops) - 1)
        trees = self._trees(costs[self._items], starts, np.full(len(starts), np.inf), budget)
        self._least[starts] = trees.spans
        legs = trees.spans + leg_matrix(self._model, self._path, costs)[starts]
        arrivals = [(start, end) for end, start in enumerate(legs.argmin(0).tolist())]
        pairs = dict.fromkeys([*_lightest(legs, TUNING.first_legs), *arrivals])
        return float(legs.min(1).sum()), [self._column(trees, *pair) for pair in pairs if legs[pair] < np.inf]

    def improving(self, weights: Floats, flows: Flows, tolerance: float, budget: Budget) -> tuple[float, list[Column]]:
        """The sum over the stops of their legs' least reduced costs, where negative, and a few such legs from each."""
        fees = leg_matrix(self._model, self._path, weights)
        hopeful = self._least + fees < -tolerance / len(fees)
        starts = np.flatnonzero(hopeful.any(1))
        if not len(starts):
            return 0.0, []
        on_arcs = weights[self._items]
        if not self._model.demands[self._path].counted:
            on_arcs += self._crowding(flows) * tolerance / 100
        trees = self._trees(on_arcs, starts, -np.where(hopeful, fees, 0).min(1)[starts], budget)
        reduced = trees.spans + fees[starts]
        pairs = [pair for pair in _lightest(reduced, TUNING.new_legs) if reduced[pair] < -tolerance]
        return float(np.minimum(reduced.min(1), 0).sum()), [self._column(trees, *pair) for pair in pairs]

    def _crowding(self, flows: Flows) -> Floats:
        """Breaks the many ties of a backup that costs nothing, in favour of a short way clear of the active path."""
        arcs, active = self._arcs, flows.used[self._arcs.number]
        return totals(arcs.head, active, arcs.size)[arcs.head] + 2 * active + 0.02

    def _trees(self, weights: Floats, starts: Ints, limits: Floats, budget: Budget) -> _Trees:
        distances, before = searches(self._arcs.matrix(weights, self._arrival), self._stops[starts], limits, budget)
        return _Trees(starts, weights, before, distances[:, self._arcs.size :])

    def _column(self, trees: _Trees, tree: int, place: int) -> Column:
        start, end = self._stops.item(trees.starts[tree]), self._stops.item(place)
        nodes = nodes_before(trees.before[tree], self._arcs.size + place)
        arcs = self._arcs.along([*nodes[:-1], end], trees.weights)
        return [*self._items[arcs].tolist(), self._model.leg(self._path, start, end)]


def _lightest(matrix: Floats, each: int) -> Iterable[tuple[int, int]]:
    """The places of so many of the least entries in each row."""
    return ((row, column) for row, columns in enumerate(matrix.argsort(1)[:, :each].tolist()) for column in columns)
