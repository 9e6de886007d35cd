"""One request, from names to a verified result."""

from dataclasses import replace
from functools import partial

from viapath.answers.naming import named
from viapath.answers.notes import annotated, refuse_bare_ends
from viapath.answers.progress import Progress, Reporter
from viapath.answers.reasons import UNPROVED
from viapath.certifying import Contradiction, certificate_for
from viapath.combinatorial.graph import preload
from viapath.instances import InputError, Network, Reason, Result, VerificationError
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question, QuestionLike, as_question
from viapath.instances.runtime.budget import MEMORY_LIMIT, TIME_LIMIT, Budget, LimitReached
from viapath.methods.table import load
from viapath.validate.crosscheck.regression import unexpected
from viapath.validate.verifier.arcs import preload as preload_verifier
from viapath.validate.verifier.results import examine

_UNCERTIFIED = {
    Reason.TIME_LIMIT: "The time limit came before one was found.",
    Reason.MEMORY_LIMIT: "The memory limit came before one was found.",
}


def solve(
    network: NetworkLike,
    request: QuestionLike,
    method: str = "auto",
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    solver: str | None = None,
    progress: Progress | None = None,
    certify: bool = False,
    jobs: int = 1,
) -> Result:
    """Answer a request or a diverse set, and verify the answer against the network.

    `time_limit` is in seconds and `memory_limit` in megabytes; None lifts either. Reaching one is a status, not an
    exception. `solver` names a MILP solver of Pyomo's to use in place of HiGHS. `jobs` spreads a hard request over
    that many processes, each with the memory limit; which of several optima comes back may then vary.

    With `certify`, a proved result gets a `certificate` within the same limits, or else a note. If the search for it
    contradicts the method, that is a `VerificationError`.

    `progress` is called with the best verified result so far, a few times a second and once at the end. Ctrl-C is such
    an end too, after which the `KeyboardInterrupt` goes on.

    `progress` runs on the calling thread, within the time limit. The search logs to the logger `viapath`, at the
    level INFO.

    >>> import viapath
    >>> result = solve(viapath.read("sndlib:polska"), viapath.Request("Gdansk", "Krakow", via=["Poznan"]))
    >>> print(result.status, result.active)
    optimal Gdansk → Kolobrzeg → Bydgoszcz → Poznan → Wroclaw → Katowice → Krakow
    """
    network, request = as_network(network), as_question(request)
    algorithm = load(method, solver, jobs)
    preload(network)
    preload_verifier(network)
    if not (progress is None or callable(progress)):
        raise InputError(f"progress must be a function that takes a Result, not {progress!r:.40}.")
    budget = Budget(time_limit, memory_limit)
    problem = problem_of(network, request)
    name = partial(named, problem, request, method, budget=budget)
    reporter = None if progress is None else Reporter(progress, network, request, name, budget)
    if reporter:
        budget.listen(reporter.now_and_then)
    try:
        result = name(algorithm(problem, budget))
        if faults := examine(network, request, result).faults:
            raise VerificationError(f"the answer of {method} fails verification: {'; '.join(faults)}.")
        if certify:
            if reporter and result.status.proved:
                reporter.hold(result)
            result = certified(network, request, result, budget)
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


def certified(network: Network, request: Question, result: Result, budget: Budget) -> Result:
    """The result with its certificate, or with a note on why it has none."""
    if not result.status.proved:
        return replace(result, notes=(*result.notes, "The answer has no certificate, since it is not proved."))
    try:
        return replace(result, certificate=certificate_for(network, request, result, budget))
    except LimitReached as stop:
        note = f"The answer has no certificate. {stop.detail or _UNCERTIFIED.get(stop.reason, UNPROVED[stop.reason])}"
        return replace(result, notes=(*result.notes, note))
    except Contradiction as error:
        raise VerificationError(f"the answer fails verification: {str(error).rstrip('.')}.") from error


def problem_of(network: Network, request: Question) -> Problem:
    """Look the request's names up, or raise `InputError`."""
    try:
        return Problem.of(network, request)
    except InputError:
        refuse_bare_ends(network, request)
        raise
