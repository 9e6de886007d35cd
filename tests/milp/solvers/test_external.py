"""MILP solvers other than HiGHS. Each test skips where its solver is not installed."""

import json
import os
import shutil
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import psutil
import pyomo.environ as pyo
import pytest

import viapath
from support import TRAPS, assert_proves, expected, run, trap, wait_until, write
from viapath import InputError, Link, Network, Request
from viapath.instances import hypercube
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.milp.reference.search import solve_q3
from viapath.milp.solvers import interfaces
from viapath.milp.solvers.external import locate

INSTALLED = {
    "cbc": shutil.which("cbc"),
    "glpk": shutil.which("glpsol"),
    "cplex": find_spec("cplex"),
    "gurobi": find_spec("gurobipy"),
    "scip": find_spec("pyscipopt") and "scip_direct" in pyo.SolverFactory,
}
POLSKA = Request("Gdansk", "Krakow", ["Poznan"], [("Lodz", "Wroclaw")])
NEAR_BILLION = (
    "0 4 0, 0 1 3, 0 10 2, 1 9 0, 1 3 0, 1 6 1, 1 5 3, 2 10 2, 3 7 2, 3 9 0, 3 5 2, 4 7 3, 4 10 1, 4 5 3, 5 6 0, "
    "5 10 1, 6 8 2, 6 9 0, 7 9 3, 8 10 2, 8 9 0, 9 10 2"
)


def needs(solver):
    return pytest.mark.skipif(not INSTALLED[solver], reason=f"{solver} is not installed")


def near(base):
    rows = [row.split() for row in NEAR_BILLION.split(",")]
    return Network([Link(str(i), u, v, base + int(more)) for i, (u, v, more) in enumerate(rows)])


def fake_cbc(monkeypatch, script):
    """A program that passes for CBC, and runs this script in place of a solve."""
    Path("bin").mkdir()
    version = 'case "$*" in *-import*) ;; *) echo "Version: 2.10.8"; exit 0;; esac'
    write("bin/cbc", f"#!/bin/sh\n{version}\n{script}\n").chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}{os.pathsep}{os.environ['PATH']}")


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("solver", [pytest.param(name, marks=needs(name)) for name in INSTALLED])
def test_a_solver_proves_only_what_is_true_by_any_of_its_names_and_in_silence(solver, polska, capfd):
    for method in ("q3", "q3-tight", "milp"):
        for case in TRAPS[method == "milp" :: 6]:
            result = viapath.solve(*trap(case), method, solver=solver)
            if result.status.proved or not case["id"].startswith(("near-tie", "wide-cost-range")):
                assert_proves(result, expected(case))
            else:
                assert result.reason == "precision"
    for base in (10**4, 10**6, 10**7, 10**9):  # at 10⁹, SCIP has called 6000000007 optimal
        result = viapath.solve(near(base), Request("6", "9", ["5", "4"]), "q3", solver=solver)
        assert result.bound <= 4 * base + 6 <= result.cost
        assert result.status == "optimal" or (result.reason == "precision" and base > 10**4)
    for name in (f"{solver}_direct", f"{solver}_persistent", f"appsi_{solver}"):
        if name in pyo.SolverFactory:
            assert_proves(viapath.solve(polska, POLSKA, "q3", solver=name), (0, 0, 1011.13))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("solver", [pytest.param(name, marks=needs(name)) for name in ("cplex", "gurobi")])
def test_a_size_limit_is_a_failure_in_the_solvers_own_words(solver):
    result = viapath.solve(hypercube(7), Request("1", "128", ["5"]), "q3", solver=solver)
    if result.status.proved:
        pytest.skip("this edition has no size limit")
    assert result.reason == "solver-failed" and "size" in result.message.lower()


@pytest.mark.parametrize(
    ("script", "words"),
    [("echo no licence today; exit 7", "no licence today"), ("kill -9 $PPID", "ended unexpectedly")],
)
def test_a_solver_that_fails_or_crashes_is_not_infeasible(script, words, monkeypatch):
    fake_cbc(monkeypatch, script)
    done = run("solve", "sndlib:polska", "Gdansk", "Krakow", "--method", "q3", "--solver", "cbc", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["reason"]) == (3, "solver-failed") and words in result["message"]


def test_a_limit_ends_the_solvers_processes_and_no_others(polska, monkeypatch):

    fake_cbc(monkeypatch, "echo $$ > pid.part; mv pid.part pid; exec sleep 600")
    own = []

    def listener():
        if Path("pid").exists():
            own.append(subprocess.Popen(["sleep", "600"]))
            raise LimitReached(viapath.Reason.TIME_LIMIT)

    assert solve_q3(Problem.of(polska, POLSKA), Budget(listener=listener), "cbc").stopped == "time-limit"
    with own[0] as process:
        wait_until(lambda: is_gone(int(Path("pid").read_text())))
        assert process.poll() is None
        process.kill()


@pytest.mark.parametrize(("sent", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_the_solver_ends_with_the_command(sent, code, monkeypatch):
    fake_cbc(monkeypatch, "echo $$ > pid.part; mv pid.part pid; exec sleep 600")
    command = "solve", "sndlib:polska", "Gdansk", "Krakow", "--method", "q3", "--solver", "cbc"
    with subprocess.Popen([sys.executable, "-m", "viapath", *command], start_new_session=True) as process:
        wait_until(Path("pid").exists)
        os.killpg(process.pid, sent)
    assert process.returncode == code
    wait_until(lambda: is_gone(int(Path("pid").read_text())))


@pytest.mark.parametrize(
    ("interface", "options", "keywords"),
    [
        ("scip_direct", {"limits/gap": 0, "limits/absgap": 0, "limits/time": 1.5}, {}),
        ("appsi_gurobi", {"MIPGap": 0, "MIPGapAbs": 0, "TimeLimit": 1.5}, {}),
        ("appsi_cbc", {"ratioGap": 0, "allowableGap": 0}, {"timelimit": 1.5}),
        ("glpk", {"mipgap": 0, "tmlim": 2}, {}),
    ],
)
def test_each_interface_is_told_the_gap_and_all_of_the_time(interface, options, keywords, monkeypatch):
    class Recorder:
        def solve(self, model, **given):
            told.update(given)
            raise RuntimeError("enough")

    told = {}
    monkeypatch.setattr(interfaces, "SolverFactory", lambda name: Recorder())
    assert interfaces.minimise(interface, [interfaces.Column(1, 0, 1, True)], [], 1.5).words == "enough"
    assert told == {"load_solutions": False, "options": options, **keywords}


@needs("cbc")
def test_a_solver_that_the_program_registers_is_believed_within_the_loosest_tolerance():
    pyo.SolverFactory.register("home-made")(type(pyo.SolverFactory("cbc")))
    try:
        small, large = (
            viapath.solve(near(base), Request("6", "9", ["5", "4"]), "q3", solver="home-made") for base in (100, 10**4)
        )
    finally:
        pyo.SolverFactory.unregister("home-made")
    assert (small.status, small.cost) == ("optimal", 406)
    assert (large.reason, large.cost, large.bound) == ("precision", 40006, 40002)


def test_a_missing_solver_is_bad_input():
    with pytest.raises(InputError, match="not one that Pyomo knows"):
        locate("gurobbi")
