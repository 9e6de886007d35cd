"""A lower bound on the cost that is still to come, for any node and any set of stops to do."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from viapath.combinatorial.a_star import Spent, a_star
from viapath.combinatorial.graph import Arcs, Graph
from viapath.combinatorial.spanning_trees import TreeBound
from viapath.combinatorial.stops import Passage, Stops
from viapath.combinatorial.tuning import TUNING
from viapath.instances.model.limits import Limit
from viapath.instances.runtime.budget import Budget

_TICKS_PER_OPTION = 2
_DEEPEST = 200
"""The most stops of an ordered request for which the table is filled, since that is done by recursion."""

Option: TypeAlias = tuple[Sequence[float], float, Passage]
"""A next step: the distances to the passage's entry, a bound on the cost from that entry on, and the passage."""


class Estimates(dict[int, float]):
    """The estimates for one set of stops to do, worked out for each node when it is first asked for."""

    __slots__ = ("options",)

    def __init__(self, options: list[Option]) -> None:
        self.options = options

    def __missing__(self, node: int) -> float:
        least = math.inf
        for distance, rest, _ in self.options:
            if (total := distance[node] + rest) < least:
                least = total
        self[node] = least
        return least


class Estimate(dict[int, Estimates]):
    """`estimate[todo][node]` never exceeds the cost of a loopless path from the node through `todo` to the target.

    Such a path is a sequence of legs between stops, and no leg passes through a reserved node. So it costs at least
    the best order of the stops over the legs' distances (Held and Karp, 1962), and, where there are too many stops
    for that, at least a spanning tree over them.
    """

    def __init__(self, stops: Stops, graph: Graph, budget: Budget) -> None:
        self.stops, self.graph, self.budget = stops, graph, budget
        self.limits = [(limit, self._measured_by(limit)) for limit in stops.problem.limits]
        """Each limit on the active path, with the same estimate of what is still to be spent of it."""
        entries = [passage.entry for passage in (*stops.passages, stops.finish)]
        if stops.todo:
            distances = graph.distances_around(entries, stops.reserved, budget)
        else:  # one leg gains little from the reserved nodes, and the backups need this distance anyway
            distances = map(graph.distances_to, entries)
        self.distance_to = dict(zip(entries, distances, strict=True))
        self.exact = (
            stops.todo ^ stops.in_order
        ).bit_count() <= TUNING.exact_up_to and stops.todo.bit_length() <= _DEEPEST
        self._trees = None if self.exact else TreeBound(stops, lambda a, b: self.distance_to[b.entry][a.exit], budget)

    def _measured_by(self, limit: Limit) -> Estimate:
        """That graph has the same arcs as this one, so its stops meet no obstacle either."""
        graph = self.graph.measured_by(limit)
        return Estimate(Stops(self.stops.problem._replace(limits=()), graph), graph, self.budget)

    @property
    def is_quick(self) -> bool:
        """Whether a search over labels can afford an estimate for each."""
        return self.exact or self.stops.todo.bit_length() <= TUNING.most_for_trees

    @cached_property
    def at_source(self) -> float:
        """No active path costs less."""
        return self.stops.start.cost + self[self.stops.todo][self.stops.start.exit]

    def leg(self, start: int, entry: int, penalties: Mapping[int, float]) -> Arcs | None:
        """The cheapest leg to a stop's entry under these penalties."""
        ahead, closed = self.distance_to[entry], self.stops.reserved
        found = a_star(self.graph, start, entry, self.budget, ahead=ahead, closed=closed, penalties=penalties)
        return found[1] if found else None

    def spend(self, spent: Spent, arcs: Arcs, node: int, todo: int, arrived: bool) -> Spent | None:
        """The sums after some more arcs, or None if the least that is still to come would break a limit."""
        sums = []
        for so_far, (limit, least) in zip(spent, self.limits, strict=True):
            for arc in arcs:
                so_far += limit.amounts[arc]
            if so_far + (0 if arrived else least[todo][node]) > limit.most:
                return None
            sums.append(so_far)
        return tuple(sums)

    def __missing__(self, todo: int) -> Estimates:
        self.budget.check()
        passages, distance_to = self.stops.open_passages(todo), self.distance_to
        if not todo:
            options = [(distance_to[passage.entry], passage.cost, passage) for passage in passages]
        elif self._trees is None:
            options = [
                (distance_to[passage.entry], passage.cost + self[todo ^ passage.bit][passage.exit], passage)
                for passage in passages
            ]
        else:
            tree, multipliers = self._trees.beyond_first_leg(todo), self._trees.multipliers
            options = [(distance_to[passage.entry], tree + multipliers[passage.bit], passage) for passage in passages]
        self.budget.spend(_TICKS_PER_OPTION * len(options))
        self[todo] = row = Estimates(options)
        return row
