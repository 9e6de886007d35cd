"""Build, change, solve, and have the paths back."""

import pyomo.environ as pyo
import pytest
from test_keys import network_for

import viapath
from support import DATA, json_lines, network_of, request_of
from viapath import DiverseSet, InputError, Member, Request
from viapath.milp import build_q3, routing_of

POLSKA = viapath.read("sndlib:polska")
NORTH = Request("Gdansk", "Krakow", via=["Poznan"])


def solved(model):
    pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
    return model


def entering(flow, name):
    return sum(x for (_, head, _), x in flow.items() if POLSKA.nodes[head] == name)


@pytest.mark.parametrize("tight", [False, True])
@pytest.mark.parametrize("key", ["fields", "sets"])
def test_the_model_alone_has_the_optimum_of_every_field_and_of_sets(key, tight):
    for case in json_lines((DATA / "keys" / f"{key}.jsonl").read_text())[tight::3]:
        network = network_for(DATA / "keys", case["network"], case.get("directed", False))
        model = build_q3(network, request_of({k: v for k, v in case.items() if k != "alternatives"}), tight=tight)
        if not case["expect"]:
            ending = pyo.SolverFactory("highs").solve(model, load_solutions=False).solver.termination_condition
            assert "infeasible" in ending.value.lower(), case["id"]
            continue
        routing = routing_of(solved(model))
        assert routing.cost == case["expect"]["cost"], case["id"]
        assert len(routing.shared_links) == case["expect"]["shared_links"], case["id"]


@pytest.mark.parametrize("tight", [False, True])
def test_a_constraint_of_ones_own_changes_the_paths(tight):
    model = build_q3(POLSKA, NORTH, tight=tight)
    assert routing_of(solved(model)).paths == viapath.solve(POLSKA, NORTH).paths
    model.by_lodz = pyo.Constraint(expr=entering(model.active_arc, "Lodz") == 1)
    routing, both = routing_of(solved(model.clone())), Request("Gdansk", "Krakow", via=["Poznan", "Lodz"])
    assert isinstance(routing, viapath.Routing) and routing.paths == viapath.solve(POLSKA, both).paths
    assert viapath.verify(POLSKA, NORTH, routing) == [] and viapath.to_geojson(POLSKA, routing)["features"]


@pytest.mark.parametrize("how", ["constraint", "fixed", "objective"])
def test_the_backup_is_the_solvers_own_where_the_model_rules_the_best_one_out(how):
    model = build_q3(POLSKA, NORTH)
    if how == "constraint":
        model.own = pyo.Constraint(expr=entering(model.backup_arc, "Warsaw") == 0)
    elif how == "objective":
        model.objective.expr += entering(model.backup_arc, "Warsaw")
    else:
        for x in entering(model.backup_arc, "Warsaw").args:
            x.fix(0)
    values = [x.value for x in solved(model).backup_arc.values()]
    assert routing_of(model).backup.nodes == ("Gdansk", "Bialystok", "Rzeszow", "Krakow")
    assert values == [x.value for x in model.backup_arc.values()]


def test_a_constraint_that_only_a_stray_cycle_meets_is_named():
    model = build_q3(network_of("s t 1, s t 2, a b 1"), Request("s", "t", protect="max-node"))
    model.far_off = pyo.Constraint(expr=model.backup_arc[2, 3, 2] == 1)
    with pytest.raises(InputError, match="far_off holds only by a cycle"):
        routing_of(solved(model))


def test_a_set_comes_back_under_its_members_names():
    members = [Member("Szczecin", "Warsaw", shortest=True, id="a"), Member("Szczecin", "Lodz", id="b")]
    routing = routing_of(solved(build_q3(POLSKA, hubs := DiverseSet(members, "link"))))
    assert routing.members == ("a", "b") and routing.routes == viapath.solve(POLSKA, hubs).routes


def test_values_that_are_no_solution_are_refused():
    with pytest.raises(InputError, match="needs a model that build_q3"):
        routing_of(pyo.ConcreteModel())
    with pytest.raises(InputError, match="has no values"):
        routing_of(model := build_q3(POLSKA, NORTH))
    solved(model).too_few = pyo.Constraint(expr=sum(model.active_arc.values()) <= 2)
    with pytest.raises(InputError, match="break the constraint too_few"):
        routing_of(model)
    model.visit.deactivate()
    with pytest.raises(InputError, match='the active path misses the mandatory node "Poznan"'):
        routing_of(solved(model))
    next(iter(model.active_arc.values())).set_value(0.5, skip_validation=True)
    with pytest.raises(InputError, match=r"is 0\.5, but a path takes an arc whole"):
        routing_of(model)


def test_paths_that_meet_are_refused():
    model = build_q3(network_of("s m 1, s m 1, m t 1, m t 1"), Request("s", "t"))
    model.node_disjoint.deactivate()
    with pytest.raises(InputError, match="share a node"):
        routing_of(solved(model))


def test_a_parallel_link_is_named_when_the_paths_are_printed():
    model = build_q3(network_of("s t 2, s t 1"), Request("s", "t", protect="none"))
    assert "s –[L1]→ t" in str(routing_of(solved(model)))
