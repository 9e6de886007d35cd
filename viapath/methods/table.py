"""The table of methods, which says what each can be asked. A method's module is imported when it is first used.

A method has a search for a `PathProblem`, and may have another for any `Problem`. The first is by far the quicker, and
serves a request. The second serves a diverse set, and `srlg` in a max- mode, where even the best backup is NP-hard.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

from viapath.instances import InputError
from viapath.instances.errors import suggestion
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem
from viapath.instances.model.request import BEYOND_THE_DISSERTATION
from viapath.instances.runtime.budget import Budget
from viapath.methods.ranking import solve_ranked

Algorithm: TypeAlias = Callable[[Problem, Budget], Outcome]


class Method(NamedTuple):
    """Each search is named as `module:function`."""

    summary: str
    for_a_path: str
    for_any_paths: str | None = None
    wants_the_view: bool = True
    """False if `for_a_path` takes the `Problem` as it is."""
    from_dissertation: bool = False
    """Those know none of the further constraints."""
    takes_solver: bool = False
    takes_jobs: bool = False


def _pyomo(summary: str, function: str) -> Method:
    search = f"milp.reference.search:{function}"
    return Method(summary, search, search, wants_the_view=False, takes_solver=True)


_LEVELS = "combinatorial.level_by_level.table"

METHODS = {
    "auto": Method(
        "dp, and milp beside it where dp is slow",
        "methods.portfolio:solve_auto",
        "methods.portfolio:solve_auto",
        wants_the_view=False,
        takes_solver=True,
        takes_jobs=True,
    ),
    "dp": Method(
        "labelling after Ibaraki, and branch-and-price",
        "combinatorial.dp.search:solve_dp",
        "combinatorial.conflict_search.search:solve_by_conflicts",
        takes_jobs=True,
    ),
    "milp": Method(
        "branch-and-price on a model of legs",
        "milp.branch_and_price.search:solve_milp",
        "milp.cutting_planes.search:solve_by_cuts",
        takes_solver=True,
        takes_jobs=True,
    ),
    "q3": _pyomo("Andrade's Q3 with a flow for each path, unreduced", "solve_q3"),
    "q3-tight": _pyomo("q3 with valid inequalities", "solve_q3_tight"),
    "q2": _pyomo("Andrade's Q2, for small networks", "solve_q2")._replace(for_any_paths=None, from_dissertation=True),
    "ibaraki": Method("Ibaraki, level by level", f"{_LEVELS}:solve_ibaraki", from_dissertation=True),
    "ibps": Method("ibaraki, closing by a shortest path", f"{_LEVELS}:solve_ibps", from_dissertation=True),
    "ibps-1": Method("ibps, closing one node earlier", f"{_LEVELS}:solve_ibps_1", from_dissertation=True),
    "ibaraki-bb": Method("Ibaraki's branch and bound", "combinatorial.branch_and_bound.search:solve_ibaraki_bb"),
    "heuristic": Method("good paths quickly, mostly without proof", "combinatorial.heuristic.search:solve_heuristic"),
}


def find_method(name: str) -> Method:
    """Raise `InputError` if there is no such method."""
    if name not in METHODS:
        raise InputError(f'no method "{name}". The methods are {", ".join(METHODS)}.{suggestion(name, METHODS)}')
    return METHODS[name]


def load(name: str, solver: str | None = None, jobs: int = 1) -> Algorithm:
    """Import a method. Raise `InputError` if it does not exist, or cannot use this MILP solver or so many jobs."""
    method = _prepared(name, solver)
    if isinstance(jobs, bool) or not hasattr(jobs, "__index__") or jobs < 1:
        raise InputError(f"jobs must be a whole number, 1 or more, not {jobs!r:.40}.")
    if jobs > 1 and not method.takes_jobs:
        raise InputError(
            f"the method {name} cannot spread one request over {jobs} jobs. These can: {_with('takes_jobs')}."
        )
    if jobs > 1 and solver is not None and name == "milp":
        raise InputError(f'the solver "{solver}" gets one model at a time, so milp cannot use {jobs} jobs with it.')
    options = ({} if solver is None else {"solver": solver}) | ({"jobs": int(jobs)} if jobs > 1 else {})
    return partial(_solve, name, options)


def search_for(name: str, problem: Problem, jobs: int = 1) -> str:
    """The method's search that suits the problem. Raise `InputError` if it has none."""
    method = find_method(name)
    for field in _fields_in_use(problem) if method.from_dissertation and problem.has_one_service else ():
        raise InputError(f'the method {name} cannot honour "{field}". Use auto, dp or milp.')
    if PathProblem.can_state(problem):
        return method.for_a_path
    because = "srlg in a max- mode is routed as a set, and " if problem.has_one_service else ""
    if not method.for_any_paths:
        raise InputError(f"{because}the method {name} cannot route a diverse set. These can: {_with('for_any_paths')}.")
    if jobs > 1:
        raise InputError(f"{because}a diverse set is solved in one process, so it cannot use more jobs.")
    return method.for_any_paths


def _solve(name: str, options: Mapping[str, Any], problem: Problem, budget: Budget) -> Outcome:
    search = partial(_imported(search_for(name, problem, options.get("jobs", 1))), **options)
    if PathProblem.can_state(problem):
        return search(PathProblem.of(problem) if METHODS[name].wants_the_view else problem, budget)
    return solve_ranked(search, problem, budget)


def _fields_in_use(problem: Problem) -> Iterator[str]:
    view = PathProblem.of(problem)
    in_use = view._asdict() | {"minimize": view.total, "backups": view.backups > 1}
    return filter(in_use.get, BEYOND_THE_DISSERTATION)


def _with(ability: str) -> str:
    return ", ".join(name for name, method in METHODS.items() if getattr(method, ability))


@cache
def _prepared(name: str, solver: str | None) -> Method:
    method = find_method(name)
    _imported(method.for_a_path)
    if solver is not None:
        if not method.takes_solver:
            users = _with("takes_solver")
            raise InputError(f'the method {name} uses no MILP solver, so it cannot use "{solver}". These do: {users}.')
        with Budget.importing():
            from viapath.milp.solvers.choice import require_solver

            require_solver(solver)
    return method


@cache
def _imported(search: str) -> Callable[..., Outcome]:
    module, _, name = search.partition(":")
    with Budget.importing():
        function: Callable[..., Outcome] = getattr(import_module(f"viapath.{module}"), name)
    return function
