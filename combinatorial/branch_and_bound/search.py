"""Ibaraki's branch and bound on the assignment relaxation (1973, §3).

    until no open subproblem can beat the incumbent:
        take the one of least bound, and offer the path in its assignment
        branch on the path or cycle that has the fewest free arcs, and mend the assignment for each child

A path that cannot be protected is branched on as a cycle is.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from viapath.combinatorial.backups import Backup, Backups
from viapath.combinatorial.branch_and_bound.assignment import Assignment, Choice, choices_of
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.heuristic.search import first_paths
from viapath.combinatorial.incumbent import Incumbent, Value
from viapath.combinatorial.obstacles import presolve
from viapath.combinatorial.stops import Stops
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import Steps, log, run


def solve_ibaraki_bb(problem: PathProblem, budget: Budget) -> Outcome:
    """Solve the problem exactly. It is quick on directed networks; elsewhere a link there and back is a cheap cycle."""
    graph = Graph.of(problem)
    stops = presolve(problem, graph)
    return Outcome(Proof.OBSTACLE) if stops is None else run(_Search(stops, graph, budget), budget)


class _Subproblem(NamedTuple):
    """The active paths that make all the `forced` choices and none of the `forbidden`."""

    bound: Value
    age: int
    assignment: Assignment
    forced: tuple[Choice, ...]
    forbidden: frozenset[Choice]
    backup: Backup
    """The best beside the forced choices."""


class _Search:
    """A loopless path is an assignment in which every other node is its own successor, so it costs no less."""

    def __init__(self, stops: Stops, graph: Graph, budget: Budget) -> None:
        self.stops, self.graph, self.budget = stops, graph, budget
        self.problem = problem = stops.problem
        self.backups = Backups(problem, graph, budget)
        self.incumbent = Incumbent(self.backups)
        self.mandatory = [*problem.via, *range(graph.size, graph.size + len(problem.via_links))]
        self._ages = count(0, -1)
        self.least_cost, self.solved = 0.0, 0

    def outcome(self, ending: Proof | Reason) -> Outcome:
        return self.incumbent.outcome(ending, self.least_cost, {"subproblems": self.solved})

    def steps(self) -> Steps:
        waiting, taken_up = list(self._root()), 0
        while waiting and self.incumbent.beaten_by(*waiting[0].bound):
            subproblem, taken_up = heappop(waiting), taken_up + 1
            if taken_up == 1:
                self.least_cost = subproblem.assignment.cost
            self.least_cost = max(self.least_cost, self.incumbent.cost_bound(subproblem.bound))
            for child in self._children(subproblem):
                heappush(waiting, child)
            if taken_up == TUNING.subproblems_before_heuristic:
                estimate = Estimate(self.stops, self.graph, self.budget)
                if estimate.at_source == math.inf:
                    return Proof.OBSTACLE
                first_paths(self.incumbent, estimate, self.budget)
            if taken_up.bit_count() == 1:
                bound = self.least_cost * self.graph.unit
                log.info("branch and bound: %d solved, %d open, bound %.10g", self.solved, len(waiting), bound)
            yield
        return Proof.EXHAUSTION

    def _root(self) -> Iterator[_Subproblem]:
        problem = self.problem
        assignment = Assignment(choices_of(problem, self.graph), dict.fromkeys([problem.target, *self.mandatory]), {})
        self.solved += 1
        for node in (problem.source, *self.mandatory):
            self.budget.check()
            if not assignment.assign(node, (), ()):
                return
        yield from self._hopeful(assignment, (), frozenset(), self.backups.first)

    def _children(self, subproblem: _Subproblem) -> Iterator[_Subproblem]:
        """Branch on the component with the fewest free choices: child i makes those before the i-th, and not that one.

        No other solution contains a whole component: a cycle is no path, and the path has been offered if it is one.
        """
        _, _, assignment, forced, forbidden, backup = subproblem
        components = list(assignment.components(self.problem.source))
        self._offer(components[0])
        free = min(([choice for choice in component if choice not in forced] for component in components), key=len)
        for choice in free:
            self.budget.check()
            if not self.incumbent.beaten_by(*self._value(assignment, backup)):
                return
            self.solved += 1
            mended, without = assignment.without(choice), forbidden | {choice}
            if mended.assign(choice.node, without, [kept.successor for kept in forced]):
                yield from self._hopeful(mended, forced, without, backup)
            forced = (*forced, choice)
            if not self.backups.risks_along(_arcs([choice])).isdisjoint(self.backups.risks_along(backup.arcs)):
                backup = self.backups.best(self.backups.certain | self.backups.risks_along(_arcs(forced)))

    def _hopeful(
        self, assignment: Assignment, forced: tuple[Choice, ...], forbidden: frozenset[Choice], backup: Backup
    ) -> Iterator[_Subproblem]:
        if self.incumbent.beaten_by(*(bound := self._value(assignment, backup))):
            yield _Subproblem(bound, next(self._ages), assignment, forced, forbidden, backup)

    def _value(self, assignment: Assignment, backup: Backup) -> Value:
        sharing, cost = self.backups.value(backup)
        return sharing, assignment.cost + cost if sharing < math.inf else math.inf

    def _offer(self, path: Sequence[Choice]) -> None:
        """Offer the path if it takes in everything mandatory, in the order that is asked for."""
        nodes = {choice.successor: place for place, choice in enumerate(path)}
        if all(node in nodes for node in self.mandatory):
            via = self.problem.via
            if not self.problem.ordered or tuple(sorted(via, key=nodes.__getitem__)) == via:
                self.incumbent.offer(_arcs(path))


def _arcs(choices: Iterable[Choice]) -> list[int]:
    return [choice.arc for choice in choices if choice.arc >= 0]
