from dataclasses import replace
from pathlib import Path

import pytest

import viapath
from support import ROOT, invoke, json_lines, network_of, write, write_requests
from viapath import Request, Result
from viapath.validate.crosscheck.regression import unexpected

NETWORK = network_of("s a 1, a t 4, a t 5")
REQUEST = Request("s", "t", protect="max-link")
OPTIMAL = viapath.solve(NETWORK, REQUEST)
UNPROVED = replace(OPTIMAL, status="feasible", bound=3)


@pytest.mark.parametrize(
    ("result", "expect", "sentence"),
    [
        (OPTIMAL, "open", ""),
        (OPTIMAL, {"cost": 5}, ""),
        (OPTIMAL, {"cost": 5, "shared_nodes": 0, "shared_links": 1}, ""),
        (OPTIMAL, {"cost": 4}, "the cost 4, but auto has paths of cost 5 that share 1 link"),
        (OPTIMAL, {"cost": 6}, "the cost 6, but"),
        (OPTIMAL, {"cost": 5, "shared_links": 0}, "the cost 5, shared_links 0, but"),
        (OPTIMAL, None, "to be infeasible, but auto has paths"),
        (UNPROVED, None, "to be infeasible"),
        (UNPROVED, {"cost": 4}, ""),
        (UNPROVED, {"cost": 6}, ""),
        (UNPROVED, {"cost": 6, "shared_links": 1}, "has paths of cost 5"),
        (UNPROVED, {"cost": 2}, "has the bound 3"),
        (Result(status="infeasible", method="dp"), None, ""),
        (Result(status="infeasible", method="dp"), {"cost": 5}, "dp calls it infeasible"),
        (Result(status="unknown", method="dp"), {"cost": 5}, ""),
    ],
)
def test_what_contradicts_an_expectation(result, expect, sentence):
    found = " ".join(unexpected(replace(REQUEST, expect=expect), result))
    assert sentence in found and bool(found) == bool(sentence)


@pytest.mark.parametrize("out", ["results.jsonl", "results.csv"])
def test_batch_verify_and_a_resumed_batch_end_with_4_and_keep_the_answer(out):
    write("sheet.csv", "id,source,target,expect\na,Gdansk,Krakow,532.57\nb,Gdansk,Krakow,infeasible\nc,Gdansk,Lodz,\n")
    for more in ([], ["--resume"]):
        done = invoke("batch", "sndlib:polska", "sheet.csv", "-o", out, *more)
        assert (done.code, done.stderr.count("The request expects")) == (4, 1)
    assert [result.status for result in viapath.read_results(out)] == ["optimal"] * 3
    assert invoke("verify", "sndlib:polska", "sheet.csv", out).code == 4


def test_methods_that_agree_against_the_expectation_disagree_and_nothing_is_cut_down():
    write_requests([{"source": "Gdansk", "target": "Krakow", "expect": {"cost": 500}}])
    done = invoke("compare", "sndlib:polska", "--requests", "requests.jsonl", "--methods", "dp,ibps", "--json")
    assert (done.code, json_lines(done.stdout)[0]["verdict"]) == (4, "disagree")
    assert not Path("disagreement-1").exists()


def test_the_shipped_regression_file_holds():
    assert invoke("compare", "furnished:polska", "--requests", ROOT / "instances/regression/polska.jsonl").code == 0
