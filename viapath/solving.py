"""One request, from names to a verified result."""

from dataclasses import replace

from viapath.answers.naming import named
from viapath.answers.notes import annotated, refuse_bare_ends
from viapath.answers.progress import Progress, Reporter
from viapath.combinatorial.graph import preload
from viapath.instances import InputError, Network, Request, Result, VerificationError
from viapath.instances.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.problem import Problem
from viapath.instances.request import RequestLike, as_request
from viapath.methods import load, require_support
from viapath.validate.arcs import preload as preload_verifier
from viapath.validate.regression import unexpected
from viapath.validate.verifier import verify

FAILS_VERIFICATION = "fails verification"


def solve(
    network: NetworkLike,
    request: RequestLike,
    method: str = "auto",
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    solver: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Answer a request, and verify the answer against the network.

    `time_limit` is in seconds and `memory_limit` in megabytes; None lifts either. Reaching one is a status, not an
    exception. `solver` names a MILP solver of Pyomo's to use in place of HiGHS.

    `progress` is called with the best verified result so far, a few times a second and once at the end. Ctrl-C is such
    an end too, after which the `KeyboardInterrupt` goes on.

    >>> import viapath
    >>> result = solve(viapath.read("sndlib:polska"), Request("Gdansk", "Krakow", via=["Poznan"]))
    >>> print(result.status, result.active)
    optimal Gdansk → Kolobrzeg → Bydgoszcz → Poznan → Wroclaw → Katowice → Krakow
    """
    network, request = as_network(network), as_request(request)
    require_support(method, request)
    run = load(method, solver)
    preload(network)
    preload_verifier(network)
    if not (progress is None or callable(progress)):
        raise InputError(f"progress must be a function that takes a Result, not {progress!r:.40}.")
    budget = Budget(time_limit, memory_limit)
    problem = problem_of(network, request)
    reporter = None if progress is None else Reporter(progress, problem, request, method, budget)
    if reporter:
        budget.listen(reporter.now_and_then)
    try:
        result = named(problem, request, method, run(problem, budget), budget)
        if faults := verify(network, request, result):
            raise VerificationError(f"the answer of {method} {FAILS_VERIFICATION}: {'; '.join(faults)}.")
    except KeyboardInterrupt:
        if reporter:
            reporter.interrupted()
        raise
    finally:
        budget.close()
    result = annotated(network, request, result, budget.seconds_used)
    if contradictions := unexpected(request, result):
        result = replace(result, notes=(*result.notes, *contradictions))
    if progress is not None:
        progress(result)
    return result


def problem_of(network: Network, request: Request) -> Problem:
    """Look the request's names up, or raise `InputError`."""
    try:
        return Problem.of(network, request)
    except InputError:
        refuse_bare_ends(network, request)
        raise
