"""Complete the pool, so that the integer master is a relaxation of the whole plan.

Only some channels are *contested*. For a service, one route does as well as another if it costs no more, and takes no
contested channel more often. A tree for each service finds such a route for every route that could be in a better plan:

    a node stands for the routes that avoid some channels, and take some others; its column is the cheapest that avoids
    if that column takes the contested channels c₁, c₂, … beyond those, child i avoids cᵢ and takes c₁ to cᵢ₋₁

A route of the node is in a child, or takes all that the column does. It weighs at least the column's cost and the
prices of what it is known to take, so a node is dropped if that alone puts a plan above the cutoff.

Where a service's paths may share a link, each path avoids or takes a channel by itself.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from viapath.instances.model.problem import Problem, Solution
from viapath.instances.model.roles import Role
from viapath.planning.pool import Pool
from viapath.planning.relaxation import Lagrangian
from viapath.planning.searches import Searches
from viapath.planning.services import Bans, closed
from viapath.planning.tuning import TUNING


class _Node(NamedTuple):
    reduced_cost: float
    """By how much a plan with one of its routes exceeds the Lagrangian bound, at least."""
    serial: int
    service: int
    avoided: Bans
    taken: Bans


class _Cheapest(NamedTuple):
    """The cheapest route of a service that avoids some channels. If there is none, its cost is infinite."""

    avoided: Bans
    uses: Sequence[tuple[int | None, int]]
    cost: float


class Completion:
    """It remembers each search, since none depends on the prices."""

    def __init__(self, pool: Pool, searches: Searches) -> None:
        self._pool, self._searches = pool, searches
        self._known: list[list[_Cheapest]] = [[] for _ in range(pool.size)]

    def complete(
        self, lagrangian: Lagrangian, contested: Collection[int], gap: float, effort: float, patience: float
    ) -> bool:
        """Match each route whose reduced cost is within the gap. Returns whether that took at most so many searches."""
        services, serials, prices = self._pool.problem.services, count(), lagrangian.prices.tolist()
        least, heap, is_whole = lagrangian.least.tolist(), list[_Node](), True

        def push(place: int, avoided: Bans, taken: Bans, cost: float) -> None:
            if cost < math.inf and least[place] < math.inf:
                weight = cost * lagrangian.cost_counts + math.fsum([prices[channel] for _, channel in taken])
                excess = services[place].demand * (max(weight, least[place]) - min(least[place], lagrangian.penalty))
                if excess <= gap:
                    heappush(heap, _Node(excess, next(serials), place, avoided, taken))

        for place, service in enumerate(services):
            if service.is_alone_cheapest and not self._known[place]:
                self._note(place, frozenset(), service.alone)
            push(place, frozenset(), frozenset(), service.least_cost)
        while heap and effort > 0:
            wave = [heappop(heap) for _ in range(TUNING.wave) if heap]
            effort -= (
                self._search([node for node in wave if not self._cheapest(node)], patience) + len(wave) * TUNING.node
            )
            for node in wave:
                if not (cheapest := self._cheapest(node)):
                    is_whole = False
                    continue
                taken = node.taken
                for use in (use for use in cheapest.uses if use[1] in contested and use not in node.taken):
                    push(node.service, node.avoided | {use}, taken, cheapest.cost)
                    taken |= {use}
        return is_whole and not heap

    def _cheapest(self, node: _Node) -> _Cheapest | None:
        """An earlier answer stands if less was avoided then, and it avoids all that is now."""
        fitting = (each for each in self._known[node.service] if each.avoided <= node.avoided)
        return next((each for each in fitting if node.avoided.isdisjoint(each.uses)), None)

    def _search(self, nodes: list[_Node], patience: float) -> int:
        """Find the nodes' columns, and return how many searches that took."""
        pool, services = self._pool, self._pool.problem.services
        nodes = [node for node in nodes if services[node.service].is_defined]
        problems = [
            closed(_path_by_path(services[node.service].problem), pool.problem.capacities, node.avoided)
            for node in nodes
        ]
        for node, outcome in zip(nodes, self._searches.each(problems, patience), strict=True):
            service, best = services[node.service], next(iter(outcome.solutions), None)
            pool.add(node.service, best)
            if best and service.shares_too_much(best):
                best = None
            if not outcome.stopped and (best is None or service.admits(best)):
                self._note(node.service, node.avoided, best)
        return len(nodes)

    def _note(self, place: int, avoided: Bans, solution: Solution | None) -> None:
        problem, service = self._pool.problem, self._pool.problem.services[place]
        routes, whole = enumerate(service.problem.arcs(solution) if solution else ()), _is_disjoint(service.problem)
        uses = [(None if whole else path, problem.capacities.channel(arc)) for path, arcs in routes for arc in arcs]
        self._known[place].append(_Cheapest(avoided, uses, problem.cost(service, solution) if solution else math.inf))


def _is_disjoint(problem: Problem) -> bool:
    paths = len(problem.paths)
    return paths == 1 or (problem.protect.strict and len(problem.apart) == paths * (paths - 1) // 2)


def _path_by_path(problem: Problem) -> Problem:
    """A request's backup has its active path's bans. As the members of a set, each has its own."""
    if _is_disjoint(problem):
        return problem
    return problem._replace(paths=tuple(path._replace(role=Role.ROUTE) for path in problem.paths))
