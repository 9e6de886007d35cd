"""The low level of conflict-based search: one member's cheapest route that keeps clear of some risks.

It looks for the cheapest walk. A node that this repeats becomes critical, and may then be visited only once
(decremental state-space relaxation). The cheapest walk is no dearer than any route, so if it is loopless it is the
cheapest route. That is twice as quick as asking `dp` each time, which is left for the routes that take long.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from viapath.combinatorial.conflict_search.risks import Risks
from viapath.combinatorial.conflict_search.walks import TooManyLabels, WalkSearch
from viapath.combinatorial.dp.search import solve_dp
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Arcs, Graph, links_of
from viapath.combinatorial.stops import Stops
from viapath.combinatorial.tuning import TUNING
from viapath.instances.model.problem import Solution
from viapath.instances.model.tolerances import same_cost
from viapath.instances.runtime.budget import Budget, LimitReached


class Route(NamedTuple):
    """A loopless path that meets everything its member asks for."""

    cost: float
    """In the graph's unit; nothing for a member whose cost does not count."""
    arcs: Arcs
    risks: frozenset[int]
    critical: tuple[int, ...] = ()
    """The nodes that the search for it had to remember, as the search for a detour will probably have to."""


def route_along(risks: Risks, member: int, graph: Graph, arcs: Arcs) -> Route:
    """These arcs as the member's route."""
    path = risks.problem.paths[member]
    return Route(
        graph.cost(arcs) if path.counted else 0.0, arcs, risks.along(graph.nodes_along(path.source, arcs), arcs)
    )


def solutions_of(routes: Sequence[Route]) -> tuple[Solution, ...]:
    """A route for each member, or none at all, as an `Outcome` has them."""
    return (tuple(links_of(route.arcs) for route in routes),) if routes else ()


class Router:
    """Finds routes for one member."""

    def __init__(self, risks: Risks, member: int, stops: Stops, budget: Budget) -> None:
        self.risks, self.member, self.budget = risks, member, budget
        self.problem = stops.problem
        """With the links that it forces, which it still forces when more is closed."""
        self.graph = Graph.of(self.problem)
        self.walks = WalkSearch(Estimate(stops, self.graph, budget), budget)
        self._least: float | None = None
        self._detours: dict[tuple[Arcs, frozenset[int]], tuple[frozenset[int], Route | None]] = {}

    def alone(self, crowded: Collection[int]) -> Route | None:
        """The member's own cheapest route. It must be asked for before any other."""
        route = self._cheapest(frozenset(), crowded, ())
        if route and self.risks.problem.paths[self.member].shortest:
            self._least = self.graph.cost(route.arcs)
        return route

    def detour(
        self, route: Route, closed: frozenset[int], more: frozenset[int], crowded: Collection[int]
    ) -> Route | None:
        """Given the cheapest route clear of `closed`, the cheapest that is clear of `more` too.

        Among equals it prefers one with few `crowded` risks. An earlier answer stands if less was closed then, and it
        is clear of what is closed now.
        """
        if more.isdisjoint(route.risks):
            return route
        closed |= more
        if earlier := self._detours.get((route.arcs, more)):
            closed_then, found = earlier
            if closed_then <= closed and (found is None or closed.isdisjoint(found.risks)):
                return found
        found = self._cheapest(closed, crowded, route.critical)
        self._detours[route.arcs, more] = closed, found
        return found

    def adopt(self, arcs: Arcs) -> Route | None:
        """A loopless path between the member's ends as its route, if it is one."""
        problem, nodes = self.problem, self.graph.nodes_along(self.problem.source, arcs)
        visited = tuple(node for node in nodes if node in problem.via)
        complete = visited == problem.via if problem.ordered else len(visited) == len(problem.via)
        complete = complete and {arc >> 1 for arc in arcs}.issuperset(problem.via_links)
        within = all(sum(limit.amounts[arc] for arc in arcs) <= limit.most for limit in problem.limits)
        return self._route(arcs, ()) if complete and within else None

    def _route(self, arcs: Arcs, critical: Sequence[int]) -> Route | None:
        cost = self.graph.cost(arcs)
        if cost == math.inf or not (self._least is None or cost < self._least or same_cost(cost, self._least)):
            return None
        return route_along(self.risks, self.member, self.graph, arcs)._replace(critical=tuple(critical))

    def _cheapest(self, closed: frozenset[int], crowded: Collection[int], critical: Sequence[int]) -> Route | None:
        self.budget.check()
        problem, critical = self.problem, list(critical)
        links = {link for risk in closed for link in self.risks.numbers.links_at(risk)}
        if not (links.isdisjoint(problem.via_links) and closed.isdisjoint(self.walks.estimate.stops.reserved)):
            return None
        if not self.walks.estimate.is_quick:
            return self._by_dp(closed)
        self.walks.allowance = self.walks.labels + TUNING.labels_per_node * self.graph.size
        try:
            while (walk := self.walks.cheapest(links, crowded, critical)) is not None:
                nodes = self.graph.nodes_along(problem.source, walk)
                if len(set(nodes)) == len(nodes):
                    return self._route(walk, critical)
                critical += [node for node, visits in Counter(nodes).items() if visits > 1]
        except TooManyLabels:
            return self._by_dp(closed)
        return None

    def _by_dp(self, closed: Collection[int]) -> Route | None:
        outcome = solve_dp(self.risks.closing(self.problem, closed), self.budget.aside())
        if outcome.stopped:
            raise LimitReached(outcome.stopped)
        if not outcome.solutions:
            return None
        return self._route(self.graph.arcs_along(self.problem.source, outcome.solutions[0][0]), ())
