from dataclasses import replace

import pytest

import viapath
from support import network_of
from viapath import Path, Request, Status

NETWORK = network_of("s a 1 duct, a b 1, b t 1, s c 2, c t 2 duct, s t 9, a t 7, c a 1")
REQUEST = Request("s", "t", ["a", "b"])
GOOD = viapath.solve(NETWORK, REQUEST)


def path(nodes, links, cost):
    return Path(tuple(nodes), tuple(f"L{i}" for i in links), cost)


def test_a_right_result_has_no_faults():
    assert (GOOD.cost, viapath.verify(NETWORK, REQUEST, GOOD)) == (3, [])


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"active": None}, "no active path"),
        ({"backup": None}, "no backup"),
        ({"status": Status.INFEASIBLE}, "yet there are paths"),
        ({"cost": 2}, "the cost is 3"),
        ({"bound": 2}, "does not fit"),
        ({"status": Status.FEASIBLE, "bound": 4}, "does not fit"),
        ({"shared_nodes": ("a",)}, "shared_nodes is not"),
        ({"active": path("sab", "01", 2)}, "not from s to t"),
        ({"active": path("sabt", "01", 2)}, "4 nodes for 2 links"),
        ({"active": path("sabt", "019", 3)}, "no link of"),
        ({"active": path("sabt", "021", 3)}, "does not lead from a to b"),
        ({"active": path("sabt", "012", 4)}, "costs 3.0, not 4"),
        ({"active": path("sacabt", "07712", 5)}, "visits a node twice"),
        ({"active": path("sat", "06", 8)}, "misses the mandatory node b"),
        ({"backup": path("st", "5", 9)}, "a better backup exists"),
        ({"backup": path("scat", "376", 10), "shared_nodes": ("a",)}, "not node-disjoint"),
    ],
)
def test_each_fault_of_a_result_is_found(changes, fault):
    assert fault in " ".join(viapath.verify(NETWORK, REQUEST, replace(GOOD, **changes)))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"via_links": ["L7"]}, "misses the mandatory link L7"),
        ({"avoid": ["c"]}, "uses c, which was to be avoided"),
        ({"avoid_links": [("c", "t")]}, "uses L4, which was to be avoided"),
        ({"via": ["b", "a"], "ordered": True}, "out of order"),
        ({"srlg": True}, "share the risk group duct"),
        ({"minimize": "total"}, "the cost is 7"),
    ],
)
def test_each_constraint_is_checked(changes, fault):
    assert fault in " ".join(viapath.verify(NETWORK, replace(REQUEST, **changes), GOOD))


def test_an_arc_cannot_be_taken_backwards():
    network, request = network_of("t s 1"), Request("s", "t", protect="none")
    assert (
        "does not lead" in viapath.verify(replace(network, directed=True), request, viapath.solve(network, request))[0]
    )
