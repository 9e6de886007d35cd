"""The network as arcs, and its numbers as fractions."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from viapath.instances import Network

Kind: TypeAlias = Literal["node", "link", "group"]
KINDS: tuple[Kind, ...] = ("node", "link", "group")

Route: TypeAlias = Sequence[int]
"""The arcs of a path, from its source on."""


class Element(NamedTuple):
    """What two paths can share: a node, a link or a risk group, by its position."""

    kind: Kind
    position: int


class ArcGraph:
    """Arc 2i takes link i from its source, and arc 2i + 1 from its target. Only usable arcs leave and enter nodes."""

    def __init__(self, network: Network) -> None:
        self.tails = [node for source, target in network.ends for node in (source, target)]
        self.heads = [node for source, target in network.ends for node in (target, source)]
        self.leaving: list[list[int]] = [[] for _ in network.nodes]
        self.entering: list[list[int]] = [[] for _ in network.nodes]
        for arc, cost in enumerate(network.arc_costs):
            if cost < math.inf:
                self.leaving[self.tails[arc]].append(arc)
                self.entering[self.heads[arc]].append(arc)

        at_nodes = [network.node_groups.get(node, frozenset()) for node in network.nodes]
        at_links = [
            link.srlg | at_nodes[u] | at_nodes[v] for link, (u, v) in zip(network.links, network.ends, strict=True)
        ]
        self.groups = sorted({name for names in (*at_links, *at_nodes) for name in names})
        self.group_index = {name: position for position, name in enumerate(self.groups)}
        self.groups_at = [{self.group_index[name] for name in names} for names in at_nodes]
        """The groups of each node."""
        self.groups_of = [sorted(self.group_index[name] for name in names) for names in at_links]
        """Those of each link and of its two ends. A path has a node if, and only if, it takes one of its links."""
        self.members: list[list[int]] = [[] for _ in self.groups]
        for link, groups in enumerate(self.groups_of):
            for group in groups:
                self.members[group].append(link)

    def arcs_at(self, element: Element) -> list[int]:
        """A path has the element if, and only if, it takes one of these arcs."""
        if element.kind == "node":
            return self.leaving[element.position] + self.entering[element.position]
        links = self.members[element.position] if element.kind == "group" else [element.position]
        return [arc for link in links for arc in (2 * link, 2 * link + 1)]

    def elements_on(self, route: Route) -> set[Element]:
        """The nodes, links and risk groups that a path has."""
        nodes = {Element("node", node) for arc in route for node in (self.tails[arc], self.heads[arc])}
        links = {Element("link", arc // 2) for arc in route}
        groups = {Element("group", group) for arc in route for group in self.groups_of[arc // 2]}
        return nodes | links | groups


def exact(number: float) -> Fraction:
    """A number as it is written, so that 0.1 + 0.2 is 0.3."""
    return Fraction(repr(number))


def total(network: Network, attribute: str, route: Route) -> Fraction:
    """A path's sum of an attribute."""
    amounts = network.amounts(attribute)
    return sum((exact(amounts[arc]) for arc in route), Fraction(0))


def in_units(network: Network, attribute: str, unit: Fraction) -> list[int]:
    """How many whole units of an attribute each arc has. An arc without a usable amount has none."""
    amounts = network.amounts(attribute)
    units = {amount: exact(amount) // unit for amount in set(amounts) if 0 <= amount < math.inf}
    return [units.get(amount, 0) for amount in amounts]


def has_computed_costs(network: Network) -> bool:
    """Whether some cost is a fraction of more than 12 digits, as a length that was worked out from coordinates is."""
    return any(not cost.is_integer() and float(f"{cost:.12g}") != cost for cost in set(network.arc_costs))
