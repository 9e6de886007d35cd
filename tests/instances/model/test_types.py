import dataclasses
import math
import pickle

import pytest

import viapath
from support import SHARED, needs_shared, network_of
from viapath import InputError, Link, Network, Request
from viapath.instances import hypercube, sparse_graph
from viapath.instances.collections.generated import MIXES
from viapath.instances.model.structure import describe


@pytest.mark.parametrize("cost", [-1, math.nan, math.inf, None, "3", True, 10**400])
def test_a_cost_must_be_a_finite_number_that_is_not_negative(cost):
    with pytest.raises(InputError, match=r"link x \(a – b\)"):
        Network([Link("x", "a", "b", cost)])


def test_networks_and_requests_are_immutable_values(polska):
    assert pickle.loads(pickle.dumps(polska)) == polska
    assert len({polska, Request("a", "b", ["c"]), Request("a", "b", ("c",))}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        polska.directed = True
    with pytest.raises(TypeError):
        polska.positions["Gdansk"] = 0, 0


def test_links_are_found_by_id_or_by_unambiguous_ends():
    network = network_of("1 2 1, 2 1 1, 2 3 1")
    assert network.find_link((3, 2.0)) == network.find_link("L2") == 2
    with pytest.raises(InputError, match="L0, L1"):
        network.find_link(("1", "2"))
    assert dataclasses.replace(network, directed=True).find_link(("2", "1")) == 1


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"target": "a"}, "must differ"),
        ({"target": None}, '"target" is missing'),
        ({"vias": []}, 'unknown field "vias". Did you mean "via"'),
        ({"via": "c"}, "via must be a list"),
        ({"via": [["c"]]}, "not the name of a node"),
        ({"via_links": [["a", "b", "c"]]}, "is not a link"),
        ({"protect": "nodes"}, 'Did you mean "node"'),
        ({"ordered": "no"}, "true or false"),
        ({"srlg": True, "protect": "none"}, "srlg needs"),
    ],
)
def test_bad_requests(row, message):
    with pytest.raises(InputError, match=message):
        Request.from_dict({"source": "a", "target": "b"} | row)


def test_random_requests_are_seeded_and_take_the_six_mixes_in_turn(polska):
    requests = viapath.random_requests(polska, 120, seed=3)
    assert requests == viapath.random_requests(polska, 120, seed=3) != viapath.random_requests(polska, 120, seed=4)
    assert [(len(r.via), len(r.via_links)) for r in requests] == list(MIXES) * 20
    assert len({(r.source, r.target) for r in requests[::6]}) == 20


def test_requests_within_the_block_are_never_off_route():
    network = sparse_graph(200, 240)
    for within, expected in ((True, False), (False, True)):
        reasons = {viapath.solve(network, r).reason for r in viapath.random_requests(network, 20, within_block=within)}
        assert ("mandatory-off-route" in reasons) == expected


@needs_shared
def test_the_12_cube_is_hc12u():
    networks = hypercube(12), viapath.read(SHARED / "data/steinlib/hc12u.stp")
    generated, real = ({(frozenset(link[1:3]), link.cost) for link in network.links} for network in networks)
    assert generated == real


def test_a_doubled_link_is_no_bridge():
    facts = describe(network_of("a b 1, b a 1, b c 1, x y 1"))
    assert (facts["components"], facts["bridges"], facts["cut_nodes"]) == (2, ["L2", "L3"], ["b"])
