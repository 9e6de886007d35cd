"""Alternatives, and backups whose cost does not count, from a search that finds one best solution.

until the list is full, or no part has a solution:
    take the best solution of any part, and make its backups the cheapest of those that share as little
    divide the rest of that part by where a first path leaves this one's (Lawler, 1972)
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from viapath.instances import Network, Reason
from viapath.instances.model.costs import grain
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.runtime.budget import Budget


class _Part(NamedTuple):
    """The solutions whose first path takes no `banned` arc. All of them begin with the same `fixed` links."""

    banned: frozenset[int]
    fixed: int


def solve_ranked(search: Callable[[Problem, Budget], Outcome], problem: Problem, budget: Budget) -> Outcome:
    """Solve the problem exactly, with one call of the search where all costs count and no alternatives are wanted."""
    if not problem.alternatives and all(path.counted for path in problem.paths):
        return search(problem, budget)
    ranking = _Ranking(search, problem, budget)
    budget.publish(ranking.findings)
    return ranking.run()


class _Ranking:
    def __init__(self, search: Callable[[Problem, Budget], Outcome], problem: Problem, budget: Budget) -> None:
        self._search, self._problem = search, problem
        self._listed: list[Solution] = []
        self._side = budget.aside(watched=True)

    def run(self) -> Outcome:
        problem, listed = self._problem, self._listed
        parts, candidates = [_Part(problem.paths[0].banned, 0)], list[tuple[Solution, _Part]]()
        while True:
            for part in parts:
                if (outcome := self._solve(part.banned)).stopped:
                    return self._with_the_list(outcome)
                candidates += [(solution, part) for solution in outcome.solutions]
            if not candidates:
                break
            best, part = chosen = min(candidates, key=lambda candidate: problem.value(candidate[0]))
            candidates.remove(chosen)
            listed.append(best)
            arcs = problem.arcs(best)[0]
            if not all(path.counted for path in problem.paths):
                if (outcome := self._solve(part.banned | _off(problem.network, arcs), for_backups=True)).stopped:
                    return self._with_the_list(outcome)
                listed[-1] = outcome.solutions[0]
            if len(listed) > problem.alternatives:
                break
            parts = list(_deviations(problem.network, arcs, part))
        self._side.forget()
        return replace(outcome, solutions=tuple(listed))

    def findings(self) -> Outcome:
        return self._with_the_list(next(iter(self._side.findings), Outcome(Reason.TIME_LIMIT)))

    def _with_the_list(self, unfinished: Outcome) -> Outcome:
        """Only the first search is of the whole problem. Once it is over, the optimum's cost is known."""
        if not self._listed:
            return unfinished
        cost = self._problem.value(self._listed[0])[-1] * self._problem.network.derived(grain).unit
        return replace(unfinished, solutions=tuple(self._listed), bound=cost)

    def _solve(self, banned: frozenset[int], for_backups: bool = False) -> Outcome:
        first, *others = self._problem.paths
        paths = [first._replace(banned=banned), *others]
        if for_backups:
            paths = [path._replace(counted=not path.counted) for path in paths]
        self._side.forget()
        return self._search(self._problem._replace(paths=tuple(paths), alternatives=0), self._side)


def _deviations(network: Network, arcs: Sequence[int], part: _Part) -> Iterator[_Part]:
    """A part for each place at which another first path can leave this one."""
    for length in range(part.fixed, len(arcs)):
        yield _Part(part.banned | _off(network, arcs[:length]) | {arcs[length]}, length)


def _off(network: Network, beginning: Sequence[int]) -> set[int]:
    """The arcs by which a path could leave this beginning."""
    tails = (network.ends[arc // 2][arc % 2] for arc in beginning)
    return {network.arc_from(tail, link) for tail in tails for link in network.incident[tail]}.difference(beginning)
