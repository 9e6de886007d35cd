import json
import logging
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from support import invoke, json_lines, run, wait_until, write, write_requests
from viapath import InputError, Reason
from viapath.cli import cli
from viapath.instances.model.outcome import Outcome, Proof

DEMO = "sndlib:polska", "Gdansk", "Krakow", "--via", "Poznan", "--via-link", "Lodz", "Wroclaw"


def test_compare_shows_both_paths_each_optimum_and_the_verdict():
    done = run("compare", *DEMO)
    words = [line.split() for line in done.stdout.splitlines()]
    assert done.returncode == 0 and "costed by length" in done.stdout
    assert "Gdansk → Warsaw → Krakow" in done.stdout and "Poznan → Wroclaw → Lodz" in done.stdout
    assert [line[:3] for line in words if "optimal" in line] == [
        [method, "optimal", "1011.13"] for method in ("milp", "dp")
    ]
    assert words[-1] == ["verdict", "agree"]


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        (["solve", "sndlib:abilene", "ATLAM5", "STTLng"], 1, 'cut node "ATLAng"'),
        (["solve", "sndlib:polska", "Gdansk", "Krakov"], 2, 'Did you mean "Krakow"?'),
        (["solve", "missing.csv", "a", "b"], 2, "missing.csv: no such file"),
        (["solve", *DEMO, "--protect", "all"], 2, "max-link"),
        (["solve", *DEMO, "--plot", "nowhere/route.svg"], 2, "nowhere"),
        (["solve", *DEMO, "--time-limit", "1e-9"], 3, "time limit"),
        (["compare", *DEMO, "--time-limit", "1e-9"], 3, "inconclusive"),
    ],
)
def test_exit_codes_and_no_traceback(arguments, code, said):
    done = run(*arguments)
    assert done.returncode == code and said in done.stdout + done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("command", [*cli.commands, "experiment thesis", "experiment steinlib"])
def test_every_command_has_help(command):
    assert invoke(*command.split(), "--help").stdout.startswith("Usage:")


def test_every_constraint_has_a_flag():
    write(
        "net.csv",
        "id,source,target,cost,srlg\n1,s,a,1,x\n2,a,b,1,\n3,b,t,1,\n4,s,t,1,x\n5,s,t,2,\n6,s,t,3,\n7,s,c,1,\n8,c,t,1,\n",
    )
    flags = "--via a --via b --ordered --via-link-id 2 --avoid c --avoid-link-id 5 --srlg --minimize total --json"
    result = json.loads(invoke("solve", "net.csv", "s", "t", *flags.split()).stdout)
    assert (result["cost"], result["backup"]["links"], result["cost_name"]) == (6, ["6"], "cost")


def test_explain_plot_geojson_and_export():
    done = invoke(
        "solve",
        *DEMO,
        "--via",
        "Bialystok",
        "--explain",
        "--json",
        "--plot",
        "r.pdf",
        "--geojson",
        "r.json",
    )
    explanation = json.loads(done.stdout)["explanation"]
    assert done.code == 1 and {"field": "protect", "value": "node"} in explanation["conflict"]
    assert explanation["strongest"]["protect"] == "link"
    assert Path("r.pdf").read_bytes().startswith(b"%PDF")
    assert json.loads(Path("r.json").read_text())["type"] == "FeatureCollection"
    assert "minimising length" in invoke("export", *DEMO, "--out", "model.lp").stderr
    assert "shared nodes" in invoke("export", *DEMO, "--protect", "max-node", "--out", "model.mps").stderr


def test_compare_on_random_requests_and_on_a_file():
    assert (
        "12 requests, costed by length: 12 agree"
        in invoke("compare", "sndlib:polska", "--random", 12, "--seed", 5).stdout
    )
    write_requests([{"source": "Gdansk", "target": "Lodz"}, {"source": "Gdansk", "target": "Nowhere"}])
    done = invoke("compare", "sndlib:polska", "--requests", "requests.jsonl", "--methods", "q3,ibps-1", "--json")
    assert (done.code, [row["verdict"] for row in json_lines(done.stdout)]) == (2, ["agree", "inconclusive"])


@pytest.mark.parametrize(
    "arguments",
    [
        [*DEMO, "--seed", 1],
        [*DEMO, "--resume"],
        [*DEMO, "-v", "--jobs", 2],
        [*DEMO, "--random", 3],
        [*DEMO, "--methods", "dp,ibps", "--solver", "highs"],
        ["sndlib:polska", "--random", 3, "--via", "Lodz"],
    ],
)
def test_an_option_that_would_be_ignored_is_refused(arguments):
    with pytest.raises(InputError, match=r"has no effect|one of the three|uses no MILP solver"):
        invoke("compare", *arguments)


@pytest.mark.parametrize("method", ["q3", "ibps-1"])
def test_ctrl_c_stops_a_method(method):
    """Without the interrupt, neither would ever end. The wait is in processor time, which load does not stretch."""
    write("grid.txt", "".join(f"{u} {v} {1 + u * v % 89}\n" for u in range(900) for v in (u + 1, u + 30, u + 47)))
    via = [word for node in range(5, 900, 7) for word in ("--via", str(node))]
    command = [sys.executable, "-m", "viapath", "solve", "grid.txt", "0", "1", *via]
    with psutil.Popen(
        [*command, "--method", method, "--time-limit", "inf"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            wait_until(lambda: process.cpu_times().user > 3 or process.poll() is not None)
            process.send_signal(signal.SIGINT)
            shown, said = process.communicate(timeout=120)
            assert (said.split()[-1], process.returncode) == ("interrupted", 130)
            assert "interrupted before a proof" in shown
        finally:
            if process.poll() is None:
                process.kill()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve net.json s t --geojson net.json", "would replace the input"),
        ("solve net.json s t --plot map.svg --geojson map.svg", "would replace the other output"),
        ("solve net.json s t --plot nowhere/map.svg", "there is no folder"),
        ("export net.json s t --out nowhere/model.lp", "there is no folder"),
        ("export link.lp s t --out link.lp", "would replace the input"),
        ("compare net.json s t --out net.json --overwrite", "would replace the input"),
        ("compare net.json s t --out rows.csv", "does not write .csv"),
        ("compare net.json s t --save net.json/kept", "cannot be written"),
    ],
)
def test_outputs_are_checked_before_anything_is_solved(arguments, message, monkeypatch):
    nodes = [{"id": name, "longitude": 20 + i, "latitude": 50} for i, name in enumerate("st")]
    network = write("net.json", json.dumps({"nodes": nodes, "edges": [{"source": "s", "target": "t", "cost": 1}]}))
    Path("link.lp").symlink_to(network)
    before = network.read_bytes()
    monkeypatch.setattr("viapath.solving.load", lambda *_: pytest.fail("it began to solve"))
    with pytest.raises(InputError, match=message):
        invoke(*arguments.split())
    assert network.read_bytes() == before


def test_the_help_parts_each_method_from_its_summary():
    assert "ibaraki-bb Ibaraki's" in invoke("solve", "--help").stdout


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_verbose_shows_the_search_log_and_leaves_no_handler(command, monkeypatch):
    logger = logging.getLogger("viapath")

    def search(*_):
        logger.getChild("search").info("node %d", 7)
        return Outcome(Proof.OBSTACLE)

    monkeypatch.setattr("viapath.solving.load", lambda *_: search)
    assert "node 7" in invoke(command, *DEMO, "-v").stderr
    assert "node 7" not in invoke(command, *DEMO).stderr and not logger.handlers


def test_a_steiner_instances_terminals_can_be_mandatory():
    graph = "SECTION Graph\nNodes 4\nEdges 4\nE 1 2 1\nE 1 3 2\nE 3 4 2\nE 4 2 2\nEND\n"
    write("ring.stp", f"33D32945 STP File\n{graph}SECTION Terminals\nTerminals 2\nT 1\nT 4\nEND\nEOF\n")
    assert json.loads(invoke("solve", "ring.stp", 1, 2, "--via-terminals", "--json").stdout)["cost"] == 6
    with pytest.raises(InputError, match="has no terminals"):
        invoke("solve", *DEMO, "--via-terminals")


def test_jobs_reach_the_method_or_are_refused(monkeypatch):
    with pytest.raises(InputError, match="q3 cannot spread"):
        invoke("solve", *DEMO, "--method", "q3", "--jobs", 2)
    pair = write_requests([{"members": [{"source": "Gdansk", "target": target} for target in ("Lodz", "Krakow")]}])
    with pytest.raises(InputError, match="cannot use more jobs"):
        invoke("solve", "sndlib:polska", pair, "--jobs", 2)

    def counting(name, solver, jobs):
        return lambda *_: Outcome(Reason.TIME_LIMIT, stats={"jobs": jobs})

    monkeypatch.setattr("viapath.solving.load", counting)
    assert json.loads(invoke("solve", *DEMO, "--jobs", 3, "--json").stdout)["stats"] == {"jobs": 3}
