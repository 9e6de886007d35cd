import json

import pytest

import viapath
from support import write

LLDP = "Local Device,Local Port,Remote Device,Remote Port"


def read(rows, titles=LLDP, **options):
    return viapath.read(write("n.csv", "\n".join([titles, *rows.split()])), **options)


def cables(network):
    assert not (network.directed or any(link.oneway for link in network.links))
    return [(link.id, link.reverse_id) for link in network.links]


@pytest.mark.parametrize(
    "titles",
    [
        LLDP,
        "source,source_port,target,target_port",
        "From,Port,To,Port",
        "Device A,Termination A,Device B,Termination B",
    ],
)
def test_mirrored_rows_are_one_cable_and_a_row_seen_from_one_side_goes_both_ways(titles):
    network = read("a,e1,b,e1 b,e1,a,e1 b,e2,c,e1 b,e3,d,e1", titles)
    assert cables(network) == [("1", "2"), ("3", None), ("4", None)] and not network.doubts


@pytest.mark.parametrize(
    ("rows", "links", "is_doubted"),
    [
        ("a,e1,b,e1 b,e2,a,e2", [("1", None), ("2", None)], False),
        ("a,e1,b,e2 b,e1,a,e2", [("1", None), ("2", None)], False),
        ("a,e1,b,e1 a,e2,b,e2 b,e2,a,e2", [("1", None), ("2", "3")], False),
        ("a,Gi0/1,b,GigabitEthernet0/2 b,Gi0/2,a,GigabitEthernet0/1 b,Gi0/3,c,e1", [("1", "2"), ("3", None)], False),
        ("a,e1,b,e1 b,e1,a,e1 b,e2,c, c,e1,b,-", [("1", "2"), ("3", "4")], False),
        ("a,ge-0/0/1,b,523 b,ge-0/0/2,a,517", [("1", None), ("2", None)], True),
        ("a,e1,b,e1 b,e1,a, b,e2,c,e1", [("1", None), ("2", None), ("3", None)], True),
    ],
)
def test_only_ports_that_agree_join_rows(rows, links, is_doubted):
    network = read(rows)
    assert cables(network) == links and [doubt.links for doubt in network.doubts] == [{"1", "2"}] * is_doubted


def test_no_paired_keeps_mirrored_rows_apart():
    network = read("a,e1,b,e1 b,e1,a,e1", paired=False)
    assert len(network.links) == 2 and not network.doubts


@pytest.mark.parametrize(
    "link",
    [
        lambda u, v, port: {"src": {"device": u, "port": port}, "dst": {"device": v, "port": port}},
        lambda u, v, port: {"endpoints": [f"{u}:e{port}", f"{v}:e{port}"]},
    ],
)
@pytest.mark.parametrize("port", [1, 2])
def test_the_same_holds_in_nested_json(link, port):
    document = {"net": {"nodes": {"a": {}, "b": {}}, "links": [link("a", "b", 1), link("b", "a", port)]}}
    assert len(viapath.read(write("n.json", json.dumps(document))).links) == port
