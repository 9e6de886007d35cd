import gc
import json
import random
import signal
import weakref

import click
import pytest

import viapath
from support import grid, network_of, write
from viapath import InputError, Reason, Request
from viapath.cli import cli
from viapath.cli.watching import Watch
from viapath.instances.model.outcome import Outcome, Proof

NETWORK, REQUEST = network_of("s t 4, s t 5, s t 10"), Request("s", "t", protect="none")
BEST, FAIR, POOR = (((link,),) for link in range(3))


def found(*solutions, bound=None):
    return Outcome(Reason.TIME_LIMIT, solutions, bound)


@pytest.fixture(autouse=True)
def report_at_every_check(monkeypatch):
    monkeypatch.setattr("viapath.instances.runtime.budget._POLL_SECONDS", -1)
    monkeypatch.setattr("viapath.answers.progress._SECONDS_BETWEEN", 0)
    monkeypatch.setattr("viapath.answers.progress._MOST_SHARE", float("inf"))


@pytest.fixture
def method(monkeypatch):
    """Puts in every method's place one that publishes each finding in turn, and is then polled or interrupted."""

    def install(*findings, interrupted=False):
        def search(_, budget):
            for finding in findings:
                budget.publish(finding if callable(finding) else lambda finding=finding: finding)
                if not callable(finding):
                    budget.poll()
            if interrupted:
                raise KeyboardInterrupt
            return Outcome(Proof.BOUND, (BEST,))

        monkeypatch.setattr("viapath.solving.load", lambda *_: search)

    return install


def test_progress_has_the_best_paths_and_the_highest_bound_of_all_searches(method):
    method(found(bound=1), found(POOR, bound=3), found(FAIR, bound=2), found(POOR))
    heard = []
    result = viapath.solve(NETWORK, REQUEST, progress=heard.append)
    assert [(r.status, r.cost, r.bound, r.gap, r.reason) for r in heard] == [
        ("unknown", None, 1, None, None),
        ("feasible", 10, 3, 0.7, None),
        ("feasible", 5, 3, 0.4, None),
        ("feasible", 5, 3, 0.4, None),
        ("optimal", 4, 4, 0, None),
    ]
    assert heard[-1] is result


def test_ctrl_c_reports_the_best_paths_that_pass_verification_and_goes_on(method):
    method(found(POOR), lambda: found(FAIR), lambda: found(((0, 1),)), lambda: found(((),)), interrupted=True)
    heard = []
    with pytest.raises(KeyboardInterrupt):
        viapath.solve(NETWORK, REQUEST, progress=heard.append)
    assert (heard[-1].status, heard[-1].cost, heard[-1].reason) == ("feasible", 5, "interrupted")


def test_a_search_that_ctrl_c_left_in_pieces_does_not_lose_the_last_report(method):
    method(found(POOR), lambda: [][0], interrupted=True)
    heard = []
    with pytest.raises(KeyboardInterrupt):
        viapath.solve(NETWORK, REQUEST, progress=heard.append)
    assert (heard[-1].cost, heard[-1].reason) == (10, "interrupted")


@pytest.mark.parametrize("name", ["milp", "dp", "auto", "ibaraki-bb"])
def test_a_method_that_is_interrupted_has_published_its_paths(name):
    rng, heard = random.Random(1), []
    network = grid(12, 12, lambda: rng.randint(1, 99))
    request = Request((0, 0), (11, 11), rng.sample(network.nodes, 14), protect="max-node", minimize="total")

    def interrupt_once_there_are_paths(result):
        heard.append(result)
        if result.active and result.reason != "interrupted":
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        viapath.solve(network, request, name, time_limit=None, progress=interrupt_once_there_are_paths)
    assert (heard[-1].status, heard[-1].reason) == ("feasible", "interrupted")
    assert viapath.verify(network, request, heard[-1]) == []


def test_compare_and_explain_report_too():
    heard = []
    viapath.compare(NETWORK, REQUEST, ["dp", "auto"], progress=heard.append)
    viapath.explain(NETWORK, REQUEST, "heuristic", progress=heard.append)
    assert list(dict.fromkeys(result.method for result in heard)) == ["dp", "auto", "heuristic"]
    with pytest.raises(InputError, match="progress must be a function"):
        viapath.solve(NETWORK, REQUEST, progress=True)


def test_a_finished_search_is_freed_at_once(monkeypatch):
    searches = []

    class Search:
        def __init__(self, budget):
            self.budget = budget
            budget.publish(self.run)
            searches.append(weakref.ref(self))

        def run(self):
            return Outcome(Proof.BOUND, (BEST,))

    monkeypatch.setattr("viapath.solving.load", lambda *_: lambda _, budget: Search(budget).run())
    gc.disable()
    try:
        viapath.solve(NETWORK, REQUEST)
        assert searches[0]() is None
    finally:
        gc.enable()


def test_the_line_shows_the_best_cost_the_bound_and_the_gap(method, monkeypatch, capsys):
    method(found(bound=1), found(POOR, bound=3))
    monkeypatch.setattr("viapath.cli.watching.SECONDS_BETWEEN_LINES", -1)
    viapath.solve(NETWORK, REQUEST, progress=Watch())
    lines = [line.partition(" s, ")[2] for line in capsys.readouterr().err.splitlines()]
    assert lines == ["auto: no paths yet, bound 1", "auto: best 10, bound 3, gap 70.00%", "auto: optimal"]


@pytest.mark.parametrize("command", [["solve"], ["solve", "--explain"], ["compare"]])
def test_the_commands_print_the_best_paths_after_ctrl_c(command, method, capsys):
    method(found(FAIR, bound=2), interrupted=True)
    write("net.csv", "id,source,target,cost\nbest,s,t,4\nfair,s,t,5\n")
    arguments = [*command, "net.csv", "s", "t", "--protect", "none"]
    for flags in ([], ["--json"]):
        with pytest.raises(click.Abort):
            cli.main([*arguments, *flags], standalone_mode=False)
    *text, line = capsys.readouterr().out.splitlines()
    row = json.loads(line)
    result = row["results"]["milp"] if "results" in row else row
    assert "active    s –[fair]→ t  (5)" in text
    assert (result["status"], result["reason"], result["cost"], result["bound"]) == ("feasible", "interrupted", 5, 2)


@pytest.mark.parametrize(
    ("links", "given", "reported"),
    [
        ("s t 9310, s t 9311", 9309.9999993, 9310),
        ("s t 9310, s t 9311", 9310.0000003, 9310),
        ("s t 9310, s t 9311", 9309.25, 9310),
        ("s t 0.3, s t 0.45", 0.16, 0.3),
        ("s t 40, s t 60", 20.5, 40),
        (f"s t {2**0.5}, s t 2", 1.25, 1.25),
    ],
)
def test_a_bound_is_rounded_up_to_the_costs_common_unit(method, links, given, reported):
    method(found(bound=given))
    heard = []
    viapath.solve(network_of(links), REQUEST, progress=heard.append)
    assert heard[0].bound == reported
