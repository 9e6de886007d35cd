"""The table of methods. A method's module is imported when it is first used."""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import NamedTuple, TypeAlias

from viapath.instances import InputError, Request
from viapath.instances.errors import suggestion
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.problem import PathProblem
from viapath.instances.model.request import BEYOND_THE_DISSERTATION
from viapath.instances.runtime.budget import Budget

Algorithm: TypeAlias = Callable[[PathProblem, Budget], Outcome]


class Method(NamedTuple):
    """Where a method lives, and what it can be asked."""

    module: str
    function: str
    summary: str
    from_dissertation: bool = False
    """Whether it is one of the dissertation's, which know none of the further constraints."""
    takes_solver: bool = False
    takes_jobs: bool = False


METHODS = {
    "auto": Method(
        "methods.portfolio", "solve_auto", "dp, and milp beside it where dp is slow", takes_solver=True, takes_jobs=True
    ),
    "dp": Method(
        "combinatorial.dp.search", "solve_dp", "labelling after Ibaraki, and branch-and-price", takes_jobs=True
    ),
    "milp": Method(
        "milp.branch_and_price.search",
        "solve_milp",
        "branch-and-price on a model of legs",
        takes_solver=True,
        takes_jobs=True,
    ),
    "q3": Method(
        "milp.reference.models",
        "solve_q3",
        "Andrade's Q3 with two flows, unreduced",
        from_dissertation=True,
        takes_solver=True,
    ),
    "q2": Method(
        "milp.reference.models",
        "solve_q2",
        "Andrade's Q2, for small networks",
        from_dissertation=True,
        takes_solver=True,
    ),
    "ibaraki": Method(
        "combinatorial.level_by_level.table", "solve_ibaraki", "Ibaraki, level by level", from_dissertation=True
    ),
    "ibps": Method(
        "combinatorial.level_by_level.table",
        "solve_ibps",
        "ibaraki, closing by a shortest path",
        from_dissertation=True,
    ),
    "ibps-1": Method(
        "combinatorial.level_by_level.table", "solve_ibps_1", "ibps, closing one node earlier", from_dissertation=True
    ),
    "ibaraki-bb": Method("combinatorial.branch_and_bound.search", "solve_ibaraki_bb", "Ibaraki's branch and bound"),
    "heuristic": Method(
        "combinatorial.heuristic.search", "solve_heuristic", "good paths quickly, mostly without proof"
    ),
}


def find_method(name: str) -> Method:
    """Raise `InputError` if there is no such method."""
    if name not in METHODS:
        raise InputError(f'no method "{name}". The methods are {", ".join(METHODS)}.{suggestion(name, METHODS)}')
    return METHODS[name]


def load(name: str, solver: str | None = None, jobs: int = 1) -> Algorithm:
    """Import a method. Raise `InputError` if it does not exist, or cannot use this MILP solver or so many jobs."""
    function = _load(name, solver)
    if isinstance(jobs, bool) or not hasattr(jobs, "__index__") or jobs < 1:
        raise InputError(f"jobs must be a whole number, 1 or more, not {jobs!r:.40}.")
    if jobs == 1:
        return function
    if not METHODS[name].takes_jobs:
        users = ", ".join(other for other in METHODS if METHODS[other].takes_jobs)
        raise InputError(f"the method {name} cannot spread one request over {jobs} jobs. These can: {users}.")
    if solver is not None and name == "milp":
        raise InputError(f'the solver "{solver}" gets one model at a time, so milp cannot use {jobs} jobs with it.')
    return partial(function, jobs=int(jobs))


@cache
def _load(name: str, solver: str | None) -> Callable[..., Outcome]:
    method = find_method(name)
    with Budget.importing():
        function: Callable[..., Outcome] = getattr(import_module(f"viapath.{method.module}"), method.function)
        if solver is None:
            return function
        if not method.takes_solver:
            users = ", ".join(other for other in METHODS if METHODS[other].takes_solver)
            raise InputError(f'the method {name} uses no MILP solver, so it cannot use "{solver}". These do: {users}.')
        from viapath.milp.solvers.choice import require_solver

        require_solver(solver)
    return partial(function, solver=solver)


def require_support(name: str, request: Request) -> None:
    """Raise `InputError` if the method cannot honour one of the request's constraints."""
    for field in BEYOND_THE_DISSERTATION if find_method(name).from_dissertation else ():
        if field in request.operators:
            raise InputError(f'the method {name} cannot honour "{field}". Use auto, dp or milp.')
