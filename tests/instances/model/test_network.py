"""How a network's nodes are found by name."""

import json
import pickle

import numpy as np
import pytest

from viapath import InputError, Link, Network


def test_numbers_and_their_spellings_name_each_other():
    network = Network([Link(np.int64(5), np.int64(0), np.int32(1), np.int64(2))], directed=np.True_)
    assert json.dumps([network.nodes, network.links[0][:4], network.directed]) == '[[0, 1], ["5", 0, 1, 2.0], true]'
    assert [network.find_node(name) for name in ("0", np.int64(1), 1.0)] == [0, 1, 1]
    assert Network([Link("1", "6", "7", 1)]).find_node(np.float32(7)) == 1


def test_an_alias_names_a_node_unless_it_is_of_several():
    aliases = {"a#1": ["a", "n1"], "a#2": ["a", "a#1"]}
    network = pickle.loads(pickle.dumps(Network([Link("1", "a#1", "a#2", 1)], aliases=aliases)))
    assert (network.find_node("n1"), network.find_node("a#1")) == (0, 0)
    with pytest.raises(InputError, match=r'can mean 2 nodes .*: "a#1", "a#2"'):
        network.find_node("a")


def test_a_link_id_may_have_been_saved_as_a_float():
    network = Network([Link(name, "a", "b", 1) for name in ("1.0", "2", "3", "3.0", "x.0")])
    assert [network.link_named(name) for name in (1, "1", "2.0", "3", "3.0", "x")] == [0, 0, 1, 2, 3, None]
