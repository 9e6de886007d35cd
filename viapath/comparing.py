"""The cross-check, with methods named as in `solve`."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TypeAlias

from viapath.answers.progress import Progress
from viapath.instances import InputError, Network, Result
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question, QuestionLike, as_question
from viapath.instances.runtime.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from viapath.methods.own_solvers import OwnSolver, is_reference
from viapath.methods.table import find_method, load, search_for
from viapath.solving import certified, solve
from viapath.validate.crosscheck.comparison import Comparison, CrossCheck, Solver
from viapath.validate.crosscheck.settling import Certifier
from viapath.validate.crosscheck.shrinking import save_disagreement

Methods: TypeAlias = Sequence[str | Solver] | Mapping[str, str | Solver]

INDEPENDENT = ("milp", "dp")


def compare(
    network: NetworkLike,
    request: QuestionLike,
    methods: Methods = INDEPENDENT,
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    solver: str | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    certify: bool = False,
) -> Comparison:
    """Solve a request by several methods, each within the limits, and say whether they agree.

    `methods` is a list, or a mapping from names of your choice. Each is a method's name, or your own function of
    (network, request) that returns a `Result`, or "package.module:function". Your own keep their own limits.
    If `save` names a folder, a disagreement is cut down to a small input and written below it.
    `progress` hears from each method in turn, as in `solve`. With `certify`, each different answer is put to the search
    for a certificate, and the comparison says which are `proved`.

    >>> import viapath
    >>> print(compare(viapath.read("sndlib:polska"), viapath.Request("Gdansk", "Krakow", via=["Poznan"])).verdict)
    agree
    """
    network, request = as_network(network), as_question(request)
    chosen = _by_name(methods)
    has_limits = (time_limit, memory_limit) != (TIME_LIMIT, MEMORY_LIMIT) and not certify
    if (has_limits or solver or progress) and all(map(callable, chosen.values())):
        raise InputError("the limits, solver and progress apply to named methods. Your own functions set their own.")
    require_two(list(chosen))
    settler = certifier(time_limit, memory_limit) if certify else None
    comparison = CrossCheck(solvers(chosen, time_limit, memory_limit, solver, progress), settler)(network, request)
    if save is not None and comparison.methods_differ:
        unwatched = CrossCheck(solvers(chosen, time_limit, memory_limit, solver), settler)
        save_disagreement(network, request, unwatched, Path(save))
    return comparison


def require_two(names: Sequence[str]) -> None:
    """Raise `InputError` unless there is something to compare."""
    if len(names) < 2:
        raise InputError(f"a comparison needs two or more different methods, such as {','.join(INDEPENDENT)}.")


def solvers(
    methods: Methods,
    time_limit: float | None,
    memory_limit: float | None,
    solver: str | None,
    progress: Progress | None = None,
) -> dict[str, Solver]:
    """The methods by name, with their limits set. The MILP solver goes to those that use one."""
    chosen = _by_name(methods)
    ours = [method for method in chosen.values() if isinstance(method, str) and not is_reference(method)]
    users = [method for method in ours if find_method(method).takes_solver]
    if solver is not None:
        if not ours:
            raise InputError(f'none of these solvers can be told to use "{solver}".')
        for method in users or ours:
            load(method, solver)  # refuses a solver that is missing, or that none of the methods can use
    limited = partial(solve, time_limit=time_limit, memory_limit=memory_limit, progress=progress)

    def ready(name: str, method: str | Solver) -> Solver:
        if isinstance(method, str) and method in ours:
            return partial(limited, method=method, solver=solver if method in users else None)
        own = OwnSolver(name, method, time_limit)
        own.load()
        return own

    return {name: ready(name, method) for name, method in chosen.items()}


def if_supported(method: str, solver: Solver, network: Network, request: Question) -> Result:
    """The answer of one of our methods, which declines what it would refuse."""
    problem = Problem.of(network, request)
    try:
        search_for(method, problem)
    except InputError as refusal:
        raise NotImplementedError(refusal) from None
    return solver(network, request)


def certifier(time_limit: float | None, memory_limit: float | None) -> Certifier:
    """What makes certificates, each within these limits."""
    return partial(_certified_within, time_limit, memory_limit)


def _certified_within(
    time_limit: float | None, memory_limit: float | None, network: Network, request: Question, result: Result
) -> Result:
    return certified(network, request, result, Budget(time_limit, memory_limit))


def _by_name(methods: Methods) -> dict[str, str | Solver]:
    """A function in a list goes by its own name."""
    if isinstance(methods, Mapping):
        pairs = list(methods.items())
    else:
        listed = methods.split(",") if isinstance(methods, str) else methods
        pairs = [(getattr(method, "__name__", str(method)), method) for method in listed]
    for name, method in pairs:
        if not (isinstance(method, str) or callable(method)):
            raise InputError(f"the method {name} must be a method's name or a function, not {method!r:.40}.")
    if len(dict(pairs)) < len(pairs):
        raise InputError("a comparison needs two or more different methods, each with a name of its own.")
    return dict(pairs)
