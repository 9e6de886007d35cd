"""First routes for members with many stops, for which even one cheapest route may take long to prove."""

from __future__ import annotations

from collections.abc import Sequence

from viapath.combinatorial.conflict_search.risks import Risks
from viapath.combinatorial.conflict_search.routes import Route, route_along, solutions_of
from viapath.combinatorial.dp.search import solve_dp
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.heuristic.search import solve_heuristic
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.steps import Steps


class FirstRoutes:
    """A search that proves nothing, and ends once the members have chosen in turn."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._risks, self._budget, self._routes = Risks(problem), budget, list[Route]()

    def steps(self) -> Steps:
        """Do the search."""
        yield
        self._routes = routes_in_turn(self._risks, self._budget)
        raise LimitReached(Reason.HEURISTIC)

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The routes, if it has found any."""
        return Outcome(ending, solutions_of(self._routes))

    def offer(self, solution: Solution) -> None:
        """It has no use for another search's."""


def has_many_stops(problem: Problem) -> bool:
    """Whether some member has too many stops for all their orders to be tried. A chain of links is one stop."""
    for member in problem.paths:
        on_links = {node for link in member.via_links for node in problem.network.ends[link]}
        chains = len(on_links) - len(member.via_links)
        if chains + (0 if member.ordered else len(set(member.via) - on_links)) > TUNING.exact_up_to:
            return True
    return False


def routes_in_turn(risks: Risks, budget: Budget) -> list[Route]:
    """Some route for each member, clear of the earlier ones if such a route is soon found; or nothing.

    These need not be a member's cheapest, so a set that asks for those gets none.
    """
    routes: list[Route] = []
    for member, problem in enumerate(() if any(path.shortest for path in risks.problem.paths) else risks.members):
        closed = risks.held_against(member, {other: route.risks for other, route in enumerate(routes)})
        found = _some_route(risks.closing(problem, closed), budget)
        if closed and not (found or risks.problem.protect.strict):
            found = _some_route(problem, budget)
        if not found:
            return []
        graph = Graph.of(problem)
        routes.append(route_along(risks, member, graph, graph.arcs_along(problem.source, found[0][0])))
    return routes


def _some_route(problem: PathProblem, budget: Budget) -> Sequence[Solution]:
    work = TUNING.for_a_first_route
    return solve_heuristic(problem, budget.aside(work)).solutions or solve_dp(problem, budget.aside(work)).solutions
