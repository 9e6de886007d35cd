"""From a method's outcome, in positions, to a result in the network's own names."""

import math
from collections.abc import Sequence
from typing import Any

from viapath.answers.culprits import diagnose
from viapath.answers.reasons import UNPROVED
from viapath.instances import Network, Reason, Result, Routing, Status
from viapath.instances.model.costs import Grain, grain, rounded_sum
from viapath.instances.model.naming import fields_of, fields_of_problem
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.problem import Problem, Solution
from viapath.instances.model.question import Question
from viapath.instances.runtime.budget import Budget

_BY_A_HAIR = "The best path found is over a limit by less than the search can see. Give the limit a little room."

_NOISE = 1e-7
"""The share by which a solver's tolerances may put a bound above its true value."""


def _standing(network: Network, outcome: Outcome, costs: Sequence[float]) -> dict[str, Any]:
    """The status, bound, reason and message. `costs` are those of its solutions, summed again from the links."""
    units, reason = network.derived(grain), outcome.stopped
    if reason:
        bound = outcome.bound and min([_rounded_up(outcome.bound, units), *costs[:1]])
    elif not all(map(units.resolves, costs)):
        reason, bound = Reason.PRECISION, costs[0] * (1 - 1e-9)
    else:
        return {"status": Status.OPTIMAL, "bound": costs[0]} if costs else {"status": Status.INFEASIBLE}
    status, message = (
        Status.FEASIBLE if costs else Status.UNKNOWN,
        " ".join([UNPROVED[reason], *outcome.detail.split()]),
    )
    return {"status": status, "bound": bound, "reason": reason, "message": message}


def _rounded_up(bound: float, units: Grain) -> float:
    """Every cost is a multiple of the unit, so the next multiple is a bound too. Noise above one does not pass it."""
    steps = bound / units.unit
    if not (units.whole and 0 < steps < 1e14):
        return bound
    is_a_multiple = math.isclose(steps, round(steps), rel_tol=_NOISE, abs_tol=10 * _NOISE)
    return rounded_sum([(round(steps) if is_a_multiple else math.ceil(steps)) * units.unit])


def named(problem: Problem, request: Question, method: str, outcome: Outcome, budget: Budget) -> Result:
    """The outcome in the network's own names, with every cost summed again from the links."""
    network = problem.network
    if len(kept := [each for each in outcome.solutions if not _breaks_a_limit(problem, each)]) < len(outcome.solutions):
        outcome = Outcome(Reason.PRECISION, tuple(kept), stats=outcome.stats, detail=_BY_A_HAIR)
    solutions = [fields_of(problem, solution) for solution in outcome.solutions]
    standing = _standing(network, outcome, [fields["cost"] for fields in solutions])
    if standing["status"] is Status.INFEASIBLE:
        standing["reason"], standing["message"] = diagnose(problem, request, budget)
    return Result(
        **(solutions[0] if solutions else {"shared_groups": ()}),
        **fields_of_problem(problem),
        **standing,
        id=request.id,
        method=method,
        alternatives=tuple(Routing(**fields) for fields in solutions[1:]) if problem.alternatives else None,
        stats=outcome.stats,
        request=request,
    )


def _breaks_a_limit(problem: Problem, solution: Solution) -> bool:
    for spec, links in zip(problem.paths, solution, strict=True):
        for limit in spec.limits:
            if limit.is_broken_by(problem.network, problem.network.arcs_from(spec.source, links)):
                return True
    return False
