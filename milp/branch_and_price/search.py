"""The method `milp`: the model of legs, for one allowance of sharing after another.

    while some allowance may hold a solution that is better than the last one listed:
        take a step of the search in the first such allowance

The least conceivable sharing comes first, since it is usually attained, and is the only one under `node` and `link`.
"""

from __future__ import annotations

import math
from collections import Counter

from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Solution
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Steps, run
from viapath.instances.runtime.workers import Workers
from viapath.milp.branch_and_price.allowance import AllowanceSearch
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.solutions import ANYTHING, Sharing, Solutions


def solve_milp(problem: PathProblem, budget: Budget, solver: str | None = None, jobs: int = 1) -> Outcome:
    """Solve the problem exactly."""
    with Workers(jobs, budget) as workers:
        return run(MilpSearch(problem, solver, workers, budget), budget)


class MilpSearch:
    """The search for one problem."""

    def __init__(self, problem: PathProblem, solver: str | None, workers: Workers, budget: Budget) -> None:
        self._problem, self._solver, self._workers, self._budget = problem, solver, workers, budget
        self._solutions = Solutions(problem)
        self._floor = ANYTHING
        """No solution shares less."""
        self._searches: dict[Sharing, AllowanceSearch] = {}
        self._stats = Counter[str]()

    def steps(self) -> Steps:
        """Do the search."""
        legs = Legs(self._solutions, self._budget)
        if not legs.possible:
            return Proof.OBSTACLE
        self._floor = legs.floor
        search = self._next_search(legs)
        while search:
            yield
            yield from search.step()
            search = self._next_search(legs)
        return Proof.EXHAUSTION

    def offer(self, solution: Solution) -> None:
        """Take up a solution that was found elsewhere."""
        self._solutions.offer(self._solutions.arcs.taken(self._problem.source, solution[0]), self._budget)

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The best paths and bound so far."""
        return self._solutions.outcome(ending, self._least_cost(), self._stats)

    def _next_search(self, legs: Legs) -> AllowanceSearch | None:
        """That of the first allowance which may still hold a better solution."""
        allowances = self._allowances()
        searches = (self._search_in(allowance, legs) for allowance in allowances)
        search = next((search for search in searches if not search.done), None)
        if search and search.has_root and len(allowances) > 1:
            # While the least sharing is open, only the root that allows anything bounds the optimum's cost.
            free = self._search_in(ANYTHING, legs)
            return search if free.has_root or free.done else free
        return search

    def _search_in(self, allowance: Sharing, legs: Legs) -> AllowanceSearch:
        if allowance not in self._searches:
            relaxation = ColumnGeneration(legs, self._solutions, allowance, self._stats)
            self._searches[allowance] = AllowanceSearch(relaxation, self._solver, self._workers)
        return self._searches[allowance]

    def _allowances(self) -> list[Sharing]:
        """Between them, these hold every solution that is better than the last one listed.

        After the floor come fewer nodes, as many nodes and fewer links, and the same sharing at a lower cost.
        """
        floor, last, mode = self._floor, self._solutions.last.sharing, self._problem.protect
        if last == floor or mode.strict or not mode.has_backup:
            return [floor]
        if last == ANYTHING:
            return [floor, ANYTHING]
        fewer = [Sharing(last.nodes - 1, math.inf), Sharing(last.nodes, last.links - 1)]
        return [floor, *(allowance for allowance in fewer if allowance > floor and min(allowance) >= 0), last]

    def _least_cost(self) -> float:
        """No optimal solution costs less. Until its sharing is settled, it may be any solution at all."""
        best, sharing = self._solutions.best, self._settled_sharing()
        search = self._searches.get(ANYTHING if sharing is None else sharing)
        if search is None:
            return 0.0
        return min(search.root_bound if sharing is None else search.bound, best.cost)

    def _settled_sharing(self) -> Sharing | None:
        """What the optimum shares, once all that share less are ruled out."""
        best, (*lesser, last) = self._solutions.best.sharing, self._allowances()
        if best == self._floor or not lesser:
            return self._floor
        ruled_out = all(allowance in self._searches and self._searches[allowance].done for allowance in lesser)
        return last if best == last and ruled_out else None
