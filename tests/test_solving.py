import copy
import json
import pickle
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import viapath
from support import network_of
from viapath import InputError, Reason, Request, Result, VerificationError
from viapath.instances.model.outcome import Outcome, Proof

SQUARE = network_of("s a 1, a t 1, s b 2, b t 2")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_any_networkx_graph_goes_in_with_its_own_nodes_and_is_not_changed(kind):
    graph = kind()
    graph.add_weighted_edges_from([((0, 0), 1, 1), (1, "t", 1), ((0, 0), 2.5, 2), (2.5, "t", 2)])
    before = copy.deepcopy(graph)
    result = viapath.solve(graph, Request((0, 0), "t", via=[2.5]))
    assert (result.active.nodes, result.backup.nodes) == (((0, 0), 2.5, "t"), ((0, 0), 1, "t"))
    assert (result.cost, result.cost_name) == (4, "weight")
    assert nx.utils.graphs_equal(graph, before)


def test_a_graph_with_some_costs_missing_is_refused():
    graph = nx.path_graph(3)
    graph.edges[0, 1]["weight"] = 2
    with pytest.raises(InputError, match=r"weight of link 2 \(1 – 2\) is missing"):
        viapath.solve(graph, Request(0, 2))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"via": ["aa"]}, 'no node "aa" in the network. Did you mean "a"'),
        ({"via_links": [("a", "b")]}, 'no link between "a" and "b"'),
        ({"via_links": ["L9"]}, 'no link with the id "L9"'),
        ({"avoid": ["s"]}, "it is the source"),
        ({"avoid": ["a"], "via": ["a"]}, "it is mandatory"),
        ({"avoid": ["a"], "via_links": ["L0"]}, "an end of the mandatory link L0"),
        ({"avoid_links": [("a", "s")], "via_links": ["L0"]}, "both mandatory and to be avoided"),
        ({"srlg": True}, 'no link of the network has an "srlg"'),
    ],
)
def test_a_request_that_does_not_fit_the_network(fields, message):
    with pytest.raises(InputError, match=message):
        viapath.solve(SQUARE, Request("s", "t", **fields))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "ibps1"}, 'Did you mean "ibps-1"'),
        ({"time_limit": 0}, "time limit must be"),
        ({"memory_limit": float("nan")}, "memory limit must be"),
        ({"method": "dp", "solver": "cbc"}, "uses no MILP solver"),
        ({"solver": "nonesuch"}, "not one that Pyomo knows"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        viapath.solve(SQUARE, Request("s", "t"), **options)


def test_a_wrong_answer_never_leaves_solve(monkeypatch):
    monkeypatch.setattr("viapath.solving.load", lambda *_: lambda *_: Outcome(Proof.BOUND, (((0, 1), (2, 3)),)))
    with pytest.raises(VerificationError, match="misses the mandatory node b"):
        viapath.solve(SQUARE, Request("s", "t", via=["b"]))


@pytest.mark.parametrize("method", ["dp", "milp", "q3"])
@pytest.mark.parametrize(
    ("links", "fields", "reason", "named"),
    [
        ("s a 1, b t 1", {}, "disconnected", 'from "s" to "t"'),
        ("s a 1, a t 1", {"avoid": ["a"]}, "disconnected", "avoided"),
        ("s a 1, s a 1, a t 1, a t 1", {}, "cut-node", '"a"'),
        ("s a 1, s a 1, a t 1", {"protect": "link"}, "bridge", "L2 (a – t)"),
        ("s t 1, s t 1, t x 1", {"via": ["x"]}, "mandatory-off-route", 'node "x"'),
        (
            "s a 1, a t 1, a b 1, b t 1, s t 1",
            {"via_links": ["L0", "L1", "L2"]},
            "mandatory-links-conflict",
            'meet at "a"',
        ),
        ("s a 1, a t 1, s b 1, b t 1", {"via": ["a", "b"]}, "no-route", "everything mandatory"),
        ("s a 1, a t 1, s b 1, b t 1, a b 1", {"via": ["a", "b"]}, "unprotectable", "node-disjoint backup"),
    ],
)
def test_infeasibility_has_a_reason_and_a_sentence(links, fields, reason, named, method):
    result = viapath.solve(network_of(links), Request("s", "t", **fields), method)
    assert (result.status, result.reason) == ("infeasible", reason)
    assert named in result.message


def test_reasons_follow_the_arcs_directions():
    network = network_of("s a 1, s a 1, a t 1, a t 1, t s 1, x t 1, x s 1", directed=True)
    assert viapath.solve(network, Request("s", "t")).reason == "cut-node"
    assert viapath.solve(network, Request("s", "t", ["x"])).reason == "mandatory-off-route"


def test_a_result_survives_json_and_pickle():
    result = viapath.solve(SQUARE, Request("s", "t", id="r1"))
    row = json.loads(json.dumps(result.to_dict()))
    assert row["active"] == {"nodes": ["s", "a", "t"], "links": ["L0", "L1"], "cost": 2}
    assert Result.from_dict(row).to_dict() == row
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_single_route_is_said_to_protect_nothing():
    assert "nothing is protected" in str(viapath.solve(network_of("s t 1"), Request("s", "t", protect="max-link")))


def test_names_stay_text_in_a_notebook():
    html = viapath.solve(network_of("<b> t 1, <b> t 2"), Request("<b>", "t"))._repr_html_()
    assert "&lt;b&gt; –[L0]→ t" in html and "<b>" not in html


def test_solving_imports_no_heavy_package_that_it_does_not_use():
    script = (
        "import sys, viapath, viapath.cli;"
        "viapath.solve(viapath.read('sndlib:polska'), viapath.Request('Gdansk', 'Lodz'));"
        "print({'pyomo', 'highspy', 'matplotlib', 'distributed', 'networkx', 'scipy'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_dictionary_will_do_as_the_request():
    request = {"source": "s", "target": "t", "via": ["b"]}
    result = viapath.solve(SQUARE, request)
    assert (result.cost, viapath.verify(SQUARE, request, result)) == (4, [])
    assert viapath.explain(SQUARE, request).result.cost == 4
    assert viapath.compare(SQUARE, request, ["dp", "auto"]).verdict == "agree"


def test_a_result_names_its_ends_as_json_can_hold_them():
    graph = nx.cycle_graph(np.arange(4))
    row = json.loads(json.dumps(replace(viapath.solve(graph, Request(0, 2)), extra={"Customer": "Acme"}).to_dict()))
    stored = Result.from_dict(row)
    assert (stored.source, stored.target, stored.extra) == (0, 2, {"Customer": "Acme"})


def test_a_failed_solver_is_quoted(monkeypatch):
    failure = Outcome(Reason.SOLVER, detail="CPLEX Error 1016:\nCommunity Edition.")
    monkeypatch.setattr("viapath.solving.load", lambda *_: lambda *_: failure)
    result = viapath.solve(SQUARE, Request("s", "t"))
    assert (result.status, result.reason) == ("unknown", "solver-failed")
    assert result.message.endswith(". CPLEX Error 1016: Community Edition.")


@pytest.mark.parametrize("field", ["target", "via", "via_links", "avoid_groups", "protect"])
def test_an_error_does_not_echo_a_long_name_whole(polska, field):
    name = "long name " * 200_000
    with pytest.raises(InputError) as error:
        viapath.solve(
            polska, {"source": "Gdansk", "target": "Lodz", field: name if field in ("target", "protect") else [name]}
        )
    assert len(str(error.value)) < 2000
