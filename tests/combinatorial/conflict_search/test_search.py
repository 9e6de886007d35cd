import pytest
from diverse.sets import assert_routes, crowded_set, diverse_sets, mesh
from hypothesis import given

from viapath import DiverseSet, Member, solve
from viapath.combinatorial.tuning import TUNING


@given(diverse_sets())
def test_it_proves_what_enumeration_finds(instance):
    assert_routes(instance, "dp")


@pytest.mark.parametrize("labels", [0, TUNING.labels_per_node])
def test_it_untangles_crowded_routes_with_either_low_level(labels, monkeypatch):
    monkeypatch.setattr(TUNING, "labels_per_node", labels)
    for seed in range(60):
        assert_routes(crowded_set(seed), "dp")


def test_it_stays_right_where_stops_are_too_many_for_an_exact_estimate(monkeypatch):
    monkeypatch.setattr("viapath.combinatorial.tuning.TUNING.exact_up_to", 0)
    for seed in range(60):
        assert_routes(crowded_set(seed), "dp")


def test_a_flow_settles_routes_from_one_site_however_many_tie():
    members = [Member("4.0", f"{row}.11") for row in (3, 4, 5)]
    result = solve(mesh(9, 12), DiverseSet(members), "dp")
    assert (result.status, result.cost) == ("optimal", 35) and result.stats["nodes"] <= 1
    too_many = solve(mesh(9, 12), DiverseSet([*members, Member("4.0", "8.11")]), "dp")
    assert (too_many.status, too_many.stats["nodes"]) == ("infeasible", 1)
