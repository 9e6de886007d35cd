"""Q3 as a file."""

import re
from pathlib import Path

import highspy
import pytest

import viapath
from support import TRAPS, expected, invoke, network_of, trap, write, write_requests
from viapath import InputError, Link, Network, Request

WORKED = {case["protect"]: trap(case) for case in TRAPS if case["id"].startswith("worked-example")}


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
    with pytest.raises(InputError, match='cannot state "alternatives"'):
        viapath.milp.export(WORKED["node"][0], Request("0", "5", alternatives=1), "model.lp")
    with pytest.raises(InputError, match='cannot honour "ordered"'):
        viapath.milp.build_q2(WORKED["node"][0], Request("0", "5", ordered=True))


@pytest.mark.parametrize(("source", "target", "cost"), [("a", "c", 2), ("c", "a", 70)])
def test_an_exported_model_costs_each_link_in_the_direction_taken(source, target, cost):
    links = [Link("1", "a", "b", 1, reverse_cost=30), Link("2", "b", "c", 1, reverse_cost=40)]
    network = Network([*links, Link("3", "a", "c", 5, oneway=True)])
    viapath.milp.export(network, Request(source, target, protect="none"), "model.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("model.lp")
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(cost)


@pytest.mark.parametrize("name", ["model.lp", "model.mps", "MODEL.LP"])
def test_an_export_prints_nothing(name, caplog):
    viapath.milp.export(*WORKED["node"], name)
    assert not caplog.records


@pytest.mark.parametrize("tight", [[], ["--tight"]])
def test_a_set_is_exported_from_its_file_and_no_group_or_attribute_is_named_there(tight):
    write("links.csv", "source,target,cost,srlg,de\\lay\na,b,1,du\\ct,1\na,b,2,du\\ct,1\na,b,4,,1\na,b,3,,9\n")
    member = {"source": "a", "target": "b", "limits": {"de\\lay": 5}}
    write_requests([{"members": [member | {"id": "fir\\st"}, member], "protect": "link", "srlg": True}])
    said = invoke("export", "links.csv", "requests.jsonl", "-o", "set.lp", *tight).stderr
    highs, text = highspy.Highs(), Path("set.lp").read_text()
    highs.silent()
    highs.readModel("set.lp")
    highs.run()
    assert highs.getObjectiveValue() == 5 and "minimising cost." in said
    assert not re.search(r"du.?ct|de.?lay|fir.?st", text) and ("dead_end" in text) == bool(tight)
