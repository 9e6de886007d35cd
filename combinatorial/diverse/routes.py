"""The low level of conflict-based search: one member's cheapest route that keeps clear of some risks.

The high level asks for thousands of these, on one graph with a few links closed. So the estimate of `dp` is worked out
once, since closing links makes nothing cheaper, and guides a plain A* search over walks. A node that a walk repeats
becomes critical, and may then be visited only once (decremental state-space relaxation). The cheapest walk is no dearer
than any route, so if it is loopless it is the cheapest route. Where that takes long, `dp` itself is asked.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from heapq import heappop, heappush
from operator import le
from typing import NamedTuple, TypeAlias

from viapath.combinatorial.diverse.risks import Risks
from viapath.combinatorial.diverse.tuning import TUNING
from viapath.combinatorial.dp.search import solve_dp
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Arcs, Graph
from viapath.combinatorial.stops import Stops
from viapath.instances.budget import Budget, LimitReached
from viapath.instances.costs import same_cost

_Trail: TypeAlias = "tuple[_Trail, Arcs] | None"
"""A walk, as the walk before its last step and the arcs of that step."""
_Front: TypeAlias = list[tuple[int, float, tuple[float, ...]]]
"""The critical nodes, the cost and the sums of each label that has been settled in one state."""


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
    nodes = graph.nodes_along(risks.problem.members[member].source, arcs)
    return Route(0.0 if member in risks.problem.free else graph.cost(arcs), arcs, risks.along(nodes, arcs))


class _TooManyLabels(Exception):
    """The plain search has used up its allowance."""


class Router:
    """Finds routes for one member."""

    def __init__(self, risks: Risks, member: int, stops: Stops, budget: Budget) -> None:
        self.risks, self.member, self.budget = risks, member, budget
        self.problem = stops.problem
        """With the links that it forces, which it still forces when more is closed."""
        self.graph = Graph.of(self.problem)
        self.estimate = Estimate(stops, self.graph, budget)
        self.labels = 0
        self._least: float | None = None
        self._detours: dict[tuple[Arcs, frozenset[int]], tuple[frozenset[int], Route | None]] = {}

    def alone(self, crowded: Collection[int]) -> Route | None:
        """The member's own cheapest route. It must be asked for before any other."""
        route = self._cheapest(frozenset(), crowded, ())
        if route and self.member in self.risks.problem.shortest:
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
        links = {link for risk in closed for link in self.risks.links_at(risk)}
        if not (links.isdisjoint(problem.via_links) and closed.isdisjoint(self.estimate.stops.reserved)):
            return None
        allowance = self.labels + TUNING.labels_per_node * self.graph.size
        try:
            while (walk := self._cheapest_walk(links, crowded, critical, allowance)) is not None:
                nodes = self.graph.nodes_along(problem.source, walk)
                if len(set(nodes)) == len(nodes):
                    return self._route(walk, critical)
                critical += [node for node, visits in Counter(nodes).items() if visits > 1]
        except _TooManyLabels:
            return self._by_dp(closed)
        return None

    def _by_dp(self, closed: Collection[int]) -> Route | None:
        outcome = solve_dp(self.risks.closing(self.problem, closed), self.budget.aside())
        if outcome.stopped:
            raise LimitReached(outcome.stopped)
        if not outcome.solutions:
            return None
        return self._route(self.graph.arcs_along(self.problem.source, outcome.solutions[0].active), ())

    def _cheapest_walk(
        self, closed_links: Collection[int], crowded: Collection[int], critical: Sequence[int], allowance: float
    ) -> Arcs | None:
        """The cheapest walk through the stops, within the limits, that visits no stop or critical node twice."""
        estimate, stops, out = self.estimate, self.estimate.stops, self.graph.out
        if not estimate.is_quick:
            raise _TooManyLabels
        bits, first_link = {node: 1 << i for i, node in enumerate(critical)}, self.risks.first_link
        ceiling = math.inf if self._least is None else self._least * (1 + 1e-9)
        start, arrived = stops.start, -1
        if start.exit == self.problem.target:
            return (
                start.arcs if self._spend((0.0,) * len(estimate.limits), start.arcs, 0, arrived) is not None else None
            )
        if (spent := self._spend((0.0,) * len(estimate.limits), start.arcs, start.exit, stops.todo)) is None:
            return None
        trail: _Trail = (None, start.arcs)
        heap = [(0.0, 0, 0.0, 0, start.cost, start.exit, stops.todo, 0, spent, trail)]
        fronts: dict[tuple[int, int], _Front] = {}
        age = 0
        while heap:
            _, meetings, _, _, cost, node, todo, taken, spent, trail = heappop(heap)
            if todo == arrived:
                return _arcs_of(trail)
            front = fronts.setdefault((node, todo), [])
            if front and _is_dominated(front, taken, cost, spent):
                continue
            front.append((taken, cost, spent))
            self.labels += 1
            self.budget.spend(TUNING.ticks_per_label)
            if self.labels > allowance:
                raise _TooManyLabels
            if not self.labels % 1024:
                self.budget.check()
            row = estimate[todo]
            for head, step, arc in out[node]:
                bit = bits.get(head, 0)
                if bit & taken or arc >> 1 in closed_links:
                    continue
                arcs: Arcs = (arc,)
                so_far, end, left = cost + step, head, todo
                if head not in stops.reserved:
                    earlier = fronts.get((head, todo))
                    if earlier and not spent and _is_dominated(earlier, taken | bit, so_far, spent):
                        continue
                    rest = row[head]
                elif passage := stops.enter(head, todo):
                    arcs, so_far, end = (arc, *passage.arcs), so_far + passage.cost, passage.exit
                    left = todo ^ passage.bit if todo else arrived
                    rest = estimate[left][end] if todo else 0.0
                else:
                    continue
                more = self._spend(spent, arcs, end, left) if spent else spent
                if more is not None and rest < math.inf and so_far + rest <= ceiling:
                    met, age = meetings + (head in crowded) + (first_link + (arc >> 1) in crowded), age - 1
                    heappush(heap, (so_far + rest, met, rest, age, so_far, end, left, taken | bit, more, (trail, arcs)))
        return None

    def _spend(self, spent: tuple[float, ...], arcs: Arcs, node: int, todo: int) -> tuple[float, ...] | None:
        """The sums after some more arcs, or None if the least that is still to come would break a limit."""
        sums = []
        for so_far, (limit, least) in zip(spent, self.estimate.limits, strict=True):
            sums.append(so_far + sum(limit.amounts[arc] for arc in arcs))
            if sums[-1] + (least[todo][node] if todo >= 0 else 0) > limit.most:
                return None
        return tuple(sums)


def _is_dominated(front: _Front, taken: int, cost: float, spent: tuple[float, ...]) -> bool:
    """Whether an earlier label in the same state took no other critical node, and cost and spent no more."""
    for its_taken, its_cost, its_spent in front:
        if its_taken | taken == taken and its_cost <= cost and (not spent or all(map(le, its_spent, spent))):
            return True
    return False


def _arcs_of(trail: _Trail) -> Arcs:
    steps = []
    while trail:
        trail, arcs = trail
        steps.append(arcs)
    return tuple(arc for arcs in reversed(steps) for arc in arcs)
