from importlib.util import find_spec

import pytest
from diverse.sets import assert_routes, crowded_set, diverse_sets, mesh
from hypothesis import given, settings

from viapath import DiverseSet, Link, Member, Network, solve
from viapath.milp.tuning import TUNING


@settings(max_examples=60)
@given(diverse_sets())
def test_it_proves_what_enumeration_finds(instance):
    assert_routes(instance, "milp")


@pytest.mark.parametrize("legs", [0, TUNING.most_legs])
def test_it_untangles_crowded_routes_from_the_smallest_core_on(legs, monkeypatch):
    monkeypatch.setattr(TUNING, "most_legs", legs)
    monkeypatch.setattr(TUNING, "first_ways", 1)
    for seed in range(30):
        assert_routes(crowded_set(seed), "milp")


@pytest.mark.parametrize("legs", [0, TUNING.most_legs])
def test_far_stops_are_not_left_to_a_cycle_of_their_own(legs, monkeypatch):
    monkeypatch.setattr(TUNING, "most_legs", legs)
    request = DiverseSet([Member("0.0", "1.0", ["1.1", "0.3", "1.3"]), Member("2.0", "0.1")], "max-node")
    assert_routes((mesh(3, 4), request), "milp")
    assert solve(mesh(3, 4), request, "milp").stats["cuts"]


@pytest.mark.skipif(not find_spec("pyscipopt"), reason="SCIP is not installed")
def test_another_solver_takes_the_integer_model():
    request = DiverseSet([Member("0.0", "2.2"), Member("0.2", "2.0")], "max-node")
    result = solve(mesh(3, 3), request, "milp", solver="scip")
    assert (result.status, len(result.shared_nodes), result.cost) == ("optimal", 1, 8) and result.stats["searches"]


def test_a_route_that_only_rounding_lets_through_is_cut_off():
    steps = [(*ends, cost, 10**7 + (cost == 1)) for ends in ("ab", "bc", "xy") for cost in (1, 5)]
    network = Network([Link(str(i), *step[:3], attributes={"delay": step[3]}) for i, step in enumerate(steps)])
    request = DiverseSet([Member("a", "c", limits={"delay": 2 * 10**7 + 1}), Member("x", "y")])
    result = solve(network, request, "milp")
    assert (result.status, result.cost) == ("optimal", 7) and result.stats["cuts"]
