import io
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver
from matplotlib.transforms import Bbox

import viapath
from support import SHARED, grid, needs_shared, network_of
from viapath import InputError, Link, Network, Request
from viapath.drawing.picture import Picture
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


def test_the_ends_of_an_infeasible_request_in_a_large_network_are_joined_as_they_are():
    graph = nx.path_graph(200)
    *_, ax = drawn(graph, Request(50, 70))
    assert len(ax.collections[0].get_segments()) == 22


def test_an_infeasible_request_is_drawn_on_new_axes():
    graph = nx.path_graph(4)
    assert "infeasible" in viapath.plot(graph, viapath.solve(graph, Request(0, 3))).get_title()


def pictured(network, subject):
    figure = Picture(network, subject).figure()
    figure.canvas.draw()
    return figure.axes[0]


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().texts]


def assert_nothing_covers_a_name(ax):
    names = [text.get_window_extent() for text in ax.texts]
    assert not any(first.overlaps(second) for first, second in combinations(names, 2))
    for line in ax.lines:
        radius = line.get_markersize() / 2 * ax.figure.dpi / 72
        for centre in (
            ax.transData.transform(line.get_xydata())
            if line.get_markersize() > 4 and line.get_marker() != "None"
            else ()
        ):
            assert not Bbox([centre - radius, centre + radius]).count_overlaps(names)
    assert min(text.zorder for text in ax.texts) > max(artist.zorder for artist in (*ax.lines, *ax.collections))
    assert all(ax.bbox.padded(1).contains(*corner) for name in names for corner in name.corners())


def test_no_name_is_covered_where_nodes_crowd():
    network = viapath.read("sndlib:germany50")
    result = viapath.solve(network, Request("Aachen", "Berlin", ["Duesseldorf", "Essen", "Muenchen"]))
    ax = pictured(network, result)
    assert {text.get_text() for text in ax.texts} >= {*result.active.nodes, *result.backup.nodes}
    assert_nothing_covers_a_name(ax)


def test_a_bare_network_has_every_name():
    network = viapath.read("sndlib:germany50")
    ax = pictured(network, None)
    assert {text.get_text() for text in ax.texts} == set(network.nodes) and "50 nodes, 88 links" in ax.get_title()
    assert_nothing_covers_a_name(ax)


@needs_shared
def test_a_name_among_hundreds_of_nodes_is_whole():
    network = viapath.read(SHARED / "data" / "zoo" / "Kdl.gml")
    ax = pictured(network, viapath.solve(network, Request("Lebanon#751", "Mason City", protect="max-node")))
    assert "Lebanon#751" in {text.get_text() for text in ax.texts}
    assert_nothing_covers_a_name(ax)


@pytest.mark.parametrize("network", [sparse_graph(400, 500), Network([], nodes="a"), Network([])], ids=repr)
def test_a_bare_network_without_coordinates_is_drawn_whole(network):
    points = {tuple(point) for line in pictured(network, None).lines for point in line.get_xydata()}
    assert len(points) == len(network.nodes)


def test_a_path_over_the_pacific_is_drawn_the_short_way():
    places = {"Portland": (-123, 45), "Tokyo": (140, 36), "Delhi": (77, 29), "Paris": (2, 49), "Boston": (-71, 42)}
    ring = network_of("Portland Tokyo 1, Tokyo Delhi 1, Delhi Paris 1, Paris Boston 1, Boston Portland 1")
    network = replace(ring, positions=places, geographic=True)
    ax = pictured(network, viapath.solve(network, Request("Portland", "Tokyo", protect="none")))
    at = {text.get_text(): text.xy[0] for text in ax.texts}
    assert at["Portland"] - at["Tokyo"] == 97
    lines = [line for collection in ax.collections for line in collection.get_segments()]
    assert max(np.ptp(line[:, 0]) for line in lines) == 97 and len(lines) == 5 + 1 + 1  # one is cut, one is the path


def test_arrows_show_one_way_links_and_the_way_that_a_path_goes():
    links = [Link("1", "a", "b", 1, reverse_cost=2), Link("2", "a", "c", 1, oneway=True)]
    network = Network(links, positions={"a": (0, 0), "b": (1, 0), "c": (0, 1)})
    ax = pictured(network, viapath.solve(network, Request("b", "a", protect="none")))
    assert [(*arrows.U, *arrows.V) for arrows in ax.collections if isinstance(arrows, Quiver)] == [(0, 1), (-1, 0)]
    assert legend_of(ax)[:2] == ["active path, 2", "one-way link"]


def test_several_backups_alternatives_and_bans_are_in_the_legend():
    ways = [Link(f"L{i}", "s", "t", i, attributes={"delay": 10 * i, "capacity": i}) for i in range(1, 9)]
    uneven = Link("uneven", "s", "t", 20, attributes={"delay": 1, "capacity": 5}, reverse_attributes={"capacity": 0})
    network = Network([*ways, uneven])
    request = Request("s", "t", limits={"delay": 90}, at_least={"capacity": 2}, backups=2, alternatives=7)
    ax = pictured(network, viapath.solve(network, request))
    assert legend_of(ax)[:4] == [
        "active path, 2, delay 20",
        "backup 1, 3, delay 30",
        "backup 2, 4, delay 40",
        "alternative 1, 3, delay 30",
    ]
    assert {"banned link", "link banned one way"} <= set(legend_of(ax)) and "2 more paths" in ax.get_title()


def test_an_explanation_shows_the_conflict_and_the_protection_that_can_be_had(polska):
    ax = pictured(polska, viapath.explain(polska, Request("Gdansk", "Krakow", ["Poznan", "Rzeszow", "Kolobrzeg"])))
    (conflict,) = (line for line in ax.lines if line.get_label() == "node in the conflict")
    assert set(map(tuple, conflict.get_xydata())) <= {polska.positions[n] for n in ("Poznan", "Rzeszow", "Kolobrzeg")}
    assert {"no answer: active path, 1508.16", "shared node"} <= set(legend_of(ax))
    assert {line.get_color() for line in ax.get_legend().get_lines()[:2]} == {"#8b94a0"}
    assert "infeasible" in ax.get_title() and "strongest: link" in ax.get_title()


def test_a_stronger_protection_is_drawn_beside_the_answer(polska):
    explanation = viapath.explain(polska, Request("Gdansk", "Krakow", ["Warsaw"], protect="none"))
    assert any(entry.startswith("strongest: backup path") for entry in legend_of(pictured(polska, explanation)))


def test_another_font_stands_in_where_it_can(shipped_fonts, recwarn, caplog):
    network = network_of("\u2316 b 1")
    ax = pictured(network, viapath.solve(network, Request("\u2316", "b", protect="none")))
    assert "\u2316" in {text.get_text() for text in ax.texts} and len(ax.texts[0].get_family()) == 2
    assert not recwarn.list and not caplog.records


def test_missing_glyphs_give_one_warning(shipped_fonts):
    with pytest.warns(UserWarning, match="no installed font") as caught:
        ax = pictured(network_of("東京 大阪 1, 大阪 札幌\x07 1"), None)
    assert len(caught) == 1 and not any("\x07" in text.get_text() for text in ax.texts)


def test_a_result_from_another_network_with_the_same_ids_is_refused():
    result = viapath.solve(network_of("a b 1, b c 1"), Request("a", "c", protect="none"))
    with pytest.raises(InputError, match="another network: link L0 does not lead"):
        Picture(network_of("a c 1, a b 1"), result)


def test_a_crowd_is_a_mesh_with_landmarks_and_a_close_up():
    network = grid(50, 50)
    whole, detail = Picture(network, None).figure().axes
    assert sum(map(len, whole.collections[0].get_paths())) == 2 * len(network.links)
    assert 20 < len(whole.texts) == len(whole.lines[0].get_xdata()) < 50
    assert detail.get_title() == f"around {whole.texts[0].get_text()}: 41 nodes, 64 links" and len(detail.texts) == 41


def test_a_long_path_in_a_crowd_is_one_line_with_only_its_ends_named():
    network = grid(320, 7)
    ax = pictured(network, viapath.solve(network, Request((0, 0), (319, 6), protect="none")))
    assert [len(line) for line in ax.collections[1].get_segments()] == [320 + 6]
    assert {text.get_text() for text in ax.texts} == {"(0, 0)", "(319, 6)"}


def test_a_row_of_an_infeasible_set_shows_its_own_ends(polska):
    unrouted = viapath.Result(status="infeasible", method="dp", members=("a", "b")).of_member(1)
    assert legend_of(pictured(polska, replace(unrouted, source="Lodz", target="Gdansk"))) == ["source", "target"]
