"""The method `milp` against enumeration, with the parts that small networks would not reach of their own accord."""

import subprocess
import sys
from contextlib import contextmanager
from itertools import cycle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import viapath
from support import COSTS, assert_proves, assert_solves, grid, instances, network_of, ranked, tuned
from viapath import Link, Network, Request
from viapath.milp.tuning import TUNING

HUGE = [st.integers(0, 3).map(lambda n: 10**9 + n), st.sampled_from([0, 1, 3, 10**11, 10**11 + 1])]
WALL = grid(5, 5, cycle([1, 8, 5, 2, 9, 6, 3, 10, 7, 4]).__next__), Request((1, 1), (3, 3), [(0, 4), (4, 0), (2, 2)])


@contextmanager
def lowered(**values):
    """No rounding and no dives, so that the search itself must find every path."""
    with tuned(TUNING, first_legs=1, idle=1, **values) as patch:
        for name in ("allowance.round_solution", "allowance.dive", "tree.round_solution", "tree.dive"):
            patch.setattr(f"viapath.milp.branch_and_price.{name}", lambda *_, **__: None)
        yield


@settings(max_examples=200)
@given(instances(operators=True, costs=COSTS + HUGE))
def test_the_tree_finds_what_enumeration_does(instance):
    with lowered():
        assert_solves(instance, "milp")


@settings(max_examples=150)
@given(instances(operators=True, costs=[*COSTS, HUGE[0]]))
def test_small_core_problems_lose_no_optimum(instance):
    best, *alternatives = ranked(*instance) or [None]
    with lowered(first_core=1):
        assert_proves(viapath.solve(*instance, "milp", solver="highs"), best, alternatives)


def test_a_named_solver_is_run_even_where_the_relaxation_is_proof_enough():
    instance = network_of("s m 1, m t 1, s t 5"), Request("s", "t", ["m"])
    assert "searches" not in viapath.solve(*instance, "milp").stats
    assert viapath.solve(*instance, "milp", solver="highs").stats["searches"] == 1


def test_what_the_root_leaves_open_is_branched_on_unless_a_solver_is_named():
    branched, modelled = (viapath.solve(*WALL, "milp", solver=solver) for solver in (None, "highs"))
    assert branched.cost == modelled.cost
    assert {"parts", "searches"} & branched.stats.keys() == {"parts"}
    assert {"parts", "searches"} & modelled.stats.keys() == {"searches"}


@pytest.mark.parametrize("solver", [None, "highs"])
@pytest.mark.parametrize("field", ["limits", "backup_limits"])
def test_a_path_that_is_one_in_a_quadrillion_over_its_limit_is_not_taken(field, solver):
    delays = {"over": (1, 10**15 + 1), "just": (2, 10**15), "dear": (9, 0)}
    links = [Link(name, "s", "t", cost, attributes={"delay": delay}) for name, (cost, delay) in delays.items()]
    request = Request("s", "t", protect="link", minimize="total", **{field: {"delay": 10**15}})
    result = viapath.solve(Network(links), request, "milp", solver=solver)
    assert (result.status, result.cost) == ("optimal", 3)
    assert (result.active if field == "limits" else result.backup).links == ("just",)


def test_a_request_without_a_named_solver_imports_no_pyomo():
    program = (
        "import sys, viapath; network = viapath.Network([viapath.Link('1', 's', 't', 1)]);"
        "print(viapath.solve(network, viapath.Request('s', 't', protect='none'), 'milp').cost, 'pyomo' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["1.0", "False"]
