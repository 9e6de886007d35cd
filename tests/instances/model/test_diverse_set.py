import pickle
import re

import pytest

from viapath import InputError, Link, Network, Request
from viapath.instances.model.diverse_set import DiverseSet, Member
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import as_question

LINKS = [
    Link("ab", "a", "b", 1),
    Link("bc", "b", "c", 1),
    Link("bc2", "b", "c", 2),
    Link("cd", "c", "d", 1, oneway=True),
]
NETWORK = Network(LINKS)
ONE, TWO = {"id": "x", "source": "a", "target": "c"}, {"id": 0, "source": 0, "target": "d"}


def test_a_set_survives_json_and_pickling():
    members = [ONE | {"limits": {"hops": 3}, "shortest": True}, TWO, {"id": "z", "source": "a", "target": "b"}]
    row = {"id": "s", "members": members, "apart": [["z", "x"], [0, "x"]], "protect": "max-link", "srlg": True}
    request = as_question(row)
    assert request.to_dict() == row
    assert request.pairs == ((0, 1), (0, 2))
    assert pickle.loads(pickle.dumps(request)) == request


def test_a_member_is_given_in_any_form_and_numbered_if_it_has_no_id():
    request = DiverseSet(
        [Request("a", "b", protect="none"), Member("a", "b"), {"source": "a", "target": "b", "protect": "none"}]
    )
    assert request.members == tuple(Member("a", "b", id=place) for place in (1, 2, 3))


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"members": [ONE]}, "2 to 8 members, not 1"),
        ({"members": [ONE, ONE]}, '2 members have the id "x"'),
        ({"members": [ONE, TWO | {"backups": 2}]}, 'member "0": a member has no field "backups"'),
        ({"members": [ONE, Request("a", "b", protect="link")]}, "a member has no backup"),
        ({"members": [ONE, {"source": "a"}]}, 'member "2": the field "target" is missing'),
        ({"apart": [["x", "y"]]}, 'no member has the id "y"'),
        ({"apart": [["x", "x"]]}, "apart from itself"),
        ({"apart": ["x", 0]}, "pairs of ids"),
        ({"apart": []}, "lists no pair"),
        ({"protect": "none"}, "one of node, link, max-node, max-link"),
        ({"via": ["b"]}, 'a diverse set has no field "via"'),
    ],
)
def test_a_faulty_set_is_refused(fields, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        DiverseSet.from_dict({"members": [ONE, TWO]} | fields)


@pytest.mark.parametrize("route", ["abc", "cba"])
def test_a_route_makes_its_links_mandatory(route):
    problem = Problem.of(NETWORK, DiverseSet([Member("a", "c", via_links=["bc2"], route=list(route)), ONE]))
    assert set(problem.paths[0].via_links) == {0, 2}


@pytest.mark.parametrize(
    ("member", "complaint"),
    [
        (Member(route=list("ac")), 'no link leads from "a" to "c"'),
        (Member(route=list("dc")), 'no link leads from "d" to "c"'),
        (Member(route=list("abc")), "Name the one that it takes in via_links: bc, bc2"),
        (Member(route=list("ababc")), 'visits "a" twice'),
        (Member("a", "d", route=list("ab")), 'runs from "a" to "b", not from "a" to "d"'),
    ],
)
def test_a_route_that_is_none_is_refused(member, complaint):
    with pytest.raises(InputError, match=f'member "1": route.*{re.escape(complaint)}'):
        Problem.of(NETWORK, DiverseSet([member, ONE]))


@pytest.mark.parametrize("fields", [{"protect": "node"}, {"protect": "max-link"}, {"backups": 2}, {"srlg": True}])
def test_a_request_with_a_backup_is_no_member(fields):
    with pytest.raises(InputError, match='member "1": a member has no'):
        DiverseSet([Request("a", "c", **fields), ONE])
    with pytest.raises(InputError, match="a member has no"):
        Member.of(Request("a", "c", **fields))


def test_a_request_without_a_backup_is_one_unless_it_asks_for_more():
    assert DiverseSet([Request("a", "c", ["b"], protect="none"), ONE]) == DiverseSet([Member("a", "c", ["b"]), ONE])
    with pytest.raises(InputError, match='no field "alternatives"'):
        Member.of(Request("a", "c", protect="none", alternatives=1))


def test_a_backup_that_is_only_the_default_is_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="A member has no backup"):
        assert DiverseSet([Request("a", "c"), ONE]) == DiverseSet([Member("a", "c"), ONE])
