"""A request that finishes gives the same paths on every run."""

import json
import os
import random
import subprocess
import sys
from dataclasses import replace

import pytest

import viapath
from support import ROOT, grid
from viapath import Request

METHODS = ["auto", "dp", "milp"]


def requests(count=3):
    """A unit grid has a great many optima, and these requests take every search of a method."""
    links = grid(9, 9).links
    network = viapath.Network([link._replace(source=str(link.source), target=str(link.target)) for link in links])
    for seed in range(count):
        source, target, *via = random.Random(seed).sample(network.nodes, 14)
        yield network, Request(source, target, via, protect=["node", "link", "max-node"][seed % 3])


def answer(network, request, method):
    result = viapath.solve(network, request, method, time_limit=None)
    assert result.status.proved
    return replace(result, seconds=0).to_dict()


def answers():
    return [answer(*instance, method) for instance in requests() for method in METHODS]


@pytest.fixture(scope="module")
def usual():
    return answers()


def test_the_requests_reach_both_trees(usual):
    assert {"subproblems", "parts"} <= {name for row in usual for name in row["stats"]}


def test_a_clock_that_jumps_changes_nothing(usual, monkeypatch):
    rng, now = random.Random(0), [0.0]

    def clock():
        now[0] += rng.choice([0, 0, 0, 1e-6, 0.01, 30])
        return now[0]

    monkeypatch.setattr("viapath.instances.runtime.budget.perf_counter", clock)
    assert answers() == usual


@pytest.mark.parametrize("seed", ["1", "2"])
def test_another_hash_seed_changes_nothing(usual, seed):
    program = "import json, test_repeatable; print(json.dumps(test_repeatable.answers()))"
    path = os.pathsep.join(filter(None, [str(ROOT / "tests"), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONHASHSEED": seed, "PYTHONPATH": path}
    assert json.loads(subprocess.check_output([sys.executable, "-c", program], env=environment)) == usual


def test_what_earlier_requests_have_cached_changes_nothing(usual):
    fresh = [answer(replace(network), request, method) for network, request in requests() for method in METHODS]
    assert fresh == usual
