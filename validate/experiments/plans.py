"""The instances of each experiment."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from viapath.instances import InputError, Network, Protection, Request, Result, hypercube, random_requests, sparse_graph
from viapath.instances.collections.generated import MIXES
from viapath.instances.model.question import Question
from viapath.validate.crosscheck.comparison import Solver

THESIS_NETWORKS = (
    *("abilene", "atlanta", "france", "geant", "janos-us", "newyork"),
    *("nobel-eu", "nobel-germany", "nobel-us", "norway", "polska"),
)
QUICK_NETWORKS = ("abilene", "atlanta", "polska")
THESIS_MODES = ("node", "link", "max-node", "max-link")
THESIS_METHODS = ("ibps", "ibps-1", "q3", "dp", "milp")
MIX_NAMES = {f"{nodes}N_{links}A": (nodes, links) for nodes, links in MIXES}
"""As on the dissertation's axes."""
ELEMENTS = (1, 2, 4, 8, 16, 32)
Q3_LINKS = 4000
"""Up to this size of network, `q3-tight` mostly finishes within a scaling study's 10 s."""

_CUBES = (6, 8, 10, 12)
_SPARSE = ((50, 63), (100, 200), (500, 625), (500, 2500), (1000, 1250), (1000, 5000), (2500, 3125), (2500, 12500))
"""Nodes and links: two sizes from each of SteinLib's sets B, C, D and E."""


class Instance(NamedTuple):
    """A request, the position of its network, and the labels of its row."""

    network: int
    request: Request
    labels: Mapping[str, object]


def thesis(
    networks: Sequence[Network], mixes: Sequence[str], modes: Sequence[str], count: int, seed: int
) -> list[Instance]:
    """`count` requests for each network and mix, each in every mode."""
    return [
        instance
        for position, network in enumerate(networks)
        for mix in mixes
        for instance in _draw(position, network, MIX_NAMES[mix], modes, count, seed, within_block=False)
    ]


def scaling(
    networks: Sequence[Network],
    elements: Sequence[int],
    modes: Sequence[str],
    count: int,
    seed: int,
    within_block: bool,
    skipped: Callable[[str], None],
) -> list[Instance]:
    """`count` requests for each network and number of elements. Half of these, but at most three, are links."""
    instances = []
    for position, network in enumerate(networks):
        for size in elements:
            links = min(size // 2, 3)
            try:
                instances += _draw(position, network, (size - links, links), modes, count, seed, within_block)
            except InputError as error:
                skipped(f"note: left out, since {error}")
    return instances


def if_small(solver: Solver, network: Network, request: Question) -> Result:
    """The solver's answer. It declines a network that is too large for Q3."""
    if len(network.links) > Q3_LINKS:
        raise NotImplementedError(f"the network has more than {Q3_LINKS} links")
    return solver(network, request)


def generated_networks(seed: int, largest: int | None = None) -> list[Network]:
    """Unit hypercubes and sparse random graphs, of at most `largest` nodes."""
    cubes = [hypercube(dimension) for dimension in _CUBES if 2**dimension <= (largest or 2**dimension)]
    return cubes + [sparse_graph(nodes, links, seed=seed) for nodes, links in _SPARSE if nodes <= (largest or nodes)]


def _draw(
    position: int,
    network: Network,
    mix: tuple[int, int],
    modes: Sequence[str],
    count: int,
    seed: int,
    within_block: bool,
) -> list[Instance]:
    """Each network and mix has a seed of its own, so a narrowed run repeats the requests of the full one."""
    name = f"{mix[0]}N_{mix[1]}A"
    own_seed = zlib.crc32(f"{seed} {network.name} {name}".encode())
    size = {"nodes": len(network.nodes), "links": len(network.links), "elements": sum(mix)}
    return [
        Instance(
            position,
            replace(request, protect=Protection(mode), id=f"{network.name}/{name}/{number}/{mode}"),
            {"network": network.name, **size, "mix": name, "number": number, "mode": mode},
        )
        for number, request in enumerate(
            random_requests(network, count, seed=own_seed, mixes=[mix], within_block=within_block), 1
        )
        for mode in modes
    ]
