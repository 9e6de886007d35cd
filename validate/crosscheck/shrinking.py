"""Cut a disagreement down to a small input that still shows it."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from viapath.instances import InputError, Link, Network, Request
from viapath.instances.formats.networks.node_link import to_node_link
from viapath.instances.model.diverse_set import DiverseSet, Member
from viapath.instances.model.expectation import OPEN
from viapath.instances.model.link import Node
from viapath.instances.model.network import LinkName
from viapath.instances.model.question import Question, single_requests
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
        "request.jsonl": json.dumps(_for_each_route(network, request, _with_texts).to_dict()),
        "comparison.json": json.dumps(check(network, request).to_dict(), indent=1, default=str),
        "command.txt": f"viapath compare network.json --requests request.jsonl {options}",
    }
    for name, content in files.items():
        (folder / name).write_text(content + "\n", encoding="utf-8")
    return folder


def _shrunk(network: Network, request: Question, check: CrossCheck) -> tuple[Network, Question]:
    budget = Budget(_SECONDS)

    def part(links: Sequence[Link], request: Question) -> Network:
        routes = single_requests(request, network)
        nodes = [node for each in routes for node in (each.source, each.target, *each.via, *each.avoid)]
        return Network(links, nodes=nodes, directed=network.directed, cost_name=network.cost_name)

    def disagree(links: Sequence[Link], request: Question) -> bool:
        try:
            return budget.seconds_left > 0 and bool(check(part(links, request), request).faults)
        except InputError:
            return False

    request = _for_each_route(network, request, partial(_in_own_names, network))
    if isinstance(request, Request):
        request = _simplest(request, partial(disagree, network.links))
    else:
        request = _simplest_set(request, partial(disagree, network.links))
    return part(_fewest(network.links, lambda some: disagree(some, request)), request), request


def _simplest(request: Request, shows_it: Callable[[Request], bool]) -> Request:
    """The request with as few alternatives, backups and items in its lists as still show the disagreement."""

    def with_fewest(request: Request, name: str) -> Request:
        given = getattr(request, name)
        kind, items = (dict, list(given.items())) if isinstance(given, Mapping) else (list, given)
        kept = _fewest(items, lambda some: shows_it(_changed(request, **{name: kind(some)})))
        return _changed(request, **{name: kind(kept)})

    for name, least in (("alternatives", 0), ("backups", 1)):
        lower = [_changed(request, **{name: number}) for number in range(least, getattr(request, name))]
        request = next(filter(shows_it, lower), request)
    for name in ("via", "via_links", "limits", "backup_limits", "avoid", "avoid_links", "at_least", "avoid_groups"):
        request = with_fewest(request, name)
    return request


def _simplest_set(request: DiverseSet, shows_it: Callable[[DiverseSet], bool]) -> DiverseSet:
    """The set with each member in turn made as simple."""

    def with_member(whole: DiverseSet, place: int, simpler: Request) -> DiverseSet:
        members = list(whole.members)
        members[place] = Member.of(simpler, members[place].shortest)
        return replace(whole, members=tuple(members))

    def simplified(whole: DiverseSet, place: int) -> DiverseSet:
        changed = partial(with_member, whole, place)
        return changed(_simplest(whole.members[place].request, lambda simpler: shows_it(changed(simpler))))

    return reduce(simplified, range(len(request.members)), request)


def _for_each_route(network: Network, request: Question, change: Callable[[Request], Request]) -> Question:
    """The request changed, or the set with each member changed. A member's `route` becomes mandatory links."""
    if isinstance(request, Request):
        return change(request)
    members = (Member.of(change(member.on(network)), member.shortest) for member in request.members)
    return replace(request, members=tuple(members))


def _with_texts(request: Request) -> Request:
    """The request as it names the nodes of a network's file."""
    texts = {name: tuple(map(str, getattr(request, name))) for name in ("via", "avoid")}
    return _changed(request, source=str(request.source), target=str(request.target), **texts)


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
