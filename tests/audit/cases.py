"""Small requests whose fields and kinds of link are drawn in combination."""

import math
import random
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, count
from typing import NamedTuple

from audit.known import solutions
from viapath import Link, Network, Request

MODES = ("none", "node", "link", "max-node", "max-link")
BANS = ("avoid", "avoid_links", "avoid_groups", "at_least")
FURTHER = ("ordered", "srlg", "total", "limits", "backup_limits", "backups", "alternatives")
LINKS = ("planar", "two costs", "one-way", "parallel", "free links", "no unit")
PRINTED = (*MODES, "via", "via_links", "walled", *BANS, *LINKS)
"""The features that the dissertation's methods can honour. A *walled* request's optimum shares more than its
mandatory elements force."""
FEATURES = (*PRINTED, *FURTHER)

_CHANCE = {"via": 0.8, "planar": 0.6, "no unit": 0.15, "ordered": 0.25} | dict.fromkeys(BANS, 0.15)
_NEEDS = dict.fromkeys(("srlg", "backups"), ("node", "link")) | dict.fromkeys(("total", "backup_limits"), MODES[1:])
_NEEDS["walled"] = ("max-node", "max-link")
"""The modes in which a feature can be had."""


class Case(NamedTuple):
    seed: int
    features: frozenset
    network: Network
    request: Request
    solutions: list

    def __str__(self):
        links = "\n".join(map(repr, self.network.links))
        return f"seed {self.seed}, {sorted(self.features)}\n{self.request.to_dict()}\n{links}"


def compatible(features):
    modes = set(features).intersection(MODES)
    possible = (modes or set(MODES)).intersection(*(_NEEDS.get(feature, MODES) for feature in features))
    return len(modes) < 2 and bool(possible) and not ("backups" in features and {"srlg", "backup_limits"} & {*features})


def pairs(features):
    """Every two of the features that one request can have."""
    return [pair for pair in combinations(sorted(features), 2) if compatible(pair)]


def cases(features, always=(), first_seed=0, draw=None):
    """Without end. Each has a pair of features that no feasible case has had lately, and others by chance."""
    wanting = []
    for seed in count(first_seed):
        wanting = wanting or [pair for pair in pairs(features) if compatible({*pair, *always})]
        case = (draw or _case)(seed, features, frozenset({*always, *wanting[0]}))
        if case.solutions:
            wanting = [pair for pair in wanting if not case.features.issuperset(pair)]
        yield case


@lru_cache(1000)
def _case(seed, on_offer, required):
    """A request is built round one of its solutions, a long one as a rule. One in eight is drawn blindly."""
    rng, features = random.Random(seed), set(required)
    features.add(rng.choice([mode for mode in MODES if compatible({mode, *features})]))
    for feature in rng.sample(on_offer, len(on_offer)):
        if rng.random() < _CHANCE.get(feature, 0.4) and compatible({feature, *features}):
            features.add(feature)
    while True:
        network = _network(rng, features)
        free = _free_request(rng, features, network)
        if found := solutions(network, free if free.protect.strict else replace(free, protect="none")):
            (known,) = rng.choices(found, [len(known.active.arcs) ** 4 for known in found])
            backup = known.backups[0] if known.backups else rng.choice(found).active
            nodes, arcs = known.active.nodes[1:-1], known.active.arcs
            if seed % 8 == 7:
                others = [node for node in network.nodes if node not in (free.source, free.target, *free.avoid)]
                nodes, arcs = rng.sample(others, 4), rng.choice(found).active.arcs
            if len(nodes) > 1:
                request = replace(free, **_demands(rng, features, nodes, arcs, known.active, backup))
                case = Case(seed, frozenset(features), network, request, solutions(network, request))
                if "walled" not in features or _is_walled(case, [known.active for known in found]):
                    return case


def _is_walled(case, routes):
    links = {case.network.link_index[link] for link in case.request.via_links}
    nodes = {*case.request.via, *(node for link in links for node in case.network.ends[link])}
    nodes = nodes if case.request.protect.counts_nodes else set()
    forced = min((len(nodes.intersection(route.nodes[1:-1])), len(links & route.links)) for route in routes)
    return bool(case.solutions) and case.solutions[0].sharing > forced


def _network(rng, features):
    rows, columns = rng.choice([(3, 3), (3, 4), (3, 4), (3, 5), (4, 4)])
    if "walled" in features:
        rows, columns = rng.choice([(2, 5), (2, 6), (3, 3)])
    size = rows * columns
    if "planar" in features:
        ends = [(v, v + 1) for v in range(size) if (v + 1) % columns] + [
            (v, v + columns) for v in range(size - columns)
        ]
        ends += [(v, v + columns + 1) for v in range(size - columns) if (v + 1) % columns and rng.random() < 0.35]
    else:
        ends = [(v, (v + 1) % size) for v in range(size)] + [rng.sample(range(size), 2) for _ in range(size * 3 // 4)]
    ends += [(rng.randrange(size), size), (size - 1, size - 1)]  # a dead end and a self-loop
    if "parallel" in features:
        ends += rng.sample(ends, 2)

    dearest = rng.choice([[3], [20], [9, 9, 99]])  # ties, an even spread, or a few hills

    def cost():
        whole = 0 if "free links" in features and rng.random() < 0.25 else rng.randint(1, rng.choice(dearest))
        return math.sqrt(whole) if "no unit" in features else whole

    def numbers():
        return {"delay": rng.randint(0, 9), "capacity": rng.randint(0, 19)}

    links = []
    for i, pair in enumerate(ends):
        groups = frozenset(rng.sample("abcdefghij", rng.choice([0, 0, 1, 1, 2])) if i else "a")
        more = {"attributes": numbers()}
        if "one-way" in features and rng.random() < 0.15:
            more["oneway"] = True
        elif "two costs" in features:
            more |= {"reverse_cost": cost(), "reverse_attributes": numbers()}
        links.append(Link(f"L{i}", *rng.sample(pair, 2), cost(), groups, **more))
    return Network(links, nodes=range(size + 1))


def _free_request(rng, features, network):
    """Without mandatory elements and limits."""
    avoided = rng.choice(network.nodes)
    ends = [
        node for node in network.nodes if node != avoided and len(network.incident[node]) > ("backups" in features) + 1
    ]
    fields = {
        "avoid": [avoided],
        "avoid_links": [rng.choice(network.links).id],
        "avoid_groups": ["a"],
        "at_least": {"capacity": 2},
        "srlg": True,
        "backups": 2,
        "alternatives": rng.randint(1, 4),
    }
    return Request(
        *rng.sample(ends, 2),
        protect=next(mode for mode in MODES if mode in features),
        minimize="total" if "total" in features else "active",
        **{name: value for name, value in fields.items() if name in features},
    )


def _demands(rng, features, nodes, arcs, active, backup):
    """Some of these nodes and arcs are mandatory, and the limits are just within the reach of these paths."""

    def limits(route):
        names = rng.sample(["delay", "hops"], rng.randint(1, 2))
        return {name: route.sums[name] + rng.choice([0, 0, 1, 4]) for name in names}

    via = sorted(rng.sample(nodes, rng.randint(2, min(len(nodes), 5))), key=nodes.index)
    fields = {
        "via": via if "ordered" in features else rng.sample(via, len(via)),
        "via_links": [f"L{arc // 2}" for arc in rng.sample(arcs, min(rng.randint(1, 2), len(arcs)))],
        "ordered": True,
        "limits": limits(active),
        "backup_limits": limits(backup),
    }
    wanted = features | {"via"} if features & {"ordered", "walled"} else features
    return {name: value for name, value in fields.items() if name in wanted}
