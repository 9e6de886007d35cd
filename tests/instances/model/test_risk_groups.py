import numpy as np
import pytest

from viapath import InputError, Link, Network
from viapath.instances.model.risk_groups import risk_groups


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "d1 d2",
            "d1/d2",
            "d1 + d2",
            "d1|d2",
            "d1, d2",
            "d1;d2;",
            "d1\nd2",
            "['d1', 'd2']",
            '["d1","d2"]',
            "['d1' 'd2']",
            "[d1, d2]",
        ),
        *("{d1,d2}", "{'d2', 'd1'}", "('d1', 'd2')", "frozenset({'d1', 'd2'})", 'c("d1", "d2")', "'d1', 'd2'"),
        *("[np.str_('d1'), np.str_('d2')]", "d1; N/A; d2", ["d1", None, "d2"], np.array(["d1", "d2"])),
    ],
    ids=repr,
)
def test_two_groups_however_they_are_written(cell):
    assert risk_groups([cell, "d2"])[0] == [{"d1", "d2"}, {"d2"}]


@pytest.mark.parametrize(
    "cell", ["N/A", "n.a.", "#N/A", "-", "—", "[]", "['N/A']", "{}", "set()", "None", "nan", " ", np.nan]
)
def test_a_placeholder_is_no_group(cell):
    assert risk_groups([cell, "d1"])[0] == [set(), {"d1"}]


@pytest.mark.parametrize(
    ("column", "groups", "note"),
    [
        (["Duct 1", "Duct 2"], ["Duct 1", "Duct 2"], 'one group "Duct 1"'),
        (["Bridge A", "North duct"], ["Bridge A", "North duct"], "one group"),
        (["North duct; river", "South duct"], ["North duct,river", "South duct"], "one group"),
        (["['North duct']", "North duct"], ["North duct", "North duct"], "one group"),
        (["1 2", "2 3", "7.0"], ["1,2", "2,3", "7"], ""),
        (["a b", "a c", "ductA ductB"], ["a,b", "a,c", "ductA,ductB"], ""),
        (["coast rail", "coast", "rail"], ["coast,rail", "coast", "rail"], ""),
        (["coast rail", "coast"], ["coast,rail", "coast"], 'groups "coast" and "rail"'),
        (["coast rail", "rail river"], ["coast,rail", "rail,river"], "groups"),
    ],
)
def test_the_column_settles_what_a_space_means(column, groups, note):
    found, notes = risk_groups(column)
    assert [",".join(sorted(cell)) for cell in found] == groups
    assert note in notes[0] if note else not notes


@pytest.mark.parametrize(
    "column",
    [
        ["North duct", "South duct"],
        ["Duct 1", "d1 d2"],
        ["Duct 1 Duct 2", "Duct 3"],
        ["Duct 1", "Duct"],
        ["A1 bridge", "A2 bridge", "d1 d2"],
    ],
)
def test_where_it_cannot_both_readings_are_shown(column):
    with pytest.raises(InputError, match=r'can be the one group "\w+ \w+.*", or the groups "\w+" and'):
        risk_groups(column)


def test_links_made_by_hand_follow_the_same_rule():
    network = Network([Link("1", "a", "b", 1, "x|y"), Link("2", "b", "c", 1, ["Duct 1", 7])])
    assert [link.srlg for link in network.links] == [{"x", "y"}, {"Duct 1", "7"}]
