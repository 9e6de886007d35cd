"""A diverse set as a user asks for it, in the network's own names. RFC 8800 calls it a disjoint association."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise
from typing import Any, TypeAlias

from viapath.instances.errors import InputError, errors_at, listed, suggestion
from viapath.instances.model.expectation import OPEN, Expected, as_expected, expect_field
from viapath.instances.model.fields import (
    as_choice,
    as_demand,
    as_flag,
    as_id,
    as_items,
    as_node,
    require_known,
)
from viapath.instances.model.link import Node
from viapath.instances.model.network import LinkName, Network
from viapath.instances.model.protection import Protection
from viapath.instances.model.request import AskedPath, Request, demand_field, plain, without_blanks
from viapath.instances.model.roles import Id, Role
from viapath.instances.names import native

MOST_MEMBERS = 8

ROUTE_FIELDS = ("via", "via_links", "ordered", "avoid", "avoid_links", "avoid_groups", "at_least", "limits")
"""What a member may ask of its route, each as in a `Request`."""
MEMBER_FIELDS = ("id", "source", "target", *ROUTE_FIELDS, "shortest", "route")
_ADVICE = 'Use a Member, or protect="none". A backup can be one more member, between the same ends.'
SET_FIELDS = ("id", "members", "apart", "protect", "srlg", "expect", "demand")


@dataclass(frozen=True, init=False)
class Member:
    """One route of a diverse set. It takes the fields of a `Request` that concern a single path.

    With `shortest`, it takes one of its own cheapest routes, and the others give way. `route` lists the nodes of a
    circuit that exists already, and then the two ends may be left out.

    >>> Member(route=["a", "b", "c"], id="old").to_dict()
    {'id': 'old', 'source': 'a', 'target': 'c', 'route': ['a', 'b', 'c']}
    """

    request: Request
    """The member alone and without a backup, but for `route`: see `on`."""
    shortest: bool
    route: tuple[Node, ...]

    def __init__(
        self,
        source: Node | None = None,
        target: Node | None = None,
        via: Iterable[Node] | None = (),
        via_links: Iterable[LinkName | Sequence[Node]] | None = (),
        *,
        shortest: bool = False,
        route: Iterable[Node] | None = (),
        **fields: Any,
    ) -> None:
        require_known(fields, MEMBER_FIELDS, "a member")
        nodes = tuple(as_node("route", node) for node in as_items("route", route))
        if len(nodes) == 1:
            raise InputError("route must list at least two nodes.")
        if nodes and source is None and target is None:
            source, target = nodes[0], nodes[-1]
        given = {"source": source, "target": target, "via": via, "via_links": via_links, "protect": "none"}
        settle = partial(object.__setattr__, self)
        settle("request", Request.from_dict(given | fields))
        settle("shortest", as_flag("shortest", shortest))
        settle("route", nodes)

    @classmethod
    def of(cls, request: Request, shortest: bool = False, route: Iterable[Node] = ()) -> Member:
        """The member that asks what the request does. Raise `InputError` if that is more than one route.

        A request that has a backup only by default loses it, with a warning.
        """
        for name in request.to_dict():
            if name not in (*MEMBER_FIELDS, "protect"):
                raise InputError(f'a member has no field "{name}".')
        if request.protect.has_backup and request._states_protect:
            raise InputError(
                f'a member has no backup, but this Request has the protection "{request.protect}". {_ADVICE}'
            )
        if request.protect.has_backup:
            warnings.warn(f"A member has no backup, so this Request's default one is left out. {_ADVICE}", stacklevel=2)
        fields = {name: getattr(request, name) for name in ("id", "source", "target", *ROUTE_FIELDS)}
        return cls(**fields, shortest=shortest, route=route)

    @property
    def id(self) -> Id | None:
        """Its name within the set."""
        return self.request.id

    def on(self, network: Network) -> Request:
        """The member alone, with every link of its `route` mandatory. Raise `InputError` if that is no route."""
        if not self.route:
            return self.request
        return replace(self.request, via_links=(*self.request.via_links, *self._links_of_route(network)))

    def _links_of_route(self, network: Network) -> list[str]:
        request, nodes = self.request, list(map(network.find_node, self.route))
        ends = network.find_node(request.source), network.find_node(request.target)
        if (nodes[-1], nodes[0]) == ends:
            nodes.reverse()
        if (nodes[0], nodes[-1]) != ends:
            runs = f'"{self.route[0]}" to "{self.route[-1]}", not from "{request.source}" to "{request.target}"'
            raise InputError(f"route runs from {runs}.")
        node, visits = Counter(nodes).most_common(1)[0]
        if visits > 1:
            raise InputError(f'route visits "{network.nodes[node]}" twice.')
        named = set(map(network.find_link, request.via_links))
        return [network.links[_step(network, tail, head, named)].id for tail, head in pairwise(nodes)]

    def to_dict(self) -> dict[str, Any]:
        """The member as one JSON object, without the fields that it does not use."""
        row = self.request.to_dict() | {"shortest": self.shortest, "route": plain(self.route)}
        return {name: row[name] for name in MEMBER_FIELDS if name in row and (name in MEMBER_FIELDS[:3] or row[name])}


MemberLike: TypeAlias = Member | Request | Mapping[str, Any]


@dataclass(frozen=True, init=False)
class DiverseSet:
    """Routes that stay clear of each other, at the least total cost.

    `apart` lists the pairs of members' ids that must; by default, all pairs. `protect` says what they may not share,
    or with `max-`, what they share as little of as they can. With `srlg`, risk groups count too. A node at which both
    routes of a pair end is never shared. A member without an id gets its place in the list, from 1.

    >>> DiverseSet([Member("a", "c"), {"source": "a", "target": "d", "shortest": True}], "link").pairs
    ((0, 1),)
    """

    members: tuple[Member, ...]
    protect: Protection
    srlg: bool
    apart: tuple[tuple[Id, Id], ...] | None
    id: Id | None
    expect: Expected
    demand: float

    def __init__(
        self,
        members: Iterable[MemberLike],
        protect: Protection | str = Protection.NODE,
        *,
        srlg: bool = False,
        apart: Iterable[Sequence[Id]] | None = None,
        id: Id | None = None,
        expect: Expected | Mapping[str, float] | None = OPEN,
        demand: float = 1,
    ) -> None:
        settle = partial(object.__setattr__, self)
        settle("members", tuple(_member(given, place) for place, given in enumerate(as_items("members", members), 1)))
        if not 2 <= len(self.members) <= MOST_MEMBERS:
            raise InputError(f"a diverse set has 2 to {MOST_MEMBERS} members, not {len(self.members)}.")
        name, uses = Counter(self._names).most_common(1)[0]
        if uses > 1:
            raise InputError(f'{uses} members have the id "{name}". Give each its own.')
        settle("protect", as_choice("protect", protect, [mode for mode in Protection if mode.has_backup]))
        settle("srlg", as_flag("srlg", srlg))
        settle("apart", None if apart is None else tuple(map(self._pair, as_items("apart", apart))))
        if self.apart == ():
            raise InputError("apart lists no pair. Leave it out to keep all pairs apart.")
        settle("id", as_id(id))
        settle("demand", as_demand(demand))
        settle("expect", as_expected(expect, self.protect.minimises(self.srlg)))

    @property
    def _names(self) -> list[str]:
        return [str(member.id) for member in self.members]

    def _pair(self, given: object) -> tuple[Id | None, ...]:
        if not (isinstance(pair := native(given), list | tuple) and len(pair) == 2):
            raise InputError(f'apart must list pairs of ids, such as [["a", "b"]], not {given!r:.40}.')
        for name in map(str, pair):
            if name not in self._names:
                hint = suggestion(name, self._names) or f" The members are {listed(self._names)}."
                raise InputError(f'apart: no member has the id "{name}".{hint}')
        if str(pair[0]) == str(pair[1]):
            raise InputError(f'apart: "{pair[0]}" cannot be kept apart from itself.')
        return tuple(self.members[self._names.index(str(name))].id for name in pair)

    @property
    def pairs(self) -> tuple[tuple[int, int], ...]:
        """The places in `members` of each two that are to be apart: once each, and the lower place first."""
        every = combinations(range(len(self.members)), 2)
        if self.apart is None:
            return tuple(every)
        wanted = set(map(frozenset, self.apart))
        return tuple((i, j) for i, j in every if {self.members[i].id, self.members[j].id} in wanted)

    @property
    def services(self) -> tuple[Request, ...]:
        """Each member alone, without its `route`."""
        return tuple(member.request for member in self.members)

    def paths_on(self, network: Network) -> list[AskedPath]:
        """Each member's route. Raise `InputError` if one that exists already is no route in this network."""
        paths = []
        for member in self.members:
            with errors_at(f'member "{member.id}"'):
                paths.append(AskedPath(Role.ROUTE, member.on(network), member.shortest))
        return paths

    def with_services(self, services: Iterable[Request]) -> DiverseSet:
        """The same set with other requests for its members, which keep their `shortest` and `route`."""
        members = zip(self.members, services, strict=True)
        return replace(self, members=tuple(Member.of(new, old.shortest, old.route) for old, new in members))

    def renamed(self, node: Callable[[Node], Node], link: Callable[[LinkName], LinkName]) -> DiverseSet:
        """The same set, with other names for its nodes and links."""
        members = (Member.of(m.request.renamed(node, link), m.shortest, map(node, m.route)) for m in self.members)
        return replace(self, members=tuple(members))

    @classmethod
    def from_dict(cls, row: Mapping[str, Any]) -> DiverseSet:
        """The set in one JSON object. A null takes the field's default, and an unknown field is an error."""
        require_known(row, SET_FIELDS, "a diverse set")
        return cls(**{"members": ()} | without_blanks(row))

    def to_dict(self) -> dict[str, Any]:
        """The set as one JSON object, without the fields that it does not use."""
        row = {
            "id": self.id,
            "members": [member.to_dict() for member in self.members],
            "apart": plain(self.apart),
            "protect": str(self.protect),
            "srlg": self.srlg or None,
        }
        return without_blanks(row) | demand_field(self.demand) | expect_field(self.expect)


def _member(given: object, place: int) -> Member:
    """A member without an id gets its place."""
    if isinstance(given, Request):
        with errors_at(f'member "{place if given.id is None else given.id}"'):
            given = Member.of(given)
    if isinstance(given, Member):
        return Member.of(replace(given.request, id=place), given.shortest, given.route) if given.id is None else given
    if not isinstance(given, Mapping):
        raise InputError(f"member {place} must be a Member or a dict of its fields, not {given!r:.40}.")
    row = {str(name): value for name, value in given.items() if value is not None}
    if row.get("protect") == Protection.NONE:
        del row["protect"]
    try:
        require_known(row, MEMBER_FIELDS, "a member")
        return Member(**{"id": place} | row)
    except InputError as error:
        raise InputError(f'member "{row.get("id", place)}": {error}') from None


def _step(network: Network, tail: int, head: int, named: set[int]) -> int:
    """The link by which a route goes from one node to the next. Among parallel links, `named` decides."""
    ways = [link for link in network.incident[tail] if head in network.ends[link]]
    ways = [link for link in ways if network.arc_costs[network.arc_from(tail, link)] < float("inf")]
    ways = [link for link in ways if link in named] or ways
    step = f'from "{network.nodes[tail]}" to "{network.nodes[head]}" in {network.name}'
    if not ways:
        raise InputError(f"route: no link leads {step}.")
    if len(ways) > 1:
        ids = listed(network.links[link].id for link in ways)
        raise InputError(f"route: {len(ways)} links lead {step}. Name the one that it takes in via_links: {ids}.")
    return ways[0]
