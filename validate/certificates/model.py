"""What a solution is, and the items that it uses.

A request and a diverse set are the same thing here: some paths, each with its own demands, of which certain pairs are
to be apart. A backup is a path without mandatory elements.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple

from viapath.instances import Member, Network, Request
from viapath.instances.model.diverse_set import DiverseSet
from viapath.instances.model.question import Question
from viapath.validate.certificates.graph import KINDS, ArcGraph, Element, Kind, Route, exact, total


class Demand(NamedTuple):
    """What is asked of one path."""

    stops: tuple[int, ...]
    """The nodes that it must visit: the source, then mandatory nodes and ends of mandatory links, then the target."""
    milestones: tuple[int, ...]
    """Those of the stops that it must visit in this order. The source and the target always are."""
    via_links: tuple[int, ...]
    banned: frozenset[int]
    limits: tuple[tuple[str, Fraction], ...]
    """Attributes, each with the most that the path may have of it."""
    counted: bool = True
    """Whether its cost is part of the objective."""
    shortest: str | None = None
    """The id of its member, if it must take one of its own cheapest routes."""

    @property
    def source(self) -> int:
        return self.stops[0]

    @property
    def target(self) -> int:
        return self.stops[-1]

    def may_follow(self, start: int, end: int) -> bool:
        """Whether `end` can be the next stop after `start`."""
        if start in (end, self.target) or end == self.source:
            return False
        if (start, end) == (self.source, self.target):
            return len(self.stops) == 2
        if start in self.milestones and end in self.milestones:
            return self.milestones.index(end) == self.milestones.index(start) + 1
        return True


class Value(NamedTuple):
    """The objective. The lesser of two is the better."""

    sharing: tuple[int, ...]
    """How many elements are shared, of each kind that counts."""
    cost: Fraction


class Model:
    """Paths, the pairs of them that are to be `apart`, and the `kinds` of element that those must not share.

    Unless the model is `strict`, they may, and share as few as they can. A *leg* is the part of a path from one of its
    stops to the next. Proofs speak of *items*, each of which a solution uses or does not. They are numbered from 0, by
    `arc`, `arrives`, `departs`, `leg` and `shared`.
    """

    def __init__(
        self,
        network: Network,
        demands: Sequence[Demand],
        apart: Iterable[tuple[int, int]] = (),
        kinds: Sequence[Kind] = (),
        strict: bool = True,
        alternatives: int = 0,
    ) -> None:
        self.network, self.graph, self.alternatives = network, network.derived(ArcGraph), alternatives
        self.demands, self.apart, self.kinds, self.strict = demands, frozenset(apart), kinds, strict
        self.counts = {"node": len(network.nodes), "link": len(network.links), "group": len(self.graph.members)}
        self._ranks = [{stop: rank for rank, stop in enumerate(demand.stops)} for demand in demands]
        legs = [len(demand.stops) ** 2 for demand in demands]
        *self._first_legs, self.first_shared = accumulate(legs, initial=self.arrives(len(demands), 0, 0))
        *self._first_of_kind, self.size = accumulate(self.counts.values(), initial=self.first_shared)

    def arc(self, path: int, arc: int) -> int:
        """The item "this path takes this arc"."""
        return path * len(self.graph.tails) + arc

    def arcs(self, path: int, arcs: Iterable[int]) -> list[int]:
        """The same for several arcs."""
        first = self.arc(path, 0)
        return [first + arc for arc in arcs]

    def arrives(self, path: int, node: int, side: int) -> int:
        """The item "this path arrives at this node on side 0", or on side 1. Sides need a planar embedding."""
        return self.arc(len(self.demands), 0) + 4 * path * self.counts["node"] + 2 * node + side

    def departs(self, path: int, stop: int, side: int) -> int:
        """The item "this path departs from this stop on this side"."""
        return self.arrives(path, stop, side) + 2 * self.counts["node"]

    def leg(self, path: int, start: int, end: int) -> int:
        """The item "on this path, the next stop after `start` is `end`"."""
        ranks = self._ranks[path]
        return self._first_legs[path] + ranks[start] * len(ranks) + ranks[end]

    def shared(self, element: Element) -> int:
        """The item "this element is shared"."""
        return self._first_of_kind[KINDS.index(element.kind)] + element.position

    def compete(self, one: int, other: int, element: Element) -> bool:
        """Whether the element is shared if both paths have it. A node at which both end is not, nor are its groups."""
        if (min(one, other), max(one, other)) not in self.apart:
            return False
        first, second = self.demands[one], self.demands[other]
        ends = {first.source, first.target} & {second.source, second.target}
        if element.kind == "group":
            return not any(element.position in self.graph.groups_at[end] for end in ends)
        return element.kind == "link" or element.position not in ends

    def admits(self, path: int, route: Route) -> bool:
        """Whether these arcs are a loopless path that meets its demand."""
        demand, graph = self.demands[path], self.graph
        nodes = [demand.source, *(graph.heads[arc] for arc in route)]
        return (
            all(arc in graph.leaving[node] for node, arc in zip(nodes, route, strict=False))
            and len(set(nodes)) == len(nodes)
            and nodes[-1] == demand.target
            and set(demand.stops) <= set(nodes)
            and all(nodes.index(first) < nodes.index(second) for first, second in pairwise(demand.milestones))
            and set(demand.via_links) <= {arc // 2 for arc in route}
            and demand.banned.isdisjoint(route)
            and all(total(self.network, attribute, route) <= most for attribute, most in demand.limits)
        )

    def value(self, routes: Sequence[Route]) -> Value | None:
        """The objective for one route of each path, or None if they are no solution."""
        if len(routes) != len(self.demands) or not all(self.admits(*each) for each in enumerate(routes)):
            return None
        on = [self.graph.elements_on(route) for route in routes]
        shared = {e for one, other in self.apart for e in on[one] & on[other] if self.compete(one, other, e)}
        sharing = tuple(sum(element.kind == kind for element in shared) for kind in self.kinds)
        if self.strict and any(sharing):
            return None
        counted = [arc for demand, route in zip(self.demands, routes, strict=True) if demand.counted for arc in route]
        return Value(sharing, total(self.network, self.network.cost_name, counted))


def model_of(network: Network, request: Question) -> Model:
    """Path 0 of a request is the active path, and the others are its backups. Those of a set are its members."""
    if isinstance(request, DiverseSet):
        demands, apart, alternatives = [_member(network, member) for member in request.members], request.pairs, 0
    else:
        demands, alternatives = [_demand(network, request)], request.alternatives
        if request.protect.has_backup:
            demands += [_backup(network, request, demands[0])] * request.backups
        apart = tuple(combinations(range(len(demands)), 2))
    counts = {"node": request.protect.counts_nodes, "link": request.protect.has_backup, "group": request.srlg}
    kinds = [kind for kind in KINDS if counts[kind]]
    return Model(network, demands, apart, kinds, request.protect.strict, alternatives)


def _member(network: Network, member: Member) -> Demand:
    return _demand(network, member.on(network))._replace(shortest=str(member.id) if member.shortest else None)


def _demand(network: Network, request: Request) -> Demand:
    source, target = network.find_node(request.source), network.find_node(request.target)
    via_links = tuple(dict.fromkeys(map(network.find_link, request.via_links)))

    def between_the_ends(nodes: Iterable[int]) -> tuple[int, ...]:
        return source, *(node for node in dict.fromkeys(nodes) if node not in (source, target)), target

    via = list(map(network.find_node, request.via))
    stops = between_the_ends([*via, *(end for link in via_links for end in network.ends[link])])
    milestones = between_the_ends(via if request.ordered else ())
    banned, limits = _banned(network, request, request.limits), _limits(network, request.limits)
    return Demand(stops, milestones, via_links, banned, limits)


def _backup(network: Network, request: Request, active: Demand) -> Demand:
    ends = active.source, active.target
    banned, limits = _banned(network, request, request.backup_limits), _limits(network, request.backup_limits)
    return Demand(ends, ends, (), banned, limits, counted=request.minimize == "total")


def _banned(network: Network, request: Request, limited: Iterable[str]) -> frozenset[int]:
    """The arcs at what is avoided, those that have too little, and those whose share of a limit is no finite amount."""
    graph = network.derived(ArcGraph)
    avoided = [Element("node", network.find_node(name)) for name in request.avoid]
    avoided += [Element("link", network.find_link(name)) for name in request.avoid_links]
    avoided += [Element("group", graph.group_index[name]) for name in request.avoid_groups if name in graph.group_index]
    banned = {arc for element in avoided for arc in graph.arcs_at(element)}
    for attribute, least in request.at_least.items():
        banned.update(arc for arc, amount in enumerate(network.amounts(attribute)) if not amount >= least)
    for attribute in limited:
        banned.update(arc for arc, amount in enumerate(network.amounts(attribute)) if not 0 <= amount < math.inf)
    return frozenset(banned)


def _limits(network: Network, limits: Mapping[str, float]) -> tuple[tuple[str, Fraction], ...]:
    return tuple((network.find_attribute(attribute), _with_margin(exact(most))) for attribute, most in limits.items())


def _with_margin(limit: Fraction) -> Fraction:
    """A sum may exceed its limit by as much as rounding either to 15 digits can explain, but never by a whole 1."""
    return limit + min(limit / 10**14, Fraction(1, 4))
