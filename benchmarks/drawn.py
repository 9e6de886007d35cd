"""Stand-ins for the answer keys: seeded requests of the same kinds, on bundled and generated networks."""

import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import networkx as nx

import viapath
from benchmarks.cases import Case
from viapath import DiverseSet, Link, Member, Network, Protection, Request
from viapath.instances import hypercube, sparse_graph
from viapath.validate.experiments.plans import THESIS_NETWORKS

_STRICT = Protection.NODE, Protection.LINK
_REACH_KINDS = {
    **{mode: {"protect": mode} for mode in ("none", "node", "link", "max-node")},
    "total": {"protect": "node", "minimize": "total"},
    "srlg": {"protect": "link", "srlg": True},
    "ordered": {"protect": "link", "ordered": True},
}


def drawn(suite: str) -> Iterable[Case]:
    """The 12-cube is hc12u itself, and a random graph of its size stands for d04."""
    match suite:
        case "thesis":
            return _draw([f"sndlib:{name}" for name in THESIS_NETWORKS], 12, Protection)
        case "d04":
            return _draw([sparse_graph(1000, 1250)], 12, _STRICT)
        case "hc12u":
            return _draw([hypercube(12)], 6, _STRICT)
        case "steinlib":
            return _draw([sparse_graph(500, 625), sparse_graph(2500, 3125), sparse_graph(2500, 12500)], 3, Protection)
        case "backbones":
            return _draw(["sndlib:germany50", "sndlib:cost266", "gabriel:100", "backbone:europe"], 6, Protection)
        case "many":
            return _draw(["sndlib:germany50", sparse_graph(500, 2500)], 2, ["none", "node"], mixes=[(10, 0), (20, 0)])
        case "frontier":
            return _draw(["gabriel:500"], 12, ["node"])
        case "reach":
            return _reach()
        case "tail":
            return _tail()
        case "wide":
            return _wide()
        case "published-many":
            tours = [(size, size * (size - 1), size - 2) for size in (18, 35, 49, 72, 101)]
            sparse = [(300, 2400, 20), (700, 5600, 50), (1000, 8000, 50), (2000, 30000, 100)]
            return (through_many(*shape) for shape in tours + sparse)
        case "planner":
            return _planner(["sndlib:polska", "sndlib:nobel-us", "sndlib:atlanta", "sndlib:nobel-germany"], 40)
        case "planner-large":
            return _planner(["sndlib:germany50", "gabriel:100", "gabriel:500"], 12)
        case "rcsp":
            return _resource_constrained()
        case "drcr":
            return _delay_constrained_pairs()
        case "diverse" | "diverse-chains":
            return _sets(["sndlib:polska", "sndlib:atlanta"], 40, in_a_chain=suite == "diverse-chains")
        case "diverse-large":
            return _sets(["sndlib:germany50", "gabriel:100", "gabriel:500", sparse_graph(1000, 1250)], 16)
        case "published-diverse":
            return (_pair_through_many(*shape) for shape in [(300, 2400, 20), (700, 5600, 50), (2000, 30000, 100)])
    raise ValueError(f"no suite {suite}")


def digraph(nodes: int, arcs: int, seed: int = 0) -> Network:
    """A cycle through all nodes, and further arcs at random, with costs from 1 to 100."""
    rng = random.Random(f"arcs {seed}")  # with a plain seed, requests would be drawn on the same pairs
    ends = dict.fromkeys((node, (node + 1) % nodes) for node in range(nodes))
    while len(ends) < arcs:
        ends[tuple(rng.sample(range(nodes), 2))] = None
    links = [Link(str(i), str(u), str(v), rng.randint(1, 100)) for i, (u, v) in enumerate(ends)]
    return Network(links, directed=True, name=f"generated digraph {nodes}/{arcs}")


def through_many(nodes: int, arcs: int, mandatory: int, seed: int = 0) -> Case:
    """An unprotected request on a random digraph. The cycle makes it feasible."""
    network = digraph(nodes, arcs, seed)
    source, *inner, target = network.nodes
    via = random.Random(seed).sample(inner, mandatory)
    return Case(network, Request(source, target, via, protect="none", id=f"{network.name}/{mandatory}/{seed}"))


def furnished(network: Network | str, resources: Iterable[str] = ("delay",)) -> Network:
    """The network with made-up resources and capacities, and a risk group of two links at every third node."""
    network, rng, groups = with_whole_costs(network), random.Random(0), {}
    for node, links in list(enumerate(network.incident))[::3]:
        for link in rng.choice(list(combinations(links, 2)) or [()]):
            groups.setdefault(link, set()).add(f"duct{node}")

    def attributes() -> dict[str, float]:
        return {name: rng.randint(1, 50) for name in resources} | {"capacity": rng.choice([10, *[100] * 9])}

    links = [link._replace(srlg=groups.get(i, ()), attributes=attributes()) for i, link in enumerate(network.links)]
    return replace(network, links=links)


def with_whole_costs(network: Network | str) -> Network:
    """CP-SAT needs whole costs."""
    network = viapath.read(network) if isinstance(network, str) else network
    return replace(network, links=[link._replace(cost=round(link.cost)) for link in network.links])


def _requests(network: Network, count: int, **options: object) -> Iterator[Request]:
    for request in viapath.random_requests(network, count, within_block=True, **options):
        yield replace(request, id=f"{network.name}/{len(request.via)}/{request.id}")


def _draw(networks: Iterable[Network | str], count: int, modes: Iterable[str], **options: object) -> Iterator[Case]:
    for network in map(with_whole_costs, networks):
        for request in _requests(network, count, **options):
            yield from (Case(network, replace(request, protect=mode, id=f"{request.id}/{mode}")) for mode in modes)


def _grid() -> Network:
    rng, grid = random.Random(0), nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))
    links = [Link(str(i), str(u), str(v), rng.randint(1, 100)) for i, (u, v) in enumerate(grid.edges)]
    return Network(links, name="generated grid")


def _tail() -> Iterator[Case]:
    """Requests of the kind that is most often slow. The key has only those that were."""
    for network in map(furnished, ("gabriel:500", "backbone:europe", _grid())):
        for i, request in enumerate(_requests(network, 30, mixes=[(2, 0), (3, 0), (4, 0)])):
            yield Case(network, replace(request, protect="node", minimize="total", srlg=i % 2 == 1))


def _reach() -> Iterator[Case]:
    generated = _grid(), sparse_graph(1000, 1250), digraph(3000, 9000)
    bundled = "sndlib:germany50", "gabriel:100", "gabriel:200", "gabriel:500", "backbone:europe"
    for network in map(furnished, (*bundled, *generated)):
        for size in (size for size in (4, 8, 16, 32) if 4 * size <= len(network.nodes)):
            requests = _requests(network, len(_REACH_KINDS), mixes=[(size, 0)], seed=size)
            for request, fields in zip(requests, _REACH_KINDS.values(), strict=True):
                yield Case(network, replace(request, **fields))


def _wide() -> Iterator[Case]:
    kinds = {}, {"protect": "max-link"}, {"protect": "link", "backups": 2}, {"protect": "link", "alternatives": 3}
    for network in map(furnished, ("sndlib:germany50", "gabriel:500", "backbone:europe", sparse_graph(1000, 1250))):
        for size in (size for size in (6, 12, 24, 64) if 4 * size <= len(network.nodes)):
            requests = _requests(network, len(kinds), mixes=[(size - 2, 2)], seed=size)
            for request, fields in zip(requests, kinds, strict=True):
                yield Case(network, replace(request, **fields))


def _binding(network: Network, request: Request, names: Iterable[str], both: bool = False) -> Mapping[str, float]:
    """Limits that the lightest of the six best routes just meets; with `both`, its backup too."""
    generous = dict.fromkeys(names, 1e9)
    result = viapath.solve(network, replace(request, limits=generous, alternatives=5), "dp")
    needs = [
        {name: max(path.totals[name] for path in (routing.active, *routing.backups * both)) for name in generous}
        for routing in (result, *result.alternatives)
        if routing.active
    ]
    return min(needs, key=lambda need: sum(need.values()), default=generous)


def _planner(names: Iterable[str], count: int) -> Iterator[Case]:
    for network in map(furnished, names):
        for i, request in enumerate(_requests(network, count, mixes=[(0, 0), (1, 0), (2, 0), (1, 1), (3, 0)])):
            limits = _binding(network, request, ["delay"])
            kinds = [
                {"limits": limits},
                {"backups": 2, "protect": "link"},
                {"backup_limits": {"delay": 2 * limits["delay"]}, "srlg": True},
                {"at_least": {"capacity": 100}, "avoid_groups": ["duct0"], "alternatives": 3, "protect": "max-link"},
            ]
            yield Case(network, replace(request, **kinds[i % len(kinds)]))


def _resource_constrained() -> Iterator[Case]:
    for nodes in (100, 200, 500):
        for names in (["r1"], [f"r{i}" for i in range(1, 11)]):
            network = furnished(digraph(nodes, 10 * nodes), names)
            for request in _requests(network, 4, mixes=[(0, 0)], protect="none", seed=len(names)):
                yield Case(network, replace(request, limits=_binding(network, request, names)))


def _delay_constrained_pairs() -> Iterator[Case]:
    for nodes in (1000, 4000, 10_000):
        network = furnished(digraph(nodes, 8 * nodes))
        for request in _requests(network, 10, mixes=[(0, 0)], protect="link"):
            limits = _binding(network, request, ["delay"], both=True)
            yield Case(network, replace(request, srlg=True, limits=limits, backup_limits=limits))


def _sets(networks: Iterable[str | Network], count: int, in_a_chain: bool = False) -> Iterator[Case]:
    """Two or three members with up to two mandatory nodes each. Their ends are few, so that some have one in common."""
    for network in map(furnished, networks):
        rng = random.Random(0)
        for i in range(count):
            size, ends = 3 if in_a_chain else rng.choice([2, 2, 3]), rng.sample(network.nodes, rng.randint(2, 6))
            members = [
                Member(*rng.sample(ends, 2), rng.sample(network.nodes, rng.choice([0, 0, 1, 2]))) for _ in range(size)
            ]
            protect, apart = (
                rng.choice(["node", "link", "max-node", "max-link"]),
                [(1, 2), (2, 3)] if in_a_chain else None,
            )
            yield Case(network, DiverseSet(members, protect, srlg=i % 4 == 0, apart=apart, id=f"{network.name}-{i}"))


def _pair_through_many(nodes: int, arcs: int, stops: int) -> Case:
    """As in CodeCraft: the same ends, other mandatory nodes, and as few shared links as can be."""
    network = digraph(nodes, arcs)
    source, target, *via = random.Random(0).sample(network.nodes, 2 * stops + 2)
    members = [Member(source, target, via[:stops]), Member(source, target, via[stops:])]
    return Case(network, DiverseSet(members, "max-link", id=f"pair-{nodes}"))
