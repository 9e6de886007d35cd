"""Links that join the same two nodes as another, and so are easily taken for it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

from viapath.instances.model.link import Link
from viapath.instances.model.network import Network
from viapath.instances.model.routing import Path, Routing


def parallel_links(network: Network, routings: Sequence[Routing]) -> frozenset[str]:
    """The paths' links beside which another link goes the same way."""
    if not network.derived(_twins):
        return frozenset()
    return frozenset(
        link.id
        for routing in routings
        for path in routing.paths
        for tail, link, twin in _beside(network, path)
        if network.arc_costs[network.arc_from(tail, twin)] < math.inf
    )


def opposite_rows(network: Network, routings: Sequence[Routing]) -> list[tuple[Link, Link]]:
    """The pairs of links, one on each of two paths, that are listed in opposite directions and given one way only."""
    if not network.derived(_twins):
        return []
    pairs: dict[frozenset[Link], tuple[Link, Link]] = {}
    for one, other in (pair for routing in routings for pair in combinations(routing.paths, 2)):
        for _, link, position in _beside(network, one):
            twin = network.links[position]
            if twin.source == link.target and twin.id in other.links and _is_row(link) and _is_row(twin):
                pairs.setdefault(frozenset((link, twin)), (link, twin))
    return list(pairs.values())


def _is_row(link: Link) -> bool:
    return link.reverse_id is None and link.reverse_cost is None


def _beside(network: Network, path: Path) -> Iterator[tuple[int, Link, int]]:
    """Each twin of each of the path's links: the node that the path comes from, the link, and the twin's position."""
    twins = network.derived(_twins)
    for (tail, head), name in zip(pairwise(map(network.node_index.__getitem__, path.nodes)), path.links, strict=True):
        own = network.link_index[name]
        for twin in twins.get((min(tail, head), max(tail, head)), ()):
            if twin != own:
                yield tail, network.links[own], twin


def _twins(network: Network) -> Mapping[tuple[int, int], Sequence[int]]:
    """The links between each two nodes that have several."""
    pairs = [ends if ends[0] < ends[1] else ends[::-1] for ends in network.ends]
    counts, twins = Counter(pairs), defaultdict(list)
    for link, pair in enumerate(pairs):
        if counts[pair] > 1:
            twins[pair].append(link)
    return twins
