"""The researcher's loop: the suite that is shipped, regression files of one's own, and solvers that decline."""

from pathlib import Path

import pytest

from support import invoke, json_lines, write
from viapath import InputError, Protection
from viapath.instances.model.diverse_set import MEMBER_FIELDS, SET_FIELDS
from viapath.instances.model.request import FIELDS
from viapath.instances.regression import regression_suite

RANDOM = "compare", "sndlib:polska", "--random", 6
PICKY = """
import viapath

def solve(network, request):
    if request.via_links:
        raise NotImplementedError("no mandatory links")
    return viapath.solve(network, request)
"""


def test_the_suite_has_every_mode_and_field_and_an_answer_for_each_request():
    rows = [row for path in regression_suite().values() for row in json_lines(path.read_text())]
    sets, requests = [row for row in rows if "members" in row], [row for row in rows if "members" not in row]
    assert len(rows) >= 300 and all("expect" in row for row in rows)
    assert {name for row in requests for name in row} == set(FIELDS) - {"demand"}
    assert {name for row in sets for name in row} == set(SET_FIELDS) - {"demand"}
    assert {name for row in sets for member in row["members"] for name in member} == set(MEMBER_FIELDS)
    assert {row["protect"] for row in requests} == {row["protect"] for row in sets} | {"none"} == set(Protection)


def test_the_methods_meet_the_suite_and_decline_what_they_cannot_honour():
    done = invoke("regression", "--methods", "q3-tight,dp,milp,ibaraki")
    assert done.code == 0 and "360 agree; ibaraki declined 275" in done.stdout


def test_the_suite_finds_out_methods_that_agree_on_a_wrong_answer(monkeypatch):
    wrong = write("wrong.jsonl", '{"source": "Gdansk", "target": "Warsaw", "expect": {"cost": 1}}')
    monkeypatch.setattr("viapath.cli.regression.regression_suite", lambda: {"furnished:polska": wrong})
    assert invoke("regression").code == 4


@pytest.mark.parametrize("option", ["--out", "--regression"])
def test_what_compare_writes_is_a_regression_file(option):
    assert invoke(*RANDOM, "--protect", "max-node", option, "own.jsonl").code == 0
    again = invoke("compare", "sndlib:polska", "--requests", "own.jsonl", "--methods", "q3-tight,dp", "--json")
    expected = [row["request"]["expect"] for row in json_lines(again.stdout)]
    assert again.code == 0 and len(expected) == 6 and {"cost", "shared_nodes", "shared_links"} == set(expected[1])
    write("spoilt.jsonl", Path("own.jsonl").read_text().replace('"cost": ', '"cost": 1'))
    assert invoke("batch", "sndlib:polska", "spoilt.jsonl").code == 4


def test_a_regression_file_has_only_what_was_agreed_and_is_not_replaced_unasked():
    invoke(*RANDOM, "--time-limit", 1e-9, "--methods", "q3,dp", "--regression", "own.jsonl")
    assert Path("own.jsonl").read_text() == ""
    with pytest.raises(InputError, match=r"exists\. Add --overwrite"):
        invoke(*RANDOM, "--regression", "own.jsonl")
    invoke(*RANDOM, "--regression", "own.jsonl", "--overwrite")
    assert len(json_lines(Path("own.jsonl").read_text())) == 6


@pytest.mark.parametrize(
    ("methods", "mixes", "code", "said"),
    [
        ("dp", "2N_0A", 0, ": 6 agree\n"),
        ("dp", "1n,0N_1A", 0, ": 3 agree, 3 not compared; picky:solve declined 3"),
        ("dp", "1N_1A", 3, ": 6 not compared; picky:solve declined 6"),
        ("dp,milp", "1N_1A", 0, ": 6 agree; picky:solve declined 6"),
    ],
)
def test_a_solver_may_decline(methods, mixes, code, said):
    write("picky.py", PICKY)
    done = invoke(*RANDOM, "--mixes", mixes, "--methods", f"{methods},picky:solve")
    assert done.code == code and said in done.stdout


def test_a_mix_that_is_none_is_refused():
    with pytest.raises(InputError, match='such as 2N_1A, for two mandatory nodes and one link, not "2"'):
        invoke(*RANDOM, "--mixes", "2")
