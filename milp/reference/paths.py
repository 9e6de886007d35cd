"""The paths in a solver's values, and whether they are a solution. No tolerance has a say in that."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from viapath.instances import Network, Reason
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Links, PathSpec, Problem, Solution
from viapath.instances.runtime.budget import Budget
from viapath.milp.reference.flow import Arc
from viapath.milp.solutions import Solutions


def paths_in(used: Iterable[Arc], spec: PathSpec, units: int = 1) -> list[Links]:
    """Follow the arcs from the source to the target so many times, without their cycles; fewer if they end early."""
    leaving = defaultdict(list)
    for arc in used:
        leaving[arc.tail].append(arc)
    paths: list[Links] = []
    for _ in range(units):
        nodes, links = [spec.source], list[int]()
        while nodes[-1] != spec.target:
            if not leaving[nodes[-1]]:
                return paths
            _, head, link = leaving[nodes[-1]].pop()
            nodes.append(head)
            links.append(link)
            first = nodes.index(head)
            del nodes[first + 1 :], links[first:]
        paths.append(tuple(links))
    return paths


def shortcoming(network: Network, spec: PathSpec, links: Sequence[int]) -> str | None:
    """What a loopless path between the right ends fails to do, in words that follow its name."""
    visited = [node for node in network.nodes_from(spec.source, links) if node in spec.via]
    for node in set(spec.via).difference(visited):
        return f'misses the mandatory node "{network.nodes[node]}"'
    for link in set(spec.via_links).difference(links):
        return f"misses the mandatory link {network.links[link].id}"
    if spec.ordered and tuple(visited) != spec.via:
        return "visits the mandatory nodes out of order"
    arcs = network.arcs_from(spec.source, links)
    for limit in spec.limits:
        if sum(limit.amounts[arc] for arc in arcs) > limit.most or limit.is_broken_by(network, arcs):
            return f"is over its limit of {limit.name}"
    return None


def with_best_backups(problem: Problem, solution: Solution, budget: Budget) -> Solution | None:
    """The same active path with its best backups, where those are shortest paths. None if it has none.

    Nothing makes a model's own backups the best. This bounds nothing, and the verifier checks what it finds.
    """
    if not PathProblem.can_state(problem):
        return solution
    judge = Solutions(PathProblem.of(problem))
    judge.offer(judge.arcs.taken(problem.paths[0].source, solution[0]), budget)
    return next(iter(judge.outcome(Reason.HEURISTIC, 0, {}).solutions), None)
