import json
from dataclasses import replace

import pytest

import viapath
from support import invoke, network_of, write
from viapath import InputError, Link, Network, Request, Result

RING = Network([Link(str(i), i, i % 6 + 1, 1) for i in range(1, 7)])


def test_paths_on_the_two_arcs_of_one_fibre_get_a_note():
    network = network_of("s a 1, a b 1, b t 1, s b 5, b a 1, a t 5", directed=True)
    (note,) = viapath.solve(network, Request("s", "t", via_links=["L1"], protect="link")).notes
    assert "L1 (a → b) and L4 (b → a)" in note and "--paired" in note
    assert viapath.solve(network, Request("s", "t", protect="node")).notes == ()


def test_opposite_rows_get_a_note_unless_each_was_given_both_ways():
    links, request = [Link("1", "s", "t", 1), Link("2", "t", "s", 1)], Request("s", "t")
    assert len(viapath.solve(Network(links), request).notes) == 1
    assert not viapath.solve(Network(links), replace(request, protect="none")).notes
    assert not viapath.solve(Network([link._replace(reverse_cost=2) for link in links]), request).notes
    assert not viapath.solve(network_of("s t 1, s t 2"), request).notes


def test_a_note_is_shown_in_text_in_json_and_by_compare():
    write("net.csv", "source,target,cost\ns,t,1\nt,s,2\ns,a,5\na,b,5\nb,t,5\n")
    assert "--paired" in invoke("solve", "net.csv", "s", "t").stdout
    done = invoke("solve", "net.csv", "s", "t", "--json")
    assert Result.from_dict(json.loads(done.stdout)).notes[0] in done.stderr
    assert invoke("compare", "net.csv", "s", "t", "--methods", "dp,auto").output.count("--paired") == 1


@pytest.mark.parametrize("pair", [(2, 3), ["3", "2"]])
@pytest.mark.parametrize(("field", "flag"), [("via_links", "--via-link"), ("avoid_links", "--avoid-link")])
def test_a_bare_pair_that_could_be_a_links_ends_gets_a_note(field, flag, pair):
    (note,) = viapath.solve(RING, Request(1, 4, protect="none", **{field: pair})).notes
    assert "the ids of two links" in note and json.dumps([pair]) in note and f"{flag} {pair[0]} {pair[1]}" in note


@pytest.mark.parametrize("links", [[(2, 3)], [1, 3], [1, 2, 3], [(1, 2), (2, 3)]])
def test_links_that_can_be_read_in_one_way_get_none(links):
    assert viapath.solve(RING, Request(1, 4, via_links=links)).notes == ()


def test_a_bare_pair_that_can_only_be_ends_is_refused_with_the_way_to_write_it(polska):
    with pytest.raises(InputError, match=r'write \[\["Lodz", "Wroclaw"\]\]'):
        viapath.solve(polska, Request("Gdansk", "Krakow", via_links=("Lodz", "Wroclaw")))
