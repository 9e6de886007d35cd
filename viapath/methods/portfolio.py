"""The method `auto`: a portfolio of `dp`, which proves most problems at once, and `milp`.

`dp` has a head start, and then `milp` may have one. After that the two take turns by their work and hear of each
other's paths, until one has a proof.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Protocol

from viapath.combinatorial.conflict_search.greedy import FirstRoutes, has_many_stops
from viapath.combinatorial.conflict_search.search import ConflictSearch
from viapath.combinatorial.dp.search import DpSearch
from viapath.combinatorial.dp.sides.embedding import Embedding
from viapath.combinatorial.graph import Graph
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Search, Steps, Turn, advance, run, take_turns
from viapath.instances.runtime.workers import Workers


@dataclass
class Pace:
    """How the work is shared, in ticks."""

    head_start: float
    """The work for which `dp` runs alone."""
    milp_alone: float
    """The work for which `milp` then runs alone."""
    milp_share: float
    """The work of `milp` after that, for each tick of `dp`."""
    exchange_share: float
    """The same for passing paths between them."""


FOR_ANY_PATHS = Pace(300_000, 0, 1, 1 / 5_000)
FOR_A_PATH = Pace(800_000, 0, 0.4, 1 / 50_000)
FEW_STOPS, FOR_FEW_STOPS = 6, Pace(15_000, 50_000, 8, 1 / 50_000)
"""With few stops, `milp`'s root ends half of the requests that labelling does not end at once. What is hard about the
rest is to keep the paths apart, at which `milp` is far the quicker, unless `dp` has sides to go by."""
FEW_LINKS, FOR_FEW_STOPS_AND_LINKS = 500, Pace(100_000, 50_000, 8, 1 / 50_000)
"""In a small network labelling has few ways to try, and mostly ends within this longer head start."""
MILP_SHARE_BESIDE_SIDES, MILP_SHARE_BESIDE_SIDES_FOR_TOTAL = 0.3, 0.03


class _Listening(Search, Protocol):
    def offer(self, solution: Solution) -> None:
        """Take up a solution that was found elsewhere."""


def solve_auto(problem: Problem, budget: Budget, solver: str | None = None, jobs: int = 1) -> Outcome:
    """Solve the problem exactly."""
    with Workers(jobs, budget) as workers:
        return run(_Portfolio(problem, solver, workers, budget), budget)


def _has_only_a_few_stops(view: PathProblem) -> bool:
    """Limits and alternatives are labelling's strength, and keep it busy for longer than the short head start."""
    is_plain = not (view.limits or view.backup_limits or view.alternatives)
    return is_plain and len(view.via) + len(view.via_links) <= FEW_STOPS


def _pace_for(view: PathProblem) -> Pace:
    if not _has_only_a_few_stops(view):
        return FOR_A_PATH
    return FOR_FEW_STOPS_AND_LINKS if len(view.network.links) < FEW_LINKS and not view.total else FOR_FEW_STOPS


class _Portfolio:
    def __init__(self, problem: Problem, solver: str | None, workers: Workers, budget: Budget) -> None:
        self._problem, self._solver, self._workers, self._budget = problem, solver, workers, budget
        self._view = PathProblem.of(problem) if PathProblem.can_state(problem) else None
        self._searches = [self._dp()]

    def _dp(self) -> _Listening:
        """Conflict-based search would wait for the proof of each path that has many stops, so it is left out then."""
        if self._view:
            return DpSearch(self._view, Graph.of(self._view), self._workers, self._budget)
        return (FirstRoutes if has_many_stops(self._problem) else ConflictSearch)(self._problem, self._budget)

    def _milp(self) -> _Listening:
        if self._view:
            with self._budget.importing():
                from viapath.milp.branch_and_price.search import MilpSearch
            return MilpSearch(self._view, self._solver, self._workers, self._budget)
        with self._budget.importing():
            from viapath.milp.cutting_planes.search import CoreSearch
        return CoreSearch(self._problem, self._budget, self._solver)

    def steps(self) -> Steps:
        view = self._view
        pace = _pace_for(view) if view else FOR_ANY_PATHS

        def join() -> Steps:
            self._searches.append(search := self._milp())
            steps, until = self._until_proof(search), self._budget.work + pace.milp_alone
            while self._budget.work < until:
                if proof := advance(steps):
                    return proof
                yield
            milp.share = pace.milp_share
            if view and _has_only_a_few_stops(view) and self._has_sides(view):
                milp.share = MILP_SHARE_BESIDE_SIDES_FOR_TOTAL if view.total else MILP_SHARE_BESIDE_SIDES
            return (yield from steps)

        turns = [
            Turn(self._until_proof(self._searches[0]), 1),
            milp := Turn(join(), math.inf, pace.head_start),
            Turn(self._exchanges(), pace.exchange_share, pace.head_start, exact=False),
        ]
        return take_turns(turns, self._budget)

    def _has_sides(self, view: PathProblem) -> bool:
        return view.protect.counts_nodes and bool(Embedding.of(view.network, view.source, view.target, self._budget))

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The best paths, which are `dp`'s if the two tie. Either's bound holds."""
        outcomes = [search.outcome(ending) for search in self._searches]
        if len(outcomes) == 1:
            return outcomes[0]
        with_paths = [outcome for outcome in outcomes if outcome.solutions] or outcomes[:1]
        leader = min(with_paths, key=lambda each: (*map(self._problem.value, each.solutions[:1]), -len(each.solutions)))
        return replace(leader, bound=max(outcome.bound or 0 for outcome in outcomes))

    def _until_proof(self, search: _Listening) -> Steps:
        """A proof speaks of its own search's paths, so the other search is then left out."""
        proof = yield from search.steps()
        self._searches = [search]
        return proof

    def _exchanges(self) -> Iterator[None]:
        while True:
            for finder, other in permutations(self._searches, 2):
                for solution in finder.outcome(Reason.TIME_LIMIT).solutions:
                    other.offer(solution)
            yield
