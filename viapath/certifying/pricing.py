"""The pricing problem: the lightest legs of one path, by SciPy's Dijkstra."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from viapath.certifying.flows import Flows, leg_matrix
from viapath.certifying.tuning import TUNING
from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Arcs, Digraph, Floats, Ints, nodes_before, searches, totals
from viapath.validate.certificates.goals import Goal

Column: TypeAlias = Sequence[int]
"""The items of one leg, or one shared element."""


class _Trees(NamedTuple):
    """Shortest-path trees from some ports."""

    starts: Ints
    weights: Floats
    before: NDArray[np.int32]
    spans: Floats
    """From each of `starts` to every port."""


class Pricer:
    """Finds the legs of one path.

    It searches a graph with a vertex for each node, or with an embedding, for each of its sides. The stops' vertices
    are the *ports*.
    """

    def __init__(self, goal: Goal, path: int) -> None:
        model, stops, arcs = goal.model, goal.model.demands[path].stops, goal.model.network.derived(Arcs)
        self._model, self._path = model, path
        self._graph: Digraph = arcs
        self._items = model.arc(path, 0) + arcs.number[:, None]
        """Those of each arc of the graph."""
        self._sides = 1
        if goal.embedding and path == 0:
            self._sides, (self._graph, numbers) = 2, _with_sides(arcs, goal.embedding.crossings)
            self._items = np.column_stack([numbers, model.arrives(0, 0, 0) + self._graph.head])
        ports = [(stop, side) for stop in stops for side in range(self._sides)]
        self._ports = np.array([self._sides * stop + side for stop, side in ports])
        self._departures = [model.departs(path, *port) for port in ports]
        self._leads_to = np.arange(self._graph.size)
        """Where an arc into each vertex leads: at a port, to a copy that is a dead end."""
        self._leads_to[self._ports] = self._graph.size + np.arange(len(ports))
        self._least = np.zeros((len(ports), len(ports)))
        """No way from one port to another weighs less, since duals only add to the arcs' costs."""

    def first_columns(self, costs: Floats, budget: Budget) -> tuple[float, list[Column]]:
        """What the cheapest legs from all stops cost together, and a few cheap legs from and to each."""
        starts = np.arange(len(self._ports) - self._sides)
        trees = self._trees(costs[self._items].sum(1), starts, np.full(len(starts), np.inf), budget)
        self._least[starts] = trees.spans
        legs = trees.spans + self._fees(costs)[starts]
        arrivals = [(start, end) for end, start in enumerate(legs.argmin(0).tolist())]
        pairs = dict.fromkeys([*_lightest(legs, TUNING.first_legs), *arrivals])
        return self._over_stops(legs.min(1)), [self._column(trees, *pair) for pair in pairs if legs[pair] < np.inf]

    def improving(self, weights: Floats, flows: Flows, tolerance: float, budget: Budget) -> tuple[float, list[Column]]:
        """The sum over the stops of their legs' least reduced costs, where negative, and a few such legs from each."""
        fees = self._fees(weights)
        hopeful = self._least + fees < -tolerance / len(fees)
        starts = np.flatnonzero(hopeful.any(1))
        if not len(starts):
            return 0.0, []
        on_arcs = weights[self._items].sum(1)
        if not self._model.demands[self._path].counted:
            on_arcs += self._crowding(flows) * tolerance / 100
        trees = self._trees(on_arcs, starts, -np.where(hopeful, fees, 0).min(1)[starts], budget)
        reduced, gains = trees.spans + fees[starts], np.zeros(len(fees))
        gains[starts] = np.minimum(reduced.min(1), 0)
        pairs = [pair for pair in _lightest(reduced, TUNING.new_legs) if reduced[pair] < -tolerance]
        return self._over_stops(gains), [self._column(trees, *pair) for pair in pairs]

    def _fees(self, weights: Floats) -> Floats:
        """What a leg between two ports weighs besides its way. None departs from the source on side 1."""
        fees = leg_matrix(self._model, self._path, weights)
        if self._sides == 2:
            fees = fees.repeat(2, 0).repeat(2, 1) + weights[self._departures, None]
            fees[1] = np.inf
        return fees

    def _over_stops(self, of_ports: Floats) -> float:
        return float(of_ports.reshape(-1, self._sides).min(1).sum())

    def _crowding(self, flows: Flows) -> Floats:
        """Breaks the many ties of a backup that costs nothing, in favour of a short way clear of the active path."""
        graph, active = self._graph, flows.used[self._items[:, 0] - self._model.arc(self._path, 0)]
        return totals(graph.head, active, graph.size)[graph.head] + 2 * active + 0.02

    def _trees(self, weights: Floats, starts: Ints, limits: Floats, budget: Budget) -> _Trees:
        distances, before = searches(self._graph.matrix(weights, self._leads_to), self._ports[starts], limits, budget)
        return _Trees(starts, weights, before, distances[:, self._graph.size :])

    def _column(self, trees: _Trees, tree: int, end: int) -> Column:
        start = trees.starts.item(tree)
        vertices = nodes_before(trees.before[tree], self._graph.size + end)
        arcs = self._graph.along([*vertices[:-1], self._ports.item(end)], trees.weights)
        stops = self._model.demands[self._path].stops
        leg = self._model.leg(self._path, stops[start // self._sides], stops[end // self._sides])
        return [*self._items[arcs].ravel().tolist(), self._departures[start], leg]


def _with_sides(arcs: Arcs, crossings: Collection[int]) -> tuple[Digraph, Ints]:
    """Vertex 2v + s is node v on side s. Each arc comes twice, and with its number in the network."""
    numbers, sides = arcs.number.repeat(2), np.tile([0, 1], len(arcs))
    tail = 2 * arcs.tail.repeat(2) + sides
    head = 2 * arcs.head.repeat(2) + np.where(np.isin(numbers, list(crossings)), 1 - sides, sides)
    order = np.lexsort((head, tail))
    return Digraph(2 * arcs.size, tail[order], head[order]), numbers[order]


def _lightest(matrix: Floats, each: int) -> Iterable[tuple[int, int]]:
    """The places of so many of the least entries in each row."""
    return ((row, column) for row, columns in enumerate(matrix.argsort(1)[:, :each].tolist()) for column in columns)
