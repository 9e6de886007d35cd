import warnings
from dataclasses import replace

import pytest

from support import network_of
from viapath import DiverseSet, Member, solve, verify

NETWORK = network_of("a m 1 duct, m b 1, c m 1 duct, m d 1, c d 5, a b 9")
MEMBERS = Member("a", "b"), Member("c", "d")
TOGETHER = DiverseSet(MEMBERS, "link")


@pytest.fixture(scope="module")
def result():
    return solve(NETWORK, TOGETHER)


def test_what_is_shared_is_listed_though_the_rule_allows_it(result):
    assert (result.cost, result.shared_nodes, result.shared_links, result.shared_groups) == (4, ("m",), (), ("duct",))
    assert verify(NETWORK, TOGETHER, result) == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"cost": 3, "bound": 3}, "the cost is 4"),
        ({"bound": 3}, "does not fit"),
        ({"shared_nodes": ()}, "shared_nodes is not"),
        ({"shared_links": ("L0",)}, "shared_links is not"),
        ({"shared_groups": ()}, "shared_groups is not"),
        ({"members": (2, 1)}, "the members are not"),
        ({"routes": ()}, "it has no path, where it should have 2 routes"),
        ({"status": "infeasible"}, "yet there are paths"),
    ],
)
def test_a_false_claim_is_found(result, change, fault):
    assert fault in " ".join(verify(NETWORK, TOGETHER, replace(result, **change)))


@pytest.mark.parametrize(
    ("stricter", "fault"),
    [
        (DiverseSet(MEMBERS, "node"), "not node-disjoint"),
        (DiverseSet(MEMBERS, "link", srlg=True), "share the risk group duct"),
        (
            DiverseSet([MEMBERS[0], Member(route=["c", "d"])], "link"),
            'member "2": the route misses the mandatory link L4',
        ),
        (DiverseSet([MEMBERS[0], Member("c", "d", limits={"hops": 1})], "link"), "over its limit"),
    ],
)
def test_routes_that_break_the_set_are_found(result, stricter, fault):
    assert fault in " ".join(verify(NETWORK, stricter, result))


def test_a_member_that_was_not_to_give_way_is_found():
    request = DiverseSet([MEMBERS[0], Member("c", "d", shortest=True)])
    (fault,) = verify(NETWORK, request, solve(NETWORK, DiverseSet(MEMBERS)))
    assert fault == 'member "2": the route was to be a cheapest one, but another costs 2.0'


@pytest.mark.parametrize("field", ["routes", "backups", "alternatives", "bound"])
def test_a_row_shows_its_own_route_and_nothing_else(result, field):
    row, (own, other) = result.of_member(0), result.routes
    changes = {"routes": {"routes": (own,), "active": other}, "backups": {"backup": other}, "bound": {"bound": 1}}
    assert verify(NETWORK, TOGETHER, row) == []
    assert verify(NETWORK, TOGETHER, replace(row, **changes.get(field, {"alternatives": (result,)})))


def test_a_shortest_member_with_mandatory_elements_needs_a_certificate():
    request = DiverseSet([MEMBERS[0], Member("c", "d", ["m"], shortest=True)], "link")
    network = network_of("a b 1, c m 1, m d 1, c d 1")
    with pytest.warns(UserWarning, match="not checked: that a shortest member"):
        assert verify(network, request, solve(network, request)) == []
    with warnings.catch_warnings(action="error"):
        assert verify(network, request, solve(network, request, certify=True)) == []
