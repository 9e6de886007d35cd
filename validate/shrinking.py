"""Cut a disagreement down to a small input that still shows it."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from viapath.instances import InputError, Link, Network, Request
from viapath.instances.budget import Budget
from viapath.instances.expectation import OPEN
from viapath.instances.formats.networks.node_link import to_node_link
from viapath.instances.link import Node
from viapath.instances.network import LinkName
from viapath.validate.crosscheck import Solver, Verdict, cross_check

T = TypeVar("T")

_SECONDS = 20
"""After this long, no further cut is tried."""


def save_disagreement(network: Network, request: Request, solvers: Mapping[str, Solver], parent: Path) -> Path:
    """Write a small network and request on which the solvers disagree into a new folder, and return that."""
    network, request = _shrunk(network, _changed(request, expect=OPEN), solvers)
    folder = next(path for i in count(1) if not (path := parent / f"disagreement-{i}").exists())
    folder.mkdir(parents=True)
    texts = {name: tuple(map(str, getattr(request, name))) for name in ("via", "avoid")}
    stored = _changed(request, source=str(request.source), target=str(request.target), **texts)
    files = {
        "network.json": json.dumps(to_node_link(network), indent=1),
        "request.jsonl": json.dumps(stored.to_dict()),
        "comparison.json": json.dumps(cross_check(network, request, solvers).to_dict(), indent=1, default=str),
        "command.txt": f"viapath compare network.json --requests request.jsonl --methods {','.join(solvers)}",
    }
    for name, content in files.items():
        (folder / name).write_text(content + "\n", encoding="utf-8")
    return folder


def _shrunk(network: Network, request: Request, solvers: Mapping[str, Solver]) -> tuple[Network, Request]:
    budget = Budget(_SECONDS)

    def part(links: Sequence[Link], request: Request) -> Network:
        nodes = [request.source, request.target, *request.via, *request.avoid]
        return Network(links, nodes=nodes, directed=network.directed, cost_name=network.cost_name)

    def disagree(links: Sequence[Link], request: Request) -> bool:
        try:
            return (
                budget.seconds_left > 0
                and cross_check(part(links, request), request, solvers).verdict == Verdict.DISAGREE
            )
        except InputError:
            return False

    def with_fewest(request: Request, name: str) -> Request:
        given = getattr(request, name)
        kind, items = (dict, list(given.items())) if isinstance(given, Mapping) else (list, given)
        kept = _fewest(items, lambda some: disagree(links, _changed(request, **{name: kind(some)})))
        return _changed(request, **{name: kind(kept)})

    def with_lowest(request: Request, name: str, least: int) -> Request:
        lower = (_changed(request, **{name: number}) for number in range(least, getattr(request, name)))
        return next((variant for variant in lower if disagree(links, variant)), request)

    links, request = network.links, _in_own_names(network, request)
    request = with_lowest(with_lowest(request, "alternatives", 0), "backups", 1)
    for name in ("via", "via_links", "limits", "backup_limits", "avoid", "avoid_links", "at_least", "avoid_groups"):
        request = with_fewest(request, name)
    return part(_fewest(links, lambda some: disagree(some, request)), request), request


def _in_own_names(network: Network, request: Request) -> Request:
    """The request without the aliases and the links' ends, which may mean nothing in a part of the network."""

    def node(name: Node) -> Node:
        return network.nodes[network.find_node(name)]

    def link(name: LinkName) -> str:
        return network.links[network.find_link(name)].id

    return _changed(
        request,
        **{name: node(getattr(request, name)) for name in ("source", "target")},
        **{name: map(node, getattr(request, name)) for name in ("via", "avoid")},
        **{name: map(link, getattr(request, name)) for name in ("via_links", "avoid_links")},
    )


def _changed(request: Request, **fields: Any) -> Request:
    """`replace`, for fields whose names are known only as it runs."""
    return replace(request, **fields)


def _fewest(items: Sequence[T], suffice: Callable[[list[T]], bool]) -> list[T]:
    """Delta debugging: drop halves, then quarters and so on, for as long as the rest suffices."""
    kept, size = list(items), len(items)
    while size:
        for start in reversed(range(0, len(kept), size)):
            if suffice(rest := kept[:start] + kept[start + size :]):
                kept = rest
        size //= 2
    return kept
