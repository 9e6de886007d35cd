"""From a method's outcome, in positions, to a result in the network's own names."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from viapath.answers.reasons import UNPROVED, diagnose
from viapath.instances import Network, Path, Reason, Request, Result, Routing, Status
from viapath.instances.model.costs import Grain, grain, rounded_sum
from viapath.instances.model.outcome import Outcome, Solution
from viapath.instances.model.problem import PathProblem
from viapath.instances.runtime.budget import Budget

_NOISE = 1e-7
"""The share by which a solver's tolerances may put a bound above its true value."""


class Standing(NamedTuple):
    """What an outcome proves. Why it is infeasible is left to the caller."""

    status: Status
    bound: float | None = None
    reason: Reason | None = None
    message: str | None = None


def standing_of(network: Network, outcome: Outcome, costs: Sequence[float]) -> Standing:
    """`costs` are those of the best answer in the outcome and then of its alternatives, summed again from the links."""
    units, reason = network.derived(grain), outcome.stopped
    if reason:
        bound = outcome.bound and min([_rounded_up(outcome.bound, units), *costs[:1]])
    elif not all(map(units.resolves, costs)):
        reason, bound = Reason.PRECISION, costs[0] * (1 - 1e-9)
    else:
        return Standing(Status.OPTIMAL, costs[0]) if costs else Standing(Status.INFEASIBLE)
    message = " ".join([UNPROVED[reason], *outcome.detail.split()])
    return Standing(Status.FEASIBLE if costs else Status.UNKNOWN, bound, reason, message)


def _rounded_up(bound: float, units: Grain) -> float:
    """Every cost is a multiple of the unit, so the next multiple is a bound too. Noise above one does not pass it."""
    steps = bound / units.unit
    if not (units.whole and 0 < steps < 1e14):
        return bound
    is_a_multiple = math.isclose(steps, round(steps), rel_tol=_NOISE, abs_tol=10 * _NOISE)
    return rounded_sum([(round(steps) if is_a_multiple else math.ceil(steps)) * units.unit])


def named(problem: PathProblem, request: Request, method: str, outcome: Outcome, budget: Budget) -> Result:
    """The outcome in the network's own names, with every cost summed again from the links."""
    network = problem.network
    routings = [_routing(problem, solution) for solution in outcome.solutions]
    best = routings[0] if routings else Routing(shared_groups=())
    status, bound, reason, message = standing_of(network, outcome, [routing.cost or 0.0 for routing in routings])
    if status == Status.INFEASIBLE:
        decisive = problem._replace(srlg=problem.srlg and problem.protect.strict)  # a max- mode may share any group
        reason, message = diagnose(decisive, budget, request)
    return Result(
        **vars(best),
        id=request.id,
        status=status,
        method=method,
        bound=bound,
        reason=reason,
        message=message,
        alternatives=tuple(routings[1:]) if request.alternatives else None,
        cost_name=network.cost_name,
        stats=outcome.stats,
        source=network.nodes[problem.source],
        target=network.nodes[problem.target],
        request=request,
    )


def _routing(problem: PathProblem, solution: Solution) -> Routing:
    active, *backups = (named_path(problem, links) for links in (solution.active, *solution.backups))
    nodes = {node for backup in backups for node in backup.nodes}
    links = {link for backup in backups for link in backup.links}
    return Routing(
        cost=rounded_sum(path.cost for path in (active, *backups)) if problem.total else active.cost,
        active=active,
        backup=backups[0] if backups else None,
        backups=tuple(backups),
        shared_nodes=tuple(filter(nodes.__contains__, active.nodes[1:-1])),
        shared_links=tuple(filter(links.__contains__, active.links)),
        shared_groups=_shared_groups(problem.network, [solution.active, *solution.backups]),
    )


def _shared_groups(network: Network, paths: Sequence[Sequence[int]]) -> tuple[str, ...]:
    links, seen, shared = network.links, set[str](), set[str]()
    for path in paths:
        groups = {group for link in path for group in links[link].srlg}
        shared |= groups & seen
        seen |= groups
    return tuple(sorted(shared))


def named_path(problem: PathProblem, links: Sequence[int]) -> Path:
    """The path that takes these links from the problem's source on."""
    network, node = problem.network, problem.source
    nodes, ids, arcs = [network.nodes[node]], [], []
    for link in links:
        source, target = network.ends[link]
        arcs.append(2 * link + (node != source))
        node = target if node == source else source
        nodes.append(network.nodes[node])
        ids.append(network.links[link].id)
    totals = {}
    for limit in problem.limits + problem.backup_limits:
        totals[limit.name] = rounded_sum(map(network.amounts(limit.name).__getitem__, arcs))
    return Path(tuple(nodes), tuple(ids), rounded_sum(map(network.arc_costs.__getitem__, arcs)), totals)
