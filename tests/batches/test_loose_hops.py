import json

import pytest
from diverse.services import answers, service, services_file, sites, topology, vector

from support import invoke, write


@pytest.mark.parametrize(
    ("hop", "note", "strictly"),
    [
        ("roadm E", "were dropped, as no route has them", "infeasible"),
        ("fiber BA", 'it would visit "roadm A" twice', "error"),
        ("nowhere", "was skipped", "error"),
    ],
)
def test_only_loose_hops_give_way(hop, note, strictly):
    path = services_file([service("loose", "AC", hop, kind="LOOSE"), service("strict", "AC", hop)])
    loose, strict = answers(path)
    assert sites(loose) == "ABC" and note in loose["notes"][0]
    assert strict["status"] == strictly
    services_file([service("loose", "AC", hop, kind="LOOSE")])
    invoke("batch", topology(), path, "-o", "results.jsonl")
    assert invoke("verify", topology(), path, "results.jsonl").code == 0


def test_as_few_loose_hops_as_can_be_give_way_to_a_vector():
    services = [service("x", "AC", "roadm B", "roadm D", kind="LOOSE"), service("y", "AC", "roadm B", kind="LOOSE")]
    x, y = answers(services_file(services, [vector("xy")]))
    assert (sites(x), sites(y)) == ("ADC", "ABC")
    assert x["notes"] == ['The loose hops of "x" were dropped, as no diverse routes have them.']


@pytest.mark.parametrize("out", ["results.jsonl", "results.csv", "results.xlsx"])
def test_verify_learns_from_the_result_which_hops_were_dropped_and_says_that_it_did_not_check(out, monkeypatch):
    path = services_file(
        [service("loose", "AC", "roadm E", kind="LOOSE"), service("kept", "AC", "roadm D", kind="LOOSE")]
    )
    invoke("batch", topology(), path, "-o", out)
    monkeypatch.setattr("viapath.batches.loose_hops.has_routes", None)
    done = invoke("verify", topology(), path, out)
    assert (
        done.code == 0
        and "1 checked in part, 1 verified" in done.stdout
        and "not checked: that no route" in done.stdout
    )


@pytest.mark.parametrize(("left_out", "code"), [(["dropped_hops"], 0), (["dropped_hops", "notes"], 4)])
def test_a_result_must_say_that_it_drops_hops_as_this_release_or_an_earlier_one_does(left_out, code):
    (row,) = answers(path := services_file([service("loose", "AC", "roadm E", kind="LOOSE")]))
    stored = write("results.jsonl", json.dumps({name: row[name] for name in row.keys() - left_out}))
    assert invoke("verify", topology(), path, stored).code == code


def test_a_strict_hop_cannot_be_dropped_by_saying_so():
    (row,) = answers(services_file([service("x", "AC", "roadm E", kind="LOOSE")]))
    stored = write("results.jsonl", json.dumps(row))
    assert invoke("verify", topology(), services_file([service("x", "AC", "roadm E")]), stored).code == 4
