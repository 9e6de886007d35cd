"""What a picture picks out of a network that is too large to name in full."""

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from viapath.drawing.embedding import Floats
from viapath.drawing.layout import adjacency, link_ends
from viapath.instances import Network

_DISTRICTS = 7
"""Along the longer side of the map."""
_CLOSE_UP_NODES = 41


def landmarks(network: Network, points: Floats) -> list[int]:
    """The best-connected node in each square of a coarse grid, best first. Among equals, the most central."""
    degrees = np.diff(network.derived(adjacency).indptr)
    scaled = (points - points.min(0)) / np.ptp(points, axis=0).max() * (_DISTRICTS - 1e-9)
    off_centre = np.hypot(*(scaled % 1 - 0.5).T)
    ranked = np.lexsort((off_centre, -degrees))
    _, firsts = np.unique(scaled[ranked].astype(int) @ [_DISTRICTS, 1], return_index=True)
    chosen = ranked[firsts]
    from_the_middle = np.hypot(*(points[chosen] - points.mean(0)).T)
    return list(map(int, chosen[np.lexsort((from_the_middle, -degrees[chosen]))]))


def close_up(network: Network, centre: int) -> Network:
    """The nodes that are the fewest links from this one, with the links among them."""
    near = breadth_first_order(network.derived(adjacency), centre, return_predecessors=False)[:_CLOSE_UP_NODES]
    nodes = [network.nodes[node] for node in near]
    inside = np.isin(network.derived(link_ends), near).all(1)
    return Network(
        [network.links[link] for link in np.flatnonzero(inside).tolist()],
        nodes=nodes,
        directed=network.directed,
        name=f"around {nodes[0]}",
        positions={node: network.positions[node] for node in nodes if node in network.positions},
        geographic=network.geographic,
    )
