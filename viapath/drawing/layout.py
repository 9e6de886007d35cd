"""Where each node is drawn."""

from collections.abc import Collection
from itertools import zip_longest
from typing import TypeAlias

import networkx as nx
import numpy as np

from viapath.instances import Network
from viapath.instances.graphs import skeleton
from viapath.instances.network import Node

Positions: TypeAlias = dict[Node, tuple[float, float]]

WHOLE_UP_TO = 120
"""Of a network with more nodes, only the surroundings of the paths are shown."""
_NEIGHBOURS_EACH = 3
_MOST_FOR_SPRINGS = 300


def has_map(network: Network) -> bool:
    """Whether enough nodes have coordinates, and distinct ones, for the others to be placed among them."""
    return 2 * len(set(network.positions.values())) > len(network.nodes)


def place(network: Network, focus: Collection[Node]) -> Positions:
    """The nodes to draw, at their coordinates or else laid out."""
    graph = network.derived(skeleton)
    if has_map(network):
        return _completed(graph, dict(network.positions))
    shown = dict.fromkeys(network.nodes if len(graph) <= WHOLE_UP_TO else focus)
    if len(graph) > WHOLE_UP_TO:
        rings = zip_longest(
            *([other for other in graph[node] if other not in shown][:_NEIGHBOURS_EACH] for node in focus)
        )
        shown |= dict.fromkeys([node for ring in rings for node in ring if node is not None][: 2 * WHOLE_UP_TO])
    part: nx.Graph[Node] = nx.Graph()
    part.add_nodes_from(shown)
    # A link off the paths is drawn short, so that the paths themselves stand open.
    part.add_edges_from(
        (u, v, {"weight": 1 if (u in focus and v in focus) or len(graph) <= WHOLE_UP_TO else 0.6})
        for u in shown
        for v in graph[u]
        if v in shown
    )
    if len(part) > _MOST_FOR_SPRINGS:
        layout = nx.spectral_layout(part)
    else:
        distances = dict(nx.all_pairs_dijkstra_path_length(part))
        apart = 1 + max((max(row.values()) for row in distances.values()), default=0)
        layout = nx.kamada_kawai_layout(part, dist={u: {v: distances[u].get(v, apart) for v in part} for u in part})
    return {node: (float(x), float(y)) for node, (x, y) in layout.items()}


def _completed(graph: "nx.Graph[Node]", positions: Positions) -> Positions:
    """Put each node without coordinates near its placed neighbours."""
    points = np.array(list(positions.values()))
    nudge, rng = np.ptp(points, axis=0).max() / 25, np.random.default_rng(0)
    missing = [node for node in graph if node not in positions]
    while missing:
        reached = [node for node in missing if any(other in positions for other in graph[node])] or missing[:1]
        for node in reached:
            around = [positions[other] for other in graph[node] if other in positions] or [points.min(0)]
            x, y = np.mean(around, axis=0) + rng.uniform(-nudge, nudge, 2)
            positions[node] = float(x), float(y)
        missing = [node for node in missing if node not in positions]
    return positions
