import pytest
from certifying.planted import accepted, branching_names, planted
from hypothesis import given, settings

from support import network_of
from viapath import Request
from viapath.validate.certificates.faults import Fault
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.model import model_of
from viapath.validate.certificates.names import Names

MODEL = model_of(network_of("s a 1, a b 1, b t 1, s t 1, a t 1"), Request("s", "t", ["a"], protect="max-node"))
GOAL = Goal(MODEL, {"node": 0, "link": 2})


@settings(max_examples=100)
@given(planted())
def test_every_branching_that_can_be_named_keeps_a_solution_in_some_child(case):
    goal, items = case
    for name, children in accepted(Names(goal).branching, branching_names(goal.model)):
        assert any(map(items.isdisjoint, children)), name


@pytest.mark.parametrize(
    ("use", "misuse", "complaint"),
    [
        (["fork", 1, "s", ["L0"]], ["fork", 2, "s", ["L0"]], "no such path"),
        (["fork", 1, "s", ["L0"]], ["fork", 1, "s", "L0"], "no branching"),
        (["successor", 0, "s", "a"], ["successor", 0, "s", "b"], "not stops"),
        (["successor", 0, "s", "a"], ["successor", 1, "s", "a"], "not stops"),
        (["owner", "node", "b", 0, [1]], ["owner", "link", "L1", 0, [1]], "may be shared"),
        (["owner", "node", "b", 0, [1]], ["owner", "node", "s", 0, [1]], "need not be apart"),
        (["owner", "node", "b", 0, [1]], ["owner", "node", "b", 0, [0, 1]], "need not be apart"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_branching_is_refused_where_its_children_would_not_cover_their_parent(use, misuse, complaint):
    Names(GOAL).branching(use)
    with pytest.raises(Fault, match=complaint):
        Names(GOAL).branching(misuse)
