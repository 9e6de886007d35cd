"""A sum that equals its limit meets it, and one that is over by the least does not."""

import math

import pytest

import viapath
from viapath import InputError, Link, Network, Request


def two_routes(first, second):
    """The cheap route has these two delays, and the dear one none."""
    rows = [("s", "a", 1, first), ("a", "t", 1, second), ("s", "t", 9, 0)]
    return Network([Link(f"L{i}", *row, attributes={"delay": delay}) for i, (*row, delay) in enumerate(rows)])


@pytest.mark.parametrize("method", ["dp", "milp", "ibaraki-bb"])
@pytest.mark.parametrize(
    ("first", "second", "limit", "meets"),
    [
        (0.1, 0.2, 0.3, True),
        (0.7, 0.1, 0.7 + 0.1, True),
        (0.1, 0.2, 0.2999999999, False),
        (1e12, 1, 1e12, False),
        (1e15, 1, 1e15 + 1, True),
        (1e-9, 1e-9, 1.9e-9, False),
        (1e-30, 0, 0, False),
        (math.sqrt(2), math.sqrt(3), float(f"{math.sqrt(2) + math.sqrt(3):.15g}"), True),
        (math.sqrt(2), math.sqrt(3), math.sqrt(2) + math.sqrt(3) - 1e-10, False),
        (1e200, math.pi, 5, False),
        (1, 2, 1e200, True),
    ],
)
def test_a_limit_is_decided_exactly(first, second, limit, meets, method):
    result = viapath.solve(
        two_routes(first, second), Request("s", "t", protect="none", limits={"delay": limit}), method
    )
    assert (result.status, result.cost) == ("optimal", 2 if meets else 9)


@pytest.mark.parametrize(
    ("delay", "fields", "said"),
    [
        (1, {"limits": {"dealy": 5}}, 'no number "dealy". Did you mean "delay"'),
        (1, {"avoid_groups": ["duct"]}, 'no risk group "duct"'),
        (-1, {"limits": {"delay": 5}}, 'delay of link L0 from "s" to "a" is -1, which is negative'),
        (math.nan, {"at_least": {"delay": 5}}, "delay of link L0 .* is missing"),
    ],
)
def test_what_a_limit_cannot_be_put_on(delay, fields, said):
    with pytest.raises(InputError, match=said):
        viapath.solve(two_routes(delay, 1), Request("s", "t", **fields))


def test_a_link_without_a_value_can_be_avoided():
    request = Request("s", "t", protect="none", limits={"delay": 5}, avoid_links=["L0"])
    assert viapath.solve(two_routes(math.nan, 1), request).active.totals == {"delay": 0}
