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
        (1, 1e-15, 1, True),
        (1, 1.1e-14, 1, False),
        (1e15, 0, 999999999999995, False),
        (math.inf, 1, 5, False),
    ],
)
def test_a_limit_is_decided_exactly(first, second, limit, meets, method):
    network, request = two_routes(first, second), Request("s", "t", protect="none", limits={"delay": limit})
    result = viapath.solve(network, request, method, certify=True)
    assert (result.status, result.cost) == ("optimal", 2 if meets else 9) and result.certificate
    cheap = viapath.solve(network, Request("s", "t", protect="none"))
    assert (viapath.verify(network, request, cheap) == []) == meets


def test_a_path_that_only_rounding_lets_through_is_no_answer():
    result = viapath.solve(two_routes(1, 1.00001e-14), Request("s", "t", protect="none", limits={"delay": 1}))
    assert (result.status, result.reason, result.active) == ("unknown", "precision", None)


@pytest.mark.parametrize("method", ["auto", "dp", "milp", "ibaraki-bb", "heuristic"])
@pytest.mark.parametrize("fields", [{"via_links": ["L0"]}, {"via": ["a"]}])
def test_an_infinite_amount_on_a_mandatory_link_is_over_any_limit(fields, method):
    network, request = two_routes(math.inf, 1), Request("s", "t", **fields, limits={"delay": 5})
    result = viapath.solve(network, request, method, certify=method != "heuristic")
    assert not result.paths and result.status == ("unknown" if method == "heuristic" else "infeasible")
    assert method == "heuristic" or (result.certificate and "has a finite delay" in result.message)
    members = [viapath.Member("s", "t", **fields, limits={"delay": 5}), viapath.Member("s", "t")]
    if method in ("auto", "dp", "milp"):
        assert viapath.solve(network, viapath.DiverseSet(members), method).reason == "member-infeasible"


def test_a_backup_may_have_an_infinite_amount_that_only_the_active_path_is_limited_in():
    result = viapath.solve(two_routes(math.inf, 1), Request("s", "t", limits={"delay": 5}), certify=True)
    assert (result.cost, result.backup.cost, result.backup.totals) == (9, 2, {})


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
