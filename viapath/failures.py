"""What the failure of one link, node or risk group does to the services that have been routed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from viapath.instances import InputError, Network, Path, Result
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.link import Node
from viapath.instances.model.request import plain
from viapath.instances.model.routes import arcs_along

KINDS = "node", "link", "group"


class Resource(NamedTuple):
    """A thing that can fail: one of `KINDS`, and its name in the network."""

    kind: str
    name: Node


class Exposure(NamedTuple):
    """The elements whose failure matters to one service, by what it does."""

    down: set[Resource]
    switched: set[Resource]
    weakened: set[Resource]
    """Its traffic stays where it is, but it loses a backup."""


@dataclass(frozen=True)
class Failure:
    """A `link`, `node` or `group`, and the ids of the services that its failure would hit."""

    kind: str
    name: Node
    switched: tuple[str | int, ...]
    """These go on over a backup, or over another route of their diverse set."""
    down: tuple[str | int, ...]

    def to_dict(self) -> dict[str, Any]:
        """The failure as one JSON object."""
        return {name: plain(value) for name, value in vars(self).items()}


def impact(network: NetworkLike, results: Iterable[Result]) -> list[Failure]:
    """Each single failure that would hit a service: first those that take most down, then those that switch most.

    >>> import viapath
    >>> network = viapath.read("sndlib:polska")
    >>> result = viapath.solve(network, viapath.Request("Gdansk", "Krakow", id="r1"))
    >>> impact(network, [result])[0]
    Failure(kind='node', name='Warsaw', switched=('r1',), down=())
    """
    network = as_network(network)
    switched: dict[Resource, list[str | int]] = defaultdict(list)
    down: dict[Resource, list[str | int]] = defaultdict(list)
    for number, result in enumerate(results, 1):
        exposure = exposure_of(network, result)
        for hit, some in ((switched, exposure.switched), (down, exposure.down)):
            for element in some:
                hit[element].append(service_id(result, number))
    hitting = [element for element in network.derived(elements) if element in switched or element in down]
    failures = (Failure(*element, tuple(switched[element]), tuple(down[element])) for element in hitting)
    return sorted(failures, key=lambda failure: (-len(failure.down), -len(failure.switched)))


def service_id(result: Result, number: int) -> str | int:
    """A result without an id goes by its place among the others, as a request does."""
    return str(number) if result.id is None else result.id


def exposure_of(network: Network, result: Result) -> Exposure:
    """A service is hit if an element lies on a path that carries its traffic, and down if it lies on all its paths.

    Every route of a diverse set carries traffic. A path is not hit at its own ends, where no routing could help; but
    it is no way round a failure there either.
    """
    carrying = result.routes or result.paths[:1]
    try:
        needs = {path: _needs(network, path) for path in (*carrying, *result.whole.paths)}
    except InputError as error:
        which = "the result" if result.id is None else f'the result "{result.id}"'
        raise InputError(f"{which} belongs to another network: {error}") from None
    between = {path: needs[path] - _ends(network, path) for path in needs}
    hit = set[Resource]().union(*(between[path] for path in carrying))
    down = hit.intersection(*needs.values())
    spare = set[Resource]().union(*between.values()).difference(*(needs[path] for path in carrying))
    return Exposure(down, hit - down, spare)


def _needs(network: Network, path: Path) -> set[Resource]:
    links = [network.links[arc // 2] for arc in arcs_along(network, path)]
    return {
        *(Resource("link", link.id) for link in links),
        *(Resource("node", end) for link in links for end in (link.source, link.target)),
        *(Resource("group", group) for link in links for group in link.srlg),
    }


def _ends(network: Network, path: Path) -> set[Resource]:
    return {Resource("node", network.nodes[network.find_node(end)]) for end in (path.nodes[0], path.nodes[-1])}


def elements(network: Network) -> dict[Resource, int]:
    """All that can fail, numbered from 0: the nodes, then the links, then the risk groups."""
    groups = sorted({group for link in network.links for group in link.srlg})
    names = network.nodes, [link.id for link in network.links], groups
    every = (Resource(kind, name) for kind, some in zip(KINDS, names, strict=True) for name in some)
    return {element: number for number, element in enumerate(every)}
