"""Which limit is to blame for an infeasible request."""

import re

import pytest

import viapath
from viapath import Link, Network, Request

ROWS = ["s a 100", "a t 312", "s b 300", "b t 300", "s c 10", "c d 10", "d t 900"]
NETWORK = Network(
    [Link(f"L{i}", u, v, 1, attributes={"delay": float(d)}) for i, (u, v, d) in enumerate(map(str.split, ROWS))]
)


@pytest.mark.parametrize("method", ["dp", "milp"])
@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"limits": {"delay": 400}}, 'No route from "s" to "t" has a delay below 412'),
        ({"limits": {"hops": 9, "delay": 411.5}}, "a delay below 412"),
        ({"limits": {"hops": 2}, "via": ["c"]}, "that takes in everything mandatory has fewer than 3 hops"),
        ({"backup_limits": {"delay": 500}, "via": ["a"]}, "No backup for a route .* has a delay below 600"),
        (
            {"limits": {"delay": 500}, "backup_limits": {"delay": 500}},
            "One does without the limit on the active path's delay, or on the backup's delay",
        ),
    ],
)
def test_the_limit_and_the_least_that_can_be_had_are_named(fields, said, method):
    result = viapath.solve(NETWORK, Request("s", "t", **fields), method)
    assert (result.status, result.reason) == ("infeasible", "over-limit")
    assert re.search(said, result.message), result.message


def test_a_limit_is_not_blamed_for_what_fails_without_it():
    result = viapath.solve(NETWORK, Request("s", "t", ["a", "b"], limits={"hops": 1}))
    assert result.reason == "no-route"


def test_too_many_backups_are_counted():
    result = viapath.solve(NETWORK, Request("s", "t", backups=3))
    assert result.reason == "unprotectable" and "3 node-disjoint backups" in result.message


def test_a_mandatory_link_that_a_filter_rules_out():
    result = viapath.solve(NETWORK, Request("s", "t", via_links=["L0"], at_least={"delay": 200}, protect="none"))
    assert result.status == "infeasible" and "L0 (s – a)" in result.message and "at_least" in result.message
