import io

import networkx as nx
import pytest
from matplotlib.figure import Figure

import viapath
from support import network_of
from viapath import InputError, Request
from viapath.instances import sparse_graph


def drawn(network, request):
    ax = Figure().add_subplot()
    assert viapath.plot(network, viapath.solve(network, request), ax) is ax
    ax.figure.savefig(io.BytesIO(), format="svg")
    return {text.get_text(): text.xy for text in ax.texts}, [text.get_text() for text in ax.get_legend().texts], ax


def test_nodes_stand_at_their_coordinates_and_the_legend_names_every_role(polska):
    labels, legend, _ = drawn(polska, Request("Gdansk", "Krakow", ["Poznan"], [("Lodz", "Wroclaw")], avoid=["Rzeszow"]))
    assert labels["Gdansk"] == (18.6, 54.2)
    roles = ["mandatory link", "source", "target", "mandatory node", "avoided node"]
    assert legend == ["active path, 1011.13", "backup path, 532.57", *roles]


def test_shared_elements_and_awkward_names():
    labels, legend, _ = drawn(network_of("$\\x$ a 1, a t 1, a t 2"), Request("$\\x$", "t", protect="max-node"))
    assert {"shared link", "shared node"} <= set(legend) and "$\\x$" in labels


def test_of_a_large_network_only_the_surroundings_are_drawn():
    network = sparse_graph(1000, 1250)
    *_, ax = drawn(network, viapath.random_requests(network, 1, within_block=True)[0])
    assert 10 < max(len(line.get_xdata()) for line in ax.lines) < 300


def test_an_infeasible_request_is_drawn_on_new_axes():
    graph = nx.path_graph(4)
    assert "infeasible" in viapath.plot(graph, viapath.solve(graph, Request(0, 3))).get_title()


def test_geojson(polska):
    features = viapath.to_geojson(polska, viapath.solve(polska, Request("Gdansk", "Krakow", ["Poznan"])))["features"]
    assert len(features) == 2 + 18 + 12
    assert features[0]["geometry"]["coordinates"][0] == [18.6, 54.2]
    assert {"kind": "node", "role": "active mandatory", "name": "Poznan"} in [f["properties"] for f in features]


def test_pixels_are_not_passed_off_as_degrees():
    network = viapath.read("sndlib:norway")
    with pytest.raises(InputError, match="no longitudes"):
        viapath.to_geojson(network, viapath.solve(network, Request("N1", "N5")))
