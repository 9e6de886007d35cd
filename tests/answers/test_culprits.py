import pytest

from support import network_of
from viapath import DiverseSet, Member, solve

HOURGLASS = "a m 1, b m 1, m c 1, m d 1"
SQUARE = "a b 1, b c 1, c d 1, d a 1"


@pytest.mark.parametrize("method", ["dp", "milp"])
@pytest.mark.parametrize(
    ("links", "ends", "fields", "sentence"),
    [
        (HOURGLASS, "ac bd", {}, '"1" and "2" cannot be node-disjoint. Neither can avoid the node "m".'),
        (
            HOURGLASS,
            "ac bd ad",
            {"protect": "link"},
            '"1" and "3" cannot be link-disjoint. Neither can avoid the link L0 (a – m).',
        ),
        (
            "a b 1 duct, c d 1 duct",
            "ab cd",
            {"srlg": True},
            'in different risk groups. Neither can avoid the risk group "duct".',
        ),
        (SQUARE, "ac bd", {"protect": "link"}, "At best they share the link L"),
        (
            SQUARE + ", x y 1",
            "ac xy ac ac",
            {},
            '"1", "3" and "4" cannot all be node-disjoint. Of the routes that end at "a", two must',
        ),
    ],
)
def test_the_members_and_what_they_need_are_named(links, ends, fields, sentence, method):
    result = solve(network_of(links), DiverseSet([Member(*pair) for pair in ends.split()], **fields), method)
    assert (result.status, result.reason) == ("infeasible", "not-diverse")
    assert sentence in result.message


def test_a_member_that_is_infeasible_alone_is_named_as_such():
    members = [Member("a", "c"), Member("b", "d", ["a"], id="far")]
    result = solve(network_of(HOURGLASS), DiverseSet(members, "max-link"))
    assert result.reason == "member-infeasible"
    assert result.message.startswith('The member "far" has no route even alone. The mandatory node "a" is on no')


def test_a_member_that_will_not_give_way_is_marked():
    members = [Member("a", "c", shortest=True), Member(route=["a", "b"])]
    result = solve(network_of("a b 1, b c 1, a c 5"), DiverseSet(members, "link"))
    assert '"1" (on a cheapest route) and "2"' in result.message and "Neither can avoid the link L0" in result.message


def test_no_more_is_said_than_is_known(monkeypatch):
    monkeypatch.setattr("viapath.answers.culprits.has_routes", lambda *_: None)
    result = solve(network_of(HOURGLASS), DiverseSet([Member("a", "c"), Member("b", "d", ["a"])], "max-link"))
    assert result.message == 'The member "1" or "2" has no route even alone.'
