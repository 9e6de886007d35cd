"""The method `dp`: Ibaraki's dynamic programme by labelling and, where that is slow, branch-and-price over legs.

    look for a plain obstacle
    try a minimum-cost flow, or the cheapest legs
    label alone, for a head start
    then let labelling, branch-and-price and a heuristic take turns by their work, until one has a proof

They share the incumbent, and nothing else.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.relaxations import settle_by_flow, settle_by_legs
from viapath.combinatorial.dp.state_space import STATS, StateSpaceRelaxation
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.heuristic.backup_first import backup_first
from viapath.combinatorial.heuristic.search import first_paths
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.obstacles import presolve
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Solution
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Steps, Turn, run, take_turns
from viapath.instances.runtime.workers import Workers

if TYPE_CHECKING:
    from viapath.combinatorial.dp.branch_and_price.search import BranchAndPrice


def solve_dp(problem: PathProblem, budget: Budget, jobs: int = 1, graph: Graph | None = None) -> Outcome:
    """Solve the problem exactly: in the time of a few Dijkstra runs as a rule, and exponential time at worst.

    `graph` gives it other costs than the network's.
    """
    with Workers(jobs, budget) as workers:
        return run(DpSearch(problem, graph or Graph.of(problem), workers, budget), budget)


def _labellings_part(estimate: Estimate) -> tuple[float, float]:
    """The work for which labelling runs alone, and its share after that."""
    if not estimate.exact:
        return TUNING.head_start_by_trees, TUNING.label_share_by_trees
    if estimate.stops.problem.total:
        return TUNING.head_start_for_total, TUNING.label_share_for_total
    return TUNING.head_start, TUNING.label_share


class DpSearch:
    """The search for one problem on its graph."""

    def __init__(self, problem: PathProblem, graph: Graph, workers: Workers, budget: Budget) -> None:
        self.problem, self.graph, self.workers, self.budget = problem, graph, workers, budget
        self._incumbent: Incumbent | None = None
        self._least_cost = 0.0
        self._labelling: StateSpaceRelaxation | None = None
        self._branching: BranchAndPrice | None = None

    def steps(self) -> Steps:
        """Do the search."""
        graph, budget = self.graph, self.budget
        stops = presolve(self.problem, graph)
        if stops is None:
            return Proof.OBSTACLE
        incumbent = Incumbent(Backups(stops.problem, graph, budget))
        if incumbent.backups.first.sharing == math.inf:
            return Proof.OBSTACLE
        estimate = Estimate(stops, graph, budget)
        if estimate.at_source == math.inf:
            return Proof.OBSTACLE
        self._incumbent, self._least_cost = incumbent, estimate.at_source
        if proof := settle_by_flow(incumbent) or settle_by_legs(incumbent, estimate):
            return proof
        self._labelling = labelling = StateSpaceRelaxation(incumbent, estimate, budget)
        head_start, share = _labellings_part(estimate)
        others_start = head_start / share
        turns = [
            Turn(labelling.steps(), share, start=0 if estimate.is_quick else math.inf),
            Turn(self._branch_and_price(labelling), 1, others_start),
            Turn(backup_first(incumbent, estimate, budget), TUNING.heuristic_share, others_start, exact=False),
        ]
        return (yield from take_turns(turns, budget))

    def _branch_and_price(self, labelling: StateSpaceRelaxation) -> Steps:
        incumbent, estimate = labelling.incumbent, labelling.estimate
        first_paths(incumbent, estimate, self.budget)
        yield
        with self.budget.importing():
            from viapath.combinatorial.dp.branch_and_price.search import BranchAndPrice

        self._branching = BranchAndPrice(incumbent, estimate, labelling.bound[0], self.workers, self.budget)
        return (yield from self._branching.steps())

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The best paths and bound so far."""
        if self._incumbent is None:
            return Outcome(ending)
        bound, stats = self._least_cost, dict.fromkeys(STATS, 0)
        for search in (self._labelling, self._branching):
            if search:
                bound, stats = max(bound, search.least_cost), stats | search.stats
        return self._incumbent.outcome(ending, bound, stats)

    def offer(self, solution: Solution) -> None:
        """Take up a solution that was found elsewhere."""
        if self._incumbent:
            self._incumbent.offer(self.graph.arcs_along(self.problem.source, solution[0]))
