"""The immutable network that every method reads."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from itertools import chain
from numbers import Real
from operator import attrgetter
from types import MappingProxyType
from typing import Any, TypeAlias, TypeVar, TypeVarTuple

from viapath.instances.errors import InputError, listed, suggestion
from viapath.instances.model.amounts import HOPS
from viapath.instances.model.doubts import Doubt
from viapath.instances.model.equipment import Equipment
from viapath.instances.model.link import Link, Node
from viapath.instances.model.risk_groups import LAYOUT, risk_groups
from viapath.instances.names import native, normalize_name, titles_like

LinkName: TypeAlias = str | int | tuple[Node, Node]
"""A link's id, or its two ends."""

T = TypeVar("T")
Keys = TypeVarTuple("Keys")

MAX_COST = 1e250
"""Far enough below the largest float that no sum of costs overflows."""


class CheckedLinks(tuple[Link, ...]):
    """Links that a reader has made, and whose ids, costs and groups it has checked. It lists all their ends."""


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes and links with finite costs ≥ 0. Parallel links are distinct, and self-loops are never used.

    An *arc* is a link in one direction: arc 2i takes link i from its source, and arc 2i + 1 from its target.
    `nodes` may be left out: the links' ends are added to it in the order in which they appear.
    Its fields are public. Methods that the guides do not use, such as `recent`, serve the package and may change.

    >>> Network([Link("1", "a", "b", 2), Link("2", "b", "c", 3)], name="line")
    <Network line: 3 nodes, 2 links, undirected, costed by cost>
    """

    links: Sequence[Link]
    nodes: Sequence[Node] = field(default=(), kw_only=True)
    directed: bool = field(default=False, kw_only=True)
    name: str = field(default="the network", kw_only=True)
    cost_name: str = field(default="cost", kw_only=True)
    """What the links' costs measure, as `read(cost=...)` would name it."""
    costs_on_offer: Sequence[str] = field(default=(), kw_only=True)
    """Every cost that the network's file could have been read with."""
    positions: Mapping[Node, tuple[float, float]] = field(default_factory=dict, kw_only=True, hash=False)
    """(x, y) of the nodes that have coordinates; (longitude, latitude) if `geographic`."""
    geographic: bool = field(default=False, kw_only=True)
    courses: Mapping[str, Sequence[tuple[float, float]]] = field(default_factory=dict, kw_only=True, compare=False)
    """The (longitude, latitude) pairs along each link that a map gave, by its id and from its source on."""
    aliases: Mapping[Node, Sequence[str]] = field(default_factory=dict, kw_only=True, hash=False)
    """Other names by which a request may call a node, such as its id in the file."""
    node_groups: Mapping[Node, frozenset[str]] = field(default_factory=dict, kw_only=True, hash=False)
    """The risk groups of the nodes that are in any, such as a hall. A path that has the node has its groups."""
    notes: Sequence[str] = field(default=(), kw_only=True)
    """What the reader decided on the user's behalf, as sentences."""
    doubts: Sequence[Doubt] = field(default=(), kw_only=True, compare=False)
    """What its file says but probably does not mean. The notes name the first few of each sort."""
    terminals: Sequence[Node] = field(default=(), kw_only=True)
    """The nodes that a Steiner tree instance must connect, in its file's order."""
    demands: Sequence[Mapping[str, Any]] = field(default=(), kw_only=True, compare=False)
    """An SNDlib network's own, each as the fields of a request."""
    columns: Mapping[str, str] = field(default_factory=dict, kw_only=True, compare=False)
    """The role of each column of the network's file, and of each of its other parts: "cost", "srlg", "unused", …"""
    node_columns: Mapping[str, str] = field(default_factory=dict, kw_only=True, compare=False)
    """The same for the attributes of its nodes."""
    elements: Mapping[str, Equipment] = field(default_factory=dict, kw_only=True, compare=False)
    """GNPy's transceivers, fibres and amplifiers by their uids, which its services may name."""

    def __post_init__(self) -> None:
        notes = list(self.notes)
        if isinstance(self.links, CheckedLinks):
            links, nodes = tuple(self.links), tuple(self.nodes)
        else:
            links = self._checked_links(notes)
            ends = chain.from_iterable(map(attrgetter("source", "target"), links))
            nodes = tuple(dict.fromkeys(chain(map(native, self.nodes), ends)))
        settle = partial(object.__setattr__, self)
        settle("directed", bool(self.directed))
        settle("aliases", MappingProxyType({node: tuple(names) for node, names in self.aliases.items()}))
        settle("links", links)
        settle("nodes", nodes)
        settle("node_groups", MappingProxyType(self._checked_node_groups(notes)))
        settle("costs_on_offer", tuple(self.costs_on_offer) or (self.cost_name,))
        for name in ("positions", "courses", "columns", "node_columns", "elements"):
            settle(name, MappingProxyType(dict(getattr(self, name))))
        settle("notes", tuple(notes))
        settle("terminals", tuple(self.terminals))

    def _checked_links(self, notes: list[str]) -> tuple[Link, ...]:
        links = tuple(map(self._checked, self.links))
        if any(type(link.srlg) is not frozenset for link in links):
            groups, said = risk_groups([link.srlg for link in links])
            links = tuple(link._replace(srlg=srlg) for link, srlg in zip(links, groups, strict=True))
            notes += said
        if len({link.id for link in links}) < len(links):
            repeated = Counter(link.id for link in links).most_common(1)[0][0]
            raise InputError(f'{self.name}: two links have the id "{repeated}". Give each its own.')
        return links

    def _checked_node_groups(self, notes: list[str]) -> dict[Node, frozenset[str]]:
        groups = list(self.node_groups.values())
        if any(type(own) is not frozenset for own in groups):
            groups, said = risk_groups(groups)
            notes += said
        for node in self.node_groups:
            if node not in self.node_index:
                raise InputError(f'{self.name}: node_groups names "{node}", which is not among the nodes.')
        return {native(node): own for node, own in zip(self.node_groups, groups, strict=True) if own}

    def _checked(self, link: Link) -> Link:
        cost, reverse = self._cost(link, link.cost), link.reverse_cost
        if reverse is not None:
            if self.directed or link.oneway:
                raise InputError(f"{self.name}: link {link.id} goes one way only, so it cannot have a reverse_cost.")
            reverse = self._cost(link, reverse)
        if type(link.source) not in (str, int) or type(link.target) not in (str, int):
            link = link._replace(source=native(link.source), target=native(link.target))
        if cost is link.cost and reverse is link.reverse_cost and type(link.id) is str:
            return link
        return link._replace(id=str(link.id), cost=cost, reverse_cost=reverse)

    def _cost(self, link: Link, cost: Any) -> float:
        is_number = type(cost) is float or (isinstance(cost, Real | Decimal) and not isinstance(cost, bool))
        if is_number and cost == cost and 0 <= cost <= MAX_COST:
            return float(cost)
        too_large = is_number and cost == cost and MAX_COST < cost < math.inf
        raise InputError(
            f"{self.name}: link {link.id} ({link.source} – {link.target}) has the {self.cost_name} {cost!r}. "
            f"A cost must be {f'at most {MAX_COST:g}' if too_large else 'a finite number, 0 or more'}."
        )

    def __repr__(self) -> str:
        return f"<Network {self.described()}>"

    def described(self) -> str:
        """Its name, size and cost, for people to read."""
        kind = "directed" if self.directed else "undirected"
        size = f"{len(self.nodes)} nodes, {len(self.links)} links"
        return f"{self.name}: {size}, {kind}, costed by {self.cost_name}"

    def __reduce__(self) -> tuple[Callable[[], Network], tuple[()]]:
        """Pickle the fields, and none of what was derived from them."""
        state = {f.name: getattr(self, f.name) for f in fields(self)}
        state |= {name: dict(value) for name, value in state.items() if isinstance(value, MappingProxyType)}
        return partial(Network, **state), ()

    @cached_property
    def node_index(self) -> Mapping[Node, int]:
        """Each node's position in `nodes`."""
        return MappingProxyType({node: i for i, node in enumerate(self.nodes)})

    @cached_property
    def link_index(self) -> Mapping[str, int]:
        """Each link id's position in `links`, and each `reverse_id`'s."""
        second = {link.reverse_id: i for i, link in enumerate(self.links) if link.reverse_id is not None}
        return MappingProxyType(second | {link.id: i for i, link in enumerate(self.links)})

    @cached_property
    def ends(self) -> Sequence[tuple[int, int]]:
        """Each link's source and target, as positions in `nodes`."""
        index = self.node_index
        return tuple((index[link.source], index[link.target]) for link in self.links)

    @cached_property
    def incident(self) -> Sequence[Sequence[int]]:
        """For each node, the positions of the links that touch it."""
        touching = defaultdict(list)
        for link, (tail, head) in enumerate(self.ends):
            touching[tail].append(link)
            if head != tail:
                touching[head].append(link)
        return tuple(tuple(touching.get(node, ())) for node in range(len(self.nodes)))

    @cached_property
    def arc_costs(self) -> Sequence[float]:
        """Each arc's cost; infinite where its link does not go that way."""
        costs = [math.inf] * (2 * len(self.links))
        costs[::2] = [link.cost for link in self.links]
        if not self.directed:
            costs[1::2] = [
                math.inf if link.oneway else link.cost if link.reverse_cost is None else link.reverse_cost
                for link in self.links
            ]
        return tuple(costs)

    @cached_property
    def link_groups(self) -> Sequence[frozenset[str]]:
        """The risk groups that a path has by taking each link: the link's own, and those of its two ends."""
        if not self.node_groups:
            return tuple(map(attrgetter("srlg"), self.links))
        return tuple(link.srlg | self.groups_at(ends) for link, ends in zip(self.links, self.ends, strict=True))

    def groups_at(self, nodes: Iterable[int]) -> frozenset[str]:
        """The risk groups that hold any of these nodes."""
        if not self.node_groups:
            return frozenset()
        return frozenset[str]().union(*(self.node_groups.get(self.nodes[node], ()) for node in nodes))

    @cached_property
    def attribute_names(self) -> Sequence[str]:
        """What `amounts` can be asked for: the cost, the links' other numbers, and hops."""
        others: dict[str, float] = {}
        for link in self.links:
            others.update(link.attributes, **link.reverse_attributes)
        return tuple(dict.fromkeys([self.cost_name, *others, HOPS]))

    def amounts(self, name: str) -> Sequence[float]:
        """Each arc's value of an attribute: infinite where there is no way, and NaN where the link has none."""
        return self.derived(_amounts, self.find_attribute(name))

    @cached_property
    def _derived(self) -> dict[Hashable, Any]:
        return {}

    def derived(self, build: Callable[[Network, *Keys], T], *keys: *Keys) -> T:
        """`build(self, *keys)`, computed once and kept for as long as the network lives."""
        key = (build, *keys) if keys else build
        if key not in self._derived:
            self._derived[key] = build(self, *keys)
        found: T = self._derived[key]
        return found

    def recent(self, build: Callable[[Network, *Keys], T], *keys: *Keys) -> T:
        """The same where each request may have keys of its own, so that only the last few results are kept."""
        found: T = self.derived(_remembering, build)(*keys)
        return found

    def weighed(self, weights: Sequence[float]) -> Network:
        """The network as a search is to see it, with a weight for each arc in place of its cost."""
        vars(view := object.__new__(Network)).update(vars(self), arc_costs=tuple(weights), _derived={})
        return view

    def without_names(self) -> Network:
        """A copy whose nodes are their positions. A node's name may be of a class that no other process has."""
        links = [link._replace(source=u, target=v) for link, (u, v) in zip(self.links, self.ends, strict=True)]
        nodes = range(len(self.nodes))
        groups: dict[Node, frozenset[str]] = {self.node_index[node]: own for node, own in self.node_groups.items()}
        return Network(links, nodes=nodes, node_groups=groups, directed=self.directed, cost_name=self.cost_name)

    def find_attribute(self, name: str) -> str:
        """An attribute as `attribute_names` spells it. Only its words count, and "cost" is the cost by any name."""
        known = self.attribute_names
        if name in known:
            return name
        alike = titles_like(name, known)
        if len(alike) == 1 or (not alike and name.casefold() == "cost"):
            return alike[0] if alike else self.cost_name
        hint = suggestion(name, known) or f" They have {listed(known)}.{self.column_hint()}"
        raise InputError(f'the links of {self.name} have no number "{name}".{hint}')

    def column_hint(self, role: str | None = None) -> str:
        """A sentence for an error, which names the columns of the network's file that might have this role."""
        titles = [title for title, own in self.columns.items() if own == "unused" or (role and own == "number")]
        if not titles:
            return f" {LAYOUT}" if role == "srlg" and self.columns else ""
        if not role:
            return f" These columns were not read as numbers: {listed(titles)}."
        return f" If a column has them, say --column {role}=TITLE. It might be one of: {listed(titles, 30)}."

    def arc_from(self, node: int, link: int) -> int:
        """The arc that takes a link from this one of its ends."""
        return 2 * link + (self.ends[link][0] != node)

    def nodes_from(self, node: int, links: Iterable[int]) -> list[int]:
        """The nodes of the walk that takes these links from a node on."""
        nodes, ends = [node], self.ends
        for link in links:
            one, other = ends[link]
            nodes.append(node := other if node == one else one)
        return nodes

    def arcs_from(self, node: int, links: Sequence[int]) -> list[int]:
        """The same walk's arcs."""
        arcs, ends = [], self.ends
        for link in links:
            one, other = ends[link]
            arcs.append(2 * link + (node != one))
            node = other if node == one else one
        return arcs

    def nodes_named(self, name: Node) -> Sequence[int]:
        """The positions of the nodes that a name can mean: its own node, or else those that are spelt or known so."""
        if (node := self.node_index.get(name)) is not None:
            return (node,)
        if (node := self.node_index.get(normalize_name(name))) is not None:
            return (node,)
        return self.derived(_nodes_by_name).get(normalize_name(name), ())

    def find_node(self, name: Node) -> int:
        """The position of a node. 7 and "7" name each other's node, and an alias does if it is of one node only."""
        if (node := self.node_index.get(name)) is not None:
            return node
        if len(found := self.nodes_named(name)) == 1:
            return found[0]
        if not found:
            raise InputError(f'no node "{name}" in {self.name}.{suggestion(name, self.nodes)}')
        nodes = ", ".join(f'"{own}"' if isinstance(own := self.nodes[v], str) else repr(own) for v in found)
        raise InputError(f'"{name}" can mean {len(found)} nodes of {self.name}. Name one of them: {nodes}.')

    def link_named(self, name: object) -> int | None:
        """The position of the link with this id, if any. 7 and 7.0, as pandas may save it, name each other's link."""
        if (link := self.link_index.get(str(name))) is not None:
            return link
        spelt = normalize_name(name)
        other = spelt.removesuffix(".0") if spelt.endswith(".0") else f"{spelt}.0"
        spellings = spelt, *[other] * spelt.removesuffix(".0").isdigit()
        return next((self.link_index[each] for each in spellings if each in self.link_index), None)

    def find_link(self, name: LinkName) -> int:
        """The position of a link. Between opposite one-way links, the order of the two ends decides."""
        if not isinstance(name, tuple):
            if (link := self.link_named(name)) is None:
                hint = suggestion(name, self.link_index) + (
                    "" if "id" in self.columns.values() else self.column_hint("id")
                )
                raise InputError(f'no link with the id "{name}" in {self.name}.{hint}')
            return link
        tail, head = map(self.find_node, name)
        ends, either_way = self.ends, ((tail, head), (head, tail))
        found = [link for link in self.incident[tail] if ends[link] in either_way]
        if len(found) == 1:
            return found[0]
        found = [link for link in found if self.arc_costs[self.arc_from(tail, link)] < math.inf] or found
        between = f'between "{name[0]}" and "{name[1]}" in {self.name}'
        if not found:
            near = dict.fromkeys(self.nodes[v] for link in self.incident[tail] for v in self.ends[link] if v != tail)
            hint = f' "{name[0]}" is linked to {listed(near)}.' if near else ""
            raise InputError(f"no link {between}.{hint}")
        if len(found) > 1:
            ids = ", ".join(self.links[link].id for link in found)
            raise InputError(f"{len(found)} links lie {between}. Name one by its id: {ids}.")
        return found[0]


def _remembering(network: Network, build: Callable[..., Any]) -> Callable[..., Any]:
    return lru_cache(4)(partial(build, network))


def _amounts(network: Network, name: str) -> Sequence[float]:
    costs = network.arc_costs
    if name == network.cost_name:
        return costs
    missing, amounts = 1.0 if name == HOPS else math.nan, list(costs)
    amounts[::2] = forwards = [float(link.attributes.get(name, missing)) for link in network.links]
    if not network.directed:
        amounts[1::2] = [
            float(link.reverse_attributes.get(name, forward)) if cost < math.inf else cost
            for link, forward, cost in zip(network.links, forwards, costs[1::2], strict=True)
        ]
    return tuple(amounts)


def _nodes_by_name(network: Network) -> dict[str, list[int]]:
    named: dict[str, list[int]] = {}
    for position, node in enumerate(network.nodes):
        for name in dict.fromkeys(map(normalize_name, (node, *network.aliases.get(node, ())))):
            named.setdefault(name, []).append(position)
    return named
