from hypothesis import given, settings

import viapath
from support import enumerated, instances, network_of
from viapath import Request
from viapath.explaining import _with_only


@settings(max_examples=150)
@given(instances(operators=True))
def test_a_conflict_is_infeasible_and_minimal(instance):
    network, request = instance
    conflict = viapath.explain(network, request).conflict
    assert (conflict is None) == bool(enumerated(network, request))
    if conflict is not None:
        assert enumerated(network, _with_only(request, conflict)) is None
        for dropped in conflict:
            assert enumerated(network, _with_only(request, tuple(c for c in conflict if c != dropped)))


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
