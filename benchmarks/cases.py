"""The benchmark's requests: from a folder of answer keys, or else drawn on bundled and generated networks."""

import json
import random
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import viapath
from viapath import Network, Protection, Request
from viapath.instances import hypercube, sparse_graph
from viapath.validate.experiments.plans import THESIS_NETWORKS


class Case(NamedTuple):
    """A request on its network."""

    network: Network
    request: Request


_KEY_ONLY = {"network", "directed", "expect", "by", "why"}
_read = cache(viapath.read)


def from_keys(folder: Path, suite: str) -> list[Case]:
    """Each line of a key is a request, with the path of its `network` from the folder's parent."""
    named = suite in ("d04", "hc12u")
    cases = []
    for row in map(json.loads, (folder / f"{'steinlib' if named else suite}.jsonl").read_text().splitlines()):
        stem = Path(row["network"]).stem
        if stem == suite or not (named or (suite == "steinlib" and stem in ("d04", "hc12u"))):
            network = _read(folder.parent / row["network"], directed=row.get("directed", False))
            cases.append(Case(network, Request.from_dict({k: v for k, v in row.items() if k not in _KEY_ONLY})))
    return cases


def drawn(suite: str) -> list[Case]:
    """Stand-ins for the keys. The 12-cube is hc12u itself, and a random graph of its size stands for d04."""
    strict = Protection.NODE, Protection.LINK
    match suite:
        case "thesis":
            return _draw([f"sndlib:{name}" for name in THESIS_NETWORKS], 12, Protection)
        case "d04":
            return _draw([sparse_graph(1000, 1250)], 12, strict)
        case "hc12u":
            return _draw([hypercube(12)], 6, strict)
        case "steinlib":
            return _draw([sparse_graph(500, 625), sparse_graph(2500, 3125), sparse_graph(2500, 12500)], 3, Protection)
        case "backbones":
            return _draw(["sndlib:germany50", "sndlib:cost266", "gabriel:100", "backbone:europe"], 6, Protection)
        case "many":
            return _draw(["sndlib:germany50", sparse_graph(500, 2500)], 2, ["none", "node"], mixes=[(10, 0), (20, 0)])
    return _draw(["gabriel:500"], 12, ["node"])


def _draw(networks: Iterable[Network | str], count: int, modes: Iterable[str], **options: object) -> list[Case]:
    return [
        Case(network, replace(request, protect=mode))
        for network in (_whole(_read(item)) if isinstance(item, str) else item for item in networks)
        for request in viapath.random_requests(network, count, within_block=True, **options)
        for mode in modes
    ]


def _whole(network: Network) -> Network:
    """CP-SAT needs whole costs."""
    return replace(network, links=[link._replace(cost=round(link.cost)) for link in network.links])


def with_operators(network: Network, count: int = 18) -> dict[str, list[Case]]:
    """Feasible plain requests, and each again under every further constraint.

    What is avoided lies on the plain optimum. The risk groups are made up: two links at every third node.
    """
    rng, groups = random.Random(0), {}
    for node, links in list(enumerate(network.incident))[::3]:
        for link in rng.choice(list(combinations(links, 2)) or [()]):
            groups.setdefault(link, set()).add(f"duct{node}")
    network = replace(network, links=[link._replace(srlg=groups.get(i, ())) for i, link in enumerate(network.links)])
    variants: dict[str, list[Case]] = {}
    for request in viapath.random_requests(network, count, within_block=True, mixes=[(2, 1), (2, 2), (3, 1)]):
        if active := viapath.solve(network, request).active:
            needed = {
                *request.via,
                *(end for link in network.links if link.id in request.via_links for end in link[1:3]),
            }
            avoid = [node for node in active.nodes[1:-1] if node not in needed][:1]
            fields = {
                "avoid": {
                    "avoid": avoid,
                    "avoid_links": [link for link in active.links if link not in request.via_links][-1:],
                },
                "ordered": {"ordered": True},
                "srlg": {"srlg": True},
                "total": {"minimize": "total"},
            }
            everything = {name: value for some in fields.values() for name, value in some.items()}
            for name, some in ({"plain": {}} | fields | {"all four": everything}).items():
                variants.setdefault(name, []).append(Case(network, replace(request, **some)))
    return variants
