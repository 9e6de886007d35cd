"""The method `auto` for a diverse set: conflict-based search has a head start, and then takes turns with the model.

The search proves most sets at once, and is the stronger where routes must find their way round each other. The model is
the stronger where much must be shared. Where a member has many stops, the search only supplies first routes.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from viapath.combinatorial.conflict_search.greedy import has_many_stops
from viapath.combinatorial.conflict_search.search import ConflictSearch
from viapath.instances import Reason
from viapath.instances.model.diverse_problem import DiverseProblem
from viapath.instances.model.outcome import Outcome, Proof, Solution
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Steps, Turn, run, take_turns

if TYPE_CHECKING:
    from viapath.milp.cutting_planes.search import CoreSearch

_HEAD_START = 300_000
"""The ticks for which the search runs alone."""


def route_set(problem: DiverseProblem, budget: Budget, solver: str | None = None) -> Outcome:
    """Solve the set exactly."""
    return run(_Portfolio(problem, solver, budget), budget)


class _Portfolio:
    def __init__(self, problem: DiverseProblem, solver: str | None, budget: Budget) -> None:
        self._problem, self._solver, self._budget = problem, solver, budget
        self._search = ConflictSearch(problem, budget)
        self._model: CoreSearch | None = None

    def steps(self) -> Steps:
        if has_many_stops(self._problem):
            self._search.guess()
            return (yield from self._by_model())
        turns = [Turn(self._search.steps(), 1), Turn(self._by_model(), 1, _HEAD_START)]
        return (yield from take_turns(turns, self._budget))

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The model's routes, as it hears of the search's. Either's bound holds."""
        found = self._search.outcome(ending)
        if self._model is None:
            return found
        best = self._model.outcome(ending)
        return replace(best, bound=max(best.bound or 0, found.bound or 0), stats={**found.stats, **best.stats})

    def _by_model(self) -> Steps:
        with self._budget.importing():
            from viapath.milp.cutting_planes.search import CoreSearch

        self._model = CoreSearch(self._problem, self._budget, self._solver, self._routes_found)
        return (yield from self._model.steps())

    def _routes_found(self) -> Sequence[Solution]:
        return self._search.outcome(Reason.TIME_LIMIT).solutions
