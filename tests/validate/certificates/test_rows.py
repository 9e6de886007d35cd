import pytest
from certifying.planted import accepted, planted, row_names
from hypothesis import given, settings

from support import network_of
from viapath import DiverseSet, Member, Request
from viapath.validate.certificates.faults import Fault
from viapath.validate.certificates.goals import Goal, infeasible
from viapath.validate.certificates.model import model_of
from viapath.validate.certificates.names import Names

NETWORK = network_of("s a 1 duct, a b 1 duct, b c 1, c t 1, s t 1, a t 1 bridge, d t 1")
ORDERED = infeasible(model_of(NETWORK, Request("s", "t", ["a", "b"], ["L3"], ordered=True, limits={"hops": 4})))
MEMBERS = [Member("s", "t"), Member("a", "t"), Member("b", "d")]
CHAIN = Goal(model_of(NETWORK, DiverseSet(MEMBERS, "max-link", apart=[(1, 2), (2, 3)])), {"link": 1})


@settings(max_examples=120)
@given(planted())
def test_no_row_that_can_be_named_cuts_off_a_solution(case):
    goal, items = case
    for name, row in accepted(Names(goal).row, row_names(goal.model)):
        assert sum(row.coefficients.get(item, 0) for item in items) <= row.most, name
        assert all(value >= 0 for item, value in row.coefficients.items() if item < goal.model.first_shared), name


@pytest.mark.parametrize(
    ("goal", "use", "misuse", "complaint"),
    [
        (ORDERED._replace(cutoff=5), ["cost", 1], ["cost", 0], "a unit is a number above 0"),
        (ORDERED._replace(cutoff=5), ["cost", 0.5], ["cost", -1], "a unit is a number above 0"),
        (ORDERED._replace(cutoff=5), ["cost", 2], ["cost", float("nan")], "a unit is a number above 0"),
        (ORDERED, ["allowance", "node"], ["cost", 1], "no cost to beat"),
        (ORDERED, ["limit", 0, "hops", 1], ["limit", 1, "hops", 1], "no such limit"),
        (ORDERED, ["limit", 0, "hops", 1], ["limit", 0, "cost", 1], "no such limit"),
        (ORDERED, ["visit_once", 1, "a"], ["visit_once", 2, "a"], "no such path"),
        (ORDERED, ["visit_once", 1, "a"], ["visit_once", -1, "a"], "no such path"),
        (ORDERED, ["arrive_once", 0, "a"], ["arrive_once", 1, "a"], "no stop"),
        (ORDERED, ["via_link", 0, "L3"], ["via_link", 0, "L2"], "not mandatory"),
        (ORDERED, ["via_link", 0, "L3"], ["via_link", 1, "L3"], "not mandatory"),
        (ORDERED, ["subtour", 0, ["a", "b"]], ["subtour", 0, []], "not some, but not all"),
        (ORDERED, ["subtour", 0, ["a", "b"]], ["subtour", 0, ["a", "d"]], "not some, but not all"),
        (ORDERED, ["subtour", 0, ["s", "t"]], ["subtour", 0, ["s", "a", "b", "c", "t"]], "not some, but not all"),
        (ORDERED, ["order", 0, ["a", "c"]], ["order", 0, ["a", "b"]], "not just one"),
        (ORDERED, ["order", 0, ["a", "c"]], ["order", 0, ["c"]], "not just one"),
        (ORDERED, ["order", 0, ["s", "c"]], ["order", 0, ["t", "c"]], "not stops that the path leaves"),
        (ORDERED, ["same_side", 0, "a", 1], ["same_side", 0, "a", 2], "no such side"),
        (ORDERED, ["node_disjoint", "a", [0, 1]], ["node_disjoint", "t", [0, 1]], "need not be apart"),
        (ORDERED, ["node_disjoint", "a", [0, 1]], ["node_disjoint", "a", [0, 0]], "need not be apart"),
        (CHAIN, ["node_disjoint", "a", [0, 1]], ["node_disjoint", "t", [0, 1]], "need not be apart"),
        (CHAIN, ["link_disjoint", "L1", [1, 2]], ["link_disjoint", "L1", [0, 1, 2]], "need not be apart"),
        (
            CHAIN,
            ["group_disjoint", "duct", [0, 1], ["L0", "L1"]],
            ["group_disjoint", "duct", [0, 1], ["L0", "L5"]],
            "not in the group",
        ),
        (
            CHAIN,
            ["group_disjoint", "duct", [0, 1], ["L0", "L1"]],
            ["group_disjoint", "duct", [0, 0], ["L0", "L1"]],
            "need not be apart",
        ),
        (CHAIN, ["allowance", "link"], ["allowance", "node"], "any number"),
        (CHAIN._replace(unlisted=[[8]]), ["unlisted", 0], ["unlisted", 1], "no such listed route"),
        (CHAIN, ["visit_once", 0, "a"], ["unlisted", 0], "no such listed route"),
        (CHAIN, ["visit_once", 0, "a"], ["visit_never", 0, "a"], "no row"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_row_is_refused_outside_its_conditions(goal, use, misuse, complaint):
    Names(goal).row(use)
    with pytest.raises(Fault, match=complaint):
        Names(goal).row(misuse)
