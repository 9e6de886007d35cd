"""Certificates, as the commands and functions offer them."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import viapath
from support import invoke, json_lines, rows_of, write, write_requests
from viapath import Reason, Request, Result, VerificationError
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.runtime.budget import LimitReached

LINKS = "id,source,target,cost\na,s,m,1\nb,m,t,1\nc,s,t,5\nd,s,t,9\ne,t,x,1\n"
ONE, FILES = ("links.csv", "s", "t"), ("links.csv", "requests.jsonl")
REQUEST = Request("s", "t", protect="none")


@pytest.fixture(autouse=True)
def network(own_folder):
    write_requests([{"source": "s", "target": "t"}, {"source": "s", "target": "x"}])
    return viapath.read(write("links.csv", LINKS))


@pytest.fixture
def mistaken(monkeypatch):
    """Every method calls the second best route optimal, and without it finds none."""

    def search(problem, _):
        direct = problem.network.link_index.get("c")
        return Outcome(Proof.EXHAUSTION, () if direct is None else (((direct,),),))

    monkeypatch.setattr("viapath.solving.load", lambda *_: search)


def failing(monkeypatch, error):
    def search(*_):
        raise error

    monkeypatch.setattr("viapath.solving.certificate_for", search)


def test_verify_counts_what_is_proved_and_refuses_it_on_a_network_with_a_better_route():
    done = invoke("batch", *FILES, "--certify", "-o", "results.jsonl")
    assert done.code == 0 and "1 optimal, 1 infeasible; 2 certified" in done.stderr
    assert "2 proved by certificate" in invoke("verify", *FILES, "results.jsonl").stdout
    write("links.csv", LINKS + "f,s,x,7\n")
    done = invoke("verify", *FILES, "results.jsonl")
    assert done.code == 4 and "1 proved by certificate, 1 wrong" in done.stdout


def test_what_solve_prints_as_json_is_verified():
    write("result.json", invoke("solve", *ONE, "--certify", "--explain", "--json").stdout)
    write_requests([{"source": "s", "target": "t"}])
    assert "1 proved by certificate" in invoke("verify", *FILES, "result.json").stdout
    assert invoke("solve", "links.csv", "s", "x", "--certify").code == 1


def test_solve_many_certifies_and_a_dataframe_keeps_them(network):
    results = list(viapath.solve_many(network, "requests.jsonl", certify=True))
    assert all(result.certificate for result in results)
    pytest.importorskip("pandas")
    viapath.to_dataframe(results).to_csv("frame.csv")
    assert [back.certificate for back in viapath.read_results("frame.csv")] == [it.certificate for it in results]


def test_without_a_certificate_the_status_stands_with_a_note_and_the_code_is_3(monkeypatch):
    failing(monkeypatch, LimitReached(Reason.TIME_LIMIT))
    for command in (["solve", *ONE, "--json"], ["batch", *FILES], ["compare", *ONE, "--json"]):
        done = invoke(*command, "--certify")
        row = json_lines(done.stdout)[0]
        result = row["results"]["dp"] if "results" in row else row
        assert (done.code, result["status"], result["certificate"]) == (3, "optimal", None)
        assert "no certificate. The time limit" in result["notes"][0]


def test_an_unproved_answer_says_that_it_has_no_certificate(polska):
    result = viapath.solve(polska, Request("Gdansk", "Krakow", ["Poznan"]), time_limit=1e-9, certify=True)
    assert (result.status.proved, result.certificate) == (False, None) and "no certificate" in result.notes[0]


def test_ctrl_c_during_the_search_for_a_certificate_keeps_the_proved_answer(network, monkeypatch):
    failing(monkeypatch, KeyboardInterrupt())
    heard = []
    with pytest.raises(KeyboardInterrupt):
        viapath.solve(network, REQUEST, certify=True, progress=heard.append)
    assert (heard[-1].status, heard[-1].cost, heard[-1].reason) == ("optimal", 2, None)


def test_a_contradiction_is_a_disagreement_and_no_correction(network, mistaken):
    with pytest.raises(VerificationError, match="cost 2"):
        viapath.solve(network, REQUEST, certify=True)
    done = invoke("batch", "links.csv", write_requests([REQUEST]), "--certify")
    assert (done.code, json.loads(done.stdout)["status"]) == (4, "error")


def test_methods_that_err_alike_are_found_out_and_the_saved_command_shows_it(mistaken):
    command = "compare", *ONE, "--protect", "none"
    assert (invoke(*command).code, invoke(*command, "--certify").code) == (0, 4)
    assert Path("disagreement-1/command.txt").read_text().split()[-1] == "--certify"


def test_a_certificate_says_which_side_is_right(network):
    def dearer(network, request):
        return viapath.solve(network, replace(request, avoid=["m"]))

    methods = {"dearer": dearer, "hasty": lambda *_: Result(status="infeasible", method=""), "dp": "dp", "milp": "milp"}
    comparison = viapath.compare(network, REQUEST, methods, certify=True)
    assert (comparison.verdict, comparison.proved) == ("disagree", ("dp", "milp"))
    assert "proves the answer of milp and dp" in invoke("compare", *ONE, "--certify").stdout


def test_the_scaling_study_stores_certificates_and_reports_on_them(polska):
    options = "--elements 2 --requests 2 --certify --out study"
    assert invoke("experiment", "steinlib", "sndlib:polska", *options.split()).code == 0
    for row in json_lines(Path("study/rows.jsonl").read_text()):
        result = Result.from_dict(row["results"]["dp"])
        assert result.certificate and viapath.verify(polska, row["request"], result) == []
    assert all(int(trial["certificate_bytes"]) and trial["checking_seconds"] for trial in rows_of("study/trials.csv"))
    assert "<h2>Certificates</h2>" in Path("study/report.html").read_text()
