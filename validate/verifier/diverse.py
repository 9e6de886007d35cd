"""Check the result of a diverse set against the network and the set, with no logic in common with the solvers."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from viapath.instances import Network, Path, Result, Routing, Status
from viapath.instances.model.diverse_set import DiverseSet, Member
from viapath.instances.model.tolerances import same_cost
from viapath.validate.verifier.judge import Judge, bound_faults
from viapath.validate.verifier.rivals import ResidualGraph, better_backup


class _Items(NamedTuple):
    """Nodes and links as positions, and risk groups."""

    nodes: set[int]
    links: set[int]
    groups: set[str]


def verify_set(network: Network, request: DiverseSet, result: Result) -> list[str]:
    """Everything that is wrong with the result, as sentences; nothing if it holds.

    That no better routes exist is beyond a verifier, and so is `shortest` for a member with mandatory elements.
    """
    if result.status not in (Status.OPTIMAL, Status.FEASIBLE):
        has_paths = result.paths or result.cost is not None
        return [f"the status is {result.status}, yet there are paths or a cost"] if has_paths else []
    if len(result.routes) != len(request.members) or result.active or result.backups:
        return [f"the set has {len(request.members)} members, so it needs as many routes, and no other paths"]
    if result.members and list(map(str, result.members)) != [str(member.id) for member in request.members]:
        return ["the members are not the set's, in its order"]
    routes = zip(request.members, result.routes, strict=True)
    faults = [f'member "{member.id}": {fault}' for member, route in routes for fault in _alone(network, member, route)]
    return faults or [*_together(network, request, result), *bound_faults(result)]


def _alone(network: Network, member: Member, route: Path) -> Iterator[str]:
    request = member.on(network)
    judge = Judge(network, request)
    faults = judge.routing(Routing(cost=route.cost, active=route))
    yield from (fault.replace("the active path", "the route") for fault in faults)
    if member.shortest and not (faults or request.via or request.via_links):
        steps = zip(map(network.find_node, route.nodes), map(network.find_link, route.links), strict=False)
        arcs = [network.arc_from(node, link) for node, link in steps]
        if rival := better_backup(
            ResidualGraph(judge.arcs, judge.source, judge.target, list(judge.banned)), arcs, {}, judge.limits
        ):
            yield f"the route was to be a cheapest one, but another costs {judge.total(rival)}"


def _together(network: Network, request: DiverseSet, result: Result) -> Iterator[str]:
    shared = _shared(network, request, result.routes)
    listed = {
        "nodes": [found[0] if len(found := network.nodes_named(name)) == 1 else None for name in result.shared_nodes],
        "links": list(map(network.link_index.get, result.shared_links)),
        "groups": shared.groups if result.shared_groups is None else result.shared_groups,
    }
    for (kind, names), common in zip(listed.items(), shared, strict=True):
        if set(names) != common or len(names) != len(common):
            yield f"shared_{kind} is not what the routes have in common"
    if request.protect.strict:
        if shared.links or (shared.nodes and request.protect.counts_nodes):
            yield f"the routes are not {request.protect}-disjoint"
        if shared.groups and request.srlg:
            yield f"the routes share the risk group {min(shared.groups)}"
    cost = math.fsum(route.cost for route in result.routes)
    if result.cost is None or not same_cost(cost, result.cost):
        yield f"the cost is {cost}, not {result.cost}"


def _shared(network: Network, request: DiverseSet, routes: Sequence[Path]) -> _Items:
    shared, items = _Items(set(), set(), set()), [_items_of(network, route) for route in routes]
    ends = [{network.find_node(route.nodes[0]), network.find_node(route.nodes[-1])} for route in routes]
    for i, j in request.pairs:
        shared.nodes.update((items[i].nodes & items[j].nodes) - (ends[i] & ends[j]))
        shared.links.update(items[i].links & items[j].links)
        shared.groups.update(items[i].groups & items[j].groups)
    return shared


def _items_of(network: Network, route: Path) -> _Items:
    links = set(map(network.find_link, route.links))
    return _Items(
        set(map(network.find_node, route.nodes)), links, {g for link in links for g in network.links[link].srlg}
    )
