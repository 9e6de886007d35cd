"""From the equipment that a service names to the nodes and links of a request."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from viapath.instances.errors import InputError, suggestion
from viapath.instances.model.equipment import Equipment
from viapath.instances.model.link import Node
from viapath.instances.model.network import LinkName, Network
from viapath.instances.model.question import Question
from viapath.instances.model.roles import Id

USAGES = INCLUDE, EXCLUDE, EXCLUDE_GROUP = "route-include-ero", "route-exclude-ero", "route-exclude-srlg"


class Hop(NamedTuple):
    """An element that a service's route is to include or exclude, or a risk group that it is to exclude."""

    name: str
    usage: str
    loose: bool


class _Place(NamedTuple):
    """A node; or a link, with its two ends in the direction of travel if that is given."""

    nodes: tuple[Node, ...]
    link: LinkName | None = None


class Resolution(NamedTuple):
    """A service's fields in the network's names."""

    fields: dict[str, Any]
    notes: list[str]
    is_loose: bool
    """Whether its `via` and `via_links` may be dropped, if no route has them."""


class Hops(tuple[Hop, ...]):
    """A service's hops in order, which a row holds under "hops" until the network is known."""

    def resolved(self, row: Mapping[str, Any], network: Network) -> Resolution:
        """As in GNPy, a loose hop that names nothing is skipped, and one strict hop makes the others binding."""
        ends = _end(network, row["source"]), _end(network, row["target"])
        places, notes = list[tuple[Hop, _Place]](), []
        for hop in (hop for hop in self if hop.usage != EXCLUDE_GROUP):
            if place := _place(network, hop.name):
                places.append((hop, place))
                continue
            hint = suggestion(hop.name, [*network.nodes, *network.elements])
            if not hop.loose:
                raise InputError(f'the strict hop "{hop.name}" is not in {network.name}.{hint}')
            notes.append(f'The loose hop "{hop.name}" of "{row["id"]}" is not in the network, and was skipped.{hint}')
        included = [place for hop, place in places if hop.usage == INCLUDE]
        excluded = [place for hop, place in places if hop.usage == EXCLUDE]
        is_loose = all(hop.loose for hop, _ in places if hop.usage == INCLUDE)
        nodes = [node for node, _ in groupby([ends[0], *(node for place in included for node in place.nodes), ends[1]])]
        if fault := _contradiction(nodes, included, excluded):
            if not is_loose:
                raise InputError(f"no route has its hops: {fault}.")
            nodes, included = [], []
            notes.append(dropped(row["id"], f"no route has them: {fault}"))
        fields = {
            "source": ends[0],
            "target": ends[1],
            "via": nodes[1:-1],
            "via_links": [place.link for place in included if place.link is not None],
            "ordered": len(nodes) > 3,
            "avoid": [place.nodes[0] for place in excluded if place.link is None],
            "avoid_links": [place.link for place in excluded if place.link is not None],
            "avoid_groups": [hop.name for hop in self if hop.usage == EXCLUDE_GROUP],
        }
        others = {name: value for name, value in row.items() if name != "hops"}
        return Resolution(others | fields, notes, is_loose and bool(fields["via"] or fields["via_links"]))


def dropped(service: object, why: str) -> str:
    """The note on a service whose loose hops are given up."""
    return f'The loose hops of "{service}" were dropped, as {why}.'


def without_hops(request: Question, services: Collection[Id]) -> Question:
    """The request with nothing mandatory on these of its services."""
    if not services:
        return request
    return request.with_services(
        replace(each, via=(), via_links=(), ordered=False) if each.id in services else each for each in request.services
    )


def link_of(element: Equipment) -> LinkName:
    """The link that a part of a line is on."""
    return (element.tail, element.head) if element.link is None else element.link


def _contradiction(nodes: Sequence[Node], included: Sequence[_Place], excluded: Sequence[_Place]) -> str | None:
    """`nodes` are those that the route would visit, in order, from its source to its target."""
    for node in nodes:
        if nodes.count(node) > 1:
            return f'it would visit "{node}" twice'
    for place in excluded:
        if place in included or (place.link is None and place.nodes[0] in nodes[1:-1]):
            return f'"{place.link or place.nodes[0]}" is excluded too'
    return None


def _end(network: Network, name: str) -> Node:
    place = _place(network, name)
    if place is None or place.link is not None:
        known = [uid for uid, element in network.elements.items() if element.type == "transceiver"] or network.nodes
        raise InputError(f'no transceiver "{name}" in {network.name}.{suggestion(name, known)}')
    return place.nodes[0]


def _place(network: Network, name: str) -> _Place | None:
    """A network that was read from GNPy's workbook has only sites, and the Service sheet may name a site too."""
    if element := network.elements.get(name):
        is_at_a_node = element.type == "transceiver"
        return _Place((element.tail,)) if is_at_a_node else _Place((element.tail, element.head), link_of(element))
    site = name if network.elements else name.removeprefix("trx ").removeprefix("roadm ")
    for known in (name, site):
        if network.nodes_named(known):
            return _Place((network.nodes[network.find_node(known)],))
    links = {network.find_link(link_of(element)) for element in network.elements.values() if element.city == name}
    return _Place((), network.links[links.pop()].id) if len(links) == 1 else None
