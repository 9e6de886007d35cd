"""The plain reasons for which a request is infeasible, each found in linear time."""

import math

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.stops import Obstacle, Stops, link_name
from viapath.instances import Protection, Reason
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget


def presolve(problem: PathProblem, graph: Graph) -> Stops | None:
    """The stops of the problem with its forced links, or None if a plain obstacle rules it out.

    This is the one place where an `Obstacle` becomes a proof, so none that concerns another graph can.
    """
    try:
        return Stops(survey(problem, graph), graph)
    except Obstacle:
        return None


def survey(problem: PathProblem, graph: Graph) -> PathProblem:
    """The problem with the links that it forces made mandatory.

    Raises `Obstacle` if the ends are apart, or a mandatory element is out of reach.
    """
    if graph.distances_to(problem.target)[problem.source] == math.inf:
        raise Obstacle(Reason.DISCONNECTED, f"There is no route {route_name(problem)}.")
    if not (problem.via or problem.via_links):
        return problem
    blocks = graph.blocks
    crossed = blocks.between(problem.source, problem.target)
    for node in problem.via:
        if not blocks.has_node(crossed, node):
            raise _off_route(problem, f'node "{problem.network.nodes[node]}"')
    for link in problem.via_links:
        is_open = min(graph.costs[2 * link : 2 * link + 2]) < math.inf  # if not, `Stops` says why
        if is_open and not blocks.has_link(crossed, graph.ends[link]):
            raise _off_route(problem, f"link {link_name(problem, link)}")
    forced = _forced_links(problem, graph, crossed)
    return problem if forced == problem.via_links else problem._replace(via_links=forced)


def _forced_links(problem: PathProblem, graph: Graph, crossed: set[int]) -> tuple[int, ...]:
    """A path through a node that has only two links within the crossed blocks takes both."""
    forced = dict.fromkeys(problem.via_links)
    nodes = [*problem.via, *(node for link in forced for node in graph.ends[link])]
    for node in nodes:
        steps = graph.around[node]
        if node in graph.blocks.may_be_cut:
            steps = [step for step in steps if graph.blocks.has_link(crossed, (node, step[0]))]
        if len(steps) == 2 and node not in (problem.source, problem.target):
            nodes += [other for other, _, arc in steps if arc >> 1 not in forced]
            forced |= dict.fromkeys(arc >> 1 for _, _, arc in steps)
    return tuple(forced)


def plain_obstacle(problem: PathProblem) -> Obstacle | None:
    """The first plain reason that rules the problem out, if there is one."""
    graph = Graph.of(problem)
    try:
        survey(problem, graph)
        Stops(problem, graph)
    except Obstacle as obstacle:
        return obstacle
    return (not graph.symmetric and _one_way_trap(problem, graph)) or _bottleneck(problem, graph)


def _one_way_trap(problem: PathProblem, graph: Graph) -> Obstacle | None:
    spans = {(node, node): f'node "{problem.network.nodes[node]}"' for node in problem.via}
    for link in problem.via_links:
        if len(arcs := [arc for arc in (2 * link, 2 * link + 1) if graph.costs[arc] < math.inf]) == 1:
            spans[graph.heads[arcs[0] ^ 1], graph.heads[arcs[0]]] = f"link {link_name(problem, link)}"
    for (entry, leaving), name in spans.items():
        if math.inf in (graph.distances_to(entry)[problem.source], graph.distances_to(problem.target)[leaving]):
            return _off_route(problem, name)
    return None


def _bottleneck(problem: PathProblem, graph: Graph) -> Obstacle | None:
    """A node or link on every route. It is on any one route, and on the path that shares least with that route."""
    if not problem.protect.strict:
        return None
    mode = Protection.MAX_NODE if problem.protect.counts_nodes else Protection.MAX_LINK
    backups = Backups(problem._replace(protect=mode, srlg=False, backups=1, backup_limits=()), graph, Budget())
    route = backups.risks_along(backups.best(()).arcs)
    for risk in sorted(route & backups.risks_along(backups.best(route).arcs)):
        if backups.best({risk}).sharing:
            everywhere = f"lies on every route {route_name(problem)}, so no backup can avoid it."
            if risk < graph.size:
                return Obstacle(Reason.CUT_NODE, f'The cut node "{problem.network.nodes[risk]}" {everywhere}')
            return Obstacle(Reason.BRIDGE, f"The bridge {link_name(problem, risk - graph.size)} {everywhere}")
    return None


def _off_route(problem: PathProblem, element: str) -> Obstacle:
    return Obstacle(Reason.OFF_ROUTE, f"The mandatory {element} is on no loopless route {route_name(problem)}.")


def route_name(problem: PathProblem) -> str:
    """The request's ends, for a sentence."""
    nodes = problem.network.nodes
    allowed = " on the links that the request allows" if problem.banned else ""
    return f'from "{nodes[problem.source]}" to "{nodes[problem.target]}"{allowed}'
