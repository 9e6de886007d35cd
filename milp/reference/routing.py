"""The paths in a model that a user has changed and solved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from viapath.instances import InputError, Result, Status
from viapath.instances.model.naming import fields_of, fields_of_problem
from viapath.instances.model.problem import Links, Problem, Solution
from viapath.instances.model.twins import parallel_links
from viapath.instances.runtime.budget import Budget
from viapath.milp.families import Expression, Model
from viapath.milp.reference.building import Origin
from viapath.milp.reference.flow import Arc, arcs_along
from viapath.milp.reference.model import KINDS
from viapath.milp.reference.paths import paths_in, shortcoming, with_best_backups

_WHOLE, _FEASIBLE = 1e-4, 1e-5
"""By how much a solver may miss a whole number, and by what share of a row's terms its bound."""


class _Variables(NamedTuple):
    """Those of one flow, and the places of its paths among the problem's."""

    name: str
    x: Expression
    places: range


def routing_of(model: Model) -> Result:
    """The paths in a solved model from `build_q3`, in the network's own names.

    They are loopless, meet the request, and keep every active constraint of the model, your own included. Otherwise an
    `InputError` says what is wrong. A backup whose cost does not count is replaced by the best one for its active path,
    if the model allows that one too.

    The `Routing` comes as a `Result` with the status `feasible`, so it prints and plots as any other does. Only your
    solver knows whether it is optimal for your model.
    """
    if not isinstance(origin := getattr(model, "viapath", None), Origin):
        raise InputError("routing_of needs a model that build_q3 or build_q2 has made.")
    problem, flows = origin.problem, list(_flows(model, origin.problem))
    solution = tuple(path for flow in flows for path in _paths(problem, flow))
    _require_apart(problem, solution)
    if broken := _broken(model):
        raise InputError(
            f"the model's values break {broken}. Solve it again, and see that the solver finds a solution."
        )
    best = with_best_backups(problem, solution, Budget()) if not problem.paths[-1].counted else None
    if best and not _obstacle(model, problem, flows, best, only_if_no_worse=True):
        solution = best
    elif broken := _obstacle(model, problem, flows, solution):
        raise InputError(
            f"{broken} holds only by a cycle apart from the paths, which a backup's flow may have. To make a second "
            "path visit something, state the two as a DiverseSet."
        )
    asked = {"id": origin.request.id, "request": origin.request, **fields_of_problem(problem)}
    result = Result(status=Status.FEASIBLE, method="pyomo", **fields_of(problem, solution), **asked)
    return replace(result, parallel_links=parallel_links(problem.network, result.routings))


def _flows(model: Model, problem: Problem) -> Iterator[_Variables]:
    if not problem.has_one_service:
        for i, path in enumerate(problem.paths):
            yield _Variables(f'the route of member "{path.service}"', model.member[i].active_arc, range(i, i + 1))
        return
    yield _Variables("the active path", model.active_arc, range(1))
    if len(problem.paths) > 1:
        yield _Variables("the backup", model.backup_arc, range(1, len(problem.paths)))


def _paths(problem: Problem, flow: _Variables) -> list[Links]:
    network, spec = problem.network, problem.paths[flow.places[0]]
    if all(x.value is None for x in flow.x.values()):
        raise InputError("the model has no values: it has not been solved, or the solver found it infeasible.")
    for x in flow.x.values():
        if x.value and abs(x.value - round(x.value)) > _WHOLE:
            raise InputError(f"{x.name} is {x.value:g}, but a path takes an arc whole or not at all.")
    paths = paths_in((Arc(*arc) for arc, x in flow.x.items() if round(x.value or 0)), spec, len(flow.places))
    if len(paths) < len(flow.places):
        raise InputError(f'{flow.name} does not reach "{network.nodes[spec.target]}".')
    for fault in filter(None, (shortcoming(network, spec, path) for path in paths)):
        raise InputError(f"{flow.name} {fault}.")
    return sorted(paths, key=lambda path: sum(network.arc_costs[arc] for arc in network.arcs_from(spec.source, path)))


def _require_apart(problem: Problem, solution: Solution) -> None:
    for kind, count in zip(KINDS, problem.value(solution), strict=False):
        if count and problem.protect.strict:
            raise InputError(f"the paths share a {kind}, which the request does not allow.")


def _obstacle(
    model: Model, problem: Problem, flows: list[_Variables], solution: Solution, only_if_no_worse: bool = False
) -> str | None:
    """What in the model rules these paths out, if its other variables keep their values."""
    objectives = list(model.component_data_objects(pyo.Objective, active=True)) if only_if_no_worse else []
    before = [objective.sense * pyo.value(objective) for objective in objectives]
    changes = [change for flow in flows for change in _changes(problem, flow, solution)]
    for x, value in changes:
        if x.fixed or not x.lb <= value <= x.ub:
            return f"the value of {x.name}"
    with _changed(changes):
        worse = (it.name for it, was in zip(objectives, before, strict=True) if it.sense * pyo.value(it) > was)
        return (_broken(model) or next(worse, None)) if changes else None


def _changes(problem: Problem, flow: _Variables, solution: Solution) -> Iterator[tuple[Expression, int]]:
    source = problem.paths[flow.places[0]].source
    taken = {arc for place in flow.places for arc in arcs_along(problem.network, source, solution[place])}
    return ((x, int(arc in taken)) for arc, x in flow.x.items() if round(x.value or 0) != (arc in taken))


@contextmanager
def _changed(changes: list[tuple[Expression, int]]) -> Iterator[None]:
    before = [(x, x.value) for x, _ in changes]
    try:
        for x, value in changes:
            x.set_value(value)
        yield
    finally:
        for x, value in before:
            x.set_value(value, skip_validation=True)


def _broken(model: Model) -> str | None:
    """The first active constraint that the variables' values do not meet."""
    for row in model.component_data_objects(pyo.Constraint, active=True):
        value = pyo.value(row.body, exception=False)
        if value is None:
            return f"the constraint {row.name}"
        excess = max(0 if row.lb is None else row.lb - value, 0 if row.ub is None else value - row.ub)
        if excess > _FEASIBLE:
            terms = generate_standard_repn(row.body, quadratic=False)
            size = sum(abs(a * x.value) for a, x in zip(terms.linear_coefs, terms.linear_vars, strict=True))
            if excess > _FEASIBLE * size:
                return f"the constraint {row.name}"
    return None
