"""HiGHS through highspy.

The model is handed over directly, not through Pyomo's interface to HiGHS, which cannot be stopped while it loads a
model, swallows Ctrl-C and ignores a misspelt option.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from viapath.instances import Reason
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.highs import CONFIRM_FROM, Highs, ModelStatus, Options, require
from viapath.instances.runtime.supervision import Watch, supervise
from viapath.milp.families import Expression, Model
from viapath.milp.solvers.runs import Run

_STOPPED = {
    ModelStatus.kOptimal: None,
    ModelStatus.kTimeLimit: Reason.TIME_LIMIT,
    ModelStatus.kMemoryLimit: Reason.MEMORY_LIMIT,
}


class HighsSolver:
    """A `Solver`. Each call sends only what is new in the model."""

    def __init__(self, model: Model, budget: Budget, options: Options) -> None:
        self._model, self._budget = model, budget
        self._solver = Highs(options)
        self._highs = self._solver.api
        self._variables: list[Any] = []
        self._column: dict[int, int] = {}
        self._integers: list[int] = []
        self._sent: dict[str, int] = {}
        self._objective: Expression = None
        self._fragile = self._is_linear = False

    def minimise(self, objective: Expression, *, cutoff: float = math.inf) -> Run:
        highs = self._highs
        self._send(objective, relaxed=False)
        run = self._run(cutoff)
        # Once HiGHS has a solution of a whole objective z, it prunes at z − 1 plus a tolerance that the rounding of
        # large coefficients can exceed, and has called 11 optimal for 10. A cutoff of z − ½ leaves room to spare.
        while self._fragile and run.found and not run.stopped and run.bound < cutoff:
            kept, value = list(highs.getSolution().col_value), run.bound
            highs.clearSolver()
            run = self._run(cutoff := round(value) - 0.5)
            if not (run.found and highs.getInfo().objective_function_value < cutoff):
                return Run(run.bound if run.stopped else value, self._load(kept), run.stopped)
        return run

    def relax(self, objective: Expression) -> Run:
        """Solve the linear relaxation, from the basis of the time before."""
        self._send(objective, relaxed=True)
        return self._run(math.inf)

    @property
    def is_whole(self) -> bool:
        """Whether the last solution has whole values where the model asks for them."""
        values = np.array(self._highs.getSolution().col_value)[self._integers]
        return bool((abs(values - values.round()) < 1e-9).all())

    def _send(self, objective: Expression, relaxed: bool) -> None:
        self._send_variables()
        self._send_constraints()
        self._send_objective(objective)
        self._is_linear, integers = relaxed or not self._integers, np.array(self._integers, np.int32)
        kinds = np.full(len(integers), not relaxed, np.uint8)
        require(self._highs.changeColsIntegrality(len(integers), integers, kinds), "integers")

    def _run(self, cutoff: float) -> Run:
        highs = self._highs
        earlier = highs.getRunTime() if self._is_linear else 0  # the simplex method's clock goes on from run to run
        self._solver.configure({"objective_bound": cutoff, "time_limit": earlier + self._budget.seconds_left})
        watch = Watch(highs)
        try:
            supervise(self._solver.run, watch.stop, self._budget.poll, self._budget)
        except LimitReached as limit:
            if limit.reason == Reason.SOLVER:
                raise
            return Run(min(watch.bound, cutoff), self._load(watch.solution), limit.reason)
        highs.clearCallbacks()

        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (ModelStatus.kInfeasible, ModelStatus.kUnboundedOrInfeasible):  # no model here is unbounded
            return Run(cutoff)
        stopped = _STOPPED.get(status, Reason.SOLVER)
        feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        found = self._load(highs.getSolution().col_value if feasible else None)
        if self._is_linear:
            return Run(-math.inf if stopped else info.objective_function_value, found, stopped)
        return Run(-math.inf if stopped == Reason.SOLVER else min(info.mip_dual_bound, cutoff), found, stopped)

    def _load(self, values: Sequence[float] | None) -> bool:
        if values is not None:
            for variable, value in zip(self._variables, values, strict=True):
                variable.set_value(value, skip_validation=True)
        return values is not None

    def _new(self, kind: type) -> Iterator[Any]:
        for component in self._model.component_objects(kind):
            if (sent := self._sent.get(component.name, 0)) < len(component):
                for member in islice(component.values(), sent, None):
                    self._budget.check()
                    yield member
                self._sent[component.name] = len(component)

    def _send_variables(self) -> None:
        lower, upper = [], []
        for variable in self._new(pyo.Var):
            if variable.is_integer():
                self._integers.append(len(self._variables))
            self._column[id(variable)] = len(self._variables)
            self._variables.append(variable)
            low, high = variable.bounds
            lower.append(-math.inf if low is None else low)
            upper.append(math.inf if high is None else high)
        require(self._highs.addVars(len(lower), np.array(lower, float), np.array(upper, float)), "variables")

    def _send_constraints(self) -> None:
        lower, upper, starts, columns, values = [], [], [], list[int](), list[float]()
        for constraint in self._new(pyo.Constraint):
            low, body, high = constraint.to_bounded_expression(True)
            row = generate_standard_repn(body, quadratic=False)
            lower.append(-math.inf if low is None else low - row.constant)
            upper.append(math.inf if high is None else high - row.constant)
            starts.append(len(columns))
            columns += [self._column[id(variable)] for variable in row.linear_vars]
            values += row.linear_coefs
        bounds = np.array(lower, float), np.array(upper, float)
        matrix = np.array(starts, np.int32), np.array(columns, np.int32), np.array(values, float)
        require(self._highs.addRows(len(starts), *bounds, len(columns), *matrix), "constraints")

    def _send_objective(self, objective: Expression) -> None:
        if objective is not self._objective:
            self._objective = objective
            row, costs = generate_standard_repn(objective, quadratic=False), np.zeros(len(self._variables))
            costs[[self._column[id(variable)] for variable in row.linear_vars]] = row.linear_coefs
            self._fragile = bool(costs.max() >= CONFIRM_FROM and (costs == costs.round()).all())
            require(self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs), "costs")
