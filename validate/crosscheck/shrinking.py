"""Cut a disagreement down to a small input that still shows it."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import TypeVar

from viapath.instances import InputError, Link, Network, Request
from viapath.instances.formats.networks.node_link import to_node_link
from viapath.instances.model.expectation import OPEN
from viapath.instances.model.question import Question
from viapath.instances.model.request import changed
from viapath.instances.runtime.budget import Budget
from viapath.validate.crosscheck.comparison import CrossCheck

T = TypeVar("T")

_SECONDS = 20
"""After this long, no further cut is tried."""


def save_disagreement(network: Network, request: Question, check: CrossCheck, parent: Path) -> Path:
    """Write a small network and request on which the solvers disagree into a new folder, and return that."""
    request, uncertified = replace(request, expect=OPEN), CrossCheck(check.solvers)
    if check.certifier and uncertified(network, request).faults:
        check = uncertified
    network, request = _shrunk(network, request, check)
    options = f"--methods {','.join(check.solvers)}{' --certify' if check.certifier else ''}"
    folder = next(path for i in count(1) if not (path := parent / f"disagreement-{i}").exists())
    folder.mkdir(parents=True)
    files = {
        "network.json": json.dumps(to_node_link(network), indent=1),
        "request.jsonl": json.dumps(request.renamed(str, str).to_dict()),
        "comparison.json": json.dumps(check(network, request).to_dict(), indent=1, default=str),
        "command.txt": f"viapath compare network.json --requests request.jsonl {options}",
    }
    for name, content in files.items():
        (folder / name).write_text(content + "\n", encoding="utf-8")
    return folder


def _shrunk(network: Network, request: Question, check: CrossCheck) -> tuple[Network, Question]:
    budget = Budget(_SECONDS)

    def part(links: Sequence[Link], request: Question) -> Network:
        nodes = [node for each in request.services for node in (each.source, each.target, *each.via, *each.avoid)]
        kept = {*nodes, *(end for link in links for end in (link.source, link.target))}
        groups = {node: own for node, own in network.node_groups.items() if node in kept}
        return Network(links, nodes=nodes, node_groups=groups, directed=network.directed, cost_name=network.cost_name)

    def disagree(links: Sequence[Link], request: Question) -> bool:
        try:
            return budget.seconds_left > 0 and bool(check(part(links, request), request).faults)
        except InputError:
            return False

    request = _in_own_names(network, request)
    for place in range(len(request.services)):
        request = _with_simplest(request, place, partial(disagree, network.links))
    return part(_fewest(network.links, lambda some: disagree(some, request)), request), request


def _simplest(request: Request, shows_it: Callable[[Request], bool]) -> Request:
    """The request with as few alternatives, backups and items in its lists as still show the disagreement."""

    def with_fewest(request: Request, name: str) -> Request:
        given = getattr(request, name)
        kind, items = (dict, list(given.items())) if isinstance(given, Mapping) else (list, given)
        kept = _fewest(items, lambda some: shows_it(changed(request, **{name: kind(some)})))
        return changed(request, **{name: kind(kept)})

    for name, least in (("alternatives", 0), ("backups", 1)):
        lower = [changed(request, **{name: number}) for number in range(least, getattr(request, name))]
        request = next(filter(shows_it, lower), request)
    for name in ("via", "via_links", "limits", "backup_limits", "avoid", "avoid_links", "at_least", "avoid_groups"):
        request = with_fewest(request, name)
    return request


def _with_simplest(request: Question, place: int, shows_it: Callable[[Question], bool]) -> Question:
    """The request with one of its services made as simple."""

    def with_service(simpler: Request) -> Question:
        return request.with_services([*request.services[:place], simpler, *request.services[place + 1 :]])

    return with_service(_simplest(request.services[place], lambda simpler: shows_it(with_service(simpler))))


def _in_own_names(network: Network, request: Question) -> Question:
    """The request without the aliases and the links' ends, which may mean nothing in a part of the network."""
    return request.renamed(
        lambda node: network.nodes[network.find_node(node)], lambda link: network.links[network.find_link(link)].id
    )


def _fewest(items: Sequence[T], suffice: Callable[[list[T]], bool]) -> list[T]:
    """Delta debugging: drop halves, then quarters and so on, for as long as the rest suffices."""
    kept, size = list(items), len(items)
    while size:
        for start in reversed(range(0, len(kept), size)):
            if suffice(rest := kept[:start] + kept[start + size :]):
                kept = rest
        size //= 2
    return kept
