"""One call to a solver through Pyomo. What goes in and comes out is plain data, so it can cross to another process."""

from __future__ import annotations

import io
import logging
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import pyomo.core as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.core.expr import LinearExpression
from pyomo.opt import SolverFactory
from pyomo.opt import TerminationCondition as Ending

from viapath.instances import Reason
from viapath.milp.families import Expression, Model
from viapath.milp.solvers.dialects import dialect_of

_OUT_OF_TIME = Ending.maxTimeLimit, Ending.feasible, Ending.intermediateNonInteger


class Column(NamedTuple):
    """A variable."""

    cost: float
    lower: float | None
    upper: float | None
    integer: bool


class LinearRow(NamedTuple):
    """A constraint, on the columns at these positions."""

    columns: Sequence[int]
    coefficients: Sequence[float]
    lower: float | None
    upper: float | None


class Answer(NamedTuple):
    """What a solver says, before its tolerances are allowed for."""

    bound: float = -math.inf
    values: list[float] | None = None
    stopped: Reason | None = None
    words: str = ""
    """Why it failed."""


def is_registered(name: str) -> bool:
    """Whether Pyomo, as this process has loaded it, knows the name."""
    return name in SolverFactory


def find_interface(name: str) -> str | None:
    """The name itself if it can be run here, or else another of Pyomo's interfaces to the same solver."""
    for interface in filter(is_registered, (name, *dialect_of(name).interfaces)):
        with suppress(Exception), LoggingIntercept(io.StringIO(), "pyomo"):  # a missing solver has no one exception
            if SolverFactory(interface).available(exception_flag=False):
                return interface
    return None


def minimise(interface: str, columns: Sequence[Column], rows: Sequence[LinearRow], seconds: float) -> Answer:
    """Solve with a zero gap. Whatever goes wrong is an answer too."""
    log = io.StringIO()
    try:
        with LoggingIntercept(log, "pyomo", logging.ERROR):
            model = _model(columns, rows)
            return _answer(model, _results(interface, model, seconds), bool(dialect_of(interface).zero_gap))
    except Exception as error:
        return Answer(stopped=Reason.SOLVER, words=last_words(f"{log.getvalue()}\n{str(error) or repr(error)}"))


def last_words(text: str) -> str:
    """The end of a log, as one line."""
    lines = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
    return " ".join(lines[-4:])[-500:]


def _model(columns: Sequence[Column], rows: Sequence[LinearRow]) -> Model:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(columns)),
        domain=lambda _, i: pyo.Integers if columns[i].integer else pyo.Reals,
        bounds=lambda _, i: (columns[i].lower, columns[i].upper),
        initialize=0,  # some solvers report only the values that are not
    )

    def weighted(positions: Sequence[int], weights: Sequence[float]) -> Expression:
        return LinearExpression(linear_coefs=list(weights), linear_vars=[model.x[i] for i in positions])

    model.objective = pyo.Objective(expr=weighted(range(len(columns)), [column.cost for column in columns]))
    model.rows = pyo.ConstraintList()
    for row in rows:
        body = weighted(row.columns, row.coefficients)
        model.rows.add(body == row.lower if row.lower == row.upper else (row.lower, body, row.upper))
    return model


def _results(interface: str, model: Model, seconds: float) -> Any:
    solver, dialect = SolverFactory(interface), dialect_of(interface)
    options, keywords = dict(dialect.zero_gap), {}
    if seconds < math.inf:
        limit = math.ceil(seconds) if dialect.whole_seconds else seconds
        if dialect.time_limit:
            options[dialect.time_limit] = limit
        else:
            keywords["timelimit"] = limit
    if interface.endswith("_persistent"):
        solver.set_instance(model)
    return solver.solve(model, load_solutions=False, options=options, **keywords)


def _answer(model: Model, results: Any, gap_closed: bool) -> Answer:
    ending = results.solver.termination_condition
    if ending in (Ending.infeasible, Ending.infeasibleOrUnbounded):  # no model here is unbounded
        return Answer(math.inf)
    solved = ending == Ending.optimal and len(results.solution) > 0
    if not (solved or ending in _OUT_OF_TIME):
        message = results.solver.termination_message
        return Answer(stopped=Reason.SOLVER, words=last_words(message if isinstance(message, str) else str(ending)))
    values = None
    if len(results.solution) > 0 and ending != Ending.intermediateNonInteger:
        model.solutions.load_from(results)
        values = [variable.value for variable in model.x.values()]
    reported = results.problem.lower_bound
    bound = float(reported) if isinstance(reported, int | float) and math.isfinite(reported) else -math.inf
    if not solved:
        return Answer(bound, values, Reason.TIME_LIMIT)
    value = pyo.value(model.objective)
    return Answer(value if gap_closed or bound == -math.inf else min(bound, value), values)
