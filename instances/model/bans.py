"""The arcs that a request rules out."""

import math
from collections.abc import Sequence

from viapath.instances.errors import InputError, suggestion
from viapath.instances.model.limits import unusable_arcs
from viapath.instances.model.network import Network
from viapath.instances.model.request import Request


def banned_arcs(
    network: Network, request: Request, ends: tuple[int, int], via: Sequence[int], via_links: Sequence[int]
) -> frozenset[int]:
    """Both arcs of each link that is avoided or in a group that is, and each arc that has too little."""
    if not (request.avoid or request.avoid_links or request.avoid_groups or request.at_least):
        return frozenset()
    avoided = _avoided(network, request, *ends, via, via_links)
    for group in request.avoid_groups:
        if group not in (members := network.derived(group_members)):
            hint = suggestion(group, members) if members else ' No link has an "srlg" attribute.'
            hint += "" if members else network.column_hint("srlg")
            raise InputError(f'no risk group "{group}" in {network.name}.{hint}')
        avoided.update(members[group])
    banned = frozenset(arc for link in avoided for arc in (2 * link, 2 * link + 1))
    for name in request.at_least:
        require_amounts(network, name, banned)
    return banned.union(
        arc for name, least in request.at_least.items() for arc, has in enumerate(network.amounts(name)) if has < least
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


def require_amounts(network: Network, name: str, banned: frozenset[int]) -> None:
    """Raise `InputError` if an arc that is not banned has no usable amount of an attribute."""
    for arc in network.derived(unusable_arcs, name):
        if arc not in banned:
            link, amount = network.links[arc // 2], network.amounts(name)[arc]
            ends = (link.target, link.source) if arc % 2 else (link.source, link.target)
            fault = "is missing, or is no number" if math.isnan(amount) else f"is {amount:g}, which is negative"
            raise InputError(
                f'{network.name}: the {name} of link {link.id} from "{ends[0]}" to "{ends[1]}" {fault}. '
                "Give it a value of 0 or more, or avoid the link."
            )


def group_members(network: Network) -> dict[str, list[int]]:
    """For each risk group, the links that are in it or end at a node which is. A path has it if it takes one."""
    members: dict[str, list[int]] = {group: [] for groups in network.node_groups.values() for group in sorted(groups)}
    for position, groups in enumerate(network.link_groups):
        for group in groups:
            members.setdefault(group, []).append(position)
    return members
