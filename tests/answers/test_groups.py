"""Which risk groups are to blame for an infeasible request."""

import pytest

import viapath
from viapath import Link, Network, Request, solve


def ways_round(*groups):
    """One way from s to t for each text, whose letters are its groups. The first is the cheapest."""
    ends = ((i, pair) for i in range(len(groups)) for pair in (("s", f"n{i}"), (f"n{i}", "t")))
    return Network([Link(u + v, u, v, 1 + i, frozenset(groups[i])) for i, (u, v) in ends])


@pytest.mark.parametrize(
    ("groups", "fields", "said"),
    [
        (["ax", "ax", "bx"], {}, 'The risk group "x" lies on every route'),
        (["abx", "bcx", "ac"], {}, 'shares one of the risk groups "x", "a", "c".'),
        (["abx", "bcx", "ac"], {"via": ["n2"]}, 'shares one of the risk groups "a", "c".'),
        (["a", "a", "b"], {"backup_limits": {"cost": 4}, "limits": {"cost": 4}}, 'shares the risk group "a".'),
        (["a", "b", "cx"], {"avoid_groups": ["x", "c", "a"]}, 'Avoiding the risk groups "c", "a" is what'),
        (["a", "b"], {"avoid_groups": ["b"], "via": ["n1"]}, 'Avoiding the risk group "b" is what'),
    ],
)
def test_the_groups_that_are_needed_are_named(groups, fields, said):
    result = viapath.solve(ways_round(*groups), Request("s", "t", srlg=True, **fields), "dp")
    assert result.status == "infeasible" and said in result.message, result.message


def test_no_group_is_blamed_for_what_fails_without_them():
    request = Request("s", "t", ["n0", "n1"], srlg=True, avoid_groups=["b"])
    assert "group" not in viapath.solve(ways_round("a", "a", "b"), request, "dp").message


@pytest.mark.parametrize("in_a_set", [False, True])
def test_too_little_capacity_is_blamed_and_not_what_is_avoided(in_a_set):
    network = Network([Link("1", "a", "b", 1, attributes={"capacity": 40, "mtu": 9000})])
    fields = {"source": "a", "target": "b", "at_least": {"mtu": 1500, "capacity": 100}}
    message = solve(network, {"members": [fields, fields]} if in_a_set else fields | {"protect": "none"}).message
    assert message.endswith("Asking for at least capacity=100 is what rules it out.") and "avoid" not in message
    protected = solve(network, fields).message
    assert protected.endswith("Only links with at least mtu=1500 and at least capacity=100 are allowed.")
