from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
from matplotlib.transforms import Bbox
from scipy.spatial.distance import pdist

import viapath
from support import network_of
from viapath.drawing.layout import place


def test_components_keep_out_of_each_other():
    graph = nx.disjoint_union_all([nx.cycle_graph(400), nx.path_graph(5), nx.cycle_graph(4), nx.empty_graph(9)])
    points = place(viapath.from_networkx(graph))
    boxes = [Bbox([points[list(part)].min(0), points[list(part)].max(0)]) for part in nx.connected_components(graph)]
    assert not any(one.padded(0.4).overlaps(other) for one, other in combinations(boxes, 2))


def test_leaves_of_one_stem_can_be_told_apart():
    graph = nx.path_graph(100)
    graph.add_edges_from((stem, (stem, leaf)) for stem in range(100) for leaf in range(4))
    points = place(viapath.from_networkx(graph))
    assert pdist(points).min() > np.ptp(points, axis=0).max() / 1000


def test_a_node_without_coordinates_stands_between_its_neighbours():
    network = replace(network_of("a x 1, x b 1, b c 1"), positions={"a": (0, 0), "b": (10, 0), "c": (10, 10)})
    assert np.allclose(place(network), [(0, 0), (5, 0), (10, 0), (10, 10)], atol=0.4)
