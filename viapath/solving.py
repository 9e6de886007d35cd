"""One request, from names to a verified result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from viapath.answers.naming import named
from viapath.answers.notes import annotated, refuse_bare_ends
from viapath.answers.progress import Progress, Reporter
from viapath.answers.reasons import UNPROVED
from viapath.certifying import Contradiction, certificate_for
from viapath.combinatorial.graph import preload
from viapath.diverse.methods import load_for_set
from viapath.diverse.naming import named_set
from viapath.instances import InputError, Network, Reason, Request, Result, VerificationError
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.diverse_problem import DiverseProblem
from viapath.instances.model.diverse_set import DiverseSet
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.problem import PathProblem
from viapath.instances.model.question import Question, QuestionLike, as_request_or_set
from viapath.instances.runtime.budget import MEMORY_LIMIT, TIME_LIMIT, Budget, LimitReached
from viapath.methods.ranking import needs_a_set, solve_as_set
from viapath.methods.table import load, require_support
from viapath.validate.crosscheck.regression import unexpected
from viapath.validate.verifier.arcs import preload as preload_verifier
from viapath.validate.verifier.results import verify

FAILS_VERIFICATION = "fails verification"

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

    >>> import viapath
    >>> result = solve(viapath.read("sndlib:polska"), Request("Gdansk", "Krakow", via=["Poznan"]))
    >>> print(result.status, result.active)
    optimal Gdansk → Kolobrzeg → Bydgoszcz → Poznan → Wroclaw → Katowice → Krakow
    """
    network, request = as_network(network), as_request_or_set(request)
    require_answerable(request, method, solver, jobs)
    preload(network)
    preload_verifier(network)
    if not (progress is None or callable(progress)):
        raise InputError(f"progress must be a function that takes a Result, not {progress!r:.40}.")
    budget = Budget(time_limit, memory_limit)
    search = _search(network, request, method, solver, jobs, budget)
    reporter = None if progress is None else Reporter(progress, network, request, search.name, budget)
    if reporter:
        budget.listen(reporter.now_and_then)
    try:
        result = search.name(search.run())
        if faults := verify(network, request, result):
            raise VerificationError(f"the answer of {method} {FAILS_VERIFICATION}: {'; '.join(faults)}.")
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
        raise VerificationError(f"the answer {FAILS_VERIFICATION}: {str(error).rstrip('.')}.") from error


class _Search(NamedTuple):
    """A method that is set to work on one question, and the way from its outcomes to results."""

    run: Callable[[], Outcome]
    name: Callable[[Outcome], Result]


def require_answerable(request: Question, method: str, solver: str | None = None, jobs: int = 1) -> None:
    """Import the method, before any clock runs. Raise `InputError` if it cannot answer such a request."""
    if isinstance(request, Request):
        require_support(method, request)
    load(method, solver, jobs)
    if isinstance(request, DiverseSet) or (request.srlg and not request.protect.strict):
        try:
            load_for_set(method, solver)
            if jobs > 1:
                raise InputError("a diverse set is solved in one process, so it cannot use more jobs.")
        except InputError as error:
            because = "" if isinstance(request, DiverseSet) else "srlg in a max- mode is routed as a set, and "
            raise InputError(f"{because}{error}") from None


def _search(network: Network, request: Question, method: str, solver: str | None, jobs: int, budget: Budget) -> _Search:
    if isinstance(request, DiverseSet):
        diverse = DiverseProblem.of(network, request)
        run = partial(load_for_set(method, solver), diverse, budget)
        return _Search(run, lambda found: replace(named_set(diverse, request, method, found, budget), request=request))
    problem = problem_of(network, request)
    answer = partial(solve_as_set, load_for_set(method, solver)) if needs_a_set(problem) else load(method, solver, jobs)
    return _Search(partial(answer, problem, budget), partial(named, problem, request, method, budget=budget))


def problem_of(network: Network, request: Request) -> PathProblem:
    """Look the request's names up, or raise `InputError`."""
    try:
        return PathProblem.of(network, request)
    except InputError:
        refuse_bare_ends(network, request)
        raise
