"""Small diverse sets, and every solution of one by enumeration."""

import math
import random
from itertools import combinations, product

from hypothesis import strategies as st

from support import COSTS, all_paths, exact, grid, networks
from viapath import DiverseSet, Link, Member, Network, solve
from viapath.instances.model.tolerances import same_cost

MODES = ["node", "link", "max-node", "max-link"]


def routes_of(network, member):
    request = member.on(network)
    via = [node for node in dict.fromkeys(request.via) if node not in (request.source, request.target)]

    def fits(path):
        visited = [node for node in path.nodes if node in via]
        complete = visited == via if request.ordered else len(visited) == len(via)
        within = all(path.sums[name] <= exact(limit) for name, limit in request.limits.items())
        return complete and within and set(request.via_links) <= path.links

    routes = list(filter(fits, all_paths(network, request)))
    least = min((route.sums["cost"] for route in routes), default=0)
    return [route for route in routes if not member.shortest or same_cost(route.sums["cost"], least)]


def shared_by(request, routes):
    """The nodes, links and groups that the rule counts."""
    nodes, links, groups = set(), set(), set()
    for one, other in ((routes[i], routes[j]) for i, j in request.pairs):
        ends = {one.nodes[0], one.nodes[-1]} & {other.nodes[0], other.nodes[-1]}
        nodes |= (set(one.nodes) & set(other.nodes)) - ends
        links |= one.links & other.links
        groups |= one.groups & other.groups
    return nodes if "node" in request.protect else set(), links, groups if request.srlg else set()


def solutions(network, request):
    """Each solution as its (shared nodes, shared links, shared groups, cost), and its routes."""
    for routes in product(*(routes_of(network, member) for member in request.members)):
        counts = tuple(map(len, shared_by(request, routes)))
        if not (request.protect.strict and any(counts)):
            yield (*counts, sum(route.sums["cost"] for route in routes)), routes


def value_of(request, result):
    nodes, groups = (
        result.shared_nodes if "node" in request.protect else (),
        result.shared_groups if request.srlg else (),
    )
    return len(nodes), len(result.shared_links), len(groups), result.cost


def assert_routes(instance, *methods):
    """Each method proves what enumeration finds."""
    want = min((value for value, _ in solutions(*instance)), default=None)
    for method in methods:
        result = solve(*instance, method)
        assert result.status == ("optimal" if want else "infeasible"), result
        if want:
            *counts, cost = value_of(instance[1], result)
            assert tuple(counts) == want[:3] and math.isclose(cost, want[3], rel_tol=1e-12), (result, want)


@st.composite
def members(draw, network):
    node, ids = st.sampled_from(network.nodes), st.sampled_from([link.id for link in network.links])
    source, target = draw(st.lists(node, min_size=2, max_size=2, unique=True))
    bounds = {"delay": st.integers(0, 12).map(lambda n: n / 10), "hops": st.integers(1, 4)}
    choices = {
        "via": st.lists(node, min_size=1, max_size=3),
        draw(st.sampled_from(["via_links", "avoid_links"])): st.lists(ids, min_size=1, max_size=2),
        "ordered": st.just(True),
        "limits": st.fixed_dictionaries({}, optional=bounds),
        "at_least": st.fixed_dictionaries({"capacity": st.integers(0, 2)}),
        "shortest": st.just(True),
    }
    names = draw(st.lists(st.sampled_from(list(choices)), unique=True, max_size=2))
    return Member(source, target, **{name: draw(choices[name]) for name in names})


@st.composite
def diverse_sets(draw, costs=COSTS):
    """A small multigraph, and a set on it that may have any field."""
    network = draw(networks(costs).filter(lambda network: len(network.links) <= 14))
    given = draw(st.lists(members(network), min_size=2, max_size=3))
    pairs = st.sampled_from(list(combinations(range(1, len(given) + 1), 2)))
    srlg = draw(st.booleans()) and any(link.srlg for link in network.links)
    apart = draw(st.none() | st.lists(pairs, min_size=1))
    return network, DiverseSet(given, draw(st.sampled_from(MODES)), srlg=srlg, apart=apart)


def mesh(rows, columns):
    """A grid whose nodes are named "row.column"."""
    links = grid(rows, columns).links
    return Network([Link(name, "{}.{}".format(*u), "{}.{}".format(*v), 1) for name, u, v, *_ in links])


def crowded_set(seed):
    """Members that get in each other's way on a small grid, often with an end in common."""
    rng = random.Random(seed)
    size, links = rng.choice([2, 2, 3]), []
    for link in mesh(3, 4 if size == 2 else 3).links:
        way = (
            rng.choice([{"oneway": True}, {"reverse_cost": rng.randint(0, 9)}])
            if seed % 3 == 0 and rng.random() < 0.2
            else {}
        )
        links.append(
            Link(
                link.id,
                link.source,
                link.target,
                rng.randint(0, 9),
                frozenset(rng.sample("abcde", rng.choice([0, 0, 1, 2]))),
                **way,
            )
        )
    network = Network(links)
    ends, given = rng.sample(network.nodes, rng.randint(2, 5)), []
    for _ in range(size):
        via = rng.sample(network.nodes, rng.choice([0, 0, 1, 2]))
        limits = {"hops": rng.randint(4, 7)} if rng.random() < 0.2 else {}
        given.append(
            Member(*rng.sample(ends, 2), via, limits=limits, ordered=rng.random() < 0.3, shortest=rng.random() < 0.1)
        )
    apart = [(1, 2), (2, 3)] if size == 3 and rng.random() < 0.3 else None
    return network, DiverseSet(given, rng.choice(MODES), srlg=rng.random() < 0.4, apart=apart)
