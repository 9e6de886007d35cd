"""Diverse sets, from a sheet and from JSON, through every command."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import viapath
from support import grid, invoke, json_lines, rows_of, write, write_requests
from viapath import DiverseSet, InputError, Member, Result

LINKS = "source,target,cost\ns,m,1\nm,t,1\nm,u,1\ns,u,5\ns,t,9\nt,u,20\n"
SHEET = "id,source,target,diverse_from,Customer\na,s,t,,Acme\nlone,t,u,,\nb,s,u,a,Borealis\n"
SET = {"id": "pair", "members": [{"id": "a", "source": "s", "target": "t"}, {"id": "b", "source": "s", "target": "u"}]}
BATCH = "batch", "links.csv", "sheet.csv"


@pytest.fixture(autouse=True)
def network(own_folder):
    write("sheet.csv", SHEET)
    return viapath.read(write("links.csv", LINKS))


def answers(sheet, *options):
    write("sheet.csv", sheet)
    return {row["id"]: row for row in json_lines(invoke(*BATCH, *options).stdout)}


@pytest.mark.parametrize("options", [[], ["--jobs", 2]])
def test_each_row_of_a_set_has_its_own_result_in_its_place(options):
    rows = answers(SHEET, *options)
    assert [(name, row["cost"], row["extra"]["Customer"]) for name, row in rows.items()] == [
        ("a", 2, "Acme"),
        ("lone", 2, ""),
        ("b", 5, "Borealis"),
    ]
    assert rows["a"]["set"] == rows["b"]["set"] and rows["b"]["set"]["cost"] == 7
    assert (rows["b"]["active"]["nodes"], rows["b"]["target"], rows["b"]["backup"]) == (["s", "u"], "u", None)


def test_only_the_named_pairs_are_apart(network):
    write("sheet.csv", "id,source,target,diverse_from\n1,s,t,\n2,s,u,1.0\nthird one,s,t,2\n4,t,u,third one; 2\n")
    (whole,) = viapath.read_requests("sheet.csv", network)
    assert whole.pairs == ((0, 1), (1, 2), (1, 3), (2, 3))


@pytest.mark.parametrize("out", ["results.jsonl", "results.csv"])
def test_a_set_that_was_cut_in_two_is_finished_from_its_first_row(out, monkeypatch):
    invoke(*BATCH, "-o", out)
    whole = viapath.read_results(out)
    write(out, b"".join(Path(out).read_bytes().splitlines(keepends=True)[:-1]))
    monkeypatch.setattr("viapath.methods.table.solve_ranked", lambda *_: pytest.fail("it was solved again"))
    assert invoke(*BATCH, "-o", out, "--resume").code == 0
    assert viapath.read_results(out) == whole
    assert "3 verified" in invoke("verify", *BATCH[1:], out).stdout


def test_verify_holds_a_row_to_its_set_and_the_rows_to_each_other(network):
    a, lone, b = map(Result.from_dict, answers(SHEET).values())
    whole = DiverseSet.from_dict(SET)
    assert "not the one that its set has" in viapath.verify(network, whole, replace(b, active=a.active))[0]
    assert "cost is not that of its route" in viapath.verify(network, whole, replace(b, cost=1))[0]
    first, _ = whole.members
    other = viapath.solve(network, replace(whole, members=[first, Member("s", "u", ["m"], id="b")])).of_member(1)
    assert viapath.verify(network, whole, other) == []
    done = invoke("verify", *BATCH[1:], write_requests([a, lone, other], "mixed.jsonl"))
    assert done.code == 4 and "other routes for its set" in done.stdout


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,s,t,,,\nb,s,u,a;aa,,", 'diverse_from of "b": no row has the id "aa". Did you mean "a"?'),
        ("a,s,t,,,\na,s,u,,,\nb,s,u,a,,", '2 rows have the id "a": row 2, row 3.'),
        ("a,s,t,a,,", "cannot be diverse from itself"),
        ("a,s,t,,link,\nb,s,u,a,node,", "their protect is link and node"),
        ("a,s,t,,,s;u;m;s;t\nb,s,u,a,,", 'member "a": route visits "s" twice'),
        ("a,s,t,,,\nb,s,nowhere,a,,", 'member "b": no node "nowhere"'),
    ],
)
def test_a_bad_set_is_an_error_in_each_of_its_rows_and_the_others_go_on(rows, message):
    write("sheet.csv", f"id,source,target,diverse_from,protect,route\n{rows}\nlone,t,u,,,\n")
    done = invoke(*BATCH)
    *bad, lone = json_lines(done.stdout)
    assert (done.code, lone["status"], len(bad)) == (2, "optimal", rows.count("\n") + 1)
    assert all(row["status"] == "error" and message in row["reason"] for row in bad)
    assert done.stderr.count("error:") == 1


def test_a_route_in_the_ground_stays_with_or_without_a_partner():
    rows = answers("id,source,target,diverse_from,route\nold,s,t,,s;t\nnew,s,u,old,\nlone,s,u,,s;t;u\n")
    assert [row["cost"] for row in rows.values()] == [9, 2, 29]


def test_an_option_for_all_rows_reaches_each_member():
    assert [row["cost"] for row in answers(SHEET, "--avoid", "m").values()] == [9, 14, 5]
    assert "can have none" in answers(SHEET, "--alternatives", 1)["b"]["reason"]


@pytest.mark.parametrize("out", ["results.jsonl", "results.csv"])
def test_a_set_in_json_has_one_result(out):
    invoke("batch", "links.csv", write_requests([SET]), "-o", out)
    (result,) = viapath.read_results(out)
    assert (result.cost, result.members, [route.cost for route in result.routes]) == (7, ("a", "b"), [2, 5])
    assert "1 verified" in invoke("verify", "links.csv", "requests.jsonl", out).stdout
    assert out.endswith("jsonl") or rows_of(out)[0]["active_route"] == "a: s -> m -> t | b: s -> u"


def test_solve_takes_one_request_or_set_from_a_file():
    assert "route b   s → u  (5)" in invoke("solve", "links.csv", write("set.json", json.dumps(SET))).stdout
    assert json.loads(invoke("solve", "links.csv", "sheet.csv", "--id", "b", "--json").stdout)["cost"] == 7
    assert invoke("solve", "links.csv", write_requests([SET | {"expect": {"cost": 6}}])).code == 4
    for asked, message in [(["sheet.csv"], "has 2 requests"), (["sheet.csv", "--id", "c"], "no requests with the id")]:
        with pytest.raises(InputError, match=message):
            invoke("solve", "links.csv", *asked)


def test_compare_takes_a_sheets_set_once():
    done = invoke("compare", "links.csv", "--requests", "sheet.csv", "--methods", "dp,auto", "--json")
    assert [(row["id"], row["verdict"]) for row in json_lines(done.stdout)] == [("a+b", "agree"), ("lone", "agree")]


def test_a_disagreement_on_a_set_is_cut_down(network, monkeypatch):
    monkeypatch.setattr("viapath.validate.crosscheck.shrinking._SECONDS", None)
    methods = {"dp": "dp", "hasty": lambda *_: Result(status="infeasible", method="")}
    viapath.compare(network, DiverseSet([Member(route=["s", "m", "t"]), Member("s", "u")]), methods, save=".")
    small = viapath.read("disagreement-1/network.json")
    (stored,) = viapath.read_requests("disagreement-1/request.jsonl", small)
    assert len(small.links) <= 3 and viapath.compare(small, stored, methods).verdict == "disagree"


def test_solve_many_takes_sets_whose_nodes_are_tuples_and_a_sheet(network):
    crossing = DiverseSet([Member((0, 0), (0, 2)), viapath.Request((1, 0), (1, 2), via=[(2, 1)], protect="none")])
    assert [result.cost for result in viapath.solve_many(grid(3, 3), [crossing], jobs=2)] == [6]
    with pytest.warns(UserWarning, match="Customer"):
        assert [result.cost for result in viapath.solve_many(network, "sheet.csv")] == [2, 2, 5]


@pytest.mark.parametrize(
    ("a", "b", "conflict", "strongest"),
    [
        ({"via": ["m"], "limits": {"hops": 9}}, {"via": ["m"]}, "protect node + via m on a + via m on b", "max-node"),
        ({"shortest": True}, {"route": ["s", "m", "u"]}, "protect node + shortest on a + route on b", "max-node"),
        ({"limits": {"hops": 0}}, {}, "limit hops=0 on a", None),
    ],
)
def test_an_infeasible_set_is_explained(network, a, b, conflict, strongest):
    explanation = viapath.explain(network, {"members": [SET["members"][0] | a, SET["members"][1] | b]})
    stored = viapath.Explanation.of(Result.from_dict(json.loads(json.dumps(explanation.as_result().to_dict()))))
    for each in (explanation, stored):
        assert " + ".join(map(str, each.conflict)) == conflict
        assert (each.strongest and each.strongest.request.protect) == strongest


def test_what_solve_proves_of_a_sheets_set_verifies_against_the_sheet():
    write("sheet.csv", "id,source,target,diverse_from\na,s,t,\nb,s,u,a\n")
    write("set.json", invoke("solve", *BATCH[1:], "--certify", "--json").stdout)
    write("rows.jsonl", invoke(*BATCH, "--certify").stdout)
    for results in ("set.json", "rows.jsonl"):
        assert "2 proved by certificate;" in invoke("verify", *BATCH[1:], results).stdout
