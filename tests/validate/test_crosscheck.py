import json
from dataclasses import replace
from pathlib import Path

import pytest

import viapath
from support import invoke, json_lines
from viapath import InputError, Request, Result, Status, methods
from viapath.instances.problem import Outcome

REQUEST = Request("Gdansk", "Krakow", ["Poznan"], [("Lodz", "Wroclaw")])


def dearer(network, request):
    """Valid paths, but not the best."""
    return viapath.solve(network, replace(request, via=[*request.via, "Szczecin"]))


def timed_out(network, request):
    return Result(status=Status.UNKNOWN, method="slow", reason="time-limit")


@pytest.mark.parametrize(
    ("rival", "verdict"),
    [
        (viapath.solve, "agree"),
        (timed_out, "inconclusive"),
        (lambda *a: replace(viapath.solve(*a), status=Status.FEASIBLE), "inconclusive"),
        (dearer, "disagree"),
        (lambda *a: replace(timed_out(*a), bound=5000), "disagree"),
        (lambda *_: Result(status=Status.INFEASIBLE, method="hasty"), "disagree"),
        (lambda *a: replace(viapath.solve(*a), cost=1), "disagree"),
    ],
)
def test_verdicts(polska, rival, verdict):
    assert viapath.compare(polska, REQUEST, {"auto": viapath.solve, "rival": rival}).verdict == verdict


def test_two_time_outs_are_no_agreement(polska):
    assert viapath.compare(polska, REQUEST, {"a": timed_out, "b": timed_out}).verdict == "inconclusive"


def test_unproved_paths_refute_a_dearer_optimum(polska):
    rivals = {"dearer": dearer, "modest": lambda *a: replace(viapath.solve(*a), status=Status.FEASIBLE)}
    assert "dearer calls paths" in viapath.compare(polska, REQUEST, rivals, save="kept").faults[0]
    assert Path("kept/disagreement-1/network.json").exists()


def test_one_method_is_no_comparison(polska):
    with pytest.raises(InputError, match="two or more"):
        viapath.compare(polska, REQUEST, ["dp", "dp"])


def test_a_broken_solver_ends_compare_with_4_and_a_small_input_that_shows_it(monkeypatch):
    def gives_up_on_links(problem, budget):
        return Outcome() if problem.via_links else methods.load("milp")(problem, budget)

    monkeypatch.setattr(
        "viapath.solving.load", lambda name, _: gives_up_on_links if name == "dp" else methods.load(name)
    )
    done = invoke(
        "compare", "sndlib:polska", "Gdansk", "Krakow", "--via", "Poznan", "--via-link", "Lodz", "Wroclaw", "--json"
    )
    assert (done.code, json_lines(done.stdout)[0]["verdict"]) == (4, "disagree")
    assert "disagreement-1" in done.stderr

    monkeypatch.chdir("disagreement-1")
    assert len(viapath.read("network.json").links) < 12
    assert json.loads(Path("request.jsonl").read_text())["via"] == []
    again = Path("command.txt").read_text().split()[1:]
    assert invoke(*again).code == 4
    monkeypatch.setattr("viapath.solving.load", methods.load)
    assert invoke(*again).code == 0
