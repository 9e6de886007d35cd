"""Seeded random requests, and generated networks of SteinLib's kinds."""

import random
import re
from collections.abc import Sequence
from itertools import cycle, islice

from viapath.instances.errors import InputError
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.link import Link, Node
from viapath.instances.model.network import Network
from viapath.instances.model.protection import Protection
from viapath.instances.model.request import Request
from viapath.instances.model.structure import blocks_of, skeleton

MIXES = ((1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (3, 1))
"""The numbers of mandatory nodes and links in the dissertation's table 4.2."""


def mix_named(name: str) -> tuple[int, int]:
    """A mix by the name that it has on the dissertation's axes.

    >>> mix_named("2N_1A"), mix_named("3n")
    ((2, 1), (3, 0))
    """
    if not (found := re.fullmatch(r"(\d{1,6})N(?:_(\d{1,6})A)?", name.upper())):
        raise InputError(f'a mix is such as 2N_1A, for two mandatory nodes and one link, not "{name}".')
    return int(found[1]), int(found[2] or 0)


def random_requests(
    network: NetworkLike,
    count: int,
    *,
    seed: int = 0,
    protect: Protection | str = Protection.NODE,
    mixes: Sequence[tuple[int, int]] = MIXES,
    within_block: bool = False,
) -> list[Request]:
    """Requests that take the mixes in turn. Within a mix, no two have the same ends while other ends are left.

    `within_block` draws from the largest biconnected block, outside which most requests are plainly infeasible.

    >>> import viapath
    >>> [len(request.via_links) for request in random_requests(viapath.read("sndlib:polska"), 4)]
    [1, 2, 3, 1]
    """
    network = as_network(network)
    inside = network.derived(_largest_block) if within_block else set(network.nodes)
    nodes = [node for node in network.nodes if node in inside]
    links = [link.id for link in network.links if link.source != link.target and {link.source, link.target} <= inside]
    rng, requests = random.Random(seed), []
    drawn: dict[tuple[int, int], set[tuple[Node, Node]]] = {mix: set() for mix in mixes}
    for number, mix in enumerate(islice(cycle(mixes), count), 1):
        if len(nodes) < mix[0] + 2 or len(links) < mix[1]:
            where = f"the largest block of {network.name}" if within_block else network.name
            raise InputError(f"{where} is too small for a request with {mix[0]} mandatory nodes and {mix[1]} links.")
        if len(drawn[mix]) == len(nodes) * (len(nodes) - 1):
            drawn[mix].clear()
        while True:
            source, target, *via = rng.sample(nodes, mix[0] + 2)
            if (source, target) not in drawn[mix]:
                break
        drawn[mix].add((source, target))
        requests.append(Request(source, target, via, rng.sample(links, mix[1]), protect, id=f"r{number}"))
    return requests


def _largest_block(network: Network) -> set[Node]:
    return max(blocks_of(skeleton(network)), key=len, default=set())


def hypercube(dimension: int) -> Network:
    """The cube with unit costs and node i at corner i − 1. For dimension 12, this is SteinLib's hc12u.

    >>> hypercube(3)
    <Network generated 3-cube: 8 nodes, 12 links, undirected, costed by cost>
    """
    corners = range(2**dimension)
    pairs = [(u, u | 1 << axis) for u in corners for axis in range(dimension) if not u >> axis & 1]
    links = [Link(str(i), str(u + 1), str(v + 1), 1.0) for i, (u, v) in enumerate(pairs, 1)]
    return Network(links, nodes=[str(u + 1) for u in corners], name=f"generated {dimension}-cube")


def sparse_graph(nodes: int, links: int, *, seed: int = 0) -> Network:
    """A random tree with further random links, and costs from 1 to 10, like SteinLib's sets B to E.

    >>> sparse_graph(50, 63)
    <Network generated sparse 50/63: 50 nodes, 63 links, undirected, costed by cost>
    """
    if not 0 < nodes - 1 <= links <= nodes * (nodes - 1) // 2:
        raise InputError(f"no connected simple graph has {nodes} nodes and {links} links.")
    rng = random.Random(seed)
    pairs = dict.fromkeys((rng.randrange(v), v) for v in range(1, nodes))
    while len(pairs) < links:
        u, v = sorted(rng.sample(range(nodes), 2))
        pairs[u, v] = None
    rows = [Link(str(i), str(u + 1), str(v + 1), float(rng.randint(1, 10))) for i, (u, v) in enumerate(pairs, 1)]
    return Network(rows, nodes=[str(u + 1) for u in range(nodes)], name=f"generated sparse {nodes}/{links}")
