"""Branch-and-price, alone: in `dp` labelling would settle any small network first."""

import random
from dataclasses import replace

from hypothesis import given, settings

import viapath
from support import COSTS, WIDE, assert_solves, instances, planar_instance, ranked, tuned
from viapath import Request
from viapath.combinatorial.dp.branch_and_price.master import RestrictedMaster
from viapath.combinatorial.dp.branch_and_price.subtours import subtours
from viapath.combinatorial.tuning import TUNING
from viapath.instances import sparse_graph

ALONE = {
    "head_start": 0,
    "head_start_by_trees": 0,
    "head_start_for_total": 0,
    "label_share_for_total": 1e-12,
    "label_share": 1e-12,
    "label_share_by_trees": 1e-12,
    "step": 0,
    "first_paths": 0,
}
"""Labelling gets one label, and there are no first paths."""


@settings(max_examples=300)
@given(instances(operators=True, costs=[*COSTS, *WIDE[:2]]))
def test_it_equals_enumeration(instance):
    with tuned(TUNING, **ALONE, contests_before_sides=0):
        assert_solves(instance, "dp")


def test_sides_lose_no_optimum(monkeypatch):
    settled, restrict = [], RestrictedMaster.restrict
    monkeypatch.setattr(RestrictedMaster, "restrict", lambda *given: settled.append(len(given[2])) or restrict(*given))
    for seed in range(30):
        instance = planar_instance(seed)
        by_labels = viapath.solve(*instance, "dp")
        with tuned(TUNING, **ALONE, contests_before_sides=0, least_side_gain=0):
            by_legs = viapath.solve(*instance, "dp")
        assert (by_legs.status, by_legs.cost) == (by_labels.status, by_labels.cost), seed
    assert max(settled) > 1


def test_wrong_duals_cost_time_and_nothing_else(monkeypatch):
    rng, solve = random.Random(0), RestrictedMaster.solve

    def spoilt(master):
        solution = solve(master)
        return solution._replace(duals=solution.duals * [rng.uniform(-1, 3) for _ in solution.duals])

    monkeypatch.setattr(RestrictedMaster, "solve", spoilt)
    feasible = 0
    for seed in range(12):
        network = sparse_graph(7, 12, seed=seed)
        instance = network, replace(viapath.random_requests(network, 1, seed=seed)[0], protect="link")
        with tuned(TUNING, **ALONE):
            assert_solves(instance, "dp")
        feasible += bool(ranked(*instance))
    assert feasible > 3


def test_a_tour_through_forty_nodes_is_proved_in_few_subproblems():
    rng = random.Random(1)
    links = [viapath.Link(f"{u}-{v}", u, v, rng.randint(1, 999)) for u in range(42) for v in range(42) if u != v]
    instance = viapath.Network(links, directed=True), Request(0, 1, range(2, 42), protect="none")
    by_assignment = viapath.solve(*instance, "ibaraki-bb")
    with tuned(TUNING, **ALONE):
        result = viapath.solve(*instance, "dp")
    assert result.cost == by_assignment.cost and result.stats["subproblems"] < 100


def test_a_cycle_beside_the_path_is_a_subtour():
    successions = {(3, 0): 1.0, (0, 3): 1.0, (1, 2): 1.0, (2, 1): 1.0}
    assert list(subtours(successions, [3], [[0], [1], [2]])) == [{1, 2}]
    assert not list(subtours({(3, 0): 1.0, (0, 1): 1.0, (1, 2): 1.0, (2, 3): 1.0}, [3], [[0], [1], [2]]))
