"""The cross-check, with methods named as in `solve`."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from viapath.answers.progress import Progress
from viapath.instances import InputError
from viapath.instances.budget import MEMORY_LIMIT, TIME_LIMIT
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.request import RequestLike, as_request
from viapath.methods import METHODS, find_method, load
from viapath.solving import solve
from viapath.validate.crosscheck import Comparison, Solver, Verdict, cross_check
from viapath.validate.shrinking import save_disagreement

INDEPENDENT = ("milp", "dp")


def compare(
    network: NetworkLike,
    request: RequestLike,
    methods: Sequence[str] | Mapping[str, Solver] = INDEPENDENT,
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    solver: str | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Solve a request by several methods, each within the limits, and say whether they agree.

    `methods` may instead map names to your own functions of (network, request) that return a `Result`; those keep
    their own limits. If `save` names a folder, a disagreement is cut down to a small input and written below it.
    `progress` hears from each method in turn, as in `solve`.

    >>> import viapath
    >>> print(compare(viapath.read("sndlib:polska"), viapath.Request("Gdansk", "Krakow", via=["Poznan"])).verdict)
    agree
    """
    network, request = as_network(network), as_request(request)
    if not isinstance(methods, Mapping):
        watched = solvers(methods, time_limit, memory_limit, solver, progress)
        methods = solvers(methods, time_limit, memory_limit, solver)
    elif (time_limit, memory_limit, solver, progress) != (TIME_LIMIT, MEMORY_LIMIT, None, None):
        raise InputError("the limits, solver and progress apply to named methods. Your own functions set their own.")
    else:
        watched = dict(methods)
    require_two(list(methods))
    comparison = cross_check(network, request, watched)
    if save is not None and comparison.verdict == Verdict.DISAGREE:
        save_disagreement(network, request, methods, Path(save))
    return comparison


def require_two(names: Sequence[str]) -> None:
    """Raise `InputError` unless there is something to compare."""
    if len(set(names)) < max(len(names), 2):
        raise InputError(f"a comparison needs two or more different methods, such as {','.join(INDEPENDENT)}.")


def solvers(
    names: Sequence[str],
    time_limit: float | None,
    memory_limit: float | None,
    solver: str | None,
    progress: Progress | None = None,
) -> dict[str, Solver]:
    """The named methods with their limits set. The MILP solver goes to those that use one."""
    names = names.split(",") if isinstance(names, str) else names
    users = [name for name in names if find_method(name).takes_solver]
    for name in users or names:
        if solver is not None:
            load(name, solver)  # refuses a solver that is missing, or that none of the methods can use
    limits = partial(solve, time_limit=time_limit, memory_limit=memory_limit, progress=progress)
    return {name: partial(limits, method=name, solver=solver if METHODS[name].takes_solver else None) for name in names}
