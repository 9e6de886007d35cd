"""The parts of dp that small random networks would not reach of their own accord."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings

import viapath
from support import assert_solves, grid, instances, planar_instance, tuned
from viapath import Link, Network, Reason, Request
from viapath.combinatorial.dp.sides.critical_faces import CriticalFaces
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.tuning import TUNING
from viapath.instances.runtime.budget import LimitReached


@settings(max_examples=500)
@given(instances(operators=True))
def test_the_tree_bound_and_compiled_distances_lose_no_optimum(instance):
    with tuned(TUNING, exact_up_to=0, compiled_from=1):
        assert_solves(instance, "dp")


@settings(max_examples=300)
@given(instances(operators=True))
def test_searches_that_take_turns_from_the_first_step_lose_no_optimum(instance):
    with tuned(TUNING, step=0, head_start=0, head_start_for_total=0, label_share=0.01, label_share_for_total=0.01):
        assert_solves(instance, "dp")


def test_the_programme_goes_on_alone_if_the_search_over_legs_has_no_room(monkeypatch, polska):
    def no_room(*_):
        raise LimitReached(Reason.MEMORY_LIMIT)

    request = Request("Gdansk", "Krakow", ["Poznan", "Rzeszow"], protect="link")
    want = viapath.solve(polska, request, "dp")
    monkeypatch.setattr("viapath.combinatorial.dp.branch_and_price.tree.Layers", no_room)
    monkeypatch.setattr(TUNING, "exact_up_to", 0)
    monkeypatch.setattr(TUNING, "most_for_trees", 0)
    result = viapath.solve(polska, request, "dp")
    assert (result.status, result.cost) == ("optimal", want.cost)


@pytest.mark.parametrize("mode", ["node", "max-node"])
def test_critical_faces_lose_no_optimum(monkeypatch, mode):
    learnt, learn = [], CriticalFaces.learn
    monkeypatch.setattr(CriticalFaces, "learn", lambda *arguments: learnt.append(learn(*arguments)) or learnt[-1])
    monkeypatch.setattr(TUNING, "walls_before_faces", 1)
    for name in ("head_start", "head_start_for_total"):
        monkeypatch.setattr(TUNING, name, math.inf)
    for seed in range(80):
        network, request = planar_instance(seed, most=5)
        assert (
            viapath.compare(network, replace(request, protect=mode, minimize="active"), time_limit=None).verdict
            == "agree"
        )
    assert sum(learnt) > 15


def test_a_wall_between_two_borders_is_seen_through_one_face():
    """Both mandatory nodes lie on the outer face, on opposite sides of the ends. By nodes alone this never ends."""
    result = viapath.solve(grid(15, 15), Request((7, 0), (7, 14), [(0, 7), (14, 7)]), "dp")
    assert (result.status, result.reason) == ("infeasible", "unprotectable")


def test_a_long_ordered_request_needs_no_deep_recursion():
    ring = Network([Link(str(i), i, (i + 1) % 1500, 1) for i in range(1500)], directed=True)
    assert viapath.solve(ring, Request(0, 1400, range(5, 1400, 5), protect="none", ordered=True), "dp").cost == 1400


def test_what_depends_only_on_the_network_is_built_once(monkeypatch, polska):
    built, build = [], Graph.__init__
    monkeypatch.setattr(Graph, "__init__", lambda *arguments: built.append(build(*arguments)))
    network = replace(polska)
    for request in viapath.random_requests(network, 6):
        viapath.solve(network, request, "dp")
    assert len(built) == 1
