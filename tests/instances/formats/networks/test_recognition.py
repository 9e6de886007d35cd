"""Files as other programs write them."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import viapath
from support import write
from viapath import InputError, from_networkx, read

ASH_ELM = {
    "igraph.gml": 'Creator "igraph"\ngraph\n[\ndirected 0\nnode [ id 0 name "Ash" ] node [ id 1 name "Elm" ]\n'
    "edge [ source 0 target 1 lengthkm 3 ] ]",
    "igraph.csv": '<graphml><key id="v" for="node" attr.name="name"/><graph><node id="n0"><data key="v">Ash</data>'
    '</node><node id="n1"><data key="v">Elm</data></node><edge source="n0" target="n1"><data key="weight">3</data>'
    "</edge></graph></graphml>",
    "cytoscape.cyjs": '{"elements": {"nodes": [{"data": {"id": "61", "name": "Ash"}}, {"data": {"id": "62", "name": '
    '"Elm"}}], "edges": [{"data": {"id": "63", "source": "61", "target": "62", "SUID": 63, "weight": 3}}]}}',
    "d3.json": '{"nodes": [{"name": "Ash"}, {"name": "Elm"}], "links": [{"source": 0, "target": 1, "cost": 3}]}',
    "vis.json": '{"nodes": [{"id": 1, "label": "Ash"}, {"id": 2, "label": "Elm"}], '
    '"edges": [{"from": 1, "to": 2, "properties": {"cost": 3}}]}',
    "rustworkx.json": '{"nodes": [{"id": 0, "data": {"name": "Ash"}}, {"id": 1, "data": {"name": "Elm"}}], '
    '"links": [{"source": 0, "target": 1, "id": 0, "data": {"weight": "3"}}]}',
    "networkx.cyjs": '{"multigraph": false, "elements": {"nodes": [{"data": {"id": "Ash", "value": [0, 1]}}, '
    '{"data": {"id": "Elm", "value": "Elm"}}], "edges": [{"data": {"source": [0, 1], "target": "Elm", "cost": 3}}]}}',
    "nested.json": '[{"src": {"device": "Ash", "port": "p"}, "dst": {"device": "Elm", "port": "q"}, "km": "3 km"}]',
    "records.json": '[{"from": "Ash", "to": "Elm", "km": 3}]',
    "numpy.edgelist": "# links\nAsh,Elm,{'weight': np.float64(3.0), 'delay': nan}\n",
    "table.gml": "Router A,Router Z,Start,IGP metric\nAsh,Elm,2020,3",
    "snap.txt": "# Links from west to east\n# FromNodeId\tToNodeId\tWeight\nAsh\tElm\t3",
    "prose.txt": "# the links from here to there\nAsh Elm 3",
    "ids.csv": "source_id,source,target_id,target,cost\n1,Ash,2,Elm,3",
    "repetita.graph": "NODES 2\nlabel x y\nAsh 0 0\nElm 0 0\n\nEDGES 2\nlabel src dest weight\ne 0 1 3\nf 1 0 3\n",
}


@pytest.mark.parametrize("name", ASH_ELM)
def test_one_link_from_ash_to_elm(name):
    network = read(write(name, ASH_ELM[name]))
    assert (network.nodes, network.arc_costs) == (("Ash", "Elm"), (3, 3))


def test_ids_go_on_naming_nodes_unless_they_are_another_nodes_name():
    assert read(write("a.gml", ASH_ELM["igraph.gml"])).find_node(1) == 1
    network = read(write("a.gml", ASH_ELM["igraph.gml"].replace("Ash", "1").replace("Elm", "2")))
    assert network.find_node(1) == 0 and "names and ids overlap" in network.notes[0]


def test_ids_that_mean_something_stay_and_names_find_them():
    graph = nx.Graph([("LIS", "OPO")])
    graph.add_node("LIS", name="Lisboa")
    graph.add_node("OPO", name="Porto")
    nx.write_graphml(graph, "a.graphml")
    for network in (read("a.graphml"), from_networkx(graph)):
        assert network.nodes[network.find_node("Porto")] == "OPO"


@pytest.mark.parametrize("kind", ["graphml", "gml"])
def test_yeds_arrowheads_are_the_directions(kind):
    heads = [("none", "none"), ("none", "standard"), ("standard", "none"), ("standard", "standard")]
    if kind == "gml":
        edge = 'edge [ source 0 target 1 graphics [ sourceArrow "{}" targetArrow "{}" ] ]'
        whole = 'Creator "yFiles"\ngraph [ directed 1 node [ id 0 label "Ash" ] node [ id 1 label "Elm" ] {} ]'
    else:
        edge = (
            '<edge source="n0" target="n1"><data key="e"><Line><Arrows source="{}" target="{}"/></Line></data></edge>'
        )
        node = '<node id="{}"><data key="n"><Shape><NodeLabel>{}<Model/></NodeLabel></Shape></data></node>'
        nodes = node.format("n0", "Ash") + node.format("n1", "Elm")
        whole = f'<graphml><graph edgedefault="directed">{nodes}{{}}</graph></graphml>'
    path = write("drawing", whole.format("".join(edge.format(*pair) for pair in heads)))
    found = [(link.source, link.oneway) for link in read(path).links]
    assert found == [("Ash", False), ("Ash", True), ("Elm", True), ("Ash", False)]
    assert read(path, directed=True).directed


def test_gnpy_sites_are_found_by_their_cities():
    sites = {"roadm Ash": "Ash", "roadm Elm N": "Elm", "roadm Elm S": "Elm"}
    elements = [{"uid": uid, "type": "Roadm", "metadata": {"location": {"city": city}}} for uid, city in sites.items()]
    document = {"gnpy-network-topology:topology": {"elements": elements, "connections": []}}
    network = read(write("yang.json", json.dumps(document)))
    assert (network.find_node("Ash"), network.find_node("Elm S")) == (0, 2)
    with pytest.raises(InputError, match='"roadm Elm N", "roadm Elm S"'):
        network.find_node("Elm")


def test_gnpy_workbooks_have_a_west_side_and_a_sheet_of_nodes():
    with pd.ExcelWriter("gnpy.xlsx") as book:
        for name, rows in {
            "Nodes": [["City", "Latitude", "Longitude", "Type"], ["Ash", 50, 8, "ROADM"]],
            "Links": [
                ["Node A", "Node Z", "Distance (km)", "Distance (km)"],
                ["Ash", "Elm", 3, 4],
                ["Elm", "Ash", 5, None],
            ],
            "Eqpt": [["Node A", "Node Z", "amp gain"], ["Ash", "Elm", 20]],
        }.items():
            pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    network = read("gnpy.xlsx")
    assert (network.arc_costs, dict(network.positions)) == ((3, 4, 5, 5), {"Ash": (8, 50)})
    assert network.find_node("roadm Ash") == 0


@pytest.mark.parametrize(("system", "geographic"), [("epsg:4326", True), ("EPSG:32632", False)])
def test_osmnx_coordinates(system, geographic):
    graph = nx.MultiDiGraph([(1, 2, {"length": 9})], crs=system)
    graph.add_nodes_from([(1, {"x": 8.1, "y": 50.1}), (2, {"x": 8.2, "y": 50.2})])
    nx.write_graphml(graph, "streets.graphml")
    assert read("streets.graphml").geographic == from_networkx(graph).geographic == geographic


def test_a_dataframe_keeps_its_whole_numbers_as_nodes():
    frame = pd.DataFrame(
        {"u": [0, 1, 0], "v": [1.0, 2.0, 2.0], "cost": np.int32([1, 1, 5]), "srlg": [np.array([7]), pd.NA, ["a b"]]}
    )
    network = read(frame.set_index(["u", "v"]))
    assert [link.srlg for link in network.links] == [{"7"}, set(), {"a b"}]
    assert viapath.solve(frame, viapath.Request(0, "2"), method="dp").active.nodes == (0, 1, 2)
    assert read(pd.DataFrame([[0, "x", 3]])).links[0][1:4] == (0, "x", 3)
    with pytest.raises(InputError, match=r"the DataFrame, row 2: the cost .* is missing"):
        read(frame.assign(cost=[1, None, 1]))


def test_bundled_networks_say_what_they_lack():
    assert "no coordinates" in read("topozoo:GtsPoland").notes[0]
    assert not read("sndlib:india35").geographic


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 4 9\n4 0 2\n9 2 0", "matrix"),
        ("0,1,2\n0.0,4.5,9\n1,0.0,2\n9,2,0.0", "matrix"),
        (",a,b,c\na,0,4,9\nb,4,0,2\nc,9,2,0", "matrix"),
        ("99 4 9\n4 99 2\n9 2 99", "matrix"),
        ("Ash,Elm 1 0\nElm,Oak 2 0", "--columns"),
        ("Ash,Elm 1\nElm,Oak 2", "--columns"),
        ("source,target,demand\na,b,3", "demands or requests"),
        ("source,target,via\na,b,c", "demands or requests"),
        ("source,target,cost\na,b,1\n\nDemands\nfrom,to,volume\na,b,9", "line 5: a second table"),
        ("source,target,cost\na,b,1\nfrom,to,volume\na,b,9", "line 3: a second table"),
        ("source,target,cost\na,b,1\nsource,target,Gbps\na,b,9", "line 3: a second table"),
        ("Von,Nach,km\na,b,1\nb,c,2\n\nsource,target\na,c", "another lies above it"),
        ("Ash,50.1,8.2\nElm,50.3,8.4", "--columns"),
        ('{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}', "by position"),
        ("<NUMBER OF NODES> 2\n", "TNTP"),
        ("<gexf><graph/></gexf>", "<gexf>"),
        ("*Vertices 2\n*Edges\n1 2 3", "Pajek"),
        ("graph G {\na -- b\n}", "Graphviz"),
        ("%%MatrixMarket matrix coordinate real\n2 2 1\n1 2 5", "Matrix Market"),
        ("p edge 2 1\ne 1 2", "another problem"),
        ('{"type": "FeatureCollection", "features": []}', "no line on this map"),
        (ASH_ELM["repetita.graph"][:-8], "line 6: 2 EDGES are declared, but 1"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_a_list_of_links_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read(write("network.txt", content), cost="hops")


@pytest.mark.parametrize(
    "content", ["1 2 3\n2 3 4\n3 4 5", "Site 1,Site 2\nSite 2,Site 3\nSite 3,Site 4", "node1 node2\nnode2 c\nc d"]
)
def test_plain_lists_that_resemble_something_else(content):
    network = read(write("network.txt", content))
    assert (len(network.nodes), len(network.links)) == (4, 3)


@pytest.mark.parametrize(
    ("content", "columns", "note"),
    [
        ("a,b,1\nb,c,2\nsource,target,cost\na,c,3", None, "2 rows above"),
        ("007,b,1\nb,7.0,2", None, '"007" (line 1) and "7.0" (line 2)'),
        ("Von,Nach\na,b", None, "link 1 (Von – Nach)"),
        ("Von,Nach,km\na,b,1", "source,target,cost", '"Von, Nach, km" was taken for the titles'),
        ("0,5,7\n1,7,9\n2,9,5\n3,5,11", None, "the first column counts them"),
    ],
)
def test_what_is_assumed_about_a_table_is_said(content, columns, note):
    assert note in read(write("links.csv", content), columns=columns).notes[0]
