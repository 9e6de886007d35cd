"""Where each node is drawn. Nodes and links go by their positions in the network."""

from collections.abc import Sequence
from itertools import chain
from typing import TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from viapath.drawing.embedding import MOST_FOR_SPRINGS, Adjacency, Floats, embedded
from viapath.instances import Network

Indices: TypeAlias = NDArray[np.int32]

WHOLE_UP_TO = 120
"""Of a network with more nodes, only the surroundings of the paths are shown."""
_NEIGHBOURS_EACH = 3
_STALK = 0.6
"""The length of the link to such a neighbour."""


def has_map(network: Network) -> bool:
    """Whether enough nodes have coordinates, and distinct ones, for the others to be placed among them."""
    return 2 * len(set(network.positions.values())) > len(network.nodes)


def link_ends(network: Network) -> Indices:
    """`network.ends` as an array."""
    return np.fromiter(chain.from_iterable(network.ends), np.int32).reshape(-1, 2)


def adjacency(network: Network) -> Adjacency:
    """The network without directions, parallel links and self-loops, and with links of length 1."""
    ends, size = network.derived(link_ends), len(network.nodes)
    ends = ends[ends[:, 0] != ends[:, 1]]
    tails, heads = np.r_[ends, ends[:, ::-1]].T
    graph = csr_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    graph.data[:] = 1
    return graph


def neighbours(graph: Adjacency, node: int) -> list[int]:
    """The nodes that are linked to this one."""
    return list(map(int, graph.indices[graph.indptr[node] : graph.indptr[node + 1]]))


def place(network: Network, focus: Sequence[int] = (), marked: Sequence[int] = ()) -> Floats:
    """Each node's x and y, from its coordinates or else laid out; NaN if it is not drawn.

    `focus` and `marked` are the nodes and the links that must be seen.
    """
    graph, ends = network.derived(adjacency), network.derived(link_ends)
    points = np.full((len(network.nodes), 2), np.nan)
    if network.derived(has_map):
        points[:] = [network.positions.get(node, (np.nan, np.nan)) for node in network.nodes]
        if network.geographic:
            points[:, 0] = _on_one_sheet(points[:, 0], ends, marked)
        return _completed(graph, points)
    if len(network.nodes) <= WHOLE_UP_TO or not 0 < len(focus) <= MOST_FOR_SPRINGS:
        return embedded(graph)
    part = _surroundings(graph, focus, ends[list(marked)])
    points[list(part)] = embedded(nx.to_scipy_sparse_array(part, dtype=np.dtype(float)))
    return points


def _on_one_sheet(longitudes: Floats, ends: Indices, marked: Sequence[int]) -> Floats:
    """If links cross longitude 180, longitudes run on past it, up to a better place for the edge."""
    spans, wanted = (some[~np.isnan(some).any(1)] for some in (longitudes[ends], longitudes[ends[list(marked)]]))
    if (np.ptp(spans, axis=1) <= 180).all():
        return longitudes
    turns: Floats = (longitudes - _western_edge(spans, wanted)) // 360
    return longitudes - 360 * turns


def _western_edge(spans: Floats, marked: Floats) -> float:
    """The longitude at which a map should begin, so that it cuts the fewest marked links, and then the fewest of all.

    A span is the longitudes of a link's two ends. Among equals, the edge lies in the widest stretch without a node.
    """
    longitudes = np.unique(spans)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    edges = longitudes + gaps / 2

    def crossings(links: Floats) -> list[int]:
        west, east = np.sort(links).T
        round_the_back = east - west > 180
        weights, changes = np.where(round_the_back, -1, 1), np.zeros(len(longitudes), int)
        np.add.at(changes, longitudes.searchsorted(west), weights)
        np.add.at(changes, longitudes.searchsorted(east), -weights)
        return list(changes.cumsum() + round_the_back.sum())

    *_, edge = min(zip(crossings(marked), crossings(spans), -gaps, edges, strict=True))
    return float(edge - 360 if edge > 0 else edge)


def _surroundings(graph: Adjacency, focus: Sequence[int], marked: Indices) -> "nx.Graph[int]":
    """The marked links, and a few neighbours on short stalks. Other links have no pull, so the paths stand open."""
    part: nx.Graph[int] = nx.Graph()
    part.add_nodes_from(focus)
    part.add_edges_from(marked.tolist())
    _, towards_first = breadth_first_order(graph, focus[0])
    for node in focus:  # without paths, what is marked would look disconnected
        if not nx.has_path(part, focus[0], node):
            while towards_first[node] >= 0:
                nearer = int(towards_first[node])
                part.add_edge(node, nearer)
                node = nearer
    for node in [*part] * _NEIGHBOURS_EACH:
        other = next((other for other in neighbours(graph, node) if other not in part), None)
        if other is not None and len(part) < MOST_FOR_SPRINGS:
            part.add_edge(node, other, weight=_STALK)
    return part


def _completed(graph: Adjacency, points: Floats) -> Floats:
    """Put each node without coordinates near its placed neighbours, or in a corner if it can have none."""
    placed = ~np.isnan(points[:, 0])
    corner, nudge = points[placed].min(0), np.ptp(points[placed], axis=0).max() / 25
    rng = np.random.default_rng(0)
    while not placed.all():
        counts = graph @ placed.astype(float)
        reached = np.flatnonzero(~placed & (counts > 0))
        if len(reached):
            points[reached] = (graph @ np.nan_to_num(points))[reached] / counts[reached, None]
        else:
            reached = np.flatnonzero(~placed)[:1]
            points[reached] = corner
        points[reached] += rng.uniform(-nudge, nudge, (len(reached), 2))
        placed[reached] = True
    return points
