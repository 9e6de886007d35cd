import random
from itertools import count

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

from viapath.combinatorial.dp.sides.planarisation import planarise
from viapath.combinatorial.dp.sides.plane_graph import PlaneGraph
from viapath.instances.runtime.budget import Budget


def drawn(graph, most=10_000):
    """The drawing, after checking that it lies in the plane and has just the graph's edges."""
    graph = nx.convert_node_labels_to_integers(graph)
    if plane := planarise(len(graph), {node: list(graph[node]) for node in graph}, most, Budget()):
        halves = [half for vertex in plane.leaving for half in plane.around(vertex)]
        faces = {face: list(plane.boundary(first)) for face, first in plane.bounding.items()}
        assert sorted(halves) == sorted(half for boundary in faces.values() for half in boundary)
        assert all(plane.face[half] == face for face, boundary in faces.items() for half in boundary)
        assert len(plane.leaving) - len(halves) // 2 + len(faces) == 2
        assert len(plane.leaving) == len(graph) + plane.crossings
        for node in graph:
            assert sorted(plane.tail[plane.course(half)[-1] ^ 1] for half in plane.around(node)) == sorted(graph[node])
    return plane


def largest_block(graph):
    return graph.subgraph(max(nx.biconnected_components(graph), key=len)).copy()


def planar(seed, size):
    """A triangulation that has lost up to half of its edges, so that it has chains and pairs of nodes that cut it."""
    rng, triangles = random.Random(seed), Delaunay(np.random.default_rng(seed).random((size, 2))).simplices.tolist()
    graph = nx.Graph((triangle[i], triangle[i - 1]) for triangle in triangles for i in range(3))
    graph.remove_edges_from(rng.sample(list(graph.edges), int(rng.uniform(0, 0.5) * len(graph.edges))))
    return largest_block(graph)


@pytest.mark.parametrize(
    ("graph", "crossings"),
    [
        (nx.cycle_graph(3), 0),
        (nx.cycle_graph(9), 0),
        (nx.complete_bipartite_graph(2, 7), 0),
        (nx.ladder_graph(20), 0),
        (nx.grid_2d_graph(9, 9), 0),
        (nx.complete_graph(5), 1),
        (nx.complete_bipartite_graph(3, 3), 1),
        (nx.petersen_graph(), 2),
        (nx.complete_graph(6), 3),
    ],
)
def test_small_graphs_get_their_crossing_numbers(graph, crossings):
    assert drawn(graph).crossings == crossings


def test_planar_graphs_get_no_crossings():
    assert [seed for seed in range(200) if drawn(planar(seed, 10 + seed)).crossings] == []


@pytest.mark.parametrize("seed", range(40))
def test_any_block_is_drawn_in_the_plane(seed):
    assert drawn(largest_block(nx.gnm_random_graph(8 + seed, 16 + 2 * seed, seed))).leaving


def test_a_grid_with_bridges_has_about_a_crossing_for_each():
    grid = nx.grid_2d_graph(20, 20)
    bridges = [((x, y), (x + 1, y + 2)) for x in range(2, 18, 4) for y in range(2, 16, 5)]
    grid.add_edges_from(bridges)
    assert len(bridges) <= drawn(grid).crossings <= 1.5 * len(bridges)


def test_a_graph_that_is_far_from_planar_is_given_up():
    assert drawn(nx.hypercube_graph(7), most=40) is None


@pytest.mark.parametrize(
    ("graph", "most"), [(nx.random_regular_graph(4, 4000, seed=0), None), (nx.ladder_graph(2000), 0)]
)
def test_the_searches_for_ears_take_linear_work(monkeypatch, graph, most):
    looks, corners = count(), PlaneGraph.corners
    monkeypatch.setattr(PlaneGraph, "corners", lambda *arguments: next(looks) * 0 or corners(*arguments))
    plane = drawn(graph, most=100)
    assert (plane and plane.crossings) == most and next(looks) < 100 * len(graph.edges)
