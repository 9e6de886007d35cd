"""From a method's outcome, in positions, to a result in the network's own names."""

import math
from collections.abc import Sequence
from typing import Any

from viapath.answers.culprits import diagnose
from viapath.answers.reasons import UNPROVED
from viapath.instances import Network, Path, Reason, Result, Routing, Status
from viapath.instances.model.costs import Grain, grain, rounded_sum
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.problem import Links, PathSpec, Problem, Solution
from viapath.instances.model.question import Question
from viapath.instances.model.result import path_fields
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
    network, first = problem.network, problem.paths[0]
    if len(kept := [each for each in outcome.solutions if not _breaks_a_limit(problem, each)]) < len(outcome.solutions):
        outcome = Outcome(Reason.PRECISION, tuple(kept), stats=outcome.stats, detail=_BY_A_HAIR)
    solutions = [_fields_of(problem, solution) for solution in outcome.solutions]
    standing = _standing(network, outcome, [fields["cost"] for fields in solutions])
    if standing["status"] is Status.INFEASIBLE:
        standing["reason"], standing["message"] = diagnose(problem, request, budget)
    ends: dict[str, Any] = {"source": network.nodes[first.source], "target": network.nodes[first.target]}
    return Result(
        **(solutions[0] if solutions else {"shared_groups": ()}),
        **(ends if problem.has_one_service else {"members": tuple(path.service for path in problem.paths)}),
        **standing,
        id=request.id,
        method=method,
        alternatives=tuple(Routing(**fields) for fields in solutions[1:]) if problem.alternatives else None,
        cost_name=network.cost_name,
        stats=outcome.stats,
        request=request,
    )


def _breaks_a_limit(problem: Problem, solution: Solution) -> bool:
    return any(
        limit.is_broken_by(problem.network, problem.network.arcs_from(spec.source, links))
        for spec, links in zip(problem.paths, solution, strict=True)
        for limit in spec.limits
    )


def _fields_of(problem: Problem, solution: Solution) -> dict[str, Any]:
    network, shared = problem.network, problem.shared(solution)
    paths = [_named_path(problem, spec, links) for spec, links in zip(problem.paths, solution, strict=True)]
    return {
        "cost": rounded_sum([path.cost for spec, path in zip(problem.paths, paths, strict=True) if spec.counted]),
        **path_fields([spec.role for spec in problem.paths], paths),
        "shared_nodes": tuple(map(network.nodes.__getitem__, shared.nodes)),
        "shared_links": tuple([network.links[link].id for link in shared.links]),
        "shared_groups": tuple(sorted(shared.groups)),
    }


def _named_path(problem: Problem, spec: PathSpec, links: Links) -> Path:
    """It has a total of each attribute that is limited on some path of its service, if that is finite."""
    network = problem.network
    nodes, arcs, totals = network.nodes_from(spec.source, links), network.arcs_from(spec.source, links), {}
    for other in problem.paths:
        for limit in other.limits if other.service == spec.service else ():
            if (total := rounded_sum(map(network.amounts(limit.name).__getitem__, arcs))) < math.inf:
                totals[limit.name] = total
    return Path(
        tuple(map(network.nodes.__getitem__, nodes)),
        tuple([network.links[link].id for link in links]),
        rounded_sum(map(network.arc_costs.__getitem__, arcs)),
        totals,
    )
