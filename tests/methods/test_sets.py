import pytest
from diverse.sets import assert_routes, crowded_set, mesh

from support import network_of
from viapath import DiverseSet, InputError, Member, Reason, Request, solve
from viapath.combinatorial.tuning import TUNING
from viapath.instances.model.outcome import Outcome
from viapath.methods.portfolio import FOR_ANY_PATHS


@pytest.mark.parametrize("ticks", [TUNING.ticks_per_node, 1e9])
def test_auto_is_right_whichever_side_ends_the_search(ticks, monkeypatch):
    monkeypatch.setattr(FOR_ANY_PATHS, "head_start", 0)
    monkeypatch.setattr(TUNING, "ticks_per_node", ticks)
    for seed in range(60, 75):
        assert_routes(crowded_set(seed), "auto")


def test_all_agree_on_members_with_many_stops():
    rows = [[f"{row}.{column}" for column in range(1, 13)] for row in (0, 2)]
    request = DiverseSet([Member("1.0", "1.13", row) for row in rows])
    assert {
        (result.status, result.cost) for result in (solve(mesh(3, 14), request, m) for m in ("auto", "dp", "milp"))
    } == {("optimal", 30)}


@pytest.mark.parametrize("method", ["q3", "q3-tight"])
def test_the_pyomo_model_equals_enumeration(method):
    for seed in range(25):
        assert_routes(crowded_set(seed), method)


@pytest.mark.parametrize("method", ["q2", "ibaraki-bb", "heuristic"])
def test_other_methods_refuse(method):
    with pytest.raises(InputError, match=f"{method} cannot route a diverse set. These can: auto, dp, milp"):
        solve(*crowded_set(0), method)


def test_a_search_that_is_cut_short_may_leave_a_backup_that_is_not_yet_the_best(monkeypatch):
    network, request = network_of("s t 1, s t 2 duct, s t 3"), Request("s", "t", protect="max-link", srlg=True)
    monkeypatch.setattr("viapath.methods.table.solve_ranked", lambda *_: Outcome(Reason.TIME_LIMIT, (((0,), (2,)),)))
    assert solve(network, request).status == "feasible"
