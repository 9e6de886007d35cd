import json
import shutil
import sys
from pathlib import Path

import pytest

from support import DATA, invoke, json_lines, rows_of, write
from viapath import InputError
from viapath.validate.experiments.charts import scaling
from viapath.validate.experiments.findings import findings
from viapath.validate.experiments.folder import Record
from viapath.validate.experiments.report import write_report

SMALL = "experiment", "thesis", "--networks", "polska", "--mixes", "1N_1A,2N_1A", "--requests", 1, "--out", "out"


def test_the_thesis_experiment_writes_rows_setting_and_a_self_contained_report():
    assert invoke(*SMALL).code == 0
    rows = json_lines(Path("out/rows.jsonl").read_text())
    assert [row["verdict"] for row in rows] == ["agree"] * 8
    assert list(rows[0]["results"]) == ["ibps", "ibps-1", "q3", "dp", "milp"]
    description = json.loads(Path("out/experiment.json").read_text())
    assert description["settings"]["seed"] == 0 and "highspy" in description["runs"][0]["versions"]
    report = Path("out/report.html").read_text()
    assert report.index("<h2>") == report.index("<h2>Agreement")
    assert "IbPS-1 stores less than IbPS" in report
    assert report.count("<img") == report.count('src="data:') == len(list(Path("out/charts").glob("*.svg"))) == 2
    assert len(rows_of("out/trials.csv")) == 40


def test_an_experiment_is_resumed_and_never_overwritten():
    command = *SMALL, "--methods", "dp,ibps", "--modes", "node"
    invoke(*command)
    first, second = Path("out/rows.jsonl").read_text().splitlines(keepends=True)
    write("out/rows.jsonl", first + second[:50])
    with pytest.raises(InputError, match="exists"):
        invoke(*command)
    with pytest.raises(InputError, match="not made from these inputs"):
        invoke(*command, "--resume", "--seed", 1)
    assert invoke(*command, "--resume").code == 0
    again = Path("out/rows.jsonl").read_text().splitlines(keepends=True)
    assert (again[0], json.loads(again[1])["id"]) == (first, json.loads(second)["id"])


def test_time_outs_are_shown_and_stay_in_the_means():
    assert invoke(*SMALL, "--methods", "ibps,ibps-1", "--modes", "max-node", "--time-limit", 1e-9).code == 3
    assert "undecided" in Path("out/report.html").read_text()
    assert "cut off by a limit" in Path("out/charts/sndlib-polska.svg").read_text()


@pytest.mark.parametrize(
    ("sizes", "cut_off", "evidence", "verdict"),
    [
        ([(5, 9), (5, 9), (5, 9)], None, "holds on 3", "holds"),
        ([(9, 5), (9, 5), (9, 5)], None, "fails on 3", "fails"),
        ([(99, 100), (100, 99), (0, 0)], None, "level on 3", "level"),
        ([(5, 900), (9, 9), (9, 9)], None, "holds on 1, level on 2", "mixed"),
        ([(5, 900), (5, 9), (9, 5)], None, "holds on 2, fails on 1", "mixed"),
        ([(5, 9), (5, 9), (9, 9)], None, "holds on 2, level on 1", "mostly holds"),
        ([(5, 9)], "ibps", "holds on 1", "holds (1 cut off)"),
        ([(5, 9)], "ibps-1", "holds on 1", "undecided (1 cut off)"),
    ],
)
def test_a_verdict_follows_from_the_evidence_beside_it(sizes, cut_off, evidence, verdict):
    trial = Record.read(DATA / "stored" / "experiment").trials[0]
    trials = [
        trial._replace(network=network, method=method, table_size=size, reason=method == cut_off and "time-limit")
        for network, pair in enumerate(sizes)
        for method, size in zip(("ibps-1", "ibps"), pair, strict=True)
    ]
    assert next(findings(trials))[-2:] == [evidence, verdict]


def test_a_stored_folder_still_opens():
    assert "sndlib:polska" in write_report(Path(shutil.copytree(DATA / "stored" / "experiment", "old"))).read_text()


def test_the_scaling_study_runs_on_generated_networks():
    assert invoke("experiment", "steinlib", "--quick", "--elements", "1,4", "--requests", 1, "--out", "out").code == 0
    trials = rows_of("out/trials.csv")
    assert all(trial["network"].startswith("generated") for trial in trials)
    assert {trial["answer"] for trial in trials} == {"feasible", "infeasible"}
    assert all(trial["memory_mb"] for trial in trials) or sys.platform != "linux"


def test_a_files_name_stays_text_in_the_report():
    Path("sets").mkdir()
    edges = "".join(f"E {u} {u % 5 + 1} 1\n" for u in range(1, 6))
    write("sets/=<i>$\\x$.stp", f"SECTION Graph\nNodes 5\nEdges 5\n{edges}END\nEOF\n")
    done = invoke("experiment", "steinlib", "sets", "--within-block", "--out", "out")
    assert done.code == 0 and "too small" in done.stderr
    assert "=&lt;i&gt;" in Path("out/report.html").read_text()
    assert rows_of("out/trials.csv")[0]["network"].startswith("'=")


def test_a_scaling_study_that_the_first_release_began_resumes_with_its_own_elements():
    shutil.copytree(DATA / "stored" / "scaling", "out")
    first = Path("out/rows.jsonl").read_text().splitlines()
    write("out/rows.jsonl", f"{first[0]}\n{first[1][:40]}")
    assert invoke("experiment", "steinlib", "sndlib:germany50", "--requests", 1, "--out", "out", "--resume").code == 0
    again = Path("out/rows.jsonl").read_text().splitlines()
    assert again[0] == first[0] and [json.loads(row)["elements"] for row in again] == [1, 2, 4, 8]


def test_no_file_of_an_experiment_replaces_a_network():
    write("trials.csv", "source,target\na,b\n")
    with pytest.raises(InputError, match="would replace the input"):
        invoke("experiment", "thesis", "--networks", "trials.csv", "--out", ".")


@pytest.mark.parametrize("option", ["--paired", "--sheet=links", "--cost=hops"])
def test_generated_networks_take_no_option_for_reading(option):
    with pytest.raises(InputError, match=f"{option.partition('=')[0]}.*generated networks"):
        invoke("experiment", "steinlib", option, "--out", "out")


@pytest.mark.parametrize(("named", "runs"), [([], 1), (["--methods", "dp,q3-tight"], 2)])
def test_q3_tight_is_left_out_of_large_networks_unless_it_is_named(named, runs, monkeypatch):
    monkeypatch.setattr("viapath.validate.experiments.plans.Q3_LINKS", 20)
    command = "experiment", "steinlib", "sndlib:polska", "sndlib:atlanta", "--elements", 2, "--requests", 1, *named
    assert invoke(*command, "--out", "out").code == invoke(*command, "--out", "out", "--resume").code == 0
    assert sum(trial["method"] == "q3-tight" for trial in rows_of("out/trials.csv")) == runs


def test_the_scaling_chart_has_means_only_where_there_are_networks():
    sources = "sndlib:atlanta", "sndlib:polska"
    invoke("experiment", "steinlib", *sources, "--elements", 1, "--requests", 2, "--methods", "dp,milp", "--out", "out")
    figure = scaling(Record.read(Path("out")).trials, ["dp", "milp"], "nodes", "nodes")
    assert {x for ax in figure.axes for line in ax.lines for x in line.get_xdata()} == {12, 15}
