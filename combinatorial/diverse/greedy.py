"""First routes for members with many stops, for which even one cheapest route may take long to prove."""

from __future__ import annotations

from viapath.combinatorial.diverse.risks import Risks
from viapath.combinatorial.diverse.routes import Route, route_along
from viapath.combinatorial.diverse.tuning import TUNING
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.heuristic.search import solve_heuristic
from viapath.combinatorial.tuning import TUNING as OF_ONE_ROUTE
from viapath.instances.budget import Budget
from viapath.instances.diverse.problem import DiverseProblem


def has_many_stops(problem: DiverseProblem) -> bool:
    """Whether some member has too many stops for all their orders to be tried. A chain of links is one stop."""
    for member in problem.members:
        on_links = {node for link in member.via_links for node in problem.network.ends[link]}
        chains = len(on_links) - len(member.via_links)
        if chains + (0 if member.ordered else len(set(member.via) - on_links)) > OF_ONE_ROUTE.exact_up_to:
            return True
    return False


def routes_in_turn(risks: Risks, budget: Budget) -> list[Route]:
    """A route by the heuristic for each member, clear of the earlier ones if it finds such a route; or nothing.

    The heuristic cannot tell which routes are a member's cheapest, so a set that asks for those gets none.
    """
    routes: list[Route] = []
    for member, problem in enumerate(() if risks.problem.shortest else risks.problem.members):
        closed = risks.held_against(member, {other: route.risks for other, route in enumerate(routes)})
        found = solve_heuristic(risks.closing(problem, closed), budget.aside(TUNING.for_a_first_route)).solutions
        if closed and not found:
            found = solve_heuristic(problem, budget.aside(TUNING.for_a_first_route)).solutions
        if not found:
            return []
        graph = Graph.of(problem)
        routes.append(route_along(risks, member, graph, graph.arcs_along(problem.source, found[0].active)))
    return routes
