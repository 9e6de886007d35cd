"""Small plans with every field, and all the ways to serve each service, by enumeration."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

from support import all_paths, exact, grid
from viapath import DiverseSet, Link, Member, Network, Protection, Request


class Way(NamedTuple):
    """One service's paths."""

    cost: object
    uses: Counter
    """By link id, or each way by link id and tail."""
    paths: tuple


class PlanCase(NamedTuple):
    seed: int
    network: Network
    requests: list
    each_way: bool
    capacity: dict
    ways: list
    """For each request."""

    def __repr__(self):
        return f"plan_case({self.seed})"

    def plans(self):
        """Each plan that fits, as its value and a way or None for each request."""

        def extend(chosen, room):
            if len(chosen) == len(self.requests):
                pairs = [(exact(request.demand), way) for request, way in zip(self.requests, chosen, strict=True)]
                yield (sum(d for d, way in pairs if not way), sum(d * way.cost for d, way in pairs if way)), chosen
                return
            demand = exact(self.requests[len(chosen)].demand)
            for way in (*self.ways[len(chosen)], None):
                left = room | {name: room[name] - demand * n for name, n in (way.uses if way else {}).items()}
                if min(left.values()) >= 0:
                    yield from extend((*chosen, way), left)

        return extend((), self.capacity)


def plan_case(seed):
    rng = random.Random(seed)
    each_way, scale = rng.random() < 0.3, rng.choice([1, 1, 0.1])
    pairs = [link[1:3] for link in grid(2, 3).links] + [((0, 0), (1, 1)), ((0, 1), (1, 2)), ((0, 1), (1, 1))]
    links = []
    for i, (u, v) in enumerate(pairs):
        sizes = [round(rng.choice([2, 3, 4, 5, 7]) * scale, 1) for _ in "ab"]
        ways = rng.choices([{}, {"oneway": True}, {"reverse_cost": rng.randint(0, 9)}], [8, 1, 2])[0]
        ways |= {"reverse_attributes": {"capacity": sizes[1]}} if each_way else {}
        numbers = {"capacity": sizes[0], "delay": rng.randint(1, 5)}
        groups = frozenset(rng.sample("xyz", rng.random() < 0.4) if i else "x")
        links.append(Link(f"L{i}", u, v, rng.randint(0, 9), groups, attributes=numbers, **ways))
    network = Network(links)
    requests = [
        replace(_asked(rng, network), id=i, demand=round(rng.randint(1, 4) * scale, 1))
        for i in range(rng.randint(3, 4))
    ]
    capacity = {}
    for link in links:
        capacity[_channel(link.id, link.source, each_way)] = exact(link.attributes["capacity"])
        capacity[_channel(link.id, link.target, each_way)] = exact(
            {**link.attributes, **link.reverse_attributes}["capacity"]
        )
    ways = [_ways(network, request, capacity, each_way) for request in requests]
    return PlanCase(seed, network, requests, each_way, capacity, ways)


def _channel(link, tail, each_way):
    return (link, tail) if each_way else link


def _route_fields(rng, network):
    source, target, *others = rng.sample(network.nodes, 5)
    one, other = (link.id for link in rng.sample([link for link in network.links if others[2] not in link[1:3]], 2))
    choices = [
        {"via": others[:1]},
        {"via": others[:2], "ordered": True},
        {"via_links": [one]},
        {"avoid": others[2:]},
        {"avoid_links": [other]},
        {"avoid_groups": ["x"]},
        {"limits": {"delay": rng.randint(5, 12)}},
        {"limits": {"cost": rng.randint(6, 16)}},
        {"at_least": {"delay": 2}},
    ]
    return {"source": source, "target": target} | rng.choice([{}] * 4 + choices)


def _asked(rng, network):
    if rng.random() < 0.25:
        members = [
            Member(**_route_fields(rng, network), shortest=rng.random() < 0.3) for _ in range(rng.choice([2, 2, 3]))
        ]
        apart = [(1, 2), (2, 3)] if len(members) == 3 else None
        return DiverseSet(members, rng.choice(list(Protection)[1:]), srlg=rng.random() < 0.3, apart=apart)
    protect = rng.choice(list(Protection))
    more = [{}, {"minimize": "total"}]
    more += [{"srlg": True}, {"backup_limits": {"hops": 3}}] * protect.has_backup
    more += [{"backups": 2}] * (protect in ("node", "link"))
    return Request(**_route_fields(rng, network), protect=protect, **rng.choice(more))


def _routes(network, request, limits, mandatory=True):
    def meets(path):
        visited = [node for node in path.nodes if node in request.via]
        has_all = visited == list(request.via) if request.ordered else len(visited) == len(request.via)
        within = all(path.sums[name] <= exact(most) for name, most in limits.items())
        return within and (not mandatory or (has_all and set(request.via_links) <= path.links))

    return list(filter(meets, all_paths(network, request)))


def _ways(network, asked, capacity, each_way):
    if isinstance(asked, DiverseSet):
        options = [_routes(network, member.request, member.request.limits) for member in asked.members]
        least = [min((path.sums["cost"] for path in paths), default=0) for paths in options]
        options = [
            [path for path in paths if not member.shortest or path.sums["cost"] == cost]
            for member, paths, cost in zip(asked.members, options, least, strict=True)
        ]
        tuples = product(*options)
    else:
        backups = _routes(network, asked, asked.backup_limits, False)
        groups = list(combinations(backups, asked.backups * asked.protect.has_backup))
        tuples = ((active, *some) for active in _routes(network, asked, asked.limits) for some in groups)
    by_id, found = {link.id: link for link in network.links}, []
    for paths in tuples:
        uses = Counter(
            _channel(name, min(by_id[name][1:3], key=path.nodes.index), each_way)
            for path in paths
            for name in path.links
        )
        if all(capacity[name] >= exact(asked.demand) for name in uses):
            found.append((_sharing(asked, paths), Way(sum(path.sums["cost"] for path in paths), uses, paths)))
    allowed = (0, 0, 0) if asked.protect.strict else min((sharing for sharing, _ in found), default=None)
    distinct = {(way.cost, frozenset(way.uses.items())): way for sharing, way in found if sharing == allowed}
    return list(distinct.values())


def _sharing(asked, paths):
    nodes, links, groups = set(), set(), set()
    for one, other in ((paths[i], paths[j]) for i, j in asked.pairs):
        ends = {one.nodes[0], one.nodes[-1]} & {other.nodes[0], other.nodes[-1]}
        nodes |= set(one.nodes) & set(other.nodes) - ends
        links |= one.links & other.links
        groups |= one.groups & other.groups
    return len(nodes) * asked.protect.counts_nodes, len(links), len(groups) * asked.srlg
