import math
import random
from importlib.util import find_spec

import numpy as np
import pyomo.core as pyo
import pytest
from diverse.sets import assert_routes, crowded_set, diverse_sets, mesh, shared_by, solutions
from hypothesis import given, settings

from viapath import DiverseSet, Link, Member, Network, solve
from viapath.instances.budget import Budget
from viapath.instances.diverse.problem import DiverseProblem
from viapath.instances.steps import run
from viapath.milp.diverse.objectives import Cost, Sharing
from viapath.milp.diverse.search import CoreSearch
from viapath.milp.diverse.tuning import TUNING

FAR_STOPS = (
    mesh(3, 4),
    DiverseSet([Member("0.0", "1.0", ["1.1", "0.3", "1.3"]), Member("2.0", "0.1")], "max-node"),
)
"""The relaxation would rather take the two far stops in a cycle of their own."""


@settings(max_examples=60)
@given(diverse_sets())
def test_it_proves_what_enumeration_finds(instance):
    assert_routes(instance, "milp")


@pytest.mark.parametrize("legs", [0, TUNING.most_legs])
def test_it_untangles_crowded_routes_from_the_smallest_core_on(legs, monkeypatch):
    monkeypatch.setattr(TUNING, "most_legs", legs)
    monkeypatch.setattr(TUNING, "first_core", 1)
    for seed in range(30):
        assert_routes(crowded_set(seed), "milp")


def ways_along(member, path):
    """The ways by which a member takes a path, none of which may be missing."""
    network, state, taken = member.problem.network, member.problem.source, []
    for node in path.nodes[1:]:
        (way,) = (
            way for way in member.graph.leaving(state) if network.nodes[member.arcs.head[member.arc[way]]] == node
        )
        taken.append(way)
        state = member.graph.head[way]
    return taken


def load(model, request, paths, taken):
    """Set the model's variables to a solution."""
    network, m = model.problem.network, model.model
    for variable in m.component_data_objects(pyo.Var):
        variable.value = 0
    for member, path in enumerate(paths):
        for way in taken[member]:
            model.take[member, way].value = 1
        for group in path.groups if request.srlg else ():
            m.holds[member, group].value = 1
    nodes, links, groups = shared_by(request, paths)
    for kind, items in (
        ("node", map(network.find_node, nodes)),
        ("link", map(network.find_link, links)),
        ("group", groups),
    ):
        for item in items:
            m.component(f"shared_{kind}")[item].value = 1


@pytest.mark.parametrize("legs", [0, TUNING.most_legs])
def test_no_constraint_cut_bound_or_reduced_cost_loses_a_known_solution(legs, monkeypatch):
    monkeypatch.setattr(TUNING, "most_legs", legs)
    checked = cuts = 0
    for seed, (network, request) in enumerate([FAR_STOPS, *map(crowded_set, range(20))]):
        if not (known := sorted(solutions(network, request), key=lambda solution: solution[0])):
            continue
        audited = CoreSearch(DiverseProblem.of(network, request), Budget())
        run(audited, audited.budget)
        cuts += len(audited.cuts)
        relaxation, members = audited._relaxation(), audited.members
        terms = {-1: Cost(audited.problem, members)} | ({} if request.protect.strict else {1: Sharing("link", members)})
        for term, objective in terms.items():
            floor, expression = audited._tighten(relaxation, objective), objective.expression(relaxation.relaxed)
            rises = relaxation.rises()
            for value, paths in known[:2] + random.Random(seed).sample(known, min(len(known), 3)):
                taken = list(map(ways_along, members, paths))
                load(relaxation.relaxed, request, paths, taken)
                for constraint in relaxation.relaxed.model.component_data_objects(pyo.Constraint):
                    assert constraint.slack() >= 0, constraint.name
                reach = floor + max(np.max(own[path]) for own, path in zip(rises, taken, strict=True))
                assert reach <= pyo.value(expression) < objective.cutoff(value[term] + 1) < math.inf
                assert objective.bound(reach) <= value[term]
                checked += 1
    assert checked > 80 and cuts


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
