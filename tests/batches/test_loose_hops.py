import pytest
from diverse.services import answers, service, services_file, sites, topology, vector

from support import invoke


@pytest.mark.parametrize(
    ("hop", "note", "strictly"),
    [
        ("roadm E", "were dropped, as no route has them", "infeasible"),
        ("fiber BA", 'it would visit "roadm A" twice', "error"),
        ("nowhere", "was skipped", "error"),
    ],
)
def test_only_loose_hops_give_way(hop, note, strictly):
    path = services_file([service("loose", "AC", hop, kind="LOOSE"), service("strict", "AC", hop)])
    loose, strict = answers(path)
    assert sites(loose) == "ABC" and note in loose["notes"][0]
    assert strict["status"] == strictly
    services_file([service("loose", "AC", hop, kind="LOOSE")])
    invoke("batch", topology(), path, "-o", "results.jsonl")
    assert invoke("verify", topology(), path, "results.jsonl").code == 0


def test_as_few_loose_hops_as_can_be_give_way_to_a_vector():
    services = [service("x", "AC", "roadm B", "roadm D", kind="LOOSE"), service("y", "AC", "roadm B", kind="LOOSE")]
    x, y = answers(services_file(services, [vector("xy")]))
    assert (sites(x), sites(y)) == ("ADC", "ABC")
    assert x["notes"] == ['The loose hops of "x" were dropped, as no diverse routes have them.']
