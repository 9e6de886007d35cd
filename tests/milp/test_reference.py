import shutil

import highspy
import pyomo.environ as pyo
import pytest

import viapath
from support import TRAPS, assert_proves, expected, network_of, trap
from viapath import InputError, Request
from viapath.instances.budget import Budget
from viapath.milp.highs import Highs

WORKED = {case["protect"]: trap(case) for case in TRAPS if case["id"].startswith("worked-example")}


def families(model):
    return {family.name for family in model.component_objects(pyo.Constraint) if len(family)}


def test_q3_has_the_named_families_of_appendix_c():
    common = {"active_flow", "visit", "traverse", "potential_origin", "potential_upper", "potential_lower"}
    assert families(viapath.milp.build_q3(*WORKED["none"])) == common
    assert families(viapath.milp.build_q3(*WORKED["node"])) == common | {"backup_flow", "node_disjoint"}
    assert families(viapath.milp.build_q3(*WORKED["link"])) == common | {"backup_flow", "link_disjoint"}


def test_q2_has_a_forest_in_place_of_potentials():
    assert families(viapath.milp.build_q2(*WORKED["none"])) == {
        "active_flow",
        "visit",
        "traverse",
        "give_link",
        "receive_one",
    }


def test_the_model_is_plain_pyomo_and_its_potentials_are_costs_where_that_is_sound():
    network, request = WORKED["node"]
    model = viapath.milp.build_q3(network, request)
    pyo.SolverFactory("highs").solve(model)
    assert pyo.value(model.objective) == pytest.approx(18)
    assert model.potential[network.find_node("5")].value == pytest.approx(18)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("case", TRAPS, ids=lambda case: case["id"])
def test_highs_alone_reaches_the_optimum_of_an_exported_file(case, suffix):
    network, request = trap(case)
    model, highs = viapath.milp.export(network, request, f"model.{suffix}"), highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(f"model.{suffix}") != highspy.HighsStatus.kError
    highs.run()
    if want := expected(case):
        sharing = len(network.nodes) * want[0] + want[1]
        objective = want[2] / model.cost_unit.value + (sharing and sharing * model.sharing_weight.value)
        assert highs.getObjectiveValue() == pytest.approx(objective, rel=1e-9, abs=1e-6)
    else:
        assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible


def test_no_name_reaches_a_model_file(tmp_path):
    viapath.milp.export(network_of("\\end t 1, \\end t 2", name="odd"), Request("\\end", "t"), "model.lp")
    assert "\\end" not in (tmp_path / "model.lp").read_text()


def test_export_refuses_other_formats_and_constraints():
    with pytest.raises(InputError, match=r"\.lp or \.mps"):
        viapath.milp.export(*WORKED["node"], "model.txt")
    with pytest.raises(InputError, match='cannot honour "ordered"'):
        viapath.milp.build_q3(WORKED["node"][0], Request("0", "5", ordered=True))


def test_an_option_that_highs_does_not_know_is_not_ignored():
    with pytest.raises(RuntimeError, match="mip_rel_gpa"):
        Highs(pyo.ConcreteModel(), Budget(), {"output_flag": False, "mip_rel_gpa": 0.0})


@pytest.mark.parametrize("method", ["q3", "milp"])
@pytest.mark.parametrize(("solver", "program"), [("cbc", "cbc"), ("glpk", "glpsol")])
def test_other_solvers_prove_the_traps_or_say_why_not(solver, program, method):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    for case in TRAPS:
        result = viapath.solve(*trap(case), method, solver=solver)
        if result.status.proved or not case["id"].startswith(("near-tie", "wide-cost-range")):
            assert_proves(result, expected(case))
        else:
            assert result.reason == "precision"
