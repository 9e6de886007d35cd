"""What passes between the package and a method: a problem in positions, and its outcome."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from viapath.instances.errors import InputError, suggestion
from viapath.instances.model.limits import Limit, unusable_arcs
from viapath.instances.model.network import Network
from viapath.instances.model.protection import Protection
from viapath.instances.model.request import Request


class PathProblem(NamedTuple):
    """A request with its names looked up: nodes and links are positions in the network."""

    network: Network
    source: int
    target: int
    via: tuple[int, ...]
    """In the order given, without repeats and without the two ends."""
    via_links: tuple[int, ...]
    protect: Protection
    banned: frozenset[int]
    """The arcs that no path may take. A mandatory link's may be among them, which makes the problem infeasible."""
    ordered: bool
    srlg: bool
    total: bool
    """Whether the backups' costs count too."""
    limits: tuple[Limit, ...] = ()
    backup_limits: tuple[Limit, ...] = ()
    backups: int = 1
    """How many, if the protection has any."""
    alternatives: int = 0

    @classmethod
    def of(cls, network: Network, request: Request) -> PathProblem:
        """Raise `InputError` if the request names what the network lacks, or contradicts itself."""
        source, target = network.find_node(request.source), network.find_node(request.target)
        if source == target:
            raise InputError(f'the source and the target are both "{request.source}". They must differ.')
        via = tuple(v for v in dict.fromkeys(map(network.find_node, request.via)) if v not in (source, target))
        via_links = tuple(dict.fromkeys(map(network.find_link, request.via_links)))
        banned = _banned(network, request, _avoided(network, request, source, target, via, via_links))
        if request.srlg and not network.derived(_group_members):
            hint = network.column_hint("srlg")
            raise InputError(f'srlg was asked for, but no link of {network.name} has an "srlg" attribute.{hint}')
        return cls(
            network,
            source,
            target,
            via,
            via_links,
            request.protect,
            banned,
            request.ordered,
            request.srlg,
            request.minimize == "total" and request.protect.has_backup,
            _limits(network, request.limits, banned),
            _limits(network, request.backup_limits, banned),
            request.backups,
            request.alternatives,
        )


def _avoided(
    network: Network, request: Request, source: int, target: int, via: Sequence[int], via_links: Sequence[int]
) -> set[int]:
    """The links that the request names as avoided, or that touch a node which it does."""
    avoided = set(map(network.find_link, request.avoid_links))
    for link in avoided.intersection(via_links):
        raise InputError(f"link {network.links[link].id} is both mandatory and to be avoided.")
    for node in map(network.find_node, request.avoid):
        roles = {v: f"an end of the mandatory link {network.links[i].id}" for i in via_links for v in network.ends[i]}
        roles |= dict.fromkeys(via, "mandatory") | {source: "the source", target: "the target"}
        if node in roles:
            raise InputError(f'"{network.nodes[node]}" cannot be avoided: it is {roles[node]}.')
        avoided.update(network.incident[node])
    return avoided


def _banned(network: Network, request: Request, avoided: set[int]) -> frozenset[int]:
    """Both arcs of each link that is avoided or in a group that is, and each arc that has too little."""
    for group in request.avoid_groups:
        if group not in (members := network.derived(_group_members)):
            hint = suggestion(group, members) if members else ' No link has an "srlg" attribute.'
            hint += "" if members else network.column_hint("srlg")
            raise InputError(f'no risk group "{group}" in {network.name}.{hint}')
        avoided.update(members[group])
    banned = frozenset(arc for link in avoided for arc in (2 * link, 2 * link + 1))
    for name in request.at_least:
        _require_amounts(network, name, banned)
    return banned.union(
        arc for name, least in request.at_least.items() for arc, has in enumerate(network.amounts(name)) if has < least
    )


def _limits(network: Network, limits: Mapping[str, float], banned: frozenset[int]) -> tuple[Limit, ...]:
    for name in limits:
        _require_amounts(network, name, banned)
    return tuple(Limit.of(network, network.find_attribute(name), limit) for name, limit in limits.items())


def _require_amounts(network: Network, name: str, banned: frozenset[int]) -> None:
    for arc in network.derived(unusable_arcs, name):
        if arc not in banned:
            link, amount = network.links[arc // 2], network.amounts(name)[arc]
            ends = (link.target, link.source) if arc % 2 else (link.source, link.target)
            fault = "is missing, or is no number" if math.isnan(amount) else f"is {amount:g}, which is negative"
            raise InputError(
                f'{network.name}: the {name} of link {link.id} from "{ends[0]}" to "{ends[1]}" {fault}. '
                "Give it a value of 0 or more, or avoid the link."
            )


def _group_members(network: Network) -> dict[str, list[int]]:
    members: dict[str, list[int]] = {}
    for position, link in enumerate(network.links):
        for group in link.srlg:
            members.setdefault(group, []).append(position)
    return members
