"""From a method's outcome for a diverse set to a result in the network's own names."""

from collections.abc import Sequence
from typing import Any

from viapath.answers.culprits import diagnose_set
from viapath.answers.naming import named_path, standing_of
from viapath.instances import Path, Result, Status
from viapath.instances.model.costs import rounded_sum
from viapath.instances.model.diverse_problem import DiverseProblem
from viapath.instances.model.diverse_set import DiverseSet
from viapath.instances.model.outcome import Outcome
from viapath.instances.runtime.budget import Budget


def named_set(problem: DiverseProblem, request: DiverseSet, method: str, outcome: Outcome, budget: Budget) -> Result:
    """The outcome in the network's own names, with every cost summed again from the links."""
    ids = tuple(member.id for member in request.members if member.id is not None)
    found = zip(problem.members, outcome.solutions, strict=False)
    routes = tuple(named_path(member, solution.active) for member, solution in found)
    costs = [rounded_sum(route.cost for route in routes)] if routes else []
    status, bound, reason, message = standing_of(problem.network, outcome, costs)
    if status == Status.INFEASIBLE:
        reason, message = diagnose_set(problem, ids, budget)
    return Result(
        id=request.id,
        status=status,
        method=method,
        cost=costs[0] if costs else None,
        bound=bound,
        reason=reason,
        message=message,
        members=ids,
        routes=routes,
        **_shared(problem, routes),
        cost_name=problem.network.cost_name,
        stats=outcome.stats,
    )


def _shared(problem: DiverseProblem, routes: Sequence[Path]) -> dict[str, Any]:
    """All that lies on two routes that are to be apart, whether or not the rule counts it, in the routes' order."""
    network = problem.network
    nodes, links, groups = [], [], set[str]()
    for first, second in problem.apart if routes else ():
        one, other = routes[first], routes[second]
        ends = {network.nodes[node] for node in problem.common_ends(first, second)}
        nodes += [node for node in one.nodes if node in other.nodes and node not in ends]
        links += [link for link in one.links if link in other.links]
        held = (
            {group for link in path.links for group in network.links[network.link_index[link]].srlg}
            for path in (one, other)
        )
        groups |= set.intersection(*held)
    return {
        "shared_nodes": tuple(dict.fromkeys(nodes)),
        "shared_links": tuple(dict.fromkeys(links)),
        "shared_groups": tuple(sorted(groups)),
    }
