"""Every solution of a small request, by enumeration. It uses the network and the request, and nothing of a solver."""

import math
from itertools import combinations
from typing import NamedTuple

from support import steps_of

MOST_PATHS = 300


class Route(NamedTuple):
    cost: float
    arcs: tuple
    nodes: tuple
    inner: frozenset
    """The inner nodes, if the protection counts them."""
    links: frozenset
    groups: frozenset
    sums: dict


class Known(NamedTuple):
    """An active path with its best backups. Nodes, links and arcs are positions in the network."""

    sharing: tuple
    cost: float
    active: Route
    backups: tuple

    @property
    def shared_nodes(self):
        return self.active.inner & self.backups[0].inner if self.backups else frozenset()

    @property
    def shared_links(self):
        return self.active.links & self.backups[0].links if self.backups else frozenset()


def solutions(network, request):
    """Best first. None if there are too many paths to go through."""
    if (routes := _routes(network, request)) is None:
        return None
    via = [network.node_index[node] for node in request.via]
    via_links = {network.link_index[link] for link in request.via_links}
    spare, found = [route for route in routes if _within(route, request.backup_limits)], []
    for active in routes:
        visited = [node for node in active.nodes if node in via]
        complete = visited == via if request.ordered else len(visited) == len(via)
        if not (complete and via_links <= active.links and _within(active, request.limits)):
            continue
        if best := min(_protections(request, active, spare), key=lambda option: option[:2], default=None):
            sharing, cost, backups = best
            found.append(Known(sharing, active.cost + (cost if request.minimize == "total" else 0), active, backups))
    return sorted(found, key=lambda known: known[:2])


def _within(route, limits):
    return all(route.sums[name] <= limit for name, limit in limits.items())


def _protections(request, active, spare):
    def apart(one, other):
        clear = one.links.isdisjoint(other.links) and one.inner.isdisjoint(other.inner)
        return clear and not (request.srlg and one.groups & other.groups)

    if request.protect == "none":
        yield (0, 0), 0, ()
    elif request.protect.strict:
        for backups in combinations([route for route in spare if apart(active, route)], request.backups):
            if all(apart(*pair) for pair in combinations(backups, 2)):
                yield (0, 0), sum(backup.cost for backup in backups), backups
    else:
        for backup in spare:
            yield (len(active.inner & backup.inner), len(active.links & backup.links)), backup.cost, (backup,)


def _routes(network, request):
    index, leaving = network.node_index, {node: [] for node in network.nodes}
    for link, tail, head, numbers in steps_of(network):
        avoided = head in request.avoid or link.id in request.avoid_links or link.srlg & set(request.avoid_groups)
        if not avoided and all(numbers[name] >= least for name, least in request.at_least.items()):
            leaving[tail].append((head, 2 * network.link_index[link.id] + (tail != link.source), link, numbers))
    trails, stack = [], [(request.source, 1 << index[request.source], ())]
    while stack:
        node, visited, steps = stack.pop()
        if node == request.target:
            trails.append(steps)
            if len(trails) > MOST_PATHS:
                return None
        else:
            for step in leaving[node]:
                if not visited >> index[step[0]] & 1:
                    stack.append((step[0], visited | 1 << index[step[0]], (*steps, step)))
    return [_route(index, request, steps) for steps in trails]


def _route(index, request, steps):
    heads, arcs, links, numbers = zip(*steps, strict=True)
    sums = {name: math.fsum([step[name] for step in numbers]) for name in ("cost", "delay")} | {"hops": len(arcs)}
    nodes = (index[request.source], *map(index.get, heads))
    inner = frozenset(nodes[1:-1] if request.protect.counts_nodes else ())
    groups = frozenset().union(*[link.srlg for link in links]) if request.srlg else frozenset()
    return Route(sums["cost"], arcs, nodes, inner, frozenset([arc // 2 for arc in arcs]), groups, sums)
