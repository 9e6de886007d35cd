"""Conflict-based search (Sharon, Stern, Felner and Sturtevant, 2015), as in multi-agent path finding.

    route each member alone
    take the node with the least bound, until no node can beat the best routes seen
        find a risk that two routes share, and branch:
            one of the two members avoids it
            that member may use it, and all its rivals avoid it
            in the max- modes: it is shared

A solution that does not share the risk either keeps that member off it, or has it there and no rival. So the children
cover their parent. A solution in a node shares all that is conceded there, and if it shares no more, each of its routes
costs at least the member's cheapest one clear of what is closed to it. That is the node's bound.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from viapath.combinatorial.conflict_search.bundles import Bundle, bundles
from viapath.combinatorial.conflict_search.greedy import has_many_stops, routes_in_turn
from viapath.combinatorial.conflict_search.risks import Conflict, Risks, Sharing
from viapath.combinatorial.conflict_search.routes import Route, Router, route_along, solutions_of
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.obstacles import presolve
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.model.tolerances import same_cost
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Steps, log, run

Value: TypeAlias = tuple[Sharing, float]
"""What is shared, and then the cost. Smaller is better."""


class Subproblem(NamedTuple):
    """The solutions that share all of `shared` and none of `unshared`, and keep each member off what is `closed`."""

    closed: tuple[frozenset[int], ...]
    routes: tuple[Route, ...]
    """Each member's cheapest route clear of what is closed to it."""
    shared: frozenset[int] = frozenset()
    unshared: frozenset[int] = frozenset()

    @property
    def cost(self) -> float:
        return math.fsum(route.cost for route in self.routes)


def solve_by_conflicts(problem: Problem, budget: Budget) -> Outcome:
    """Solve the set exactly, in time that is exponential in the number of conflicts at worst."""
    return run(ConflictSearch(problem, budget), budget)


class ConflictSearch:
    """The search for one set."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self.risks = problem, budget, Risks(problem)
        self.routers: list[Router] = []
        self.bundles: list[Bundle] = []
        self.best: Sequence[Route] = ()
        self.value: Value | None = None
        self.expanded = 0
        self._open: list[tuple[Value, float, int, int, Subproblem]] = []
        self._ages = count(0, -1)
        self._floor: Value = (0, 0, 0), 0.0
        """The bound of the node that was last taken up, which no open node is below."""
        self._least_cost = 0.0
        self._gains: dict[int, float] = {}
        """For each risk, what branching on it last gained."""

    def steps(self) -> Steps:
        """Do the search."""
        if has_many_stops(self.problem) and (routes := routes_in_turn(self.risks, self.budget)):
            self._offer(routes)
        if (root := self.root()) is None:
            return Proof.OBSTACLE
        self._push(root)
        while self._open and self._improves(self._open[0][0]):
            yield
            self._floor, *_, node = heappop(self._open)
            for child in self.branch(node):
                self._push(child)
            if self.expanded.bit_count() == 1:
                values = map(self._worded, (self._floor, self.value))
                log.info("conflict search: node %d, bound %s, best %s", self.expanded, *values)
        return Proof.EXHAUSTION

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The best routes so far. The floor's cost bounds the optimum's only if the two share as much."""
        sharing, cost = self._floor
        level = self.problem.protect.strict or (self.value is not None and self.value[0] == sharing)
        bound = (cost if level else self._least_cost) * self.problem.network.derived(Graph).unit
        labels = sum(router.walks.labels for router in self.routers)
        return Outcome(ending, solutions_of(self.best), bound, {"nodes": self.expanded, "labels": labels})

    def offer(self, solution: Solution) -> None:
        """Take up a solution that was found elsewhere."""
        arcs = enumerate(map(tuple, self.problem.arcs(solution)))
        self._offer([route_along(self.risks, i, self.problem.network.derived(Graph), own) for i, own in arcs])

    def bound(self, node: Subproblem) -> Value:
        """No solution in the node is better. A bundle's flow raises it, unless `branch` is to split its cut."""
        costs = [route.cost for route in node.routes]
        for bundle in self.bundles:
            flow = bundle.flow(node.shared)
            if not flow.cut and all(self.problem.paths[member].counted for member in bundle.members):
                costs.append(max(flow.cost - math.fsum(costs[member] for member in bundle.members), 0))
        return self.risks.count(node.shared), math.fsum(costs)

    def branch(self, node: Subproblem) -> list[Subproblem]:
        """Children that hold every solution in the node which could beat the best so far."""
        self.expanded += 1
        self.budget.spend(TUNING.ticks_per_node)
        for bundle in self.bundles:
            flow = bundle.flow(node.shared)
            if flow.cut:
                return self._concede_one_of(node, flow.cut)
            self._try_flow(node, bundle)
        if self.expanded % TUNING.dive_every == TUNING.first_dive:
            self._dive(node)
        return self._split_conflict(node) if self._improves(self.bound(node)) else []

    def root(self) -> Subproblem | None:
        """Prepare the search, and route each member alone. None if one has no route."""
        routes: list[Route] = []
        for member, problem in enumerate(self.risks.members):
            if (stops := presolve(problem, Graph.of(problem))) is None:
                return None
            self.routers.append(Router(self.risks, member, stops, self.budget))
        for router in self.routers:
            if not (route := router.alone(frozenset[int]().union(*(other.risks for other in routes)))):
                return None
            routes.append(route)
        root = Subproblem((frozenset(),) * len(routes), tuple(routes))
        self._least_cost = root.cost
        if self._conflicts(root):
            self.bundles = bundles(self.risks, self.budget)
        return root

    def _worded(self, value: Value | None) -> str:
        if value is None:
            return "none"
        sharing = " with {} nodes, {} links and {} groups shared".format(*value[0]) if any(value[0]) else ""
        return f"{value[1] * self.routers[0].graph.unit:.10g}{sharing}"

    def _push(self, node: Subproblem) -> None:
        self._offer(node.routes)
        if self._improves(bound := self.bound(node)):
            heappush(self._open, (bound, node.cost, len(self._conflicts(node)), next(self._ages), node))

    def _improves(self, value: Value) -> bool:
        if self.value is None:
            return True
        return value < self.value and not (value[0] == self.value[0] and same_cost(value[1], self.value[1]))

    def _offer(self, routes: Sequence[Route]) -> None:
        shared = {conflict.risk for conflict in self.risks.conflicts([route.risks for route in routes])}
        value = self.risks.count(shared), math.fsum(route.cost for route in routes)
        if not (shared and self.problem.protect.strict) and self._improves(value):
            self.best, self.value = tuple(routes), value

    def _conflicts(self, node: Subproblem) -> list[Conflict]:
        conflicts = self.risks.conflicts([route.risks for route in node.routes])
        return [conflict for conflict in conflicts if conflict.risk not in node.shared]

    def _concede_one_of(self, node: Subproblem, risks: Sequence[int]) -> list[Subproblem]:
        """A child for each of these risks as the first of them that is shared."""
        if self.problem.protect.strict:
            return []
        children = (
            node._replace(shared=node.shared | self.risks.shared_with(risk), unshared=node.unshared.union(risks[:i]))
            for i, risk in enumerate(risks)
        )
        return [child for child in children if child.shared.isdisjoint(child.unshared)]

    def _split_conflict(self, node: Subproblem) -> list[Subproblem]:
        """Strong branching: try the likeliest conflicts, and take the one whose children gain most."""
        best: tuple[float, int, list[Subproblem]] | None = None
        conflicts, patience = self._conflicts(node), TUNING.conflicts_tried
        for risk, member in self._likeliest_first(conflicts):
            children = self._avoiding(node, risk, member)
            for child in children:
                self._offer(child.routes)
                if child.cost <= node.cost and len(self._conflicts(child)) < len(conflicts):
                    return [node._replace(routes=child.routes)]  # as cheap, so no need to branch ("bypass")
            self._gains[risk] = gain = self._gain(node, children)
            if best is None or gain > best[0]:
                best, patience = (gain, risk, children), TUNING.conflicts_tried
            patience -= 1
            if not (children and patience):
                break
        return [] if best is None else [*best[2], *self._concede_one_of(node, [best[1]])]

    def _likeliest_first(self, conflicts: Sequence[Conflict]) -> list[Conflict]:
        """Those never tried go first. A link is passed over for an end or a group of it, which closes more."""
        risks = {conflict.risk for conflict in conflicts}
        widest = {conflict for conflict in conflicts if risks.isdisjoint(self.risks.implied_by(conflict.risk))}
        return sorted(widest, key=lambda conflict: (-self._gains.get(conflict.risk, math.inf), conflict))

    def _avoiding(self, node: Subproblem, risk: int, member: int) -> list[Subproblem]:
        """The children in which a risk is not shared, without those that have no routes."""
        children = []
        for avoiders in ([member], self.risks.rivals(risk, member)):
            closed, routes = list(node.closed), list(node.routes)
            for avoider in avoiders:
                crowded = self._crowded(routes, avoider)
                route = self.routers[avoider].detour(routes[avoider], closed[avoider], frozenset([risk]), crowded)
                if route is None:
                    break
                closed[avoider], routes[avoider] = closed[avoider] | {risk}, route
            else:
                children.append(Subproblem(tuple(closed), tuple(routes), node.shared, node.unshared | {risk}))
        return children

    def _gain(self, node: Subproblem, children: Sequence[Subproblem]) -> float:
        """The product of what the two children's costs rise by. One that is ruled out rises by a great deal."""
        sharing, small = self.risks.count(node.shared), 0.01 * self.routers[0].graph.mean_cost
        rises = [child.cost - node.cost for child in children if self._improves((sharing, child.cost))]
        rises += [1e6 * small] * (2 - len(rises))
        return math.prod(rise + small for rise in rises)

    def _crowded(self, routes: Sequence[Route], member: int) -> frozenset[int]:
        return self.risks.held_against(member, {other: route.risks for other, route in enumerate(routes)})

    def _try_flow(self, node: Subproblem, bundle: Bundle) -> None:
        routes = list(node.routes)
        for member, arcs in zip(bundle.members, bundle.flow(node.shared).paths, strict=True):
            routes[member] = self.routers[member].adopt(arcs) or routes[member]
        self._offer(routes)

    def _dive(self, node: Subproblem) -> None:
        """Let each member in turn give way to those before it, where it can. Each has a turn at being the first."""
        members = list(range(len(node.routes)))
        for first in members:
            routes, order = list(node.routes), members[first:] + members[:first]
            for place, member in enumerate(order):
                taken = self.risks.held_against(member, {other: routes[other].risks for other in order[:place]})
                router, crowded = self.routers[member], self._crowded(routes, member)
                if detour := router.detour(routes[member], node.closed[member], taken - node.shared, crowded):
                    routes[member] = detour
            self._offer(routes)
