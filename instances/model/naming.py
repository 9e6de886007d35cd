"""A solution in the network's own names, with every cost summed from the links."""

import math
from typing import Any

from viapath.instances.model.costs import rounded_sum
from viapath.instances.model.problem import Links, PathSpec, Problem, Solution
from viapath.instances.model.result import path_fields
from viapath.instances.model.routing import Path


def fields_of_problem(problem: Problem) -> dict[str, Any]:
    """The fields of a `Result` that say what was asked."""
    network, first = problem.network, problem.paths[0]
    if not problem.has_one_service:
        return {"cost_name": network.cost_name, "members": tuple(path.service for path in problem.paths)}
    return {
        "cost_name": network.cost_name,
        "source": network.nodes[first.source],
        "target": network.nodes[first.target],
    }


def fields_of(problem: Problem, solution: Solution) -> dict[str, Any]:
    """The fields of a `Routing`."""
    network, shared = problem.network, problem.shared(solution)
    paths, costs = [], []
    for spec, links in zip(problem.paths, solution, strict=True):
        paths.append(path := _named_path(problem, spec, links))
        costs.append(path.cost if spec.counted else 0.0)
    return {
        "cost": rounded_sum(costs),
        **path_fields(problem.paths[0].role, paths),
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
