"""The one problem that requests and diverse sets both state, with their names looked up.

It has some paths, each with its own demands, of which certain pairs are to be apart. A backup is a path without
mandatory elements. Nodes, links and arcs are positions in the network.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from viapath.instances.errors import InputError
from viapath.instances.model.bans import banned_arcs, group_members, require_amounts
from viapath.instances.model.costs import grain
from viapath.instances.model.limits import Limit
from viapath.instances.model.network import Network
from viapath.instances.model.protection import Protection
from viapath.instances.model.question import Question
from viapath.instances.model.request import AskedPath
from viapath.instances.model.roles import Id, Role

Links: TypeAlias = tuple[int, ...]
"""A path, from its source on."""

Solution: TypeAlias = tuple[Links, ...]
"""One path for each of a problem's. Backups come cheapest first."""


class PathSpec(NamedTuple):
    """What is asked of one path."""

    role: Role
    service: Id | None
    source: int
    target: int
    via: tuple[int, ...]
    """In the order given, without repeats and without the two ends."""
    via_links: tuple[int, ...]
    ordered: bool
    banned: frozenset[int]
    """The arcs that it may not take. A mandatory link's may be among them, which makes the problem infeasible."""
    limits: tuple[Limit, ...]
    shortest: bool
    """Whether it must tie with the cheapest path that meets its own demands."""
    counted: bool
    """Whether its cost is part of the objective."""


class Shared(NamedTuple):
    """What lies on two paths that are to be apart, whether or not the protection counts it."""

    nodes: list[int]
    links: list[int]
    groups: set[str]


class Problem(NamedTuple):
    """The least sharing that the protection allows, and then the least cost of the paths that count."""

    network: Network
    paths: tuple[PathSpec, ...]
    apart: tuple[tuple[int, int], ...]
    """Pairs of places in `paths`, the lower first."""
    protect: Protection
    srlg: bool
    alternatives: int = 0
    """How many next best solutions are wanted, each with a first path of its own."""

    @classmethod
    def of(cls, network: Network, request: Question) -> Problem:
        """Raise `InputError` if the request names what the network lacks, or contradicts itself."""
        paths: list[PathSpec] = []
        for asked in request.paths_on(network):
            try:
                paths.append(_backup(network, asked, paths[0]) if asked.role is Role.BACKUP else _path(network, asked))
            except InputError as error:
                raise InputError(asked.concerning(error)) from None
        if request.srlg and not network.derived(group_members):
            hint = network.column_hint("srlg")
            raise InputError(f'srlg was asked for, but no link of {network.name} has an "srlg" attribute.{hint}')
        return cls(
            network, tuple(paths), request.pairs, request.protect, request.srlg, request.services[0].alternatives
        )

    @property
    def has_one_service(self) -> bool:
        """Whether all paths but the first are its backups."""
        return len(self.paths) == 1 or self.paths[1].role is Role.BACKUP

    def among(self, kept: Sequence[int]) -> Problem:
        """The problem of just these paths, which are given in rising order."""
        place = {path: i for i, path in enumerate(kept)}
        apart = tuple((place[i], place[j]) for i, j in self.apart if i in place and j in place)
        return self._replace(paths=tuple(self.paths[path] for path in kept), apart=apart, alternatives=0)

    def common_ends(self, first: int, second: int) -> set[int]:
        """The nodes at which both paths end, and which they therefore do not share."""
        one, other = self.paths[first], self.paths[second]
        return {one.source, one.target} & {other.source, other.target}

    def common_groups(self, first: int, second: int) -> frozenset[str]:
        """The risk groups that hold such a node. No route can escape them, so the two do not share them either."""
        return self.network.groups_at(self.common_ends(first, second))

    def arcs(self, solution: Solution) -> list[list[int]]:
        """Each path's arcs."""
        return [self.network.arcs_from(path.source, links) for path, links in zip(self.paths, solution, strict=True)]

    def shared(self, solution: Solution) -> Shared:
        """Nodes and links come in the paths' order. A node at which only backups meet is not listed."""
        network, met, taken, held = self.network, set[int](), set[int](), set[str]()
        nodes = [network.nodes_from(path.source, links) for path, links in zip(self.paths, solution, strict=True)]
        for i, j in self.apart:
            if self.paths[i].role is not Role.BACKUP:
                met |= set(nodes[i]).intersection(nodes[j]) - self.common_ends(i, j)
            taken |= set(solution[i]).intersection(solution[j])
            if network.derived(group_members):
                one, other = ({group for link in solution[k] for group in network.link_groups[link]} for k in (i, j))
                held |= (one & other) - self.common_groups(i, j)
        return Shared(_in_order(met, nodes), _in_order(taken, solution), held)

    def value(self, solution: Solution) -> tuple[float, ...]:
        """The objective, of which less is better: shared nodes, links and groups as far as they count, and cost."""
        nodes, links, groups = map(len, self.shared(solution))
        costs, arcs = self.network.derived(grain).costs, zip(self.paths, self.arcs(solution), strict=True)
        cost = math.fsum(costs[arc] for path, own in arcs if path.counted for arc in own)
        return nodes if self.protect.counts_nodes else 0, links, groups if self.srlg else 0, cost


def _in_order(some: set[int], paths: Sequence[Sequence[int]]) -> list[int]:
    return list(dict.fromkeys(filter(some.__contains__, chain(*paths)))) if some else []


def _path(network: Network, asked: AskedPath) -> PathSpec:
    request = asked.service
    source, target = network.find_node(request.source), network.find_node(request.target)
    if source == target:
        raise InputError(f'the source and the target are both "{request.source}". They must differ.')
    via = tuple([v for v in dict.fromkeys(map(network.find_node, request.via)) if v not in (source, target)])
    via_links = tuple(dict.fromkeys(map(network.find_link, request.via_links)))
    banned = banned_arcs(network, request, (source, target), via, via_links)
    limits = _limits(network, asked, banned)
    return PathSpec(
        asked.role, request.id, source, target, via, via_links, request.ordered, banned, limits, asked.shortest, True
    )


def _backup(network: Network, asked: AskedPath, active: PathSpec) -> PathSpec:
    ends, limits = (active.source, active.target), _limits(network, asked, active.banned)
    return PathSpec(asked.role, active.service, *ends, (), (), False, active.banned, limits, False, asked.counted)


def _limits(network: Network, asked: AskedPath, banned: frozenset[int]) -> tuple[Limit, ...]:
    limits = []
    for name, most in asked.limits.items():
        require_amounts(network, name, banned)
        limits.append(Limit.of(network, network.find_attribute(name), most))
    return tuple(limits)
