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
        ({"routes": ()}, "needs as many routes"),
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
