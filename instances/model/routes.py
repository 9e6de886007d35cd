"""A stored path, looked up in a network."""

import math
from itertools import pairwise

from viapath.instances.errors import InputError
from viapath.instances.model.network import Network
from viapath.instances.model.routing import Path


def arcs_along(network: Network, path: Path) -> list[int]:
    """The path's arcs. Raise `InputError` if its links do not join its nodes in this network."""
    if not path.links or len(path.nodes) != len(path.links) + 1:
        raise InputError(f"a path of {len(path.nodes)} nodes cannot have {len(path.links)} links.")
    arcs = []
    for (tail, head), name in zip(pairwise(map(network.find_node, path.nodes)), path.links, strict=True):
        arcs.append(network.arc_from(tail, link := network.find_link(name)))
        if {tail, head} != set(network.ends[link]) or network.arc_costs[arcs[-1]] == math.inf:
            raise InputError(f'link {name} does not lead from "{network.nodes[tail]}" to "{network.nodes[head]}".')
    return arcs
