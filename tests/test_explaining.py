import json
from dataclasses import replace

import pytest
from diverse.sets import crowded_set, solutions
from hypothesis import given, settings

import viapath
from support import enumerated, instances, network_of
from viapath import DiverseSet, Link, Member, Network, Request
from viapath.instances.model.constraints import with_only


@settings(max_examples=150)
@given(instances(operators=True))
def test_a_conflict_is_infeasible_and_minimal(instance):
    network, request = instance
    conflict = viapath.explain(network, request, "dp").conflict
    assert (conflict is None) == bool(enumerated(network, request))
    if conflict is not None:
        assert enumerated(network, with_only(request, conflict)) is None
        for dropped in conflict:
            assert enumerated(network, with_only(request, tuple(c for c in conflict if c != dropped)))


def test_protection_falls_back_from_node_to_link_to_maximally_disjoint():
    for links, mode in [
        ("s t 3, s a 1, a t 1", "node"),
        ("s a 1, s a 1, a t 1, a t 1", "link"),
        ("s a 1, a t 1", "max-node"),
    ]:
        strongest = viapath.explain(network_of(links), Request("s", "t")).to_dict()["strongest"]
        assert (strongest["protect"], strongest["cost"]) == (mode, 2)


def test_risk_groups_are_named_as_the_cause():
    explanation = viapath.explain(network_of("s t 1 duct, s t 2 duct"), Request("s", "t", srlg=True))
    assert "conflict  srlg + protect node" in str(explanation)
    assert (explanation.strongest.request.protect, explanation.strongest.request.srlg) == ("node", False)


def test_an_explanation_that_runs_out_of_time_says_so(polska):
    assert not viapath.explain(polska, Request("Gdansk", "Krakow", ["Poznan"]), time_limit=1e-9).complete


def two_routes():
    numbers = {"direct": {"delay": 9, "capacity": 100}, "thin": {"delay": 1, "capacity": 10}}
    links = [Link(name, "s", "t", 1, frozenset({name}), attributes=values) for name, values in numbers.items()]
    return Network(links)


@pytest.mark.parametrize(
    ("fields", "conflict", "strongest"),
    [
        ({"limits": {"delay": 0.5, "hops": 3}}, "limit delay=0.5", "none: there is no such route"),
        ({"limits": {"delay": 5}, "at_least": {"capacity": 50}}, "limit delay=5 + at least capacity=50", "none: there"),
        ({"avoid_groups": ["thin"]}, "protect node + avoid group thin", "max-node, at a cost of 1"),
        ({"backup_limits": {"delay": 0}}, "backup limit delay=0", "none, at a cost of 1"),
        ({"backups": 3, "alternatives": 2}, "backups 3 + protect node", "node with 1 backup, at a cost of 1"),
    ],
)
def test_limits_filters_and_backups_are_named_as_the_cause(fields, conflict, strongest):
    explanation = viapath.explain(two_routes(), Request("s", "t", **fields))
    lines = dict(explanation.summary())
    assert lines["conflict"].partition(";")[0] == conflict and lines["strongest"].startswith(strongest)
    assert json.loads(json.dumps(explanation.to_dict()))["complete"]


def test_a_ban_that_hides_a_missing_value_stays_in_the_conflict():
    network = Network([two_routes().links[0], Link("unmeasured", "s", "t", 1)])
    explanation = viapath.explain(network, Request("s", "t", limits={"delay": 5}, avoid_links=["unmeasured"]))
    assert list(map(str, explanation.conflict)) == ["limit delay=5", "avoid link unmeasured"]
    assert not explanation.complete


def test_the_conflict_has_the_constraints_that_decide_a_shortest_members_route():
    network = network_of("s a 1, a t 1, s b 2, b t 2, s c 9, c t 9")
    request = DiverseSet([Member("s", "t", avoid=["a"], shortest=True, id="x"), Member("s", "t", ["b"], id="y")])
    conflict = viapath.explain(network, request).conflict
    assert list(map(str, conflict)) == ["protect node", "shortest on x", "avoid a on x", "via b on y"]


def test_the_link_that_says_which_route_is_meant_stays_with_it():
    request = DiverseSet([Member(route=["s", "t"], via_links=["L0"]), Member("s", "t", avoid_links=["L1"])])
    explanation = viapath.explain(network_of("s t 1, s t 2"), request)
    assert explanation.complete and "via link L0 on 1" in map(str, explanation.conflict)


def test_a_sets_conflict_is_infeasible_as_it_stands_and_not_without_any_part():
    explained = 0
    for network, crowded in map(crowded_set, range(80)):
        request = replace(crowded, members=[Member.of(member.request, shortest=True) for member in crowded.members])
        if conflict := viapath.explain(network, request).conflict:
            explained += 1
            assert not any(solutions(network, with_only(request, conflict)))
            for dropped in conflict:
                assert any(solutions(network, with_only(request, [each for each in conflict if each != dropped])))
    assert explained > 20
