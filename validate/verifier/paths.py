"""One path, held against its own demands."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from viapath.instances import Network, Path, Request
from viapath.instances.model.link import Node
from viapath.instances.model.request import AskedPath
from viapath.instances.model.roles import Role
from viapath.instances.model.tolerances import is_within, same_cost
from viapath.validate.verifier.arcs import Arcs


class PathJudge:
    """What is asked of a path, in the network's positions. Each fault is worded to follow the path's name."""

    def __init__(self, network: Network, asked: AskedPath, active: "PathJudge | None") -> None:
        """A backup has the ends and bans of its `active` path."""
        self.network, self.asked, self.arcs = network, asked, network.derived(Arcs)
        self.source, self.target = network.find_node(asked.service.source), network.find_node(asked.service.target)
        self.limits = self._named(asked.limits)
        self.banned: Mapping[int, str | None] = active.banned if active else dict(self._bans(asked.service))
        """Each arc that it may not take, and what is wrong with its link; None if it enters an avoided node."""

    def _named(self, numbers: Mapping[str, float]) -> list[tuple[str, float]]:
        return [(self.network.find_attribute(name), number) for name, number in numbers.items()] if numbers else []

    def _bans(self, request: Request) -> Iterator[tuple[int, str | None]]:
        network, arcs = self.network, self.arcs
        for name, least in self._named(request.at_least):
            why = f"whose {name} is not at least {least:.15g}"
            yield from ((arc, why) for arc, value in enumerate(arcs.given(name)) if not value >= least)
        for group in request.avoid_groups:
            why = f"whose risk group {group} was to be avoided"
            yield from ((arc, why) for arc in arcs.in_groups([group]))
        for link in map(network.find_link, request.avoid_links):
            yield from ((arc, "which was to be avoided") for arc in (2 * link, 2 * link + 1))
        for node in map(network.find_node, request.avoid):
            yield from ((arc, None) for arc in arcs.entering[node])

    def follow(self, path: Path, route: list[int]) -> Iterator[str]:
        """Follow a path link by link, and leave its arcs in `route`."""
        network, arcs, positions = self.network, self.arcs, self.network.link_index
        if len(path.nodes) != len(path.links) + 1:
            yield f"has {len(path.nodes)} nodes for {len(path.links)} links"
            return
        if None in (nodes := list(map(network.node_index.get, path.nodes))):
            nodes = [position_of(network, name) for name in path.nodes]
        tails, heads = arcs.tails, arcs.heads
        for step, ((tail, head), link) in enumerate(zip(pairwise(nodes), path.links, strict=True)):
            if (position := positions.get(link)) is None:
                yield f"uses {link}, which is no link of {network.name}"
                return
            arc = 2 * position + (tails[2 * position] != tail)
            if tails[arc] != tail or heads[arc] != head or (arc % 2 and not arcs.two_way[position]):
                yield f"uses {link}, which does not lead from {path.nodes[step]} to {path.nodes[step + 1]}"
                return
            route.append(arc)
            if arc in self.banned:
                why = self.banned[arc]
                yield f"uses {link}, {why}" if why else f"uses {path.nodes[step + 1]}, which was to be avoided"
        if (nodes[0], nodes[-1]) != (self.source, self.target):
            ends = network.nodes[self.source], network.nodes[self.target]
            yield f"runs from {path.nodes[0]} to {path.nodes[-1]}, not from {ends[0]} to {ends[1]}"
        if len(set(nodes)) < len(nodes):
            yield "visits a node twice"
        yield from self._sums(path, route)
        if self.asked.role is not Role.BACKUP:
            yield from self.mandatory(route)

    def _sums(self, path: Path, route: Sequence[int]) -> Iterator[str]:
        arcs = self.arcs
        if not same_cost(cost := arcs.cost(route), path.cost):
            yield f"costs {cost}, not {path.cost}"
        for name, claimed in path.totals.items():
            if name not in self.network.attribute_names:
                yield f"has a total of {name}, which the links do not have"
            elif not same_cost(total := math.fsum(arcs.along(route, name)), claimed):
                yield f"has a total {name} of {total:.15g}, not {claimed:.15g}"
        for name, limit in self.limits:
            if not is_within(amounts := arcs.along(route, name), limit):
                yield f"has a total {name} of {math.fsum(amounts):.16g}, which is over its limit of {limit:.16g}"

    def mandatory(self, route: Sequence[int]) -> Iterator[str]:
        """What a route lacks."""
        network, request = self.network, self.asked.service
        via = [v for v in dict.fromkeys(map(network.find_node, request.via)) if v not in (self.source, self.target)]
        visited = [node for node in map(self.arcs.heads.__getitem__, route) if node in via]
        for node in via:
            if node not in visited:
                yield f"misses the mandatory node {network.nodes[node]}"
        if request.ordered and len(visited) == len(via) and visited != via:
            yield "visits the mandatory nodes out of order"
        for link in map(network.find_link, request.via_links):
            if 2 * link not in route and 2 * link + 1 not in route:
                yield f"misses the mandatory link {network.links[link].id}"


def position_of(network: Network, name: Node) -> int | None:
    """A stored result may call a node by another of its names, such as its id in the network's file."""
    return found[0] if len(found := network.nodes_named(name)) == 1 else None
