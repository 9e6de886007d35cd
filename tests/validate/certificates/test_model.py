from itertools import product

import pytest
from diverse.sets import diverse_sets, solutions
from hypothesis import assume, given, settings

from support import COSTS, all_paths, instances, network_of, ranked
from viapath import Link, Network, Request
from viapath.validate.certificates.model import model_of


def every_route(network, source, target):
    """The arcs of each loopless path, whatever is asked of it."""
    for path in all_paths(network, Request(source, target)):
        links = [network.link_index[name] for name in path.links]
        steps = zip(path.nodes, path.nodes[1:], strict=False)
        yield [next(network.arc_from(u, k) for k in links if {u, v} == set(network.ends[k])) for u, v in steps]


def values(model):
    """Each solution's first route, and its value with a count for each of nodes, links and groups."""
    choices = [
        [route for route in every_route(model.network, demand.source, demand.target) if model.admits(path, route)]
        for path, demand in enumerate(model.demands)
    ]
    assume(all(len(routes) ** len(choices) < 1500 for routes in choices))
    for routes in product(*choices):
        if value := model.value(routes):
            counts = dict(zip(model.kinds, value.sharing, strict=True))
            yield tuple(routes[0]), (*(counts.get(kind, 0) for kind in ("node", "link", "group")), value.cost)


@settings(max_examples=100)
@given(instances(operators=True, costs=COSTS[:3]))
def test_the_solutions_of_a_request_are_those_that_enumeration_finds(instance):
    best = dict(sorted(values(model_of(*instance)), reverse=True))
    found = sorted((nodes, links, cost) for nodes, links, _, cost in best.values())
    assert found[: instance[1].alternatives + 1] == ranked(*instance)


@settings(max_examples=60)
@given(diverse_sets(COSTS[:3]).filter(lambda instance: not any(member.shortest for member in instance[1].members)))
def test_so_are_those_of_a_set(instance):
    assert sorted(value for _, value in values(model_of(*instance))) == sorted(v for v, _ in solutions(*instance))


@pytest.mark.parametrize("route", [[], [0], [2], [0, 4], [0, 1, 0, 2], [0, 2, 4], [7]], ids=str)
def test_arcs_that_are_no_path_are_not_admitted(route):
    network = Network([*network_of("s a 1, a t 1, t b 1").links, Link("back", "t", "s", 1, oneway=True)])
    model = model_of(network, Request("s", "t"))
    assert model.admits(0, [0, 2]) and not model.admits(0, route)


@pytest.mark.parametrize(
    ("costs", "limit", "fits"),
    [((0.1, 0.2), 0.3, True), ((1 / 3, 1 / 3), 0.666666666666666, True), ((1e15, 1), 1e15, False)],
)
def test_a_limit_forgives_rounding_and_nothing_more(costs, limit, fits):
    model = model_of(network_of("s a {}, a t {}".format(*costs)), Request("s", "t", limits={"cost": limit}))
    assert model.admits(0, [0, 2]) == fits
