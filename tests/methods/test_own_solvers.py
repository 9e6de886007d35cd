import sys
from pathlib import Path

import pytest

import viapath
from support import invoke, json_lines, network_of, rows_of, write
from viapath import InputError, Request, Result

NETWORK, REQUEST = network_of("s t 4, s t 5"), Request("s", "t", protect="none")
ONE = "sndlib:polska", "Gdansk", "Krakow"
MODULE = """
import viapath

def honest(network, request, time_limit):
    return viapath.solve(network, request, "dp", time_limit=time_limit)

def broken(network, request):
    return {}["key"]

def astray(network, request):
    return viapath.Result(status="optimal", method="", cost=1, active=viapath.Path(["x", "y"], ["z"], 1))
"""


@pytest.fixture
def mine(monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    write("mine.py", MODULE)
    yield
    sys.modules.pop("mine", None)


def plain(network, request):
    return Result(status="optimal", method="mine", cost=4, active=viapath.Path(["s", "t"], ["L0"], 4))


@pytest.mark.parametrize("methods", [["dp", plain], {"dp": "dp", "plain": plain}])
def test_names_and_functions_mix_and_a_status_may_be_a_string(methods):
    comparison = viapath.compare(NETWORK, REQUEST, methods, time_limit=5)
    assert comparison.verdict == "agree" and comparison.results["plain"].seconds > 0


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda *_: 1 / 0, r"raised ZeroDivisionError: division by zero \(test_own_solvers.py, line \d+\)"),
        (lambda *_: sys.exit(1), "raised SystemExit"),
        (lambda *_: None, "returned None, where a viapath.Result is needed"),
        (lambda *_: Result(status="best", method=""), "status must be one of optimal, infeasible"),
        (lambda *_: Result(status="optimal", method="", active=["s", "t"]), "is no viapath.Path"),
        (lambda *_: Result(status="optimal", method="", cost="low"), "malformed"),
        (7, "must be a method's name or a function"),
    ],
)
def test_a_function_that_raises_or_returns_nonsense(function, message):
    with pytest.raises(InputError, match=f"mine.*{message}"):
        viapath.compare(NETWORK, REQUEST, {"dp": "dp", "mine": function})


@pytest.mark.parametrize("more", [[], ["--jobs", 2]])
def test_a_function_in_the_current_folder_is_a_method(mine, more):
    (row,) = json_lines(invoke("compare", *ONE, "--methods", "dp,mine:honest", "--json", *more).stdout)
    assert (row["verdict"], list(row["results"])) == ("agree", ["dp", "mine:honest"])


def test_it_is_told_the_time_limit_if_it_takes_one(mine):
    (row,) = json_lines(invoke("compare", *ONE, "--methods", "dp,mine:honest", "--json", "--time-limit", 1e-9).stdout)
    assert row["results"]["mine:honest"]["reason"] == "time-limit"


def test_its_failure_is_bad_input_and_its_wrong_answer_a_disagreement(mine):
    done = invoke("compare", *ONE, "--methods", "dp,mine:broken")
    assert done.code == 2 and "mine:broken raised KeyError: 'key' (mine.py, line 8)" in done.stderr
    done = invoke("compare", *ONE, "--methods", "dp,mine:astray")
    assert done.code == 4 and "Gdansk → Warsaw → Krakow" in done.stdout


@pytest.mark.parametrize(
    ("name", "message"),
    [("mine:honets", 'Did you mean "honest"'), ("nowhere:f", "No module named"), ("mine.py:honest", 'no ".py"')],
)
def test_a_wrong_reference(mine, name, message):
    with pytest.raises(InputError, match=message):
        invoke("compare", *ONE, "--methods", f"dp,{name}")


def test_it_takes_part_in_an_experiment(mine):
    options = "--elements 1 --requests 1 --methods dp,mine:honest --out study"
    assert invoke("experiment", "steinlib", "sndlib:polska", *options.split()).code == 0
    assert [row["method"] for row in rows_of("study/trials.csv")] == ["dp", "mine:honest"]
    assert "mine:honest" in Path("study/report.html").read_text()
