"""The method `dp`: Ibaraki's programme over the critical elements and, where that is slow, his branching over legs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.state_space import Relaxation
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.heuristic.backup_first import backup_first
from viapath.combinatorial.heuristic.search import improve
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.obstacles import survey
from viapath.combinatorial.stops import Obstacle
from viapath.instances import Reason
from viapath.instances.budget import Budget, LimitReached
from viapath.instances.problem import Outcome, Problem

if TYPE_CHECKING:
    from viapath.combinatorial.dp.branch_and_price.search import LegSearch

_PATIENCE = {True: 0.3, False: 0.03}
"""The seconds for which the programme works alone, by whether its estimate tries every order of the stops."""
_FOR_LABELS = {True: 0.4, False: 0.15}
"""The programme's time after that, as a share of the time of the search over legs."""
_MOST_FOR_HEURISTIC = 0.4
"""The seconds for a first incumbent."""
_FOR_PATHS = 0.1
"""The time of each of two heuristics after that, as the same kind of share."""


def solve_dp(problem: Problem, budget: Budget) -> Outcome:
    """Solve the problem exactly: in the time of a few Dijkstra runs as a rule, and exponential time at worst."""
    programme = Programme(problem, Graph.of(problem), budget)
    budget.publish(programme.findings)
    return programme.run(budget)


class Programme:
    """The search for one problem on its graph, which can be paused and taken up again."""

    def __init__(self, problem: Problem, graph: Graph, budget: Budget) -> None:
        self.problem, self.graph, self.budget = problem, graph, budget
        self._relaxation: Relaxation | None = None
        self._legs: LegSearch | None = None
        self._steps = self._work()
        self._ended: Reason | None = None

    def run(self, portion: Budget) -> Outcome:
        """Search until there is a proof, or this portion of the budget ends."""
        try:
            for _ in self._steps:
                portion.check()
        except LimitReached as limit:
            return self.findings(limit.reason)
        return self.findings(self._ended)

    def findings(self, stopped: Reason | None = Reason.TIME_LIMIT) -> Outcome:
        """The best paths and bound so far."""
        if self._relaxation is None:
            return Outcome(stopped=stopped)
        searches: list[Relaxation | LegSearch] = [self._relaxation, self._legs] if self._legs else [self._relaxation]
        stats = {name: count for search in searches for name, count in search.stats.items()}
        return self._relaxation.incumbent.outcome(stopped, max(search.least_cost for search in searches), stats)

    def offer(self, active: Sequence[int]) -> None:
        """Take up an active path, as links, that was found elsewhere."""
        if self._relaxation:
            self._relaxation.incumbent.offer(self.graph.arcs_along(self.problem.source, active))

    def _work(self) -> Iterator[None]:
        try:
            yield from self._search()
        except Obstacle:
            pass
        except LimitReached as limit:
            self._ended = limit.reason

    def _search(self) -> Iterator[None]:
        budget, problem = self.budget, survey(self.problem, self.graph)
        incumbent = Incumbent(Backups(problem, self.graph, budget))
        if incumbent.backups.first.sharing == math.inf:
            return
        estimate = Estimate(problem, self.graph, budget)
        if estimate.at_source == math.inf:
            return
        self._relaxation = Relaxation(incumbent, estimate, budget)
        steps = self._relaxation.tighten()
        if estimate.is_quick:
            until = budget.seconds_used + min(_PATIENCE[estimate.exact], budget.seconds_left / 3)
            for _ in steps:
                yield
                if budget.seconds_used >= until:
                    break
            else:
                return
        if not estimate.exact:
            with budget.importing():  # which would use up the heuristic's time
                import_module("viapath.combinatorial.heuristic.ordering")
        with suppress(LimitReached):
            improve(incumbent, estimate, budget.portion(min(_MOST_FOR_HEURISTIC, budget.seconds_left / 2)))
        yield from self._take_turns(self._relaxation, steps)

    def _take_turns(self, relaxation: Relaxation, labelling: Iterator[None]) -> Iterator[None]:
        """Share the time among both searches and two heuristics, until a search ends or both have had to give up."""
        incumbent, estimate, budget = relaxation.incumbent, relaxation.estimate, self.budget
        with budget.importing():
            from viapath.combinatorial.dp.branch_and_price.search import LegSearch
            from viapath.combinatorial.heuristic.guided import follow_hints

        self._legs = legs = LegSearch(incumbent, estimate, relaxation.bound[0], budget)
        branching, scouting = iter(legs), backup_first(incumbent, estimate, budget)
        following = follow_hints(incumbent, estimate, lambda: legs.hint, budget)
        shares = {branching: 1, labelling: _FOR_LABELS[estimate.exact], following: _FOR_PATHS, scouting: _FOR_PATHS}
        used = dict.fromkeys(shares, 0.0) | {labelling: 0.0 if relaxation.stats["rounds"] else math.inf}
        searches = {branching, labelling}
        while True:
            steps, began = min(used, key=used.__getitem__), budget.seconds_used
            try:
                if steps is not scouting or incumbent.value[0] > relaxation.bound[0]:
                    next(steps)
            except StopIteration:
                if steps in searches:
                    return
                used[steps] = math.inf
            except LimitReached:
                if not (searches := searches - {steps}):
                    raise
                used |= dict.fromkeys(searches, used[steps]) | {steps: math.inf}
            used[steps] += max(budget.seconds_used - began, 1e-3) / shares[steps]
            yield
