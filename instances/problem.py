"""What passes between the package and a method: a problem in positions, and its outcome."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from viapath.instances.errors import InputError
from viapath.instances.network import Network
from viapath.instances.request import Protection, Request
from viapath.instances.result import Reason


class Problem(NamedTuple):
    """A request with its names looked up: nodes and links are positions in the network."""

    network: Network
    source: int
    target: int
    via: tuple[int, ...]
    """In the order given, without repeats and without the two ends."""
    via_links: tuple[int, ...]
    protect: Protection
    banned: frozenset[int]
    """The links that are avoided, or touch a node that is."""
    ordered: bool
    srlg: bool
    total: bool
    """Whether the backup's cost counts too."""

    @classmethod
    def of(cls, network: Network, request: Request) -> Problem:
        """Raise `InputError` if the request names what the network lacks, or contradicts itself."""
        source, target = network.find_node(request.source), network.find_node(request.target)
        if source == target:
            raise InputError(f'the source and the target are both "{request.source}". They must differ.')
        via = tuple(v for v in dict.fromkeys(map(network.find_node, request.via)) if v not in (source, target))
        via_links = tuple(dict.fromkeys(map(network.find_link, request.via_links)))
        banned = set(map(network.find_link, request.avoid_links))
        for link in banned.intersection(via_links):
            raise InputError(f"link {network.links[link].id} is both mandatory and to be avoided.")
        for node in map(network.find_node, request.avoid):
            roles = {
                v: f"an end of the mandatory link {network.links[i].id}" for i in via_links for v in network.ends[i]
            }
            roles |= dict.fromkeys(via, "mandatory") | {source: "the source", target: "the target"}
            if node in roles:
                raise InputError(f'"{network.nodes[node]}" cannot be avoided: it is {roles[node]}.')
            banned.update(network.incident[node])
        if request.srlg and not any(link.srlg for link in network.links):
            raise InputError(f'srlg was asked for, but no link of {network.name} has an "srlg" attribute.')
        total = request.minimize == "total" and request.protect.has_backup
        mode = request.protect
        return cls(
            network, source, target, via, via_links, mode, frozenset(banned), request.ordered, request.srlg, total
        )


@dataclass(frozen=True)
class Outcome:
    """A method's findings, before they are named and verified. Paths are links, from the source on."""

    active: tuple[int, ...] | None = None
    backup: tuple[int, ...] | None = None
    bound: float | None = None
    """No optimal solution costs less. Only read where there is no proof."""
    stopped: Reason | None = None
    """Why there is no proof. If None, the paths are optimal, or there are none and the problem is infeasible."""
    stats: Mapping[str, float] = field(default_factory=dict)
