"""The method `auto`: a portfolio of `dp`, which proves most requests at once, and `milp`.

`dp` has a head start. Then the two take turns by their work and hear of each other's paths, until one has a proof.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from typing import Protocol

from viapath.combinatorial.dp.search import DpSearch
from viapath.combinatorial.graph import Graph
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.problem import PathProblem
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Search, Steps, Turn, run, take_turns
from viapath.instances.runtime.workers import Workers

_HEAD_START = 800_000
"""The ticks for which `dp` runs alone."""
_MILP_SHARE = 0.4
"""The work of `milp` after that, for each tick of `dp`."""
_BETWEEN_EXCHANGES = 50_000


class _Member(Search, Protocol):
    def offer(self, active: Sequence[int]) -> None:
        """Take up an active path, as links, that was found elsewhere."""


def solve_auto(problem: PathProblem, budget: Budget, solver: str | None = None, jobs: int = 1) -> Outcome:
    """Solve the problem exactly."""
    with Workers(jobs, budget) as workers:
        return run(_Portfolio(problem, solver, workers, budget), budget)


class _Portfolio:
    def __init__(self, problem: PathProblem, solver: str | None, workers: Workers, budget: Budget) -> None:
        self._problem, self._solver, self._workers, self._budget = problem, solver, workers, budget
        self._members: list[_Member] = [DpSearch(problem, Graph.of(problem), workers, budget)]

    def steps(self) -> Steps:
        turns = [
            Turn(self._until_proof(self._members[0]), 1),
            Turn(self._milp(), _MILP_SHARE, _HEAD_START),
            Turn(self._exchange(), 1 / _BETWEEN_EXCHANGES, _HEAD_START, exact=False),
        ]
        return take_turns(turns, self._budget)

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The paths of `dp`, which has heard of the other's, unless it has none. Either's bound holds."""
        outcomes = [member.outcome(ending) for member in self._members]
        if len(outcomes) == 1:
            return outcomes[0]
        leader = outcomes[0] if outcomes[0].solutions else outcomes[1]
        return replace(leader, bound=max(outcome.bound or 0 for outcome in outcomes))

    def _until_proof(self, member: _Member) -> Steps:
        """A proof speaks of its own search's paths, so the other search is then left out."""
        proof = yield from member.steps()
        self._members = [member]
        return proof

    def _milp(self) -> Steps:
        with self._budget.importing():
            from viapath.milp.branch_and_price.search import MilpSearch

        self._members.append(MilpSearch(self._problem, self._solver, self._workers, self._budget))
        yield
        return (yield from self._until_proof(self._members[1]))

    def _exchange(self) -> Iterator[None]:
        while True:
            for finder, other in permutations(self._members, 2):
                for solution in finder.outcome(Reason.TIME_LIMIT).solutions:
                    other.offer(solution.active)
            yield
