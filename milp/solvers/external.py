"""Any other MILP solver that Pyomo has, believed only within its tolerances."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial
from statistics import median_low

import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from viapath.instances import InputError, Reason
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.supervision import supervise
from viapath.milp.families import Expression, Model
from viapath.milp.solvers import interfaces
from viapath.milp.solvers.dialects import DIALECTS, dialect_of
from viapath.milp.solvers.interfaces import Answer, Column, LinearRow
from viapath.milp.solvers.process import SolverProcess
from viapath.milp.solvers.runs import Run

_LEAST_SECONDS = 0.01
"""Some solvers take a time limit of zero for none."""


@cache
def locate(name: str) -> tuple[str, bool]:
    """The interface that runs this solver, and whether it is a plug-in that only the calling program has registered.

    Raise `InputError` if there is none.
    """
    try:
        with SolverProcess.borrow() as process:
            known = process.call(interfaces.is_registered, name)
            interface = process.call(interfaces.find_interface, name)
    except LimitReached as failure:
        raise InputError(f'the solver "{name}" cannot be started: {failure.detail}') from None
    if plug_in := not known and interfaces.is_registered(name):
        interface = interfaces.find_interface(name)
    if interface and (known or plug_in):
        return interface, plug_in
    cause = "is not installed, or not on the PATH" if known or plug_in else "is not one that Pyomo knows"
    raise InputError(
        f'the solver "{name}" {cause}. Leave it out to use HiGHS, or install one of {", ".join(DIALECTS)}.'
    )


class External:
    """A `Solver` that starts afresh on each call. If the solver fails, `LimitReached` has its words."""

    def __init__(self, name: str, model: Model, budget: Budget) -> None:
        self._name, self._model, self._budget, self._dialect = name, model, budget, dialect_of(name)

    def minimise(self, objective: Expression, *, cutoff: float = math.inf) -> Run:
        variables = list(self._model.component_data_objects(pyo.Var))
        position = {id(variable): i for i, variable in enumerate(variables)}
        terms = generate_standard_repn(objective, quadratic=False)
        shown, unit = coarsened(terms.linear_coefs, self._dialect.largest)
        costs = dict(zip(map(id, terms.linear_vars), shown, strict=True))
        columns = [Column(costs.get(id(v), 0.0), v.lb, v.ub, v.is_integer()) for v in variables]
        try:
            answer = self._ask(columns, list(self._rows(position)))
        except LimitReached as limit:
            answer = Answer(stopped=limit.reason, words=limit.detail)
        if answer.stopped == Reason.SOLVER:
            raise LimitReached(Reason.SOLVER, f"{self._name}: {answer.words}")
        for variable, value in zip(variables, answer.values or (), strict=False):
            variable.set_value(value, skip_validation=True)
        doubt = self._dialect.relative * abs(answer.bound) + self._dialect.absolute
        bound = answer.bound - doubt if math.isfinite(answer.bound) else answer.bound
        return Run(bound * unit + terms.constant, answer.values is not None, answer.stopped)

    def _rows(self, position: dict[int, int]) -> Iterator[LinearRow]:
        for constraint in self._model.component_data_objects(pyo.Constraint, active=True):
            self._budget.check()
            lower, body, upper = constraint.to_bounded_expression(True)
            terms = generate_standard_repn(body, quadratic=False)
            lower, upper = (None if side is None else side - terms.constant for side in (lower, upper))
            columns = [position[id(variable)] for variable in terms.linear_vars]
            yield (
                LinearRow(columns, terms.linear_coefs, lower, upper) if columns else LinearRow([0], [0.0], lower, upper)
            )

    def _ask(self, columns: list[Column], rows: list[LinearRow]) -> Answer:
        budget, (interface, plug_in) = self._budget, locate(self._name)

        def question() -> tuple[str, list[Column], list[LinearRow], float]:
            return interface, columns, rows, max(budget.seconds_left, _LEAST_SECONDS)

        budget.check()
        if plug_in:  # no other process has it, so it runs here, and ends only at its own time limit
            return supervise(partial(interfaces.minimise, *question()), lambda: None, budget.poll, budget)
        with SolverProcess.borrow() as process:
            if not budget.seconds_left:  # starting the process took it all
                return Answer(stopped=Reason.TIME_LIMIT)
            before = process.memory()

            def check() -> None:
                budget.poll()
                budget.reserve(process.memory() - before)

            return supervise(lambda: process.call(interfaces.minimise, *question()), process.end, check, budget)


def coarsened(costs: Sequence[float], largest: float) -> tuple[list[float], float]:
    """Costs of at most `largest`, and their unit. None is raised, so a bound on them holds for the true costs.

    Discounting the answer would not do: shown costs near 10⁹, SCIP overlooks a solution that is a third cheaper.
    A few outliers are capped, so that they do not blunt the other costs.

    >>> coarsened([3, 5, 10**9], 100), coarsened([250, 301, 399], 100)
    (([3, 5, 100], 1), ([62, 75, 99], 4))
    """
    if max(costs, default=0) <= largest:
        return list(costs), 1
    ordinary = min(max(costs), 8 * median_low(cost for cost in costs if cost > 0))
    unit = max(math.ceil(ordinary / largest), 1)
    return [min(cost // unit if unit > 1 else cost, largest) for cost in costs], unit
