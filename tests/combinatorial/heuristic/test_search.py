"""The heuristic's paths. That it claims only what is true is tested with the other methods."""

import random
from itertools import pairwise

import pytest
from hypothesis import given, settings

import viapath
from support import enumerated, grid, instances, tuned
from viapath import Link, Network, Request
from viapath.combinatorial.backups import Backups
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.heuristic.backup_first import backup_first
from viapath.combinatorial.heuristic.guided import Hint, follow
from viapath.combinatorial.heuristic.ordering import Ordering
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.stops import Stops
from viapath.combinatorial.tuning import TUNING
from viapath.instances import sparse_graph
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget


def prepared(network, request):
    problem = PathProblem.of(Problem.of(network, request))
    graph = Graph.of(problem)
    return Incumbent(Backups(problem, graph, Budget())), Estimate(Stops(problem, graph), graph, Budget())


def test_it_is_near_the_optimum():
    network, gaps = viapath.read("sndlib:germany50"), []
    for request in viapath.random_requests(network, 60):
        if best := viapath.solve(network, request, "dp").cost:
            gaps.append(viapath.solve(network, request, "heuristic").cost / best - 1)
    assert len(gaps) > 40 and sum(gaps) / len(gaps) < 0.01


def test_a_backup_laid_down_first_leaves_room_for_a_path():
    incumbent, estimate = prepared(grid(6, 6), Request((2, 2), (3, 3), [(0, 0), (0, 5), (5, 5), (5, 0)]))
    for _ in backup_first(incumbent, estimate, Budget()):
        pass
    assert incumbent.value[0] == 0


def test_a_hundred_mandatory_nodes_get_paths():
    """On a complete graph, where any order is a path, it once found none."""
    rng = random.Random(0)
    complete = Network([Link(f"{u}-{v}", u, v, rng.randint(1, 999)) for u in range(102) for v in range(u)])
    assert viapath.solve(complete, Request(0, 1, range(2, 102), protect="none"), "heuristic").active
    sparse = sparse_graph(1000, 4000)
    request = viapath.random_requests(sparse, 1, mixes=[(95, 5)], within_block=True)[0]
    assert viapath.solve(sparse, request, "heuristic").backup


@pytest.mark.parametrize("ordered", [False, True])
def test_the_local_search_only_saves_and_keeps_the_requested_order(ordered):
    network, saved = sparse_graph(200, 800), 0
    for request in viapath.random_requests(network, 6, mixes=[(8, 8)]):
        _, estimate = prepared(
            network, Request(request.source, request.target, request.via, request.via_links, ordered=ordered)
        )
        ordering = Ordering(estimate, Budget())
        legs = ordering.legs({})
        orders = [first := ordering.first(legs), ordering.improved(first, legs)]
        before, after = (sum(legs[ordering.number[a], ordering.number[b]] for a, b in pairwise(o)) for o in orders)
        assert after <= before
        saved += before - after
        todo = estimate.stops.todo
        for passage in orders[1][1:]:
            assert estimate.stops.enter(passage.entry, todo) is passage
            todo ^= passage.bit
    assert saved > 0


def test_a_hint_gives_its_own_order_and_a_cheaper_one():
    incumbent, estimate = prepared(
        grid(7, 7), Request((0, 0), (0, 6), [(3, 1), (3, 5)], protect="none", alternatives=1)
    )
    stops = estimate.stops
    hint = Hint(dict.fromkeys(pairwise([stops.start, *stops.passages[::-1], stops.finish]), 1.0), {})
    follow(hint, Ordering(estimate, Budget()), incumbent)
    via = incumbent.backups.problem.via
    orders = [tuple(node for node in estimate.graph.nodes_along(0, path) if node in via) for path in incumbent.kept]
    assert orders == [via, via[::-1]]


@settings(max_examples=200)
@given(instances(operators=True))
def test_the_local_search_claims_only_what_is_true(instance):
    with tuned(TUNING, exact_up_to=0):
        result, want = viapath.solve(*instance, "heuristic"), enumerated(*instance)
    assert result.status != "infeasible" or want is None
    assert result.status != "optimal" or result.cost == pytest.approx(float(want[2]))
