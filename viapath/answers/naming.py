"""From a method's outcome, in positions, to a result in the network's own names."""

from collections import Counter
from collections.abc import Sequence

from viapath.answers.reasons import UNPROVED, diagnose
from viapath.instances import Network, Path, Reason, Request, Result, Routing, Status
from viapath.instances.budget import Budget
from viapath.instances.costs import grain, rounded_sum
from viapath.instances.problem import Outcome, Problem, Solution


def named(problem: Problem, request: Request, method: str, outcome: Outcome, budget: Budget) -> Result:
    """The outcome in the network's own names, with every cost summed again from the links."""
    network, reason, bound = problem.network, outcome.stopped, outcome.bound
    routings = [_routing(problem, solution) for solution in outcome.solutions]
    best = routings[0] if routings else Routing(shared_groups=())
    if best.cost is not None:
        if not (reason or all(network.derived(grain).resolves(routing.cost or 0) for routing in routings)):
            reason, bound = Reason.PRECISION, best.cost * (1 - 1e-9)
        bound = (bound and min(bound, best.cost)) if reason else best.cost
    if reason:
        status = Status.FEASIBLE if routings else Status.UNKNOWN
        message: str | None = " ".join([UNPROVED[reason], *outcome.detail.split()])
    elif routings:
        status, message = Status.OPTIMAL, None
    else:
        status, bound, (reason, message) = Status.INFEASIBLE, None, diagnose(problem, budget)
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


def _routing(problem: Problem, solution: Solution) -> Routing:
    active, *backups = (_path(problem, links) for links in (solution.active, *solution.backups))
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
    counts = Counter(
        group for path in paths for group in {group for link in path for group in network.links[link].srlg}
    )
    return tuple(sorted(group for group, count in counts.items() if count > 1))


def _path(problem: Problem, links: Sequence[int]) -> Path:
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
