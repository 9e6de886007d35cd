"""The same links in every format: directions, pairs, costs and risk groups must come out alike."""

import json
import math

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import write
from viapath import InputError, Link, Network, from_networkx, read
from viapath.instances.formats.networks.node_link import to_node_link


def as_csv(rows):
    return write("links.csv", pd.DataFrame(rows).to_csv(index=False))


def as_workbook(rows):
    pd.DataFrame(rows).to_excel("links.xlsx")
    return "links.xlsx"


def as_json(rows):
    return write("links.json", json.dumps({"nodes": [{"id": node} for node in "abcd"], "edges": rows}))


def as_gml(rows):
    edges = (" ".join(f'{key} "{value}"' for key, value in row.items()) for row in rows)
    nodes = "".join(f'node [ id "{node}" ]' for node in "abcd")
    return write("links.gml", f"graph [ {nodes} edge [ {' ] edge [ '.join(edges)} ] ]")


def as_graphml(rows):
    def edge(source, target, **data):
        items = "".join(f'<data key="{key}">{value}</data>' for key, value in data.items())
        return f'<edge source="{source}" target="{target}">{items}</edge>'

    body = "".join([*(f'<node id="{node}"/>' for node in "abcd"), *(edge(**row) for row in rows)])
    return write("links.graphml", f"<graphml><graph>{body}</graph></graphml>")


def as_edge_list(rows):
    return write("links.txt", "".join(f"{r['source']} {r['target']} {dict(list(r.items())[2:])}\n" for r in rows))


@pytest.fixture(params=[as_csv, as_workbook, as_json, as_gml, as_graphml, as_edge_list, pd.DataFrame])
def network_of(request):
    """From titles, and rows such as "ab 1, bc 2"."""

    def build(titles, rows, **options):
        cells = (row.split() for row in rows.split(", "))
        names = ["source", "target", *titles.split()]
        return read(request.param([dict(zip(names, [*ends, *rest], strict=False)) for ends, *rest in cells]), **options)

    return build


def ways(network):
    """Each link as "ab 1 2": its ends, its cost, and its cost back if there is a way."""
    return ", ".join(
        f"{link.source}{link.target} {link.cost:g}" + f" {back:g}" * (back < math.inf)
        for link, back in zip(network.links, network.arc_costs[1::2], strict=True)
    )


@pytest.mark.parametrize(
    ("titles", "rows", "options", "links", "note"),
    [
        ("cost", "ab 1, bc 2, ba 3, cb 2", {}, "ab 1 3, bc 2 2", "two directions"),
        ("cost", "ab 1, ba 3", {"paired": False}, "ab 1 1, ba 3 3", ""),
        ("cost", "ab 1, ba 3", {"directed": True}, "ab 1, ba 3", ""),
        ("cost", "ab 1, ba 3, bc 2", {"paired": True}, "ab 1 3, bc 2", "one way only: 3"),
        ("cost", "ab 1, ba 3, bc 2", {"paired": True, "directed": True}, "ab 1 3, bc 2", "one way"),
        ("cost", "ab 1, ba 3, bc 2, cd 2", {}, "ab 1 1, ba 3 3, bc 2 2, cd 2 2", ""),
        ("cost", "ab 1, ab 9, ba 8, ba 2", {}, "ab 1 2, ab 9 8", "two directions"),
        ("cost srlg", "ab 1 x, ab 9 y, ba 1 y, ba 9 x", {}, "ab 1 9, ab 9 1", "two directions"),
        ("cost reverse_cost", "ab 1 2, bc -1 4, cd 5 -1, ad -1 -1", {}, "ab 1 2, cb 4, cd 5", "neither way"),
        ("cost reverse_cost", "ab 1 -1, ba 2 -1, bc 1 1", {}, "ab 1, ba 2, bc 1 1", ""),
        ("cost reverse_cost", "ab 1 2, bc -1 4", {"cost": "hops"}, "ab 1 1, cb 1", ""),
        ("cost reverse_cost", "ab 1 2, bc -1 4", {"directed": True}, "ab 1, ba 2, cb 4", "two arcs"),
        ("cost_ab cost_ba", "ab 1 2", {}, "ab 1 2", ""),
        ("forward_cost reverse_cost", "ab 1 2", {}, "ab 1 2", ""),
        ("Length ReverseLength", "ab 1 2", {}, "ab 1 2", ""),
        ("cost oneway", "ab 1 yes, bc 2 no, cd 3 -1, cb 2 False", {}, "ab 1, bc 2 2, dc 3", "two directions"),
        ("cost oneway", "ab 1 True, ab 2 False, ba 3 False", {}, "ab 1, ab 2 2, ba 3 3", "parallel links"),
        ("cost oneway", "ab 2 False, ba 3 False", {"paired": True}, "ab 2 3", ""),
        ("cost oneway", "ab 1 True, ba 1 False", {}, "ab 1, ba 1 1", ""),
        ("cost oneway road", "ab 1 no High, ba 1 no Low", {}, "ab 1 1, ba 1 1", "parallel links"),
        ("cost oneway in out", "ab 1 no p q, ba 1 no q p", {}, "ab 1 1", "two directions"),
        ("cost oneway osmid grade", "ab 1 no 7 2, ba 3 no 7 -2", {}, "ab 1 3", "two directions"),
        ("cost reverse_cost", "ab 1 2, ba 2 1, bc 3 4, cb 3 4", {}, "ab 1 2, bc 3 4, cb 3 4", "two directions"),
        ("cost oneway", "ab 1 REVERSIBLE, bc 2 YES", {}, "ab 1 1, bc 2", ""),
        ("cost Direction", "ab 1 1, bc 2 0, cd 3 -1", {}, "ab 1, bc 2 2, dc 3", "0 as both ways"),
        ("cost Direction", "ab 1 A-Z, bc 2 Both, cd 3 Z-A", {}, "ab 1, bc 2 2, dc 3", ""),
        ("cost Direction", "ab 1 north", {}, "ab 1 1", "Not used: Direction"),
        (
            "MetricAtoZ MetricZ2A",
            "ab 1 2",
            {"columns": {"cost": "MetricAtoZ", "reverse_cost": "MetricZ2A"}},
            "ab 1 2",
            "",
        ),
        ("cost Flow", "ab 1 one-way, bc 2 two-way", {}, "ab 1, bc 2 2", ""),
        ("metric_a_z metric_z_a", "ab 1 2", {}, "ab 1 2", ""),
        ("monthly_cost", "ab $950, bc $1200", {}, "ab 950 950, bc 1200 1200", ""),
        ("loss_db_km fibre_km", "ab 0.2 7", {}, "ab 7 7", ""),
        ("length length_unit", "ab 2 km, bc 300 m", {}, "ab 2 2, bc 0.3 0.3", "converted to km"),
        ("length unit", "ab 2 m, bc 300 M", {}, "ab 2 2, bc 300 300", ""),
        ("circuit_id km srlg", "ab x 1 d1, bc y 2 d3, ab x 1 d2", {}, "ab 1 1, bc 2 2", "one link"),
        ("circuit_id km", "ab x 1, ba x 1, bc y 2, cd z 2", {}, "ab 1 1, bc 2 2, cd 2 2", "two directions"),
        ("cost status", "ab 1 up, bc x down, cd 3 Up", {"where": {"Status": "up"}}, "ab 1 1, cd 3 3", ""),
        ("cost oneway", "ab 1 F, bc 2 T, cd 3 B", {}, "ab 1, cb 2, cd 3 3", ""),
        ("cost directed", "ab 1 1, ba 2 1", {"paired": False}, "ab 1, ba 2", ""),
        ("cost bidirectional", "ab 1 1, bc 2 0", {}, "ab 1 1, bc 2", ""),
        ("Weight Type", "ab 1 Directed, bc 2 Undirected", {}, "ab 1, bc 2 2", ""),
        ("Weight Type", "ab 1 fibre, bc 2 radio", {}, "ab 1 1, bc 2 2", "Not used: Type"),
        ("capacity length_km", "ab 1 7", {}, "ab 7 7", ""),
        ("length_km weight", "ab 7 1", {}, "ab 1 1", "length_km"),
        ("cost igp_metric", "ab 7 1", {}, "ab 7 7", "igp_metric"),
        ("cost_per_km dist", "ab 7 1", {}, "ab 1 1", ""),
    ],
)
def test_one_rule_in_every_format(network_of, titles, rows, options, links, note):
    network = network_of(titles, rows, **options)
    assert ways(network) == links
    assert note in " ".join(network.notes) if note else not network.notes


@pytest.mark.parametrize(
    ("titles", "rows", "message"),
    [
        ("cost", "ab 1, ba 1, bc 1", r"link 3 \(b – c\) is not. --paired .* --no-paired"),
        ("cost oneway", "ab 1 yes, bc 1 maybe", 'oneway of link 2 .* is "maybe"'),
        ("cost reverse_cost", "ab 1 dear", 'reverse_cost of link 1 .* is "dear"'),
        ("weight reverse_cost", "ab 1 2", 'no "cost" beside it'),
        ("cost direction", "ab 1 1, bc 1 2", 'direction of link 2 .* is "2"'),
        ("cost srlg", "ab 1 d1, bc 1 #N/A", "srlg of link 2 .* is the error value #N/A"),
        ("route_km", "ab #REF!, bc #REF!", "route_km of link 1 .* is the error value #REF!"),
        ("length", "ab 2km, bc 300m", '"300m" has another unit than "2km"'),
        ("cost currency", "ab 2 EUR, bc 3 USD", 'currency of link 2 .* is "USD"'),
        ("metric_at_a metric_at_z", "ab 1 2", "--column .reverse_cost=metric_at_z"),
        ("circuit_id km", "ab x 1, ab x 2", 'link x .* again under one id, but its km is "2", not "1"'),
    ],
)
def test_one_refusal_in_every_format(network_of, titles, rows, message):
    with pytest.raises(InputError, match=message):
        network_of(titles, rows)


def test_a_pair_has_both_ids_both_rows_groups_and_each_rows_numbers(network_of):
    network = network_of("id cost SRLG delay", "ab there 1 d1 5, ba back 1 d2|d3")
    assert network.links[0].srlg == {"d1", "d2", "d3"}
    assert network.find_link("there") == network.find_link("back") == 0
    assert repr(network.amounts("delay")) == "(5.0, nan)"


def test_opposite_rows_may_share_their_id():
    assert ways(read(write("links.csv", "id,source,target,cost\nx,a,b,1\nx,b,a,2"))) == "ab 1 2"


def test_a_directed_graph_keeps_its_arcs_unless_it_says_more():
    graph = nx.DiGraph([("a", "b", {"cost": 1}), ("b", "a", {"cost": 2}), ("b", "c", {"cost": 3})])
    assert (ways(from_networkx(graph)), ways(from_networkx(graph, paired=True))) == ("ab 1, ba 2, bc 3", "ab 1 2, bc 3")
    nx.set_edge_attributes(graph, {edge: edge == ("b", "c") for edge in graph.edges}, "oneway")
    assert ways(from_networkx(graph)) == "ab 1 2, bc 3"
    assert ways(from_networkx(nx.DiGraph([("a", "b", {"cost": 1, "reverse_cost": 4})]))) == "ab 1 4"


def test_an_undirected_graph_forgets_which_end_came_first():
    graph = nx.Graph()
    graph.add_nodes_from("ab")
    graph.add_edge("b", "a", cost=1, oneway=True)
    assert ways(network := from_networkx(graph)) == "ab 1 1" and "passed over" in network.notes[0]
    graph.add_edge("b", "a", reverse_cost=4, oneway=False)
    with pytest.raises(InputError, match="Use a DiGraph"):
        from_networkx(graph)
    graph.add_edge("b", "a", source="b", target="a")
    assert ways(from_networkx(graph)) == "ba 1 4"


@st.composite
def two_way_links(draw, name):
    numbers = st.dictionaries(st.sampled_from(["delay", "length"]), st.sampled_from([-1.0, 0.0, 2.5]))
    there, back = draw(numbers), draw(numbers) | draw(st.sampled_from([{}, {"delay": math.nan}]))
    oneway = draw(st.booleans())
    return Link(
        *(name, *draw(st.permutations("abc"))[:2], 1.0, draw(st.frozensets(st.sampled_from(["d1", "Duct 1", "a,b"])))),
        oneway=oneway,
        reverse_cost=None if oneway else draw(st.sampled_from([None, 0.0, 7.0])),
        reverse_id=None if oneway else draw(st.sampled_from([None, f"{name}'"])),
        attributes=there,
        reverse_attributes={} if oneway else back,
    )


@settings(max_examples=100)
@given(st.tuples(*map(two_way_links, "xyz")))
def test_a_saved_network_reads_back_the_same(links):
    network = Network(links, cost_name="price")
    copy = read(write("saved.json", json.dumps(to_node_link(network))))
    assert list(map(tuple, copy.links)) == list(map(tuple, links)) and copy.link_index == network.link_index
    for name in network.attribute_names:
        if not all(map(math.isnan, filter(lambda x: x != math.inf, network.amounts(name)))):
            assert repr(copy.amounts(name)) == repr(network.amounts(name))
