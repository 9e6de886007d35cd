"""Places in the plane for a graph that has none, such that a link is about 1 long."""

import math
from typing import TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

Floats: TypeAlias = NDArray[np.float64]
Adjacency: TypeAlias = "csr_array[np.float64, tuple[int, int]]"
"""A symmetric matrix of the links' lengths."""

MOST_FOR_SPRINGS = 300
_MOST_TO_SPREAD = 20_000
_PIVOTS, _FEW_PIVOTS = 40, 8
"""The latter for a graph that is too large to spread."""
_ROUNDS, _RIVALS = 30, 6
"""The layout spreads out for so many rounds, and in each a node is pushed by so many of its nearest."""


def embedded(graph: Adjacency) -> Floats:
    """Each node's x and y. Components are laid out one by one, and set in rows with the largest first."""
    points = np.zeros((graph.shape[0], 2))
    if not len(points):
        return points
    _, component = connected_components(graph, directed=False)
    parts = np.split(np.argsort(component, kind="stable"), np.bincount(component).cumsum()[:-1])
    parts.sort(key=len, reverse=True)
    for part in parts:
        if len(part) > 1:
            own = graph if len(parts) == 1 else graph[part][:, part]
            placed = _by_springs(own) if len(part) <= MOST_FOR_SPRINGS else _by_pivots(own)
            points[part] = placed - placed.min(0)
    sizes = np.array([points[part].max(0) + 1 for part in parts])
    row_width = max(sizes[0, 0], 1.3 * math.sqrt(sizes.prod(1).sum()))
    left = top = bottom = 0.0
    for part, (width, height) in zip(parts, sizes, strict=True):
        if left + width > row_width:
            left, top = 0.0, bottom
        points[part] += left, top - height
        left, bottom = left + width, min(bottom, top - height)
    return points


def _by_springs(graph: Adjacency) -> Floats:
    """Kamada and Kawai's layout, in which a spring as long as their distance joins each two nodes."""
    distances = {node: dict(enumerate(row)) for node, row in enumerate(_distances(graph, None))}
    layout = nx.kamada_kawai_layout(nx.empty_graph(len(distances)), dist=distances)
    return _to_scale(graph, np.array(list(layout.values())))


def _by_pivots(graph: Adjacency) -> Floats:
    """Brandes and Pich's pivot MDS: the plane that best keeps the distances to a few nodes that lie far apart."""
    large, rows = graph.shape[0] > _MOST_TO_SPREAD, []
    pivot, nearest = 0, np.full(graph.shape[0], np.inf)
    for _ in range(_FEW_PIVOTS if large else _PIVOTS):
        rows.append(_distances(graph, [pivot])[0])
        nearest = np.minimum(nearest, rows[-1])
        pivot = int(nearest.argmax())
    squares = np.square(rows).T
    squares -= squares.mean(0)
    left, weights, _ = np.linalg.svd(squares - squares.mean(1, keepdims=True), full_matrices=False)
    points = _to_scale(graph, left[:, :2] * np.sqrt(weights[:2]))
    points += np.random.default_rng(0).normal(0, 0.02, points.shape)  # twins would coincide
    return points if large else _spread(points)


def _spread(points: Floats) -> Floats:
    """Push crowded nodes apart. MDS folds each twig onto its stem, where no node could be told from the next."""
    room = min(0.7, math.sqrt(np.ptp(points, axis=0).prod() / len(points)))
    for _ in range(_ROUNDS):
        gaps, rivals = (np.asarray(found)[:, 1:] for found in KDTree(points).query(points, _RIVALS + 1))
        push = np.maximum(room - gaps, 0) / np.maximum(gaps, 1e-9)
        points = points + 0.3 * ((points[:, None] - points[rivals]) * push[..., None]).sum(1)
    return points


def _distances(graph: Adjacency, origins: list[int] | None) -> Floats:
    graph.indices, graph.indptr = (np.asarray(part, np.int32) for part in (graph.indices, graph.indptr))
    return np.asarray(dijkstra(graph, indices=origins))


def _to_scale(graph: Adjacency, points: Floats) -> Floats:
    tails, heads = graph.nonzero()
    return points / float(np.hypot(*(points[tails] - points[heads]).T).mean())
