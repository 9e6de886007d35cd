"""The search over legs, alone: in `dp` the programme would settle any small network first."""

import math
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

import viapath
from support import COSTS, WIDE, assert_solves, instances, planar_instance, ranked
from viapath import Request
from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.branch_and_price.master import TollSetter
from viapath.combinatorial.dp.branch_and_price.search import LegSearch
from viapath.combinatorial.dp.branch_and_price.subtours import subtours
from viapath.combinatorial.dp.branch_and_price.tree import Allowance, Tree
from viapath.combinatorial.dp.faces import Faces
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Graph
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.obstacles import survey
from viapath.combinatorial.stops import Obstacle
from viapath.instances import sparse_graph
from viapath.instances.problem import Outcome


def alone(search):
    """A method that does nothing but go through `search(incumbent, estimate, budget)`."""

    def method(problem, budget):
        graph = Graph.of(problem)
        try:
            problem = survey(problem, graph)
            estimate = Estimate(problem, graph, budget)
        except Obstacle:
            return Outcome()
        incumbent = Incumbent(Backups(problem, graph, budget))
        if math.inf not in (estimate.at_source, incumbent.backups.first.sharing):
            for _ in search(incumbent, estimate, budget):
                pass
        return incumbent.outcome(None)

    return lambda *_: method


def over_legs(incumbent, estimate, budget):
    return LegSearch(incumbent, estimate, incumbent.backups.first.sharing, budget)


@settings(max_examples=300)
@given(instances(operators=True, costs=[*COSTS, *WIDE[:2]]))
def test_it_equals_enumeration(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("viapath.solving.load", alone(over_legs))
        patch.setattr("viapath.combinatorial.dp.branch_and_price.search._CONTESTS_BEFORE_SIDES", 0)
        assert_solves(instance, "dp")


def test_sides_lose_no_optimum(monkeypatch):
    settled = []

    def with_sides(incumbent, estimate, budget):
        problem = incumbent.backups.problem
        faces = Faces.of(estimate.graph, problem.source, problem.target, budget)
        estimate.graph.mean_cost = 1e-9  # so that any face is worth settling
        return Tree(incumbent, estimate, Allowance(0, 0, 0, exact=True), faces, budget)

    restrict = TollSetter.restrict
    monkeypatch.setattr(TollSetter, "restrict", lambda *given: settled.append(len(given[2])) or restrict(*given))
    for seed in range(30):
        instance = planar_instance(seed)
        by_labels = viapath.solve(*instance, "dp")
        with monkeypatch.context() as patch:
            patch.setattr("viapath.solving.load", alone(with_sides))
            by_legs = viapath.solve(*instance, "dp")
        assert (by_legs.status, by_legs.cost) == (by_labels.status, by_labels.cost), seed
    assert max(settled) > 1


def test_wrong_duals_cost_time_and_nothing_else(monkeypatch):
    rng, solve = random.Random(0), TollSetter.solve

    def spoilt(setter):
        mixture = solve(setter)
        return mixture._replace(duals=mixture.duals * [rng.uniform(-1, 3) for _ in mixture.duals])

    monkeypatch.setattr(TollSetter, "solve", spoilt)
    monkeypatch.setattr("viapath.solving.load", alone(over_legs))
    feasible = 0
    for seed in range(12):
        network = sparse_graph(7, 12, seed=seed)
        instance = network, replace(viapath.random_requests(network, 1, seed=seed)[0], protect="link")
        assert_solves(instance, "dp")
        feasible += bool(ranked(*instance))
    assert feasible > 3


def test_a_tour_through_forty_nodes_is_proved_in_few_subproblems(monkeypatch):
    rng, searches = random.Random(1), []
    links = [viapath.Link(f"{u}-{v}", u, v, rng.randint(1, 999)) for u in range(42) for v in range(42) if u != v]
    instance = viapath.Network(links, directed=True), Request(0, 1, range(2, 42), protect="none")
    by_assignment = viapath.solve(*instance, "ibaraki-bb")
    monkeypatch.setattr("viapath.solving.load", alone(lambda *given: searches.append(over_legs(*given)) or searches[0]))
    assert viapath.solve(*instance, "dp").cost == by_assignment.cost
    assert searches[0].stats["subproblems"] < 100


def test_a_cycle_beside_the_path_is_a_subtour():
    successions = {(3, 0): 1.0, (0, 3): 1.0, (1, 2): 1.0, (2, 1): 1.0}
    assert list(subtours(successions, [3], [[0], [1], [2]])) == [{1, 2}]
    assert not list(subtours({(3, 0): 1.0, (0, 1): 1.0, (1, 2): 1.0, (2, 3): 1.0}, [3], [[0], [1], [2]]))
