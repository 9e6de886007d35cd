"""The commands `info`, `networks` and `fetch`."""

import json

import pytest

from support import invoke, write
from viapath import InputError


def test_info_and_networks():
    facts = json.loads(invoke("info", "sndlib:abilene", "--json", "--cost", "hops").stdout)
    assert {
        "nodes": 12,
        "links": 15,
        "directed": False,
        "cost": "hops",
        "cut_nodes": ["ATLAng"],
    }.items() <= facts.items()
    assert "length, hops" in invoke("info", "sndlib:abilene").stdout
    assert "sndlib:polska" in invoke("networks").stdout.split()


def test_info_shows_directions_groups_bridges_and_each_link():
    write("l.csv", "id,u,v,cost,reverse_cost,delay,srlg\nx,a,b,1,2,5,d1 d2\ny,a,b,3,-1,,d2\nz,b,c,1,1,7,")
    shown = " ".join(invoke("info", "l.csv", "--links").stdout.split())
    for part in (
        "3, of them 1 one-way and 1 with a different cost each way",
        "for limits cost, delay, hops",
        "bridges 1: b – c (link z)",
        "risk groups 2: d2 (2 links), d1 (1 link)",
        "link x a – b, cost 1 (back 2), delay 5, groups d1; d2 link y a → b, cost 3, groups d2",
    ):
        assert part in shown
    facts = json.loads(invoke("info", "l.csv", "--links", "--json").stdout)
    assert (facts["links"], facts["bridges"], facts["risk_groups"]) == (3, ["z"], 2)
    assert [link["reverse_cost"] for link in facts["link_list"]] == [2, None, 1]


def test_info_shows_the_terminals_of_a_steiner_instance():
    graph = "SECTION Graph\nNodes 3\nEdges 1\nE 1 2 5\nEND\n"
    write("s.stp", f"{graph}SECTION Terminals\nTerminals 2\nRoot 3\nT 3\nt 1\nEND\nEOF")
    assert "terminals 2: 3, 1" in " ".join(invoke("info", "s.stp").stdout.split())
    assert json.loads(invoke("info", "s.stp", "--json").stdout)["terminals"] == ["3", "1"]
    write("s.stp", f"{graph}SECTION Terminals\nT 4\nEND\nEOF")
    with pytest.raises(InputError, match="line 7: node 4 is not among"):
        invoke("info", "s.stp")
