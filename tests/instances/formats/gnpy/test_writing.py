import json

import pytest
from diverse.services import service, services_file, topology, vector

from support import SHARED, invoke, needs_shared, write
from viapath import InputError


@pytest.mark.parametrize("wrapper", [None, "gnpy-path-computation:services"])
def test_the_file_comes_back_with_a_fibre_for_each_link(wrapper):
    services = [service("x", "CA"), service("none", "AC", "roadm E"), service("y", "AC", "-roadm D")]
    done = invoke("batch", topology(), services_file(services, [vector("xy")], wrapper), "--format", "gnpy")
    content = json.loads(done.stdout)[wrapper] if wrapper else json.loads(done.stdout)
    assert list(content) == ["path-request"]
    hops = [s.pop("explicit-route-objects")["route-object-include-exclude"] for s in content["path-request"]]
    assert content["path-request"] == [service("x", "CA"), service("y", "AC")]
    assert [[hop["num-unnum-hop"]["node-id"] for hop in own] for own in hops] == [
        ["fiber CD", "fiber DA"],
        ["fiber AB", "fiber BC"],
    ]
    assert {hop["num-unnum-hop"]["hop-type"] for own in hops for hop in own} == {"STRICT"}
    assert 'The service "none" was left out (infeasible)' in done.stderr and "--save-network" not in done.stderr


def test_a_topology_that_will_not_do_is_named():
    path = services_file([service("x", "AC")])
    assert "--save-network" in invoke("batch", topology(amplified=False), path, "--format", "gnpy").stderr
    with pytest.raises(InputError, match="names fibres"):
        invoke("batch", "sndlib:polska", path, "--format", "gnpy")
    with pytest.raises(InputError, match="this is none"):
        invoke("batch", topology(), write("plain.csv", "source,target\nA,C\n"), "--format", "gnpy")


@needs_shared
def test_the_workbook_gives_the_file_that_gnpy_makes_of_it():
    folder = SHARED / "data" / "gnpy"
    routed = [
        json.loads(invoke("batch", folder / "meshTopologyExampleV2.json", folder / name, "--format", "gnpy").stdout)
        for name in ("meshTopologyExampleV2.xls", "meshTopologyExampleV2_services.json")
    ]
    assert routed[0] == routed[1] and len(routed[0]["path-request"]) == 8


def test_a_sheet_is_read_as_it_is_typed_and_says_what_it_does_not_use():
    write("topology.json", topology().read_text().replace("port ", "trx "))
    titles = "Route ID;source;DESTINATION;trx_type;System spacing;Routing - Path;path bandwidth;Owner"
    done = invoke(
        "batch", "topology.json", write("s.csv", f"{titles}\n1;A;C;V;37,5;D|B;1.000,0;me\n"), "--format", "gnpy"
    )
    (written,) = json.loads(done.stdout)["path-request"]
    signal = written["path-constraints"]["te-bandwidth"]
    assert (signal["spacing"], signal["path_bandwidth"]) == (37.5e9, 1e12)
    assert "fiber AD" in done.stdout and 'not used: "Owner"' in done.stderr
