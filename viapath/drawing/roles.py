"""The part that each node, link and path plays in a result."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from viapath.explaining import Constraint
from viapath.instances import InputError, Network, Request, Result, Status
from viapath.instances.model.bans import group_members
from viapath.instances.model.link import Node
from viapath.instances.model.network import LinkName
from viapath.instances.model.problem import Problem
from viapath.instances.model.roles import Role
from viapath.instances.model.routes import arcs_along
from viapath.instances.model.routing import RoutedPath

BANS = "banned", "banned-one-way"
"""The roles of links that a request rules out by their groups or attributes, without naming them."""


def routes(result: Result | None) -> Iterator[tuple[int, RoutedPath]]:
    """Each path of the whole answer, after its alternative's rank. That of the answer itself is 0."""
    routings = result.whole.routings if result else ()
    return ((rank, each) for rank, routing in enumerate(routings) for each in routing.routed)


def legend_name(routed: RoutedPath) -> str:
    """What a legend calls a path."""
    return routed.label if routed.number else f"{routed.role} path"


def with_its_set(result: Result) -> Result:
    """What is drawn of a sheet's row: its whole diverse set. The row's ends stay, in case there are no routes."""
    return replace(result.whole, source=result.source, target=result.target)


class Roles:
    """The roles of nodes and links, as docs/reference/results.md lists them. Links go by their ids."""

    def __init__(self, network: Network, result: Result | None) -> None:
        """A result that was read from a file has no request, so its mandatory elements are not known."""
        self._network = network
        self.nodes: dict[Node, list[str]] = {}
        self.links: dict[str, list[str]] = {}
        try:
            if result:
                self._add_result(with_its_set(result))
        except InputError as error:
            raise InputError(f"the result belongs to another network: {error}") from None

    def add(self, role: str, nodes: Iterable[Node] = (), links: Iterable[LinkName] = ()) -> None:
        """Give these nodes and links one more role."""
        network = self._network
        given = [self.nodes.setdefault(network.nodes[network.find_node(node)], []) for node in nodes]
        given += [self.links.setdefault(network.links[network.find_link(link)].id, []) for link in links]
        for roles in given:
            if role not in roles:
                roles.append(role)

    def add_conflict(self, conflict: Iterable[Constraint]) -> None:
        """Mark the nodes and links that these constraints name."""
        for field, value in conflict:
            if field == "members":
                self.add_conflict([Constraint(*value[1:])])
            elif field in ("via", "avoid"):
                self.add("conflict", nodes=[value])
            elif field in ("via_links", "avoid_links"):
                self.add("conflict", links=[value])
            elif field == "avoid_groups":
                self.add(
                    "conflict",
                    links=[self._network.links[i].id for i in self._network.derived(group_members).get(value, ())],
                )

    def _add_result(self, result: Result) -> None:
        asked = result.request.services if result.request else ()
        for source, target in [(request.source, request.target) for request in asked] or _ends(result):
            self.add("source", [source])
            self.add("target", [target])
        self.add("shared", result.shared_nodes, result.shared_links)
        if groups := result.shared_groups:
            used = ((name, self._network.find_link(name)) for path in result.paths for name in path.links)
            self.add(
                "shared-group", links=[name for name, i in used if not self._network.link_groups[i].isdisjoint(groups)]
            )
        for rank, route in routes(result):
            arcs_along(self._network, route.path)
            if not rank or route.role is Role.ACTIVE:
                self.add("alternative" if rank else str(route.role), route.path.nodes, route.path.links)
        for request in asked:
            self.add("mandatory", request.via, request.via_links)
            self.add("avoided", request.avoid, request.avoid_links)
            self._add_bans(request)

    def _add_bans(self, request: Request) -> None:
        network, open_backwards = self._network, {}
        banned = (
            Problem.of(network, request).paths[0].banned
            if request.at_least or request.avoid_groups
            else frozenset[int]()
        )
        for arc in sorted(banned):
            if network.arc_costs[arc] < math.inf:
                open_backwards[arc // 2] = arc ^ 1 not in banned and network.arc_costs[arc ^ 1] < math.inf
        for position, one_way in open_backwards.items():
            link = network.links[position]
            played = self.links.get(link.id, []), self.nodes.get(link.source, []), self.nodes.get(link.target, [])
            if not any("avoided" in roles for roles in played):
                self.add(BANS[one_way], links=[link.id])


def _ends(result: Result) -> list[tuple[Node, Node]]:
    """As far as a result tells them without its request. Those of a bad row may be no nodes."""
    if result.paths:
        return [(path.nodes[0], path.nodes[-1]) for path in result.paths if path.nodes]
    known = result.status != Status.ERROR and None not in (result.source, result.target)
    return [(result.source, result.target)] if known else []
