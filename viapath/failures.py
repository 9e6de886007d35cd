"""What the failure of one link, node or risk group does to the services that have been routed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from viapath.instances import InputError, Network, Result
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.bans import group_members
from viapath.instances.model.link import Node
from viapath.instances.model.request import plain
from viapath.instances.model.roles import Id, Role
from viapath.instances.model.routes import arcs_along
from viapath.instances.names import id_key

KINDS = "node", "link", "group"


class Resource(NamedTuple):
    """A thing that can fail: one of `KINDS`, and its name in the network."""

    kind: str
    name: Node


class Circuit(NamedTuple):
    """A path that carries traffic, and those that could take it over, as places among the whole answer's paths."""

    own: int
    standby: list[int]


class Exposure(NamedTuple):
    """The resources whose failure matters to one service, by what it does."""

    down: set[Resource]
    switched: set[Resource]
    weakened: set[Resource]
    """Its traffic stays where it is, but it loses a backup."""
    circuits: list[Circuit]
    survivors: dict[Resource, tuple[Id, ...]]
    """Where it is down, the members of its set that are not hit, if there are any."""


@dataclass(frozen=True)
class Failure:
    """A `link`, `node` or `group`, and the ids of the services that its failure would hit."""

    kind: str
    name: Node
    switched: tuple[Id, ...]
    """These go on over a backup, or over a partner in their diverse set that has the same two ends."""
    down: tuple[Id, ...]
    survivors: Mapping[Id, tuple[Id, ...]] = field(default_factory=dict, hash=False)
    """For a service that is down, the members of its diverse set that survive, but cannot carry its traffic."""

    def to_dict(self) -> dict[str, Any]:
        """The failure as one JSON object. It has `survivors` only if there are any."""
        row = {name: plain(getattr(self, name)) for name in ("kind", "name", "switched", "down")}
        survivors = {str(service): list(members) for service, members in self.survivors.items()}
        return row | {"survivors": survivors} if survivors else row


def impact(network: NetworkLike, results: Iterable[Result]) -> list[Failure]:
    """Each single failure that would hit a service: first those that take most down, then those that switch most.

    >>> import viapath
    >>> network = viapath.read("sndlib:polska")
    >>> result = viapath.solve(network, viapath.Request("Gdansk", "Krakow", id="r1"))
    >>> impact(network, [result])[0]
    Failure(kind='node', name='Warsaw', switched=('r1',), down=(), survivors={})
    """
    network = as_network(network)
    switched: dict[Resource, list[Id]] = defaultdict(list)
    down: dict[Resource, list[Id]] = defaultdict(list)
    survivors: dict[Resource, dict[Id, tuple[Id, ...]]] = defaultdict(dict)
    for number, result in enumerate(results, 1):
        exposure, service = exposure_of(network, result), service_id(result, number)
        for hit, some in ((switched, exposure.switched), (down, exposure.down)):
            for resource in some:
                hit[resource].append(service)
        for resource, members in exposure.survivors.items():
            survivors[resource][service] = members
    hitting = [resource for resource in network.derived(resources) if resource in switched or resource in down]
    failures = (Failure(*each, tuple(switched[each]), tuple(down[each]), survivors[each]) for each in hitting)
    return sorted(failures, key=lambda failure: (-len(failure.down), -len(failure.switched)))


def service_id(result: Result, number: int) -> Id:
    """A result without an id goes by its place among the others, as a request does."""
    return str(number) if result.id is None else result.id


def exposure_of(network: Network, result: Result) -> Exposure:
    """A circuit is hit by what lies on its path, and is down if that lies on each of its standby paths too.

    It is not hit by its own ends or their risk groups, where no routing could help. A result for a whole set is down
    if any circuit is.
    """
    routed = result.whole.routed
    try:
        arcs = [arcs_along(network, each.path) for each in routed]
    except InputError as error:
        which = "the result" if result.id is None else f'the result "{result.id}"'
        raise InputError(f"{which} belongs to another network: {error}") from None
    circuits, needed_by = _circuits(network, result, arcs), [needs(network, route) for route in arcs]
    down, hit, spare = set[Resource](), set[Resource](), set[Resource]()
    for own, standby in circuits:
        between = needed_by[own] - _at_nodes(network, _ends(network, arcs[own]))
        down |= between.intersection(*(needed_by[other] for other in standby))
        hit |= between
        spare |= set[Resource]().union(*(needed_by[other] for other in standby)) - needed_by[own]
    members = [
        (each.service, needed) for each, needed in zip(routed, needed_by, strict=True) if each.service is not None
    ]
    survivors = {each: names for each in down if (names := tuple(name for name, on in members if each not in on))}
    return Exposure(down, hit - down, spare - hit, circuits, survivors)


def _circuits(network: Network, result: Result, arcs: Sequence[Sequence[int]]) -> list[Circuit]:
    """A row of a set has only its own circuit, though a partner may take the very same path."""
    routed = result.whole.routed
    own = [place for place, each in enumerate(routed) if each.role is not Role.BACKUP and each.path in result.working]
    if result.membership:
        own = [place for place in own if id_key(routed[place].service) == id_key(result.id)][:1] or own[:1]
    return [
        Circuit(place, [i for i, other in enumerate(arcs) if i != place and _can_stand_in(network, other, arcs[place])])
        for place in own
    ]


def _can_stand_in(network: Network, other: Sequence[int], own: Sequence[int]) -> bool:
    """Whether it has the same two ends. If it runs from the far one, each of its links must go both ways."""
    ends, others = _ends(network, own), _ends(network, other)
    return others == ends or (others == ends[::-1] and all(network.arc_costs[arc ^ 1] < math.inf for arc in other))


def _ends(network: Network, arcs: Sequence[int]) -> tuple[int, int]:
    return network.ends[arcs[0] // 2][arcs[0] % 2], network.ends[arcs[-1] // 2][1 - arcs[-1] % 2]


def needs(network: Network, arcs: Sequence[int]) -> set[Resource]:
    """All whose failure cuts a path."""
    links = [network.links[arc // 2] for arc in arcs]
    return {
        *(Resource("link", link.id) for link in links),
        *(Resource("group", group) for link in links for group in link.srlg),
        *_at_nodes(network, [end for arc in arcs for end in network.ends[arc // 2]]),
    }


def _at_nodes(network: Network, nodes: Sequence[int]) -> set[Resource]:
    """Some nodes, and their risk groups."""
    groups = (Resource("group", group) for group in network.groups_at(nodes))
    return {*(Resource("node", network.nodes[node]) for node in nodes), *groups}


def resources(network: Network) -> dict[Resource, int]:
    """All that can fail, numbered from 0: the nodes, then the links, then the risk groups."""
    groups = sorted(network.derived(group_members))
    names = network.nodes, [link.id for link in network.links], groups
    every = (Resource(kind, name) for kind, some in zip(KINDS, names, strict=True) for name in some)
    return {resource: number for number, resource in enumerate(every)}
