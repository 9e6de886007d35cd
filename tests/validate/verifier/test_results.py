import math
from dataclasses import replace

import pytest

import viapath
from support import network_of
from viapath import Link, Network, Path, Request, Routing, Status

NETWORK = network_of("s a 1 duct, a b 1, b t 1, s c 2, c t 2 duct, s t 9, a t 7, c a 1")
REQUEST = Request("s", "t", ["a", "b"])
GOOD = viapath.solve(NETWORK, REQUEST)
BARE = replace(GOOD, shared_groups=None)


def path(nodes, links, cost):
    return Path(tuple(nodes), tuple(f"L{i}" for i in links), cost)


def test_paths_in_one_duct_say_so_though_srlg_was_not_asked_for():
    assert GOOD.to_dict()["shared_groups"] == ["duct"]
    assert ("shared", "risk groups duct") in GOOD.summary()


def test_a_group_on_two_backups_is_shared():
    result = viapath.solve(network_of("s t 1, s t 2 duct, s t 3 duct"), Request("s", "t", backups=2))
    assert result.shared_groups == ("duct",)


def test_a_result_that_does_not_state_its_groups_holds_and_claims_nothing_of_them():
    stored = viapath.Result.from_dict({k: v for k, v in GOOD.to_dict().items() if k != "shared_groups"})
    assert viapath.verify(NETWORK, REQUEST, stored) == []
    assert ("shared", "no node or link") in stored.summary()


def test_a_right_result_has_no_faults():
    assert (GOOD.cost, viapath.verify(NETWORK, REQUEST, GOOD)) == (3, [])


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"active": None}, "it has 1 backup, where it should have 1 active path and 1 backup"),
        ({"backup": None}, "it has 1 active path, where"),
        ({"status": Status.INFEASIBLE}, "yet there are paths"),
        ({"cost": 2}, "the cost is 3"),
        ({"bound": 2}, "does not fit"),
        ({"status": Status.FEASIBLE, "bound": 4}, "does not fit"),
        ({"shared_nodes": ("a",)}, "shared_nodes is not"),
        ({"shared_groups": ()}, "shared_groups is not"),
        ({"shared_groups": ("duct", "bridge")}, "shared_groups is not"),
        ({"active": path("sab", "01", 2)}, "not from s to t"),
        ({"active": path("sabt", "01", 2)}, "4 nodes for 2 links"),
        ({"active": path("sabt", "019", 3)}, "no link of"),
        ({"active": path("sabt", "021", 3)}, "does not lead from a to b"),
        ({"active": path("sabt", "012", 4)}, "costs 3.0, not 4"),
        ({"active": path("sacabt", "07712", 5)}, "visits a node twice"),
        ({"active": path("sat", "06", 8)}, "misses the mandatory node b"),
        ({"active": replace(GOOD.active, totals={"hops": 2})}, "a total hops of 3, not 2"),
        ({"active": replace(GOOD.active, totals={"delay": 2})}, "which the links do not have"),
        ({"backup": path("st", "5", 9), "shared_groups": ()}, "a better backup exists"),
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
        ({"avoid_groups": ["duct"]}, "uses L0, whose risk group duct was to be avoided"),
        ({"at_least": {"cost": 2}}, "uses L0, whose cost is not at least 2"),
        ({"limits": {"hops": 2}}, "the active path has a total hops of 3, which is over its limit of 2"),
        ({"backup_limits": {"Cost": 3.5}}, "the backup has a total cost of 4, which is over"),
        ({"backups": 2}, "where it should have 1 active path and 2 backups"),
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


def test_a_link_has_its_own_cost_and_numbers_each_way_and_fails_as_one():
    numbers = {"attributes": {"capacity": 10}, "reverse_attributes": {"capacity": 1}}
    network = Network([Link("L0", "t", "s", 1, reverse_cost=5, reverse_id="L9", **numbers)])

    def faults(cost, backup=None, **fields):
        result = replace(BARE, cost=cost, bound=cost, active=path("st", "0", cost), backup=backup)
        return " ".join(
            viapath.verify(network, Request("s", "t", protect="link" if backup else "none", **fields), result)
        )

    assert not faults(5)
    assert "costs 5.0, not 1" in faults(1)
    assert "capacity is not at least 2" in faults(5, at_least={"capacity": 2})
    assert "not link-disjoint" in faults(5, backup=path("st", "9", 5))
    network = Network([Link("L0", "t", "s", 1, oneway=True)])
    assert "does not lead from s to t" in faults(1)


def test_a_sum_that_equals_its_limit_meets_it():
    network, request = network_of("s a 0.1, a t 0.2"), Request("s", "t", protect="none")
    result = viapath.solve(network, request)
    assert not viapath.verify(network, replace(request, limits={"cost": 0.3}), result)
    assert viapath.verify(network, replace(request, limits={"cost": 0.2999999999}), result)


@pytest.mark.parametrize(
    ("backups", "fault"),
    [
        ([path("sct", "34", 4), path("st", "5", 9)], ""),
        ([path("st", "5", 9), path("sct", "34", 4)], "the backups are not listed cheapest first"),
        ([path("sct", "34", 4), path("sct", "34", 4)], "the paths are not node-disjoint"),
        ([path("sct", "34", 4), path("st", "5", 8)], "backup 2 costs 9.0, not 8"),
    ],
)
def test_several_backups_are_checked(backups, fault):
    result = replace(GOOD, backup=backups[0], backups=tuple(backups))
    assert " ".join(viapath.verify(NETWORK, replace(REQUEST, backups=2), result)) == fault


ROUTES = [path("sabt", "012", 3), path("sct", "34", 4), path("st", "5", 9), path("sct", "34", 5)]


@pytest.mark.parametrize(
    ("order", "asked", "fault"),
    [
        ([0, 1, 2], 2, ""),
        ([0, 1], 5, ""),
        ([0, 1, 2], 1, "there are 2 alternatives, but 1 were asked for"),
        ([0, 2, 1], 2, "alternative 2 is better than a route before it"),
        ([1, 0], 2, "alternative 1 is better than a route before it"),
        ([0, 1, 1], 2, "an active path is listed twice"),
        ([0, 3], 2, "alternative 1: the active path costs 4.0, not 5"),
    ],
)
def test_alternatives_are_checked(order, asked, fault):
    first, *others = (Routing(cost=ROUTES[i].cost, active=ROUTES[i]) for i in order)
    result = replace(GOOD, **vars(first), bound=first.cost, alternatives=tuple(others))
    assert " ".join(viapath.verify(NETWORK, Request("s", "t", protect="none", alternatives=asked), result)) == fault


def test_a_stored_result_may_call_the_nodes_by_their_other_names():
    network = Network([Link("L0", 1, 2, 1), Link("L1", 2, 3, 1)])
    route, request = path("123", "01", 2), Request(1, 3, protect="max-node")
    stored = replace(BARE, cost=2, bound=2, active=route, backup=route, shared_nodes=("2",), shared_links=route.links)
    assert viapath.verify(network, request, stored) == []
    assert viapath.verify(network, request, replace(stored, active=path("143", "01", 2)))


@pytest.mark.parametrize(
    ("links", "groups", "fault"),
    [
        ("s t 1 x y, s t 3 x, s t 2 x y", ("x",), ""),
        ("s t 1 x y, s t 4 x, s t 2 x y, s t 3 x", ("x",), "0 links and 1 risk groups, and costs 3"),
        ("s t 1 x y, s t 3 x, s t 2 y", ("x",), "0 links and 1 risk groups, and costs 2"),
        ("s t 1 x y, s t 3 x", None, "minimised, yet not stated"),
    ],
)
def test_a_backup_that_shares_as_few_groups_as_it_can(links, groups, fault):
    network, request = network_of(links), Request("s", "t", protect="max-link", srlg=True)
    paths = {"active": path("st", "0", 1), "backup": path("st", "1", network.links[1].cost)}
    result = viapath.Result(status="optimal", method="", cost=1, **paths, shared_groups=groups)
    faults = " ".join(viapath.verify(network, request, result))
    assert fault in faults and bool(fault) == bool(faults)


def test_near_ties_do_not_add_up_along_the_alternatives():
    network = Network([Link(f"L{i}", "s", "t", math.sqrt(2) * (1 + i * 9e-13)) for i in range(200)])
    first, *others = (
        Routing(cost=link.cost, active=path("st", link.id[1:].split(), link.cost)) for link in network.links[::-1]
    )
    result = viapath.Result(status="optimal", method="", **vars(first), alternatives=tuple(others))
    faults = viapath.verify(network, Request("s", "t", protect="none", alternatives=199), result)
    assert faults == ["alternative 2 is better than a route before it"]


def test_decimal_costs_tie_only_if_they_are_equal():
    network = network_of("s t 1, s a 1000000, a t 0.0000001, s t 1000000")
    result = viapath.Result(
        status="optimal", method="", cost=1, active=path("st", "0", 1), backup=path("sat", "12", 1e6)
    )
    assert "a better backup exists" in viapath.verify(network, Request("s", "t"), result)[0]


def test_a_backup_that_could_not_be_checked_is_said_to_be_so(monkeypatch):
    network, request = (
        network_of("s t 1 x y, s a 1 x, s a 2 y, a t 1"),
        Request("s", "t", protect="max-link", srlg=True),
    )
    result = viapath.solve(network, request)
    monkeypatch.setattr("viapath.validate.verifier.rivals._MOST_COMPARISONS", -1)
    with pytest.warns(UserWarning, match="not checked: that the backup is the best"):
        assert viapath.verify(network, request, result) == []


def test_a_long_name_is_not_echoed_whole():
    (fault,) = viapath.verify(NETWORK, REQUEST, replace(GOOD, active=Path(("s", "t"), ("x" * 10**6,), 3)))
    assert len(fault) < 2000 and fault.endswith("which is no link of the network")
