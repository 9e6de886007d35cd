"""Solve the model term by term: one weighted objective would waste precision.

    for the best solution, and then for each alternative with the earlier active paths cut off
        for each term in turn (shared nodes, links and groups in the max- modes, and last the cost)
            minimise it, and allow no more of it than that

`q3-tight` first leaves out backups whose cost does not count. That is a relaxation, so its optimum stands if it can be
protected without sharing. Backups that it then adds are continuous, unless they have limits: beside a whole active path
they are a minimum-cost flow.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import pyomo.core as pyo

from viapath.instances import Reason
from viapath.instances.model.costs import grain
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.shortest import with_shortest
from viapath.milp.families import add_row
from viapath.milp.precision import Scale
from viapath.milp.reference.cycles import add_forest, add_potentials
from viapath.milp.reference.flow import Flow
from viapath.milp.reference.inequalities import add_degrees
from viapath.milp.reference.model import KINDS, Q3, scaled_costs
from viapath.milp.reference.paths import with_best_backups
from viapath.milp.reference.solving import Solving


class Variant(NamedTuple):
    """What each path that carries traffic has from the start, beside its flow."""

    families: Callable[[Flow], None]
    tight: bool = False


def solve_q3(problem: Problem, budget: Budget, solver: str | None = None) -> Outcome:
    """Solve Q3 with no reduction and no starting solution."""
    return _Search(problem, budget, solver, Variant(add_potentials)).run()


def solve_q3_tight(problem: Problem, budget: Budget, solver: str | None = None) -> Outcome:
    """Solve Q3 with its valid inequalities."""
    return _Search(problem, budget, solver, Variant(add_degrees, tight=True)).run()


def solve_q2(problem: Problem, budget: Budget, solver: str | None = None) -> Outcome:
    """Solve Q2 with no reduction and no starting solution."""
    return _Search(problem, budget, solver, Variant(add_forest)).run()


class _Search:
    def __init__(self, problem: Problem, budget: Budget, solver: str | None, variant: Variant) -> None:
        self._problem, self._budget, self._solver, self._variant = problem, budget, solver, variant
        self._scale, self._stats = problem.network.derived(Scale.of), Counter[str]()
        self._listed: list[Solution] = []
        self._best: Solution | None = None
        """The best of those that are not listed yet."""
        self._bound = 0.0

    def run(self) -> Outcome:
        self._budget.publish(lambda: self._outcome(Reason.TIME_LIMIT))
        try:
            self._problem = with_shortest(self._problem, self._alone)
            while len(self._listed) <= self._problem.alternatives and (best := self._next_best()):
                self._listed, self._best = [*self._listed, best], None
        except LimitReached as limit:
            return replace(self._outcome(limit.reason), detail=limit.detail)
        return self._outcome(Proof.BOUND if self._listed else Proof.EXHAUSTION)

    def _alone(self, problem: Problem) -> Outcome:
        return _Search(problem, self._budget.aside(), self._solver, self._variant).run()

    def _outcome(self, ending: Proof | Reason) -> Outcome:
        solutions = (*self._listed, *filter(None, [self._best]))
        return Outcome(ending, solutions, self._bound * self._problem.network.derived(grain).unit, dict(self._stats))

    def _next_best(self) -> Solution | None:
        """The best solution whose active path is not listed, if there is one."""
        problem, tight = self._problem, self._variant.tight
        (q3, model), is_judged = self._new_model(), tight and PathProblem.can_state(problem)
        if is_judged and not problem.paths[-1].counted:
            bound = self._least_cost(q3, model)
            if bound == math.inf or (self._is_proved_by(bound) and not any(self._value[:-1])):
                return self._best
        q3.add_protection(whole_backups=not is_judged or bool(problem.paths[-1].limits))
        for kind, count in q3.shared.items():
            term = KINDS.index(kind)
            least = self._value[term] and model.minimise(count)
            if least == math.inf and not self._best:
                return None
            if not abs(self._value[term] - least) < 0.5:
                raise LimitReached(Reason.SOLVER)
            add_row(q3.block, "least_sharing", count <= self._value[term])
        if not self._is_proved_by(self._least_cost(q3, model)):
            raise LimitReached(Reason.PRECISION)
        return self._best

    def _new_model(self) -> tuple[Q3, Solving]:
        q3 = Q3(self._problem, pyo.ConcreteModel(name="viapath"), self._budget)
        for flow in q3.working:
            self._variant.families(flow)
        for solution in self._listed:
            q3.flows[0].cut_off("listed", solution[0])
        return q3, Solving(q3.block, [q3], self._variant.tight, self._solver, self._offer, self._stats)

    @property
    def _value(self) -> tuple[float, ...]:
        return self._problem.value(self._best) if self._best else (math.inf,) * (len(KINDS) + 1)

    def _is_proved_by(self, bound: float) -> bool:
        return self._scale.proves(bound, self._value[-1]) and not (self._best and bound == math.inf)

    def _least_cost(self, q3: Q3, model: Solving) -> float:
        def note(bound: float) -> None:
            if not self._listed:
                self._bound = max(self._bound, self._scale.bound(bound))

        return self._scale.bound(model.minimise(q3.cost(self._problem.network.derived(scaled_costs)), note))

    def _offer(self, solutions: Sequence[Solution | None]) -> bool:
        found = [with_best_backups(self._problem, solution, self._budget) for solution in solutions if solution]
        self._best = min(filter(None, [self._best, *found]), key=self._problem.value, default=None)
        return True
