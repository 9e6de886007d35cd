"""Diverse sets on grids of 20 to 30 nodes, with debug solutions made of each member's cheapest routes.

Smaller grids leave too few detours for a wrong bound to show. These have too many paths to enumerate, so the debug
solutions need not hold the optimum.
"""

import random
from functools import lru_cache
from heapq import heappop, heappush
from itertools import islice, product
from typing import NamedTuple

from audit.cases import MODES, Case
from support import grid, steps_of
from viapath import DiverseSet, Link, Member, Network

FEATURES = (
    *MODES[1:],
    *("one-way", "two costs", "parallel", "free links"),
    *("hub", "three", "chain", "groups"),
    *("via", "via_links", "ordered", "own bans", "limits", "shortest"),
)
"""With *hub*, most members have an end in common, and the others end on either side of it. A *chain* has
three members, of which the outer two may meet."""

_CHANCE = {"hub": 0.7, "two costs": 0.6, "own bans": 0.6, "one-way": 0.5, "three": 0.3}
_MOST_STEPS = 20_000


class Route(NamedTuple):
    """Nodes, links and arcs are positions in the network."""

    cost: float
    arcs: tuple
    nodes: tuple
    links: frozenset
    groups: frozenset


class KnownSet(NamedTuple):
    value: tuple
    """The counts of what is `shared`, and then the cost."""
    shared: tuple
    """The nodes, links and groups, as far as the rule counts them."""
    routes: tuple


@lru_cache(1000)
def set_case(seed, on_offer, required):
    rng = random.Random(seed)
    features = {*required, *(name for name in on_offer if name not in MODES and rng.random() < _CHANCE.get(name, 0.2))}
    features |= set() if required.intersection(MODES) else {rng.choice(MODES[1:])}
    network = _network(rng, features)
    size, hub = 3 if features & {"three", "chain"} else 2, rng.choice(network.nodes)
    request = DiverseSet(
        [_member(rng, features, network, hub) for _ in range(size)],
        next(mode for mode in MODES if mode in features),
        srlg="groups" in features,
        apart=[(1, 2), (2, 3)] if "chain" in features else None,
    )
    routes = [_cheapest(network, member, 40 if size == 2 else 12) for member in request.members]
    known = filter(None, (judged(request, some) for some in product(*routes)))
    return Case(seed, frozenset(features), network, request, sorted(known, key=lambda known: known.value))


def _network(rng, features):
    mesh = grid(*rng.choice([(4, 5), (4, 6), (5, 5), (5, 6)]))
    ends = [*mesh.ends, *rng.sample(mesh.ends, 3 if "parallel" in features else 0)]
    dearest = rng.choice([[3], [20], [9, 9, 99]])

    def cost():
        return 0 if "free links" in features and rng.random() < 0.2 else rng.randint(1, rng.choice(dearest))

    def ways():
        if "one-way" in features and rng.random() < 0.15:
            return {"oneway": True}
        return {"reverse_cost": cost()} if "two costs" in features else {}

    def groups():
        return frozenset(rng.sample("abcdefghijkl", rng.choice([0, 0, 1, 2])))

    links = [Link(f"L{i}", *rng.sample(pair, 2), cost(), groups(), **ways()) for i, pair in enumerate(ends)]
    return Network(links, nodes=range(len(mesh.nodes)))


def _member(rng, features, network, hub):
    """Its demands are drawn from one of its cheap routes, and its bans from its cheapest."""
    ends = rng.sample([node for node in network.nodes if node != hub], 2)
    if "hub" in features and rng.random() < 0.8:
        ends[rng.randrange(2)] = hub
    elif "hub" in features:
        ends = rng.sample(sorted({node for link in network.incident[hub] for node in network.ends[link]} - {hub}), 2)
    if not (routes := _cheapest(network, Member(*ends), 8)):
        return Member(*ends)
    route = rng.choice(routes)
    inner = route.nodes[1:-1]
    fields = {
        "via": sorted(rng.sample(inner, min(len(inner), 2)), key=inner.index),
        "via_links": [f"L{rng.choice(route.arcs) // 2}"],
        "limits": {"hops": len(route.arcs) + rng.randint(0, 2)},
        "shortest": True,
    }
    wanted = features | {"via"} if "ordered" in features else features
    chosen = {name: value for name, value in fields.items() if name in wanted and rng.random() < 0.6}
    if "own bans" in features:
        elsewhere = sorted(set(range(len(network.links))) - route.links)
        chosen["avoid_links"] = [f"L{link}" for link in {*rng.sample(elsewhere, 5), *routes[0].links - route.links}]
    return Member(*ends, ordered="ordered" in features, **chosen)


def _cheapest(network, member, most):
    routes = list(islice(_by_cost(network, member.request), most))
    return [route for route in routes if not member.shortest or route.cost == routes[0].cost]


def _by_cost(network, request):
    """A member's routes, cheapest first, for as long as `_MOST_STEPS` last."""
    leaving = {node: [] for node in network.nodes}
    for link, tail, head, numbers in steps_of(network):
        if link.id not in request.avoid_links:
            leaving[tail].append((head, 2 * network.link_index[link.id] + (tail != link.source), numbers["cost"]))
    ahead = {node: 0 if node == request.target else float("inf") for node in network.nodes}
    for _ in range(len(ahead) // 2):
        for tail, steps in leaving.items():
            ahead[tail] = min([ahead[tail], *(cost + ahead[head] for head, _, cost in steps)])
    heap = [(0, 0, (request.source,), ())]
    for _ in range(_MOST_STEPS):
        if not heap:
            return
        _, cost, nodes, arcs = heappop(heap)
        if nodes[-1] == request.target:
            yield from filter(None, [route_along(network, request, arcs)])
            continue
        for head, arc, step in leaving[nodes[-1]]:
            if head not in nodes:
                heappush(heap, (cost + step + ahead[head], cost + step, (*nodes, head), (*arcs, arc)))


def route_along(network, request, arcs):
    """The arcs as a route, if they meet the member's request."""
    nodes = (request.source, *(network.ends[arc // 2][1 - arc % 2] for arc in arcs))
    links = [network.links[arc // 2] for arc in arcs]
    visited, ids = tuple(node for node in nodes if node in request.via), {link.id for link in links}
    fits = (
        len(set(nodes)) == len(nodes)
        and nodes[-1] == request.target
        and (visited == request.via if request.ordered else len(visited) == len(request.via))
        and ids.issuperset(request.via_links)
        and ids.isdisjoint(request.avoid_links)
        and len(arcs) <= request.limits.get("hops", len(arcs))
    )
    cost, groups = sum(network.arc_costs[arc] for arc in arcs), frozenset().union(*(link.srlg for link in links))
    return Route(cost, tuple(arcs), nodes, frozenset(arc // 2 for arc in arcs), groups) if fits else None


def judged(request, routes):
    """The routes as a solution, if they are apart enough."""
    nodes, links, groups = set(), set(), set()
    for one, other in ((routes[i], routes[j]) for i, j in request.pairs):
        ends = {one.nodes[0], one.nodes[-1]} & {other.nodes[0], other.nodes[-1]}
        nodes |= set(one.nodes).intersection(other.nodes) - ends if request.protect.counts_nodes else set()
        links |= one.links & other.links
        groups |= one.groups & other.groups if request.srlg else set()
    if request.protect.strict and (nodes or links or groups):
        return None
    value = len(nodes), len(links), len(groups), sum(route.cost for route in routes)
    return KnownSet(value, (nodes, links, groups), routes)
