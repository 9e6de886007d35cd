"""The method `milp` against enumeration, with the parts that small networks would not reach of their own accord."""

import math
import subprocess
import sys
from itertools import count, cycle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import viapath
from support import COSTS, assert_proves, assert_solves, grid, instances, network_of, ranked
from viapath import Link, Network, Reason, Request
from viapath.instances.budget import Budget, LimitReached
from viapath.instances.problem import Problem
from viapath.milp.branch_and_price.search import Search, solve_milp

HUGE = [st.integers(0, 3).map(lambda n: 10**9 + n), st.sampled_from([0, 1, 3, 10**11, 10**11 + 1])]
WALL = grid(5, 5, cycle([1, 8, 5, 2, 9, 6, 3, 10, 7, 4]).__next__), Request((1, 1), (3, 3), [(0, 4), (4, 0), (2, 2)])


def lowered(patch, **settings):
    """No rounding and no dives, so that the search itself must find every path."""
    for name in ("proof.round_mix", "proof.dive", "tree.round_mix", "tree.dive"):
        patch.setattr(f"viapath.milp.branch_and_price.{name}", lambda *_, **__: None)
    for name, value in {"column_generation._FIRST_LEGS": 1, "master._IDLE": 1, **settings}.items():
        patch.setattr(f"viapath.milp.branch_and_price.{name}", value)


class Counted(Budget):
    """Runs out after so many checks, whatever the clock says."""

    def __init__(self, checks):
        super().__init__()
        self.checks = iter(range(checks))

    def check(self):
        if next(self.checks, None) is None:
            raise LimitReached(Reason.TIME_LIMIT)


@pytest.mark.parametrize("small", [0, 150], ids=["splits alone", "parts end in the model"])
@settings(max_examples=120)
@given(instances(operators=True, costs=COSTS + HUGE))
def test_the_tree_finds_what_enumeration_does(small, instance):
    with pytest.MonkeyPatch.context() as patch:
        lowered(patch, **{"proof._FIRST_TURN": 0, "tree._SMALL_CORRIDOR": small})
        assert_solves(instance, "milp")


@settings(max_examples=150)
@given(instances(operators=True, costs=[*COSTS, HUGE[0]]))
def test_narrow_corridors_lose_no_optimum(instance):
    best, *alternatives = ranked(*instance) or [None]
    with pytest.MonkeyPatch.context() as patch:
        lowered(patch, **{"core._FIRST_CORRIDOR": 1})
        assert_proves(viapath.solve(*instance, "milp", solver="highs"), best, alternatives)


def test_a_named_solver_is_run_even_where_the_relaxation_is_proof_enough():
    instance = network_of("s m 1, m t 1, s t 5"), Request("s", "t", ["m"])
    assert "searches" not in viapath.solve(*instance, "milp").stats
    assert viapath.solve(*instance, "milp", solver="highs").stats["searches"] == 1


def test_what_the_relaxation_leaves_open_goes_to_the_pyomo_model_before_any_split(monkeypatch):
    monkeypatch.setattr("viapath.milp.branch_and_price.proof._FIRST_TURN", math.inf)
    result = viapath.solve(*WALL, "milp")
    assert result.status == "optimal" and result.stats["searches"] and "parts" not in result.stats


def test_a_search_goes_on_where_it_paused_and_its_bounds_hold(monkeypatch):
    monkeypatch.setattr("viapath.milp.branch_and_price.proof._FIRST_TURN", 0)
    monkeypatch.setattr("viapath.milp.branch_and_price.tree._SMALL_CORRIDOR", 0)
    budget = Budget()
    search, bounds = Search(Problem.of(*WALL), budget), []
    while (outcome := search.run(Counted(5 + 5 * len(bounds)))).stopped:
        assert budget.findings == [outcome]
        bounds.append(outcome.bound)
    cost = sum(WALL[0].links[link].cost for link in outcome.solutions[0].active)
    assert len(bounds) > 1 and bounds == sorted(bounds) and 0 < bounds[-1] <= cost == viapath.solve(*WALL, "dp").cost


@settings(max_examples=150)
@given(instances(operators=True))
def test_wherever_a_search_is_stopped_its_bound_holds(instance):
    problem, best = Problem.of(*instance), ranked(*instance)[:1]
    with pytest.MonkeyPatch.context() as patch:
        lowered(patch, **{"proof._FIRST_TURN": 0, "tree._SMALL_CORRIDOR": 0})
        search, checks = Search(problem, Budget()), count()
        while (outcome := search.run(Counted(next(checks)))).stopped:
            assert all(outcome.bound <= cost * (1 + 1e-12) for *_, cost in best)
    assert len(outcome.solutions[:1]) == len(best)


def test_a_start_is_kept_if_it_is_a_solution():
    problem = Problem.of(network_of("s m 1, m t 1, s t 5"), Request("s", "t", ["m"]))
    assert solve_milp(problem, Counted(0), start=[0, 1]).solutions == (((0, 1), ((2,),)),)
    assert solve_milp(problem, Counted(0), start=[2]).solutions == ()


@pytest.mark.parametrize("solver", [None, "highs"])
@pytest.mark.parametrize("field", ["limits", "backup_limits"])
def test_a_path_that_is_one_in_a_quadrillion_over_its_limit_is_not_taken(field, solver):
    delays = {"over": (1, 10**15 + 1), "just": (2, 10**15), "dear": (9, 0)}
    links = [Link(name, "s", "t", cost, attributes={"delay": delay}) for name, (cost, delay) in delays.items()]
    request = Request("s", "t", protect="link", minimize="total", **{field: {"delay": 10**15}})
    result = viapath.solve(Network(links), request, "milp", solver=solver)
    assert (result.status, result.cost) == ("optimal", 3)
    assert (result.active if field == "limits" else result.backup).links == ("just",)


def test_a_request_that_the_relaxation_settles_imports_no_pyomo():
    program = (
        "import sys, viapath; network = viapath.Network([viapath.Link('1', 's', 't', 1)]);"
        "print(viapath.solve(network, viapath.Request('s', 't', protect='none'), 'milp').cost, 'pyomo' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["1.0", "False"]
