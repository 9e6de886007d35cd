import gzip
import json
import math
from contextlib import suppress
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import viapath
from support import SHARED, needs_shared, write
from viapath import InputError, Network, read
from viapath.instances import bundled_networks
from viapath.instances.formats.networks.assembly import assemble
from viapath.instances.formats.networks.node_link import to_node_link
from viapath.instances.formats.networks.recognition import FORMATS, parse
from viapath.instances.formats.text import decode


def gnpy(*lines):
    elements = [{"uid": uid, "type": "Roadm"} for uid in "123"] + [{"uid": "trx", "type": "Transceiver"}]
    chains = [["trx", "1", "trx"]]
    for tail, head, km in lines:
        name = f"{tail}{head}"
        elements += [
            {"uid": f"{name}a", "type": "Fiber", "params": {"length": km - 1, "length_units": "km"}},
            {"uid": f"{name}amp", "type": "Edfa"},
            {"uid": f"{name}b", "type": "Fiber", "params": {"length": 1000, "length_units": "m"}},
        ]
        chains.append([tail, f"{name}a", f"{name}amp", f"{name}b", head])
    connections = [{"from_node": a, "to_node": b} for chain in chains for a, b in pairwise(chain)]
    return json.dumps({"elements": elements, "connections": connections}, indent=1)


SNDLIB = """?SNDlib native format; type: network; version: 1.0
NODES (
  1 ( 200 0 )
  2 ( 203 4 )
  3 ( 203 11 )
)
LINKS (
  A ( 1 2 ) 0 0 0.5 8 ( 10 30 40 90 )
  B ( 2 3 ) 0 0 0 9 ( 10 31 )
)
DEMANDS (
  D ( 1 3 ) 1 5 UNLIMITED
)
"""
SAMPLES = {
    "csv": "id,source,target,cost\nA,1,2,5\nB,2,3,7\n",
    "list": "# a comment\n1 2 5\n2\t 3  7\n",
    "stp": "33d32945 STP\nSection Odd\nx\nEnd\nSECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\ne 2 3 7\nEND\n"
    "SECTION Coordinates\nDD 1 4 5\nEND\nEOF\n",
    "dimacs": "c road\np sp 3 2\na 1 2 5\na 2 3 7\n",
    "sndlib": SNDLIB,
    "sndlib-xml": '<?xml version="1.0"?>\n<network xmlns="urn:x"><networkStructure><nodes coordinatesType="pixel">\n'
    + "".join(
        f'<node id="{i}"><coordinates><x>{x}</x><y>{y}</y></coordinates></node>\n'
        for i, x, y in [(1, 0, 0), (2, 3, 4), (3, 3, 11)]
    )
    + '</nodes><links>\n<link id="A"><source>1</source><target>2</target></link>\n'
    '<link id="B"><source>2</source><target>3</target></link>\n</links></networkStructure></network>\n',
    "gml": 'graph [\nnode [ id 7 label "1" ]\nnode [ id 2 ]\nnode [ id 3 ]\n'
    "edge [ source 7 target 2 weight 5 ]\nedge [ source 2 target 3 weight 7.0 ]\n]\n",
    "graphml": '<graphml><key id="w" for="edge" attr.name="length"><default>7</default></key>\n<graph>\n'
    '<node id="1"/><node id="2"/><node id="3"/>\n<edge source="1" target="2"><data key="w">5</data></edge>\n'
    '<edge source="2" target="3"/>\n</graph></graphml>\n',
    "node-link": '{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}],\n'
    '"links": [{"source": 1, "target": 2, "cost": 5},\n{"source": 2, "target": 3, "cost": 7}]}\n',
    "cytoscape": '{"elements": [{"data": {"id": 1}}, {"data": {"id": 2}}, {"data": {"id": 3}},\n'
    '{"data": {"source": 1, "target": 2, "cost": 5}}, {"data": {"source": 2, "target": 3, "cost": 7}}]}\n',
    "edge-list": "1 2 {'cost': 5, 'reverse_cost': 6, 'srlg': ['x y']}\n2 3 {'cost': 7, 'oneway': True}\n",
    "repetita": "NODES 3\nlabel x y\n1 0 0\n2 0 0\n3 0 0\nEDGES 3\nlabel src dest weight\na 0 1 5\nb 1 0 5\nc 1 2 7\n",
    "gnpy": gnpy(("1", "2", 5), ("2", "1", 5), ("2", "3", 7), ("3", "2", 7)),
}


def links(network):
    return [link[1:4] for link in network.links]


@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))])
@pytest.mark.parametrize("kind", SAMPLES)
def test_each_format_is_told_from_its_content(kind, pack):
    network = read(write("network.txt", pack(SAMPLES[kind])))
    assert (links(network), network.directed) == ([("1", "2", 5), ("2", "3", 7)], kind == "dimacs")


@pytest.mark.parametrize("kind", sorted(SAMPLES.keys() - {"csv", "list"}))
def test_a_truncated_file_is_an_error_with_a_line(kind):
    with pytest.raises(InputError, match=r"network.txt, line \d+"):
        read(write("network.txt", SAMPLES[kind][:-9]))


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=150)
@given(st.data())
def test_any_input_gives_a_network_or_the_packages_own_error(kind, data):
    content = SAMPLES[kind].encode()
    pieces = [
        b"",
        b"-1",
        b"1e999",
        b"nan",
        b"null",
        b"[]",
        b"{}",
        b"true",
        b"9" * 5000,
        "²".encode(),
        *(bytes([c]) for c in b'[]{}()<>"\n ,;#'),
    ]
    for _ in range(data.draw(st.integers(1, 3))):
        start, length = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 8))
        content = (
            content[:start] + data.draw(st.sampled_from(pieces) | st.binary(max_size=6)) + content[start + length :]
        )
    for reader in (parse, data.draw(st.sampled_from(FORMATS)).read):
        with suppress(InputError):
            network = assemble(reader(decode("any", content)))
            assert isinstance(network, Network) and all(0 <= link.cost < math.inf for link in network.links)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=4,
)


@pytest.mark.parametrize("kind", ["node-link", "cytoscape", "gnpy"])
@settings(max_examples=200)
@given(st.data())
def test_any_value_anywhere_in_json_gives_a_network_or_the_packages_own_error(kind, data):
    parent = document = json.loads(SAMPLES[kind])
    while True:
        key = data.draw(
            st.sampled_from(
                [*parent, "srlg", "pos", "id", "name", "oneway", "reverse_cost"]
                if isinstance(parent, dict)
                else range(len(parent))
            )
        )
        if not (isinstance(parent, list) or isinstance(parent.get(key), dict | list)) or not data.draw(
            st.integers(0, 5)
        ):
            break
        parent = parent[key]
    parent[key] = data.draw(JSON)
    with suppress(InputError):
        assert isinstance(assemble(parse(decode("any", json.dumps(document).encode()))), Network)


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffSource,Target,Cost\r\nKöln,New York,1234.5\r\nNew York,007,2\r\n",
        "source,target,cost\nKöln,New York,1234.5\nNew York,007,2".encode("utf-16-le"),
        "source,target,cost\nKöln,New York,1234.5\nNew York,007,2".encode("cp1252"),
        "source,target,cost\nKo\u0308ln,New\xa0York,1234.5\nNew York,007,2",
        "sep=;\nLinks, 2026;;\n;;\nFrom;To;Length (km);\nKöln;New York;1.234,5;\n;;\nNew York ; 007 ;2;\n",
        'FROM,TO,WEIGHT\nKöln,New York,"1,234.50"\nNew York,007,2\n',
        '"src","dst","cost"\r"Köln","New York","1234,5"\r"New York","007","2"',
        "source\ttarget\tdistance\tnote\nKöln\tNew York\t1 234,5\t\nNew York\t007\t2\tnew\n",
        ",source,target,cost\n0,Köln,New York,1234.5\n1,New York,007,2.0\n",
        'Köln "New York" 1234.5\n"New York" 007 2\n',
        "Köln;New York;1234,5\nNew York;007;2\n",
    ],
)
def test_a_table_as_people_save_it_equals_the_clean_one(content):
    assert links(read(write("links.csv", content))) == [("Köln", "New York", 1234.5), ("New York", "007", 2)]


def test_nodes_that_are_called_like_columns_are_data():
    assert links(read(write("links.txt", "a b 1\nu v 2\nfrom to 3\n"))) == [
        ("a", "b", 1),
        ("u", "v", 2),
        ("from", "to", 3),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target,cost\na,b,1\nb,c,-2\n", "line 3: .* negative"),
        ("source,target,cost\na,b,NaN\n", "line 2: .* not a number"),
        ("source,target,cost\na,b,\n", "line 2: .* is missing"),
        ("source,target,cost\na,b\n", "line 2: .* is missing"),
        ("source,target,cost\na,,1\n", "line 2: the target is missing"),
        ("source,target,cost\na,b,1,5\n", "line 2: 4 values do not fit"),
        ("source;target;cost\na;b;1.234\n", 'line 2: the cost "1.234" is ambiguous'),
        ('source,target,cost\na,b,"1,234"\n', 'line 2: the cost "1,234" is ambiguous'),
        ("source;target;cost\na;b;1.5\nb;c;2,5\n", "line 3: .* another decimal mark"),
        ('source,target,cost\n"a,b,1\nb,c,2\n', "line 2: a quote"),
        ("id,source,target,cost\nx,a,b,1\nx,b,c,1\n", 'line 3: two links have the id "x"'),
        ("source,target,capacity\na,b,1\n", "--cost: capacity, hops"),
        ("source,from,target,cost\na,b,c,1\n", "two columns stand for source"),
        ("1,a,b,4\n", "no header"),
        ("", "empty"),
        ("source,target,cost\nŁódź,Gdańsk,1\n".encode("cp1250"), "line 2: .*--encoding"),
        (b"PK\x03\x04", "workbook"),
        (gzip.compress(b"a b 1\n" * 99, mtime=0)[:-12], "cut short"),
        (SAMPLES["stp"].replace("Edges 2", "Edges 3"), "line 7: 3 links are declared, but 2"),
        (SAMPLES["stp"].replace("e 2 3", "e 2 4"), "line 9: node 4"),
        (SAMPLES["dimacs"] + "a 1 3 1\n", "line 2: 2 links are declared, but 3"),
        (SAMPLES["gnpy"].replace("Fiber", "Fibre", 1), '"12a" has the type "Fibre"'),
        ("// mine\n" + SAMPLES["node-link"], "line 1: not valid JSON"),
        ("p sp 4000000000 0\n", "limit of 2,000,000"),
        ("[" * 10_000, "limit of 64"),
        ("<a>" * 10_000, "limit of 64"),
        ("graph [ " * 10_000, "limit of 64"),
        ('<!DOCTYPE graphml [<!ENTITY e "text">]><graphml>&e;</graphml>', "entities"),
        (SAMPLES["gml"].replace("target 3", "target 9"), "line 6: .*not among the nodes"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_files(content, message):
    with pytest.raises(InputError, match=message):
        read(write("network.txt", content))


def test_a_code_page_can_be_named_and_a_guess_is_said():
    path = write("links.csv", "source,target,cost\nŁódź,Gdańsk,1\n".encode("cp1250"))
    assert read(path, encoding="cp1250").nodes == ("Łódź", "Gdańsk")
    assert "Windows-1252" in read(write("links.csv", "Köln Bonn 1".encode("cp1252"))).notes[0]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_before_and_after_decompression(monkeypatch, pack):
    monkeypatch.setattr("viapath.instances.formats.limits.MAX_BYTES", 2**20)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(write("big.txt", pack(b"a b 1\n" * 400_000)))


def test_sndlib_offers_its_costs():
    path = write("net.txt", SNDLIB)
    costs = {name: [link.cost for link in read(path, cost=name).links] for name in read(path).costs_on_offer}
    assert costs == {"length": [5, 7], "routing": [0.5, 0], "setup": [8, 9], "module": [30, 31], "hops": [1, 1]}
    with pytest.raises(InputError, match='Did you mean "setup"'):
        read(path, cost="set-up")


def test_twins_are_merged_so_that_a_fibre_cannot_protect_itself():
    path = write("net.txt", SNDLIB.replace("LINKS (", "LINKS (\nX ( 2 1 ) 0 0 0 8 ( )\nY ( 3 2 ) 0 0 0 2 ( )"))
    network = read(path, cost="setup")
    assert links(network) == [("2", "1", 8), ("3", "2", 2)]
    assert network.links[1].reverse_cost == 9 and "two directions of 2 links" in network.notes[0]
    assert viapath.solve(network, viapath.Request(1, 2, protect="link")).status == "infeasible"
    assert len(read(path, directed=True).links) == 4


def test_one_opposite_link_among_many_in_sndlib_leaves_all_two_way():
    path = write("net.txt", SNDLIB.replace("LINKS (", "LINKS (\nX ( 2 1 ) 0 0 0 8 ( )\nY ( 3 1 ) 0 0 0 2 ( )"))
    assert [link.oneway for link in read(path).links] == [False] * 4 and any(
        "--paired" in note for note in read(path).notes
    )
    assert [link.oneway for link in read(path, paired=True).links] == [False, True, True]


def test_gml_with_repeated_labels_parallel_edges_and_missing_coordinates():
    nodes = 'node [ id 0 label "A&amp;B" Longitude 0 Latitude 0 ] node [ id 1 label "A&amp;B" Longitude 90 Latitude 0 ]'
    edges = "edge [ source 0 target 1 ] edge [ source 0 target 1 ]"
    network = read(write("zoo.gml", f"graph [ {nodes} {edges} ]"))
    assert network.nodes == ("A&B#0", "A&B#1")
    assert [link.cost for link in network.links] == pytest.approx([10007.6] * 2, abs=0.1)
    partial = read(write("zoo.gml", f"graph [ {nodes} node [ id 2 ] {edges} edge [ source 1 target 2 ] ]"))
    assert partial.cost_name == "hops" and "1 of the 3 nodes have no coordinates" in " ".join(partial.notes)


@pytest.mark.parametrize(
    "save",
    [nx.write_gml, nx.write_graphml, lambda g, name: write(name, json.dumps(nx.node_link_data(g, edges="edges")))],
)
def test_what_networkx_writes(save):
    save(nx.MultiDiGraph([("é", "b", {"weight": 1.5, "srlg": "x y"}), ("é", "b", {"weight": 2e-9})]), "graph")
    network = read("graph")
    assert (network.directed, links(network)) == (True, [("é", "b", 1.5), ("é", "b", 2e-9)])
    assert network.links[0].srlg == {"x", "y"}


def test_bundled_networks():
    assert {name.partition(":")[0] for name in bundled_networks()} == {
        "sndlib",
        "topozoo",
        "gabriel",
        "backbone",
        "furnished",
    }
    assert read("sndlib:norway").links[0].cost == pytest.approx(157, abs=0.5)  # not the 16,989 of pixels as degrees
    assert read("sndlib:polska").links[0].cost == 273.93
    assert [len(read(name).nodes) for name in ("topozoo:abilene", "gabriel:25/3", "backbone:europe")] == [11, 25, 852]
    assert len(read("sndlib:janos-us", directed=True).links) == 84
    with pytest.raises(InputError, match='Did you mean "polska"'):
        read("sndlib:polsk")


@needs_shared
def test_every_third_party_network_opens():
    paths = [path for path in (SHARED / "data").glob("*/*") if path.name != "LICENSE" and "services" not in path.name]
    paths = [path for path in paths if path.suffix != ".gz"]
    sizes = {
        path.name: (len((net := read(path, paired=False if path.suffix == ".csv" else None)).nodes), len(net.links))
        for path in paths
    }
    known = {
        **dict.fromkeys(["Kdl.gml", "Kdl.graphml"], (754, 899)),
        **dict.fromkeys(["janos-us.txt", "janos-us.xml"], (26, 42)),
        **dict.fromkeys(["CORONET_Global_Topology.json", "CORONET_Global_Topology.xls"], (100, 136)),
        "rocketfuel-1221.weights.intra": (108, 153),
        "rf1755_real_hard.graph": (87, 161),
        "ta1.txt": (24, 55),
        "zib54.txt": (54, 81),
        "gene42.stp": (335, 456),
        "rome99.gr": (3353, 8870),
        "CORONET_CONUS_Topology.json": (75, 99),
    }
    assert known.items() <= sizes.items()


def test_a_link_has_its_numbers_each_way_and_keeps_them_when_saved():
    table = "source,target,cost,reverse_cost,delay,reverse_delay\na,b,1,2,5,\nb,c,3,-1,n/a,\nc,d,-1,4,6,7\nd,e,1,1,-2,8"
    network = read(write("links.csv", table))
    assert network.links == (
        viapath.Link("1", "a", "b", 1, reverse_cost=2, attributes={"delay": 5}),
        viapath.Link("2", "b", "c", 3, oneway=True),
        viapath.Link("3", "d", "c", 4, oneway=True, attributes={"delay": 7}),
        viapath.Link("4", "d", "e", 1, attributes={"delay": -2}, reverse_attributes={"delay": 8}),
    )
    assert read(write("saved.json", json.dumps(to_node_link(network)))).links == network.links
