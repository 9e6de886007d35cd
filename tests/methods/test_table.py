"""Every method against answers that are known by other means, and against each other."""

import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

import viapath
from support import (
    DATA,
    EXACT,
    GENERAL,
    PRINTED,
    PYOMO,
    TRAPS,
    WIDE,
    assert_proves,
    assert_solves,
    enumerated,
    expected,
    grid,
    instances,
    json_lines,
    network_of,
    ranked,
    request_of,
    trap,
)
from viapath import InputError, Protection, Reason, Request
from viapath.instances import hypercube, sparse_graph
from viapath.instances.model.request import BEYOND_THE_DISSERTATION
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.methods import portfolio
from viapath.validate.experiments.plans import THESIS_NETWORKS
from viapath.validate.values import minimised


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("case", TRAPS, ids=lambda case: case["id"])
def test_traps(case, method):
    assert_proves(viapath.solve(*trap(case), method), expected(case))


@pytest.mark.parametrize("method", ["dp", "milp", "auto"])
@pytest.mark.parametrize("case", json_lines((DATA / "false-proofs.jsonl").read_text()), ids=lambda case: case["id"])
def test_a_cost_each_way_and_a_second_backup_hide_no_optimum(case, method):
    network = viapath.read(DATA / case["network"])
    assert_proves(viapath.solve(network, request_of(case), method, time_limit=None), expected(case))


@pytest.mark.parametrize("method", EXACT)
def test_the_dissertations_figure_2_5(method):
    network = viapath.read(DATA / "traps" / "worked-example.csv")
    requests = [Request("0", "5", ["4"], [("0", "3")], mode) for mode in ("none", "node", "link")]
    results = [viapath.solve(network, request, method) for request in requests]
    assert [result.cost for result in results] == [17, 18, 17]
    assert (results[1].active.nodes, results[1].backup.nodes) == (("0", "3", "4", "5"), ("0", "1", "2", "5"))


@settings(max_examples=400)
@given(instances())
def test_exact_methods_equal_enumeration(instance):
    want = enumerated(*instance)
    for method in EXACT:
        assert_proves(viapath.solve(*instance, method), want)


@settings(max_examples=800)
@given(instances(operators=True))
def test_further_constraints_equal_enumeration(instance):
    printed = set(instance[1].operators).isdisjoint(BEYOND_THE_DISSERTATION)
    assert_solves(instance, *GENERAL, *PRINTED * printed)


@settings(max_examples=300)
@given(instances(operators=True))
def test_the_pyomo_model_equals_enumeration_with_every_field(instance):
    assert_solves(instance, *PYOMO)


@settings(max_examples=500)
@given(instances(operators=True))
def test_the_heuristic_claims_only_what_is_true(instance):
    want, result = enumerated(*instance), viapath.solve(*instance, "heuristic")
    if result.status.proved:
        assert_proves(result, want, ranked(*instance)[1:])
    else:
        assert result.reason == "heuristic"
        assert want is None or result.bound <= want[2] + 1e-9


@settings(max_examples=200)
@given(instances(costs=WIDE))
def test_wide_costs_are_proved_exactly_or_not_at_all(instance):
    want = enumerated(*instance)
    for method in ("dp", "milp", *PYOMO, "ibps-1", "ibaraki-bb"):
        result = viapath.solve(*instance, method)
        assert minimised(instance[1], result) == want if result.status.proved else result.reason == "precision"


def test_a_huge_unused_cost_does_not_hide_the_optimum():
    """HiGHS pruned the optimum, 10, once it had 11 and coefficients of 1e10 beside them."""
    arcs = (
        "4 2 3, 5 1 0, 0 4 B, 4 5 5, 0 2 1, 4 0 4, 3 2 B, 3 5 1, 5 0 4, 5 0 B, 0 3 2, 5 1 B, 2 0 B, 0 2 3, 2 4 5, "
        "0 2 B, 4 0 B, 4 4 2, 1 1 B, 1 4 2, 1 2 3, 0 4 3, 2 4 4, 2 1 0"
    )
    network = network_of(arcs.replace("B", "1e15"), nodes="012345", directed=True)
    for method in EXACT:
        assert_proves(viapath.solve(network, Request("0", "1", ["2", "5"], protect="max-link"), method), (0, 0, 10))


@pytest.mark.parametrize("method", EXACT)
def test_a_sum_beyond_double_precision_is_not_called_optimal(method):
    result = viapath.solve(network_of("s a 1e16, a t 3, a t 2"), Request("s", "t", protect="none"), method)
    assert (result.status, result.reason) == ("feasible", "precision")


@pytest.mark.parametrize("name", THESIS_NETWORKS)
def test_the_models_equal_the_programmes_on_the_dissertations_networks(name):
    network = viapath.read(f"sndlib:{name}")
    modes = [*Protection, Protection.NODE]
    for request, mode in zip(viapath.random_requests(network, 6, seed=1), modes, strict=True):
        methods = ["q3", "milp", "ibaraki", "ibps", "ibps-1", "dp"]
        comparison = viapath.compare(network, replace(request, protect=mode), methods)
        assert comparison.verdict == "agree", comparison


@pytest.mark.parametrize(
    "make",
    [lambda: sparse_graph(1000, 1250), lambda: sparse_graph(2500, 12500), lambda: hypercube(12)],
    ids=["d", "e", "hc"],
)
def test_milp_equals_dp_at_steinlib_size(make):
    network = make()
    requests = viapath.random_requests(network, 10, seed=2, within_block=True) + viapath.random_requests(network, 5)
    comparisons = [
        viapath.compare(network, replace(r, protect=list(Protection)[i % 5])) for i, r in enumerate(requests)
    ]
    assert {comparison.verdict for comparison in comparisons} == {"agree"}
    assert sum(comparison.results["dp"].status == "optimal" for comparison in comparisons) >= 8


@pytest.mark.parametrize("mix", [(16, 0), (13, 3), (32, 0), (28, 4)], ids=str)
def test_milp_equals_dp_with_many_mandatory_nodes(mix):
    network, optimal = sparse_graph(300, 900), 0
    for request, mode in zip(
        viapath.random_requests(network, 5, mixes=[mix], within_block=True), Protection, strict=True
    ):
        comparison = viapath.compare(network, replace(request, protect=mode), time_limit=None)
        assert comparison.verdict == "agree", comparison
        optimal += comparison.results["dp"].status == "optimal"
    assert optimal >= 3


@pytest.mark.parametrize("method", ["dp", "milp"])
@pytest.mark.parametrize("seed", range(4))
def test_the_least_total_is_a_minimum_cost_flow(method, seed):
    """With nothing mandatory, this is Suurballe's problem."""
    import networkx as nx

    network = sparse_graph(120, 260, seed=seed)
    request = viapath.random_requests(network, 1, seed=seed, mixes=[(0, 0)], within_block=True)[0]
    for mode, through in (("link", 2), ("node", 1)):
        graph = nx.DiGraph([((v, "in"), (v, "out"), {"capacity": through}) for v in network.nodes])
        for _, u, v, cost, _ in network.links:
            graph.add_edges_from([((u, "out"), (v, "in")), ((v, "out"), (u, "in"))], capacity=1, weight=int(cost))
        nx.set_node_attributes(graph, {(request.source, "out"): -2, (request.target, "in"): 2}, "demand")
        result = viapath.solve(network, replace(request, protect=mode, minimize="total"), method)
        assert_proves(result, (0, 0, nx.min_cost_flow_cost(graph)))


@pytest.mark.parametrize("method", PRINTED)
@pytest.mark.parametrize(
    "field",
    [
        {"ordered": True},
        {"srlg": True},
        {"minimize": "total"},
        {"limits": {"hops": 1}},
        {"backup_limits": {"hops": 1}},
        {"backups": 2},
        {"alternatives": 1},
    ],
    ids=str,
)
def test_a_method_refuses_by_name_what_it_cannot_honour(method, field):
    with pytest.raises(InputError, match=f'{method} cannot honour "{next(iter(field))}"'):
        viapath.solve(network_of("s t 1 duct, s t 2"), Request("s", "t", **field), method)


@pytest.fixture
def ticking(monkeypatch):
    """A clock that moves on by a millisecond each time that it is read, however busy the machine is."""
    ticks = itertools.count()
    monkeypatch.setattr("viapath.instances.runtime.budget.perf_counter", lambda: next(ticks) / 1000)


@pytest.fixture(scope="module")
def hard():
    rng = random.Random(0)
    network = grid(20, 20, lambda: rng.randint(1, 99))
    return network, viapath.random_requests(network, 1, mixes=[(40, 0)], protect="link")[0]


@pytest.mark.parametrize("method", [*EXACT, "heuristic"])
def test_the_time_limit_is_a_status(hard, ticking, method):
    result = viapath.solve(*hard, method, time_limit=0.01)
    assert (result.status.proved, result.reason) == (False, "time-limit")


@pytest.mark.parametrize("method", ["dp", "milp", "ibaraki-bb"])
def test_a_search_that_is_cut_off_keeps_its_paths_and_a_bound(monkeypatch, method):
    def check(budget):
        if any(found.solutions and found.bound for found in budget.findings):
            raise LimitReached(Reason.TIME_LIMIT)

    network = sparse_graph(600, 1500)
    request = viapath.random_requests(network, 1, mixes=[(25, 0)], within_block=True, protect="none")[0]
    monkeypatch.setattr(Budget, "check", check)
    result = viapath.solve(network, replace(request, alternatives=3), method, time_limit=None)
    assert result.reason == "time-limit" and 0 < result.bound <= result.cost


def test_auto_hands_over_what_dp_cannot_prove(monkeypatch):
    monkeypatch.setattr(portfolio, "FEW_STOPS", -1)
    monkeypatch.setattr(portfolio, "FOR_A_PATH", portfolio.Pace(0, 0, 1e9, 1 / 50_000))
    network = sparse_graph(80, 240)
    request = viapath.random_requests(network, 1, mixes=[(16, 0)])[0]
    result = viapath.solve(network, request, time_limit=None)
    assert "table_size" not in result.stats
    assert_proves(result, minimised(request, viapath.solve(network, request, "dp")))


def test_a_limit_that_is_met_while_auto_passes_paths_on_is_no_crash(monkeypatch):
    offers = []

    def offer(_, active):
        offers.append(active)
        raise LimitReached(Reason.MEMORY_LIMIT)

    monkeypatch.setattr(portfolio, "FEW_STOPS", -1)
    monkeypatch.setattr(portfolio, "FOR_A_PATH", portfolio.Pace(0, 0, 9, 1 / 10))
    monkeypatch.setattr(portfolio.DpSearch, "offer", offer)
    network = sparse_graph(80, 240)
    request = replace(viapath.random_requests(network, 1, mixes=[(16, 0)])[0], alternatives=2)
    assert viapath.solve(network, request, time_limit=None).status == "optimal" and offers


@pytest.mark.parametrize(("protect", "has_faces"), [("node", True), ("link", False)])
def test_with_few_stops_milp_gets_most_of_the_work_unless_dp_has_faces(monkeypatch, protect, has_faces):
    shares, take_turns = [], portfolio.take_turns
    monkeypatch.setattr(portfolio, "FEW_LINKS", 0)
    monkeypatch.setattr(portfolio, "FOR_FEW_STOPS", replace(portfolio.FOR_FEW_STOPS, head_start=-1, milp_alone=0))
    monkeypatch.setattr(
        portfolio, "take_turns", lambda turns, budget: shares.append(turns[1]) or take_turns(turns, budget)
    )
    assert viapath.solve(grid(4, 4), Request((0, 0), (3, 3), [(1, 2)], protect=protect)).cost == 6
    assert (shares[0].share < 1) == has_faces
