import math
import re
import sys
import tracemalloc
from copy import deepcopy
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import viapath
from support import COSTS, ROOT, exact, instances, network_of, ranked, steps_of
from viapath import DiverseSet, Link, Member, Network, Path, Request, Result, Routing, Status
from viapath.certifying import certificate_for
from viapath.instances import hypercube
from viapath.instances.runtime.budget import Budget
from viapath.validate.certificates import check_certificate

INFEASIBLE = Result(status=Status.INFEASIBLE, method="forged")

NETWORK = network_of("s h 1, h m 1, h t 1, s m 4, m t 6")
REQUEST = Request("s", "t", via=["m"], protect="none")
ROWS, LEAF = [["cost", 1], ["visit_once", 0, "h"]], {"leaf": [[0, 1], [1, 2]]}
FORK = {"branch": ["fork", 0, "s", ["L0"]]}

NONSENSE = [None, [], {}, 0, -1, 1, 2, 10**9, -(10**9), 10**5000, 0.5, 1e308, 5e-324, math.inf, math.nan, "1e999", True]


def claim(*routings):
    """That these are the best solutions, each given as the ids of its paths' links."""
    paths = [[Path((), tuple(links.split()), 0) for links in routing.split(";")] for routing in routings]
    best, *others = [Routing(active=active, backup=backups[0] if backups else None) for active, *backups in paths]
    return Result(**vars(best), status=Status.OPTIMAL, method="forged", alternatives=tuple(others))


def tree(*steps, rows=ROWS):
    return {"version": 1, "trees": [{"rows": rows, "steps": list(steps)}]}


def certified(network, request):
    result = viapath.solve(network, request, "dp")
    return result, certificate_for(network, request, result, Budget())


def repriced(network, **costs):
    return replace(network, links=[link._replace(cost=costs.get(link.id, link.cost)) for link in network.links])


@pytest.mark.parametrize("steps", [[LEAF], [FORK, LEAF, LEAF], [FORK, FORK, LEAF, LEAF, LEAF]])
def test_a_certificate_written_by_hand_holds(steps):
    assert check_certificate(NETWORK, REQUEST, claim("L3 L1 L2"), tree(*steps)) == []


@pytest.mark.parametrize(
    ("certificate", "complaint"),
    [
        (tree({"leaf": [[0, 1]]}), "tree 0: step 0: its bound does not rule out"),
        (tree({"leaf": [[0, 1], [1, 1]]}), "its bound does not rule out"),
        (tree({"leaf": []}), "its bound does not rule out"),
        (tree({"leaf": [[0, 1], [1, 2], [1, -1], [1, 1]]}), "whole multiplier of 0 or more"),
        (tree({"leaf": [[0, 1], [1, 2.0]]}), "whole multiplier of 0 or more"),
        (tree({"leaf": [[0, 1], [-1, 2]]}), "no such row"),
        (tree(), "leaves a subproblem open"),
        (tree(FORK, LEAF), "leaves a subproblem open"),
        (tree(LEAF, LEAF), "step 1: no subproblem is left"),
        (tree({"proved": True}), "a step is a branch or a leaf"),
        (tree(LEAF, rows=[["cost", 1], ["visit_once", 0, "x"]]), 'row 1: no node "x"'),
        ({"version": 1, "trees": []}, "trees is not 1"),
        ({"version": 1, "trees": [[]]}, "a tree has a list of rows"),
        (tree(LEAF) | {"version": 2}, "not of version 1"),
        ("proved", "no JSON object"),
    ],
)
def test_a_faulty_certificate_is_refused_with_the_place_and_the_cause(certificate, complaint):
    (fault,) = check_certificate(NETWORK, REQUEST, claim("L3 L1 L2"), certificate)
    assert complaint in fault


@pytest.mark.parametrize(
    ("result", "complaint"),
    [
        (claim("L0 L1 L4"), "does not rule out"),
        (claim("L0 L2"), "do not meet the request"),
        (claim("L3 L1 L2; L0 L2"), "too few paths, or too many"),
        (claim("L3 L1 L2", "L0 L1 L4"), "number of routes"),
        (Result(status=Status.OPTIMAL, method="forged"), "number of routes"),
        (replace(claim("L3 L1 L2"), status=Status.FEASIBLE), "claims nothing"),
        (INFEASIBLE, "no cost to beat"),
    ],
)
def test_a_certificate_proves_no_other_claim(result, complaint):
    (fault,) = check_certificate(NETWORK, REQUEST, result, tree(LEAF))
    assert complaint in fault


@pytest.mark.parametrize(("cost", "holds"), [(7, True), (6.001, True), (6 + math.pi, True), (4, True), (3.999, False)])
def test_the_verdict_follows_the_cost_of_an_unused_link(cost, holds):
    faults = check_certificate(repriced(NETWORK, L4=cost), REQUEST, claim("L3 L1 L2"), tree(LEAF))
    assert (faults == []) == holds


def test_the_order_of_the_links_and_the_way_in_which_they_are_written_do_not_matter():
    turned = Network([Link(link.id, link.target, link.source, link.cost) for link in reversed(NETWORK.links)])
    assert check_certificate(turned, REQUEST, claim("L3 L1 L2"), tree(FORK, LEAF, LEAF)) == []


@pytest.mark.parametrize(
    ("claimed", "rival", "holds"),
    [(math.pi, math.pi * (1 - 9e-13), True), (math.pi, math.pi * (1 - 11e-13), False), (10**15 + 1, 10**15, False)],
)
def test_only_computed_costs_have_a_tolerance(claimed, rival, holds):
    network, certificate = network_of(f"s t {claimed}, s t {rival}"), tree({"leaf": [[0, 1]]}, rows=[["cost", 1e-16]])
    assert (check_certificate(network, Request("s", "t", protect="none"), claim("L0"), certificate) == []) == holds


@pytest.mark.parametrize(
    ("listed", "complaint"),
    [
        (["L0", "L1", "L2"], None),
        (["L0", "L1"], "no cost to beat"),
        (["L0", "L1", "L3"], "does not rule out"),
        (["L1", "L2", "L3"], "does not rule out"),
        (["L1", "L0", "L2"], "out of order"),
        (["L0", "L1", "L1"], "a route twice"),
    ],
)
def test_the_whole_list_of_alternatives_is_proved(listed, complaint):
    network, request = network_of("s t 1, s t 2, s t 3, s t 4"), Request("s", "t", protect="none", alternatives=2)
    certificate = certified(network, request)[1]
    del certificate["trees"][1 + len(listed) :]
    faults = check_certificate(network, request, claim(*listed), certificate)
    assert complaint in faults[0] if complaint else not faults


def test_an_alternative_must_have_its_best_backup():
    network, request = network_of("s t 1, s t 2, s t 3"), Request("s", "t", minimize="total", alternatives=3)
    certificate = certified(network, request)[1]
    assert check_certificate(network, request, claim("L0; L1", "L1; L0", "L2; L0"), certificate) == []
    assert "tree 3" in check_certificate(network, request, claim("L0; L1", "L1; L0", "L2; L1"), certificate)[0]


def test_each_term_of_the_objective_needs_its_tree():
    network, request = network_of("s a 1, a t 1, s a 2"), Request("s", "t", protect="max-node")
    result, certificate = certified(network, request)
    assert len(certificate["trees"]) == 3
    for wider in ("s a 1, a t 1, s a 2, s t 9", "s a 1, a t 1, s a 2, a t 9", "s a 1, a t 1, s a 0.5"):
        assert check_certificate(network_of(wider), request, result, certificate)


@pytest.mark.parametrize(
    ("cheapest", "complaint"),
    [
        ({"1": ["L2"]}, "does not rule out"),
        ({"1": ["L0"]}, "do not meet the request"),
        ({"1": "L0 L1"}, "lists link ids"),
        ({}, "trees is not 1"),
        ([], "no JSON object"),
    ],
)
def test_the_cheapest_route_of_a_member_is_checked_too(cheapest, complaint):
    network = network_of("a m 1, m b 1, a b 5, c m 1, m d 1")
    request = DiverseSet([Member("a", "b", shortest=True), Member("c", "d")])
    result, certificate = certified(network, request)
    assert complaint in check_certificate(network, request, result, certificate | {"cheapest": cheapest})[0]


def test_an_optimal_set_cannot_leave_out_a_cheapest_route():
    network = network_of("a m 1, m b 1, a b 5, c m 1, m d 1")
    result, certificate = certified(network, DiverseSet([Member("a", "b"), Member("c", "d")]))
    request = DiverseSet([Member("a", "b", shortest=True), Member("c", "d")])
    assert "a cheapest route is missing" in check_certificate(network, request, result, certificate)[0]


def test_a_deep_tree_needs_no_recursion():
    depth = 2 * sys.getrecursionlimit()
    assert check_certificate(NETWORK, REQUEST, claim("L3 L1 L2"), tree(*[FORK] * depth, *[LEAF] * (depth + 1))) == []


def parts_of(value):
    """Each list and object within a JSON value."""
    if isinstance(value, list | dict) and value:
        yield value
        for part in value.values() if isinstance(value, dict) else value:
            yield from parts_of(part)


def damaged(certificate, rng):
    """With a few pieces dropped, spoilt, or replaced by others of its own."""
    copy = deepcopy(certificate)
    for _ in range(rng.randint(1, 3)):
        parts = list(parts_of(copy))
        part = rng.choice(parts)
        key = rng.choice(list(part) if isinstance(part, dict) else range(len(part)))
        if rng.random() < 0.2 and len(parts) > 1:
            del part[key]
        elif type(part[key]) is int and rng.random() < 0.7:
            part[key] += rng.choice([-2, -1, 1, 2, 5])
        else:
            part[key] = deepcopy(rng.choice(rng.choice([NONSENSE, parts])))
    return copy


def neighbours(network, request, rng):
    """The same question with something made cheaper or looser."""
    for link in rng.sample(network.links, 3):
        yield repriced(network, **{link.id: rng.choice([0, max(round(link.cost - 1, 2), 0)])}), request
    for field in (*request.operators, "via", "via_links"):
        yield network, Request.from_dict(request.to_dict() | {field: None})


@settings(max_examples=60)
@given(instances(operators=True, costs=COSTS[:3]), st.randoms(use_true_random=True))
def test_no_false_claim_is_accepted_whatever_is_done_to_the_certificate(instance, rng):
    result, certificate = certified(*instance)
    certificates = [certificate, *(damaged(certificate, rng) for _ in range(6))]
    for network, request in (instance, *neighbours(*instance, rng)):
        for answer in (result, INFEASIBLE):
            if [each for each in certificates if not check_certificate(network, request, answer, each)]:
                assert [value_of(network, request, routing) for routing in answer.routings] == ranked(network, request)


def value_of(network, request, routing):
    """What a routing comes to on a network whose costs may have changed."""
    steps = {(link.id, tail): numbers["cost"] for link, tail, _, numbers in steps_of(network)}
    paths = routing.paths if request.minimize == "total" else [routing.active]
    cost = sum(exact(steps[step]) for path in paths for step in zip(path.links, path.nodes, strict=False))
    return len(routing.shared_nodes) if request.protect.counts_nodes else 0, len(routing.shared_links), cost


def test_the_checker_imports_only_the_standard_library_and_the_model():
    source = "".join(path.read_text() for path in (ROOT / "validate" / "certificates").glob("*.py"))
    modules = set(re.findall(r"^\s*(?:from|import) ([\w.]+)", source, re.M))
    foreign = {name for name in modules if name.split(".")[0] not in sys.stdlib_module_names}
    ours = {name for name in foreign if not name.startswith("viapath.validate.certificates")}
    assert ours == {"viapath.instances", "viapath.instances.model.diverse_set", "viapath.instances.model.question"}


@pytest.mark.parametrize(
    "tree",
    [
        {"rows": [["cost", 1 + unit / 64] for unit in range(60)], "steps": [{"leaf": [[row, 0] for row in range(60)]}]},
        {"rows": [], "steps": [{"branch": ["fork", 0, str(node), []]} for node in range(1, 257)] * 4},
        {"rows": [["cost", 1]], "steps": [{"leaf": [[0, 10**4000]]}]},
    ],
    ids=["many units", "deep", "long multiplier"],
)
def test_a_small_certificate_takes_little_memory_to_refuse(tree):
    network = hypercube(9)
    request = Request(network.nodes[0], network.nodes[-1], protect="none")
    result = viapath.solve(network, request, certify=True)

    def peak(certificate):
        tracemalloc.start()
        faults = check_certificate(network, request, result, certificate)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return bool(faults), most

    (is_false, true_one), (is_refused, false_one) = peak(result.certificate), peak({"version": 1, "trees": [tree]})
    assert is_refused and not is_false and false_one < 10 * true_one


def test_near_ties_do_not_add_up_along_the_alternatives():
    network = Network([Link(f"L{i}", "s", "t", math.sqrt(2) * (1 + i * 9e-13)) for i in range(5)])
    request = Request("s", "t", protect="none", alternatives=4)
    result = viapath.solve(network, request, certify=True)
    *others, worst = (Routing(cost=each.cost, active=each.active) for each in result.routings)
    worst_first = replace(result, **vars(worst), alternatives=tuple(reversed(others)))
    assert "out of order" in check_certificate(network, request, worst_first, result.certificate)[0]
