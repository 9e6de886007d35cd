import random
from itertools import combinations, islice

import pytest
from certifying.planted import items_of

import viapath
from support import network_of, planar_instance
from viapath import DiverseSet, Link, Member, Network, Request
from viapath.certifying.embedding import embedding_for
from viapath.validate.certificates.bound import refutes
from viapath.validate.certificates.faults import Fault
from viapath.validate.certificates.goals import infeasible
from viapath.validate.certificates.model import model_of
from viapath.validate.certificates.names import Names
from viapath.validate.certificates.rows import Row

WHEEL = network_of("s a 1, a t 1, t b 1, b s 1, h s 1, h a 1, h t 1, h b 1")
LISTS = ["sahb", "asth", "hsatb", "bsht", "tabh"]


def drawn(network, request, lists):
    goal = infeasible(model_of(network, request))
    return goal._replace(embedding=Names(goal).embedding(lists))


def disjoint_pairs(network, rng):
    """Requests, each with the arcs of an active path that winds about and has a node-disjoint backup."""
    for _ in range(200):
        source, target, *via = rng.sample(network.nodes, 4)
        request = Request(source, target, via)
        if active := viapath.solve(network, request, "heuristic").active:
            steps = zip(map(network.find_node, active.nodes), map(network.find_link, active.links), strict=False)
            yield request, [network.arc_from(*step) for step in steps]


def sparse_planar(seed):
    """With parallel and one-way links, and so many left out that there are cut nodes and large faces."""
    network, rng = planar_instance(seed, 6)[0], random.Random(seed)
    kept = [link for link in network.links if rng.random() < 0.85]
    return Network([*rng.sample(kept, len(kept)), Link("loop", kept[0].source, kept[0].source, 1)]), rng


@pytest.mark.parametrize("seed", range(25))
def test_no_face_of_an_accepted_drawing_and_no_bound_on_its_sides_loses_a_solution(seed):
    network, rng = sparse_planar(seed)
    pairs = list(islice(disjoint_pairs(network, rng), 2))
    assert pairs
    for request, active in pairs:
        lists = embedding_for(infeasible(model_of(network, request)))
        goal = drawn(network, request, lists)
        for _ in range(10):
            assert_kept(goal, set(items_of(goal.model, 0, active, goal.embedding.crossings)), lists, rng)
            twisted = rng.choice(lists)
            twisted[2:] = reversed(twisted[2:])
            try:
                goal = drawn(network, request, lists)
            except Fault:
                break


def assert_kept(goal, items, lists, rng):
    names, model = Names(goal), goal.model
    for node, *others in lists:
        for other in others:
            assert any(map(items.isdisjoint, names.branching(["face", node, other])))
    own = range(model.arrives(0, 0, 0), model.arrives(1, 0, 0))
    dear = Row({item: 0 if item in items else rng.randint(1, 9) for item in own}, 0)
    other_arcs = set(range(model.arc(1, 0))) - items
    assert not refutes(goal, goal.closed() | other_arcs, [(dear, 1)])


def test_a_path_that_walls_the_backup_in_gives_a_face_both_colours():
    goal = drawn(WHEEL, Request("s", "t"), list(map(list, LISTS)))
    wall = [WHEEL.arc_from(WHEEL.find_node(u), WHEEL.find_link((u, v))) for u, v in ("sa", "ah", "hb", "bt")]
    items = set(items_of(goal.model, 0, wall, goal.embedding.crossings))
    assert not any(map(items.isdisjoint, Names(goal).branching(["face", "s", "a"])))


@pytest.mark.parametrize(
    ("lists", "complaint"),
    [
        (["sahb", "asth", "hstab", "bsht", "tabh"], "Euler"),
        (["sab", "asth", "hatb", "bsht", "tabh"], "a link is not drawn"),
        (["sab", "asth", "hsatb", "bsht", "tabh"], "do not list each other"),
        (["sahbs", "asth", "hsatb", "bsht", "tabh"], "do not list each other"),
        (["sahba", "asth", "hsatb", "bsht", "tabh"], "listed twice"),
        (["asth", "sahb", "hsatb", "bsht", "tabh"], "does not begin with the source"),
        (["sahb", "aths", "hsatb", "bsht", "tabh"], "first neighbour"),
        (["sahb", ""], "no list of lists"),
    ],
)
def test_a_false_drawing_is_refused(lists, complaint):
    with pytest.raises(Fault, match=complaint):
        drawn(WHEEL, Request("s", "t"), list(map(list, lists)))


def test_a_second_component_cannot_make_up_for_a_handle():
    """Five nodes that are all linked can be drawn on a torus. Beside one more link, that would meet Euler's formula."""
    network = network_of(", ".join(f"{u} {v} 1" for u, v in [*combinations("stabc", 2), "xy"]))
    with pytest.raises(Fault, match="first neighbour"):
        drawn(network, Request("s", "t"), list(map(list, ["stacb", "tsabc", "asbtc", "bscta", "csatb", "xy", "yx"])))


@pytest.mark.parametrize(
    "question",
    [
        Request("s", "t", protect="none"),
        Request("s", "t", protect="link"),
        Request("s", "t", protect="max-node"),
        DiverseSet([Member("s", "t"), Member("s", "h")]),
        DiverseSet([Member("s", "t"), Member("s", "t"), Member("a", "b")], apart=[(1, 3), (2, 3)]),
    ],
)
def test_faces_have_colours_only_beside_a_node_disjoint_rival_between_the_same_ends(question):
    with pytest.raises(Fault, match="no node-disjoint rival"):
        Names(drawn(WHEEL, question, list(map(list, LISTS)))).branching(["face", "s", "a"])


def test_a_face_needs_a_drawing_that_has_it():
    goal = drawn(WHEEL, Request("s", "t"), list(map(list, LISTS)))
    for names, corner in ((Names(goal), ["s", "t"]), (Names(goal._replace(embedding=None)), ["s", "a"])):
        with pytest.raises(Fault, match="no drawing has such a face"):
            names.branching(["face", *corner])
