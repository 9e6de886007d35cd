"""Why a request has no answer, or no proof, as a code and a sentence."""

import math
from collections.abc import Iterator, Sequence

from viapath.answers.groups import Solve, shared_groups_to_blame
from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.search import solve_dp
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.obstacles import plain_obstacle, route_name
from viapath.instances import Network, Protection, Reason
from viapath.instances.model.costs import rounded_sum
from viapath.instances.model.limits import Limit
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget

UNPROVED = {
    Reason.TIME_LIMIT: "The time limit came before a proof.",
    Reason.MEMORY_LIMIT: "The memory limit came before a proof.",
    Reason.PRECISION: "The costs span too wide a range for double precision, or a solver's tolerance, to prove it.",
    Reason.HEURISTIC: "The heuristic has no proof. The method auto looks for one.",
    Reason.SOLVER: "The MILP solver ended without a proof that holds.",
}

_LEAST_PATIENCE = 500_000
"""Ticks that each question about the reason may always take. Beyond that, it may take as many as the proof did."""


def why_infeasible(problem: PathProblem, budget: Budget) -> tuple[Reason, str]:
    """The reason for which one service has no paths."""
    problem = problem._replace(srlg=problem.srlg and problem.protect.strict)  # a max- mode may share any group
    if obstacle := plain_obstacle(problem):
        return obstacle.reason, obstacle.sentence
    inquiry = _Inquiry(problem._replace(total=False, alternatives=0), budget)
    reason, sentence = inquiry.over_limit() or inquiry.no_route()
    blamed = inquiry.problem if reason is Reason.OVER_LIMIT else inquiry.unlimited
    return reason, f"{sentence} {shared_groups_to_blame(blamed, patient_solver(budget))}".strip()


def patient_solver(budget: Budget) -> Solve:
    """What answers each question about the reason."""
    patience = max(budget.work, _LEAST_PATIENCE)
    return lambda relaxed: solve_dp(relaxed, budget.aside(patience))


class _Inquiry:
    """Solves the problem again with some of its constraints dropped."""

    def __init__(self, problem: PathProblem, budget: Budget) -> None:
        self.problem, self.graph, self.budget = problem, Graph.of(problem), budget
        self.patience = max(budget.work, _LEAST_PATIENCE)
        self.unlimited = problem._replace(limits=(), backup_limits=())
        self.bare = self.unlimited._replace(protect=Protection.NONE, srlg=False, backups=1)
        self.route = f"route {route_name(problem)}"
        order = ", with the nodes in their order" if problem.ordered else ""
        self.mandatory = f"takes in everything mandatory{order}" if problem.via or problem.via_links else ""
        count = f"{problem.backups} {problem.protect}-disjoint backups"
        self.backup = count if problem.backups > 1 else f"a {problem.protect}-disjoint backup"
        self.backup += " outside its risk groups" if problem.srlg else ""

    def _solve(self, problem: PathProblem, graph: Graph | None = None) -> Outcome:
        return solve_dp(problem, self.budget.aside(self.patience), graph=graph or self.graph)

    def no_route(self) -> tuple[Reason, str]:
        """The reason where the limits are not to blame."""
        if self.problem.protect.strict:
            if (outcome := self._solve(self.bare)).solutions:
                exists = self.mandatory or "exists"
                return Reason.UNPROTECTABLE, f"A {self.route} {exists}, but no such route has {self.backup}."
            if outcome.stopped:
                both = f"both {self.mandatory} and " if self.mandatory else ""
                return Reason.NO_SOLUTION, f"No loopless {self.route} {both}has {self.backup}."
        return Reason.NO_ROUTE, f"No loopless {self.route} {self.mandatory or 'exists'}."

    def over_limit(self) -> tuple[Reason, str] | None:
        """The limits that are to blame, unless the problem has no solution without them either."""
        problem = self.problem
        if not (problem.limits or problem.backup_limits):
            return None
        if not ((free := self._solve(self.unlimited)).solutions or free.stopped):
            return None
        if sentence := next(self._out_of_reach(), None):
            return Reason.OVER_LIMIT, sentence
        dropped = {
            f"the active path's {limit.name}": problem._replace(limits=_without(problem.limits, limit))
            for limit in problem.limits
        } | {
            f"the backup's {limit.name}": problem._replace(backup_limits=_without(problem.backup_limits, limit))
            for limit in problem.backup_limits
        }
        sentence = f"No {self.route} meets the request within what is allowed for {' and '.join(dropped)}."
        if not free.solutions:
            return Reason.NO_SOLUTION, sentence
        if len(dropped) > 1 and (enough := [name for name, rest in dropped.items() if self._solve(rest).solutions]):
            return Reason.OVER_LIMIT, f"{sentence} One does without the limit on {', or on '.join(enough)}."
        return Reason.OVER_LIMIT, f"{sentence} Without limits, one does."

    def _out_of_reach(self) -> Iterator[str]:
        """A sentence for each limit that cannot be met even alone, with the least that can be had."""
        problem, mandatory = self.problem, f" that {self.mandatory}" if self.mandatory else ""
        relaxations = [(self.bare, mandatory)]
        if problem.protect.strict:
            relaxations.append((self.unlimited, f"{mandatory}{' and' if mandatory else ' that'} has {self.backup}"))
        for limit in problem.limits:
            graph = self._measured(limit)
            for relaxed, demands in relaxations:
                outcome = self._solve(relaxed, graph)
                if outcome.solutions and not outcome.stopped:
                    arcs = graph.arcs_along(problem.source, outcome.solutions[0][0])
                    yield from self._beyond(limit, arcs, f"No {self.route}{demands} has")
        for limit in problem.backup_limits:
            alone = (
                self.unlimited if problem.protect.strict else self.bare._replace(protect=Protection.LINK, via_links=())
            )
            backup = Backups(alone, self._measured(limit), self.budget).first
            yield from self._beyond(limit, backup.arcs, f"No backup for a {self.route}{mandatory} has")

    def _measured(self, limit: Limit) -> Graph:
        """The graph with the limited attribute as its cost, counted so that no path's sum is out of range."""
        network = self.problem.network
        return self.graph.measured_by(Limit.of(network, limit.name, network.derived(_sum_of_all, limit.name)))

    def _beyond(self, limit: Limit, arcs: Sequence[int], subject: str) -> Iterator[str]:
        if sum(limit.amounts[arc] for arc in arcs) > limit.most:
            least = rounded_sum(map(self.problem.network.amounts(limit.name).__getitem__, arcs))
            amount = f"fewer than {least:.15g} hops" if limit.name == "hops" else f"a {limit.name} below {least:.15g}"
            amount = amount if least < math.inf else f"a finite {limit.name}"
            yield f"{subject} {amount}, so none is within the limit."


def _sum_of_all(network: Network, name: str) -> float:
    return math.fsum(amount for amount in network.amounts(name) if 0 <= amount < math.inf)


def _without(limits: Sequence[Limit], dropped: Limit) -> tuple[Limit, ...]:
    return tuple(limit for limit in limits if limit is not dropped)
