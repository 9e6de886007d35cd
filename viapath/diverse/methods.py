"""The methods that can route a diverse set. Each one's module is imported when it is first used."""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import TypeAlias

from viapath.instances import InputError
from viapath.instances.errors import listed
from viapath.instances.model.diverse_problem import DiverseProblem
from viapath.instances.model.outcome import Outcome
from viapath.instances.runtime.budget import Budget
from viapath.methods.table import find_method, load

SetSolver: TypeAlias = Callable[[DiverseProblem, Budget], Outcome]

SET_METHODS = {
    "auto": ("diverse.auto", "route_set"),
    "dp": ("combinatorial.conflict_search.search", "search_set"),
    "milp": ("milp.cutting_planes.search", "model_set"),
}


@cache
def load_for_set(name: str, solver: str | None = None) -> SetSolver:
    """Import a method. Raise `InputError` if it does not exist, routes no sets, or cannot use this MILP solver."""
    find_method(name)
    if name not in SET_METHODS:
        raise InputError(f"the method {name} cannot route a diverse set. These can: {listed(SET_METHODS)}.")
    module, function = SET_METHODS[name]
    run: Callable[..., Outcome] = getattr(import_module(f"viapath.{module}"), function)
    if solver is None:
        return run
    load(name, solver)  # for its refusals
    return partial(run, solver=solver)
