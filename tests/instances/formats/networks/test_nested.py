"""The documents are made up, in the shapes that these products export."""

import json

import pytest

import viapath
from support import write
from viapath import InputError, Request

FIBRES = [("r1", "r2", 1), ("r2", "r3", 2), ("r1", "r3", 3)]
ARCS = [*FIBRES, *((v, u, n) for u, v, n in FIBRES)]
NAMES = ["r1", "r2", "r3"]


def read(document, **options):
    return viapath.read(write("n.json", json.dumps(document)), **options)


def ietf_links(arcs):
    return [
        {
            "link-id": f"{u}:{n}",
            "source": {"source-node": u, "source-tp": f"p{n}"},
            "destination": {"dest-node": v, "dest-tp": f"p{n}"},
            "ietf-te-topology:te": {
                "te-link-attributes": {"te-delay-metric": n, "te-default-metric": 5, "te-srlgs": {"value": [n]}}
            },
        }
        for u, v, n in arcs
    ]


def ietf(**networks):
    nodes = [{"node-id": name, "ietf-network-topology:termination-point": [{"tp-id": "p1"}]} for name in NAMES]
    each = [
        {"network-id": name, "node": nodes, "ietf-network-topology:link": ietf_links(arcs)}
        for name, arcs in networks.items()
    ]
    return {"ietf-network:networks": {"network": each}}


def frr_edge(u, v, n):
    ends = {"local-vertex-id": int(u[1]), "remote-vertex-id": int(v[1])}
    return {
        "edge-id": f"10.0.{n}.{u[1]}",
        "origin": "OSPFv2",
        **ends,
        "metric": 5,
        "edge-attributes": {"srlgs": [{"srlg": n}]},
    }


SIDES = [
    {"a": {"node": u, "interface": f"e{n}", "peer": "z"}, "z": {"node": v, "interface": f"e{n}", "peer": "a"}}
    for u, v, n in FIBRES
]
BY_NAME = {name: {"shortname": name, "kind": "linux"} for name in NAMES}
EXPORTS = {
    "RFC 8345": ietf(core=ARCS),
    "OpenDaylight": {
        "network-topology": {
            "topology": [{"topology-id": "ovsdb:1"}, {"topology-id": "flow:1", "link": ietf_links(ARCS)}]
        }
    },
    "ONOS": {
        "links": [
            {"src": {"port": n, "device": u}, "dst": {"port": n, "device": v}, "type": "DIRECT"} for u, v, n in ARCS
        ]
    },
    "FRR": {
        "ted": {
            "vertices": [{"vertex-id": int(it[1]), "name": it} for it in NAMES],
            "edges": [frr_edge(*arc) for arc in ARCS],
        }
    },
    "containerlab": {"nodes": BY_NAME, "links": SIDES},
    "containerlab, newer": {"nodes": BY_NAME, "links": [{"endpoints": sides} for sides in SIDES]},
    "containerlab's definition": {
        "topology": {"nodes": BY_NAME, "links": [{"endpoints": [f"{u}:e{n}", f"{v}:e{n}"]} for u, v, n in FIBRES]}
    },
    "by id": {"data": {"links": {f"l{n}": {"from": u, "to": v} for u, v, n in FIBRES}}},
    "by node": {
        "routers": [{"name": it, "links": [{"from": u, "to": v} for u, v, _ in ARCS if u == it]} for it in NAMES]
    },
    "a bare list": [{"endpoints": sides} for sides in SIDES],
}


@pytest.mark.parametrize("product", EXPORTS)
def test_each_export_has_three_two_way_links(product):
    network = read(EXPORTS[product])
    assert sorted(sorted(link[1:3]) for link in network.links) == [["r1", "r2"], ["r1", "r3"], ["r2", "r3"]]
    assert not network.directed and not any(link.oneway for link in network.links) and not network.doubts
    if product in ("RFC 8345", "FRR"):
        assert {(link.cost, *link.srlg) for link in network.links} == {(5, "1"), (5, "2"), (5, "3")}


def test_a_link_of_rfc_8345_without_its_opposite_goes_one_way():
    assert [link.oneway for link in read(ietf(core=ARCS[:4])).links] == [False, True, True]
    network = read(ietf(core=FIBRES))
    assert network.directed and "goes one way" in network.notes[0]


def test_ports_tell_which_parallel_arcs_are_one_fibre():
    network = read(
        ietf(core=[("r1", "r2", 1), ("r1", "r2", 2), ("r2", "r1", 2), ("r2", "r1", 1)]),
        columns={"unused": "te-srlgs.value"},
    )
    assert [(link.id, link.reverse_id) for link in network.links] == [("r1:1", "r2:1"), ("r1:2", "r2:2")]


def test_a_nested_field_is_named_by_its_last_key():
    assert [link.cost for link in read(ietf(core=ARCS), cost="te-delay-metric").links] == [1, 2, 3]
    request = Request("r1", "r3", protect="none", limits={"te-delay-metric": 2})
    assert viapath.solve(read(ietf(core=ARCS)), request).status == "infeasible"


def test_sheet_chooses_among_several_networks():
    document = ietf(optical=ARCS, packet=ARCS[::3])
    with pytest.raises(InputError, match=r"Choose one with --sheet: optical, packet\."):
        read(document)
    assert [len(read(document, sheet=name).links) for name in ("optical", "packet")] == [3, 1]
    with pytest.raises(InputError, match='no list of links is called "radio"'):
        read(document, sheet="radio")


def test_the_list_of_nodes_gives_groups_and_coordinates_and_other_lists_are_named():
    devices = [{"id": it, "annotations": {"latitude": "50", "longitude": it[1], "srlg": "hall"}} for it in NAMES]
    network = read({"devices": devices, "ducts": [{"id": "d1"}], **EXPORTS["ONOS"]})
    assert network.positions["r2"] == (2, 50) and network.node_groups["r2"] == {"hall"}
    assert network.columns["the list ducts"] == "unused"


def test_a_word_that_the_graph_is_directed_counts_wherever_the_graph_lies():
    assert read({"graph": {"directed": True, "edges": [{"source": "a", "target": "b"}]}}).directed


def test_an_edge_that_leads_nowhere_is_left_out_with_a_note():
    network = read({"edges": [*(frr_edge(*arc) for arc in ARCS), {"local-vertex-id": 1, "metric": 5}]})
    assert len(network.links) == 3 and "lack an end were left out: 7." in network.notes[0]


def test_column_names_ends_that_have_other_titles():
    document = {"result": [{"near": {"box": "a"}, "far": {"box": "b"}}]}
    with pytest.raises(InputError, match=r'likeliest is result.*"source=near.box" --column "target=far.box"'):
        read(document)
    assert read(document, columns={"source": "near.box", "target": "far.box"}).nodes == ("a", "b")


def test_requests_are_not_taken_for_links():
    with pytest.raises(InputError, match="no network"):
        read({"requests": [{"source": "a", "target": "b"}]})


def test_a_list_of_links_is_found_inside_an_item_that_seems_to_have_ends():
    document = {"plans": [{"start": "Q1", "end": "Q3", "spans": [{"start": "a", "end": "b"}]}]}
    assert read(document).nodes == ("a", "b")


def test_a_field_in_a_list_of_objects_is_a_column():
    def link(name, *groups):
        spans = [{"SRLG-Id": group, "SRLG-length": 1000} for group in groups]
        return {"id": name, "source": "a", "target": "b", "metric": 2, "span": {"link-concatenation": spans}}

    for document in (links := [link("x", 7), link("y", 8, 7)], {"link": links}):
        network = read(document)
        assert [link.srlg for link in network.links] == [{"7"}, {"7", "8"}] and network.cost_name == "metric"


def test_the_groups_of_a_nodes_ports_are_not_the_nodes():
    nodes = [{"name": name, "ports": [{"srlg": 7}]} for name in NAMES]
    assert not read({"net": {"node": nodes, "link": ietf_links(ARCS)}}).node_groups


@pytest.mark.parametrize("cell", [[{"duct": 1, "km": 2}], '[{"duct":1}]', "[{'duct': 1}]"])
def test_an_object_is_no_risk_group(cell):
    with pytest.raises(InputError, match="holds an object"):
        read({"link": [{"source": "a", "target": "b", "srlg": cell}]})


def test_ends_may_lie_in_lists_of_objects():
    def end(device, count):
        return [{"object": {"name": f"e{i}", "device": {"id": device[1], "name": device}}} for i in range(count)]

    document = {"results": [{"a_terminations": end(u, n), "b_terminations": end(v, n)} for u, v, n in FIBRES]}
    ends = {"source": "a_terminations.object.device.name", "target": "b_terminations.object.device.name"}
    with pytest.raises(InputError, match=f'"source={ends["source"]}" --column "target={ends["target"]}"'):
        read(document)
    assert [link[1:3] for link in read(document, columns=ends).links] == [fibre[:2] for fibre in FIBRES]


def test_another_id_of_the_nodes_is_an_alias():
    vertices = [{"vertex-id": n, "router-id": f"10.0.0.{n}", "area-id": "0.0.0.0"} for n in (1, 2, 3)]
    network = read({"ted": {"vertices": vertices, "edges": [frr_edge(*arc) for arc in ARCS]}})
    assert network.aliases == {str(n): (f"10.0.0.{n}",) for n in (1, 2, 3)}


def test_a_long_title_keeps_its_end_in_a_note():
    link = {
        "source": "a",
        "target": "b",
        "km": 1,
        "some-vendor-topology:attributes": {"of-the-span": {"fiber-type": "x"}},
    }
    assert "Not used: some-vendor-top…ttributes.of-the-span.fiber-type." in read({"link": [link]}).notes[0]


def ietf_parts(document):
    (network,) = document["ietf-network:networks"]["network"]
    return network["node"], network["ietf-network-topology:link"]


def test_a_metric_in_force_overrules_an_information_source_whose_groups_count_all_the_same():
    entry = {"information-source": "isis", "te-default-metric": 99, "te-igp-metric": 7, "te-srlgs": {"value": [9]}}
    for link in ietf_parts(document := ietf(core=ARCS))[1]:
        link["ietf-te-topology:te"] = {"information-source-entry": [entry], **link["ietf-te-topology:te"]}
    assert [(link.cost, link.srlg) for link in read(document).links] == [(5, {own, "9"}) for own in "123"]
    assert {link.cost for link in read(document, cost="te-default-metric").links} == {5}
    assert {link.cost for link in read(document, cost="te-igp-metric").links} == {7}


@pytest.mark.parametrize(("underlay", "is_shared"), [("abcdef", False), ("abcabc", False), ("abcdea", True)])
def test_links_on_one_supporting_link_are_doubted_until_it_is_read_as_their_group(underlay, is_shared):
    for link, name in zip(ietf_parts(document := ietf(core=ARCS))[1], underlay, strict=True):
        link["supporting-link"] = [{"network-ref": "fibre", "link-ref": name}]
    request = Request("r1", "r3", srlg=True)
    assert any("supporting-link" in note for note in viapath.solve(read(document), request).notes) == is_shared
    network = read(document, columns={"srlg": "supporting-link.link-ref"})
    assert not network.doubts and viapath.solve(network, request).status == ("infeasible" if is_shared else "optimal")


def test_links_and_nodes_that_are_down_are_doubted():
    nodes, links = ietf_parts(document := ietf(core=ARCS))
    for place, link in enumerate(links):
        link["ietf-te-topology:te"]["oper-status"] = "down" if place == 5 else "up"
    nodes[1]["ietf-te-topology:te"] = {"oper-status": "down"}
    assert [(doubt.nodes, doubt.links) for doubt in read(document).doubts] == [(set(), {"r3:3"}), ({"r2"}, set())]
    assert len(viapath.solve(read(document), Request("r3", "r1")).notes) == 2
