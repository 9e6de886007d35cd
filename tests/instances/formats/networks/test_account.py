"""Whatever a file holds is used, or named as unused."""

import json

import pandas as pd
import pytest

import viapath
from support import invoke, write
from viapath import InputError, Request, read

NODES = '"nodes": [{"id": "a"}, {"id": "b"}]'
EDGE = '{"source": "a", "target": "b", "cost": 1}'
SNDLIB = "NODES (\na ( 0 0 )\nb ( 0 1 )\n)\nLINKS (\nL ( a b ) 0 0 1 1 ( )\n)\n"
FIBRE = {"uid": "f", "type": "Fiber", "params": {"length": 1, "length_units": "km"}, "owner": "us", "srlg": ["d 1"]}
GNPY = {
    "elements": [{"uid": "a", "type": "Roadm"}, {"uid": "b", "type": "Roadm"}, FIBRE],
    "connections": [{"from_node": "a", "to_node": "f"}, {"from_node": "f", "to_node": "b"}],
}


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("source,target,cost,delay,capacity,Remarks\na,b,1,2,3,", None),
        (",source,target,cost\n0,a,b,1", None),
        (",source,target,cost\nx,a,b,1", "Not used: column 1."),
        ("source,target,cost,Duct\na,b,1,7", "Used only where a limit or --cost names them: Duct."),
        ("source,target,cost,Cable no\na,b,1,c\nb,c,1,c", "Not used: Cable no."),
        (f'{{{NODES}, "links": [{EDGE}], "srlgs": [["a", "b"]]}}', "Not used: the top-level srlgs."),
        (
            f'{{"nodes": [{{"id": "a", "hall": "hall"}}, {{"id": "b"}}], "links": [{EDGE}]}}',
            "Of the nodes, not used: hall.",
        ),
        ("graph [ node [ id 0 ] edge [ source 0 target 0 cost 1 more [ delay 2 ] ] ]", "Not used: more."),
        (
            '<graphml><graph><node id="a"/><edge source="a" target="a" cost="1" up="no"/></graph></graphml>',
            "Not used: up.",
        ),
        ("SECTION Graph\nNodes 1\nEdges 0\nEND\nSECTION Ducts\nD 1\nEND\nEOF", "Not used: the section Ducts."),
        (f"{SNDLIB}DEMANDS (\nD ( a b ) 1 1 1\n)\nSRLGS (\nS ( L )\n)", "Not used: the section SRLGS."),
        (json.dumps(GNPY), "Not used: owner."),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_has_no_role_is_named(content, note):
    notes = read(write("network.txt", content)).notes
    assert notes[-1].startswith(note) if note else not notes


def test_gnpys_fibres_may_have_risk_groups():
    assert read(write("gnpy.json", json.dumps(GNPY))).links[0].srlg == {"d 1"}


def test_many_columns_get_one_short_note_and_info_lists_them_all():
    titles = [*(f"Custom field {letter}" for letter in "abcdefghijklmnopqrstuvwxyz"), "Status"]
    write("links.csv", f"source,target,cost,{','.join(titles)}\na,b,1{',x' * len(titles)}")
    (note,) = read("links.csv").notes
    assert len(note) < 250 and note.startswith("Not used: Status, ") and "21 more" in note
    facts = json.loads(invoke("info", "links.csv", "--json").stdout)
    assert [title for title, role in facts["columns"].items() if role == "unused"] == titles


def test_a_message_about_a_role_names_the_columns_that_might_have_it():
    network = read(write("links.csv", "Ref,source,target,cost,Trench\nK1,a,b,1,T"))
    for fields in ({"avoid_links": ["K1"]}, {"limits": {"delay": 1}}):
        with pytest.raises(InputError, match="Ref, Trench"):
            viapath.solve(network, Request("a", "b", **fields))


def test_a_dataframes_long_cell_is_just_a_cell():
    frame = pd.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "length": [1, 2], "geometry": "0 1," * 50_000})
    assert read(frame).arc_costs == (1, 1, 2, 2)
