import json
import math
import random
from dataclasses import replace

import pytest
from diverse.sets import crowded_set, diverse_sets
from hypothesis import assume, given, settings

import viapath
from support import COSTS, TRAPS, WIDE, grid, instances, network_of, planar_instance, trap
from viapath import DiverseSet, Link, Member, Network, Request, Result, Status
from viapath.certifying import Contradiction, certificate_for
from viapath.certifying.tuning import TUNING
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.validate.certificates import check_certificate

INFEASIBLE = Result(status=Status.INFEASIBLE, method="forged")


def certified(network, request):
    """The certificate of the true answer, which the checker has accepted after a trip through JSON."""
    result = viapath.solve(network, request, "dp")
    certificate = certificate_for(network, request, result, Budget())
    assert json.loads(json.dumps(certificate)) == certificate
    assert check_certificate(network, request, result, certificate) == []
    return certificate


def steps_of(certificate):
    return [step for tree in certificate["trees"] for step in tree["steps"]]


@pytest.mark.parametrize("case", TRAPS, ids=lambda case: case["id"])
def test_every_trap_is_certified(case):
    certified(*trap(case))


@settings(max_examples=120)
@given(instances(operators=True))
def test_every_true_answer_is_certified(instance):
    certified(*instance)


@settings(max_examples=60)
@given(instances(operators=True, costs=WIDE[:3]))
def test_costs_beyond_the_precision_of_the_duals_are_certified(instance):
    assume(viapath.solve(*instance, "dp").status == Status.OPTIMAL)
    certified(*instance)


@settings(max_examples=60)
@given(diverse_sets())
def test_every_true_answer_for_a_set_is_certified(instance):
    certified(*instance)


def test_requests_that_need_branching_use_every_kind_of_row_and_branching(monkeypatch):
    monkeypatch.setattr(TUNING, "solves_before_embedding", 0)
    crowded = [*map(crowded_set, range(60)), *(planar_instance(seed, 6) for seed in range(30))]
    rng = random.Random(0)
    network = grid(4, 4, lambda: rng.randint(1, 9))
    for request in viapath.random_requests(network, 10, seed=0, mixes=[(3, 2)]):
        crowded.append((network, replace(request, ordered=True, protect="none", alternatives=2)))
    trees = [tree for instance in crowded for tree in certified(*instance)["trees"]]
    assert {name[0] for tree in trees for name in tree["rows"]} == {
        *("cost", "limit", "visit_once", "arrive_once", "via_link", "subtour", "order", "same_side"),
        *("node_disjoint", "link_disjoint", "group_disjoint", "allowance", "unlisted"),
    }
    branchings = {step["branch"][0] for tree in trees for step in tree["steps"] if "branch" in step}
    assert branchings == {"fork", "successor", "owner", "face"}


@settings(max_examples=80)
@given(instances(operators=True, costs=COSTS[:3]))
def test_a_false_answer_is_contradicted(instance):
    network, request = instance
    ranked = viapath.solve(network, replace(request, alternatives=request.alternatives + 1), "dp").routings
    if ranked:
        with pytest.raises(Contradiction, match="forged calls the request infeasible, but"):
            certificate_for(network, request, INFEASIBLE, Budget())
    if len(ranked) > 1 and ranked[0].cost < ranked[1].cost:
        second, *rest = ranked[1:]
        without_the_best = Result(**vars(second), status=Status.OPTIMAL, method="forged", alternatives=tuple(rest))
        with pytest.raises(Contradiction, match="forged calls its answer optimal, but"):
            certificate_for(network, request, without_the_best, Budget())


def test_a_contradiction_shows_the_better_paths():
    network, request = network_of("s a 1, a t 1.5, s a 3, a t 3"), Request("s", "t", protect="max-node")
    with pytest.raises(Contradiction, match=r"a solution of cost 2.5 that shares 1 node.*: s → a → t; s → a → t\.$"):
        certificate_for(network, request, INFEASIBLE, Budget())


def test_a_set_is_infeasible_because_a_member_must_take_its_cheapest_route():
    network = network_of("a m 1, m b 1, a b 5, c m 1, m d 1")
    request = DiverseSet([Member("a", "b", shortest=True, id="first"), Member("c", "d")])
    assert viapath.solve(network, request).status == "infeasible"
    assert certified(network, request)["cheapest"] == {"first": ["L0", "L1"]}


def test_a_limit_that_some_links_exceed_a_billionfold_is_certified():
    for seed in range(1090, 1100):
        (network, request), rng = crowded_set(seed), random.Random(seed)
        links = [link._replace(cost=link.cost + rng.choice([0, 0, 10**9])) for link in network.links]
        members = [member.to_dict() | {"shortest": True} for member in request.members]
        certified(Network(links), DiverseSet(members, "max-node"))


@pytest.mark.parametrize("protect", ["none", "node", "max-node"])
@pytest.mark.parametrize("loop", ["s s", "a a", "t t"])
def test_a_mandatory_self_loop_is_certified_infeasible(loop, protect):
    certified(network_of(f"{loop} 1, s a 1, a t 1, s t 1"), Request("s", "t", via_links=["L0"], protect=protect))


def test_nodes_that_json_cannot_hold_or_tell_apart_have_names():
    names = [(0, 1), 7, "7", 2.5, frozenset("x")]
    ring = [Link(str(i), names[i - 1], names[i], 1 + i) for i in range(len(names))]
    rows = certified(Network(ring), Request(names[0], names[2], via=names[1:]))["trees"][0]["rows"]
    assert len(rows) > 0


def test_computed_costs_get_a_unit_far_below_the_tolerance():
    network = Network([Link("a", "s", "t", math.pi), Link("b", "s", "t", math.e * 2)])
    assert certified(network, Request("s", "t"))["trees"][0]["rows"] == [["cost", 1e-16]]


def test_the_same_request_gets_the_same_certificate():
    instance = max(map(crowded_set, range(10)), key=lambda instance: len(steps_of(certified(*instance))))
    assert len(steps_of(certified(*instance))) > 1
    assert certified(*instance) == certified(*instance)


def test_the_search_stops_at_its_limit(polska):
    request = Request("Gdansk", "Krakow", via=["Poznan"])
    with pytest.raises(LimitReached):
        certificate_for(polska, request, viapath.solve(polska, request), Budget(time_limit=1e-9))
