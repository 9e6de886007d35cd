"""HiGHS beside the caller's own use of it, and when it fails."""

import subprocess
import sys

import highspy
import pytest

import viapath
from support import tuned
from viapath import Request
from viapath.combinatorial.tuning import TUNING

PROGRAM = """
import highspy, viapath

def theirs():
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 2)
    model.addConstr(model.addIntegral(0, 5, 1) >= 1.5)
    assert model.run() == highspy.HighsStatus.kOk and model.getObjectiveValue() == 2

def ours():
    for method in ("milp", "q3"):
        request = viapath.Request("Gdansk", "Krakow", ["Poznan"])
        assert viapath.solve(viapath.read("sndlib:polska"), request, method, time_limit=None).status == "optimal"

def within(threads):
    highspy.Highs.resetGlobalScheduler(True)
    model, calls = highspy.Highs(), []
    for name, value in {"output_flag": False, "threads": threads, "presolve": "off"}.items():
        model.setOptionValue(name, value)
    model.addConstr(sum(weight * model.addBinary(weight + 1) for weight in (3, 5, 7, 11)) >= 13)
    model.cbMipImprovingSolution.subscribe(lambda _: calls.append(ours()))
    assert model.run() == highspy.HighsStatus.kOk and calls
"""


@pytest.mark.parametrize("order", ["theirs(); ours(); theirs()", "ours(); theirs(); ours()", "within(1); within(2)"])
def test_a_model_of_the_callers_with_two_threads_and_ours_both_work(order):
    subprocess.run([sys.executable, "-c", PROGRAM + order], check=True)


@pytest.fixture
def failing(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)


@pytest.mark.parametrize("method", ["milp", "q3"])
def test_a_failure_is_reported_as_one(failing, polska, method):
    result = viapath.solve(polska, Request("Gdansk", "Krakow", ["Poznan"]), method)
    assert (result.status, result.reason) == ("unknown", "solver-failed") and "HiGHS failed" in result.message


def test_labelling_goes_on_without_it(failing, polska):
    with tuned(TUNING, head_start=0, step=0, label_share=1e-9, first_paths=0):
        result = viapath.solve(polska, Request("Gdansk", "Krakow", ["Poznan"], alternatives=1), "dp")
    assert (result.status, result.stats["subproblems"]) == ("optimal", 0)
