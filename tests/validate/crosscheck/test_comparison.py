import json
from dataclasses import replace
from pathlib import Path

import pytest

import viapath
from support import invoke, json_lines, network_of
from viapath import InputError, Link, Network, Request, Result, Status
from viapath.instances.model.outcome import Outcome, Proof
from viapath.methods import table as methods

REQUEST = Request("Gdansk", "Krakow", ["Poznan"], [("Lodz", "Wroclaw")])


@pytest.fixture(autouse=True)
def shrink_for_as_long_as_it_takes(monkeypatch):
    monkeypatch.setattr("viapath.validate.crosscheck.shrinking._SECONDS", None)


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
        return Outcome(Proof.OBSTACLE) if problem.paths[0].via_links else methods.load("milp")(problem, budget)

    monkeypatch.setattr(
        "viapath.solving.load", lambda name, *_: gives_up_on_links if name == "dp" else methods.load(name)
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


LADDER = network_of("s t 1, s t 2, s t 3, s t 3, s t 4")


def listing(links, status=Status.OPTIMAL):
    """A method that answers with the routes over these links of the ladder."""

    def method(network, request):
        routes = [viapath.solve(network, Request("s", "t", via_links=[f"L{i}"], protect="none")) for i in links]
        return replace(routes[0], status=status, alternatives=tuple(routes[1:]))

    return method


@pytest.mark.parametrize(
    ("one", "other", "verdict"),
    [
        (listing("012"), listing("013"), "agree"),
        (listing("012"), listing("014"), "disagree"),
        (listing("012"), listing("023"), "disagree"),
        (listing("012"), listing("01"), "disagree"),
        (listing("012"), listing("04", Status.FEASIBLE), "inconclusive"),
        (listing("014"), listing("3", Status.FEASIBLE), "disagree"),
        (listing("01"), listing("4", Status.FEASIBLE), "disagree"),
    ],
)
def test_the_whole_list_of_alternatives_is_compared(one, other, verdict):
    request = Request("s", "t", protect="none", alternatives=2)
    assert viapath.compare(LADDER, request, {"one": one, "other": other}).verdict == verdict


def test_compare_shows_and_counts_the_alternatives():
    options = "--protect", "none", "--alternatives", 2, "--methods", "dp,auto"
    lines = invoke("compare", "sndlib:polska", "Gdansk", "Krakow", *options).stdout.splitlines()
    assert [line.count(",") for line in lines if " optimal " in line] == [1, 1]
    table = [line.split() for line in invoke("compare", "sndlib:polska", "--random", 1, *options).stdout.splitlines()]
    assert (table[0][4], table[2][4]) == ("alternatives", "2")


def test_a_small_input_keeps_what_its_links_hold_and_only_the_constraints_that_matter():
    def without_limits(network, request):
        return replace(viapath.solve(network, replace(request, limits={})), request=request)

    slow = Link("slow", "t", "s", 7, reverse_cost=1, attributes={"delay": 0}, reverse_attributes={"delay": 9})
    others = [Link(str(i), "s", "t", 9, frozenset({str(i)}), attributes={"delay": 1}) for i in range(4)]
    network = Network([slow, *others], cost_name="length", aliases={"s": ["start"]})
    fields = {"limits": {"delay": 5, "length": 50}, "at_least": {"length": 1}, "avoid_groups": ["1"]}
    request = Request("start", "t", protect="link", backups=2, alternatives=2, **fields)
    methods = {"dp": viapath.solve, "careless": without_limits}
    viapath.compare(network, request, methods, save=".")

    small = viapath.read("disagreement-1/network.json")
    (stored,) = viapath.read_requests("disagreement-1/request.jsonl", small)
    assert (len(small.links), small.links[0], small.cost_name) == (2, slow, "length")
    assert replace(stored, id=None) == Request("s", "t", protect="link", limits={"delay": 5})
    assert viapath.compare(small, stored, methods).verdict == "disagree"
