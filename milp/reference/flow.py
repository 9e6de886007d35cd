"""One path as a flow, with the families of constraints that concern it alone."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import pyomo.core as pyo

from viapath.instances import Network
from viapath.instances.model.limits import Limit
from viapath.instances.model.problem import PathSpec
from viapath.instances.model.roles import Role
from viapath.instances.runtime.budget import Budget
from viapath.milp.families import Expression, Model, add_row, add_variables, family, linear, total

_MOST_STEPS = 2**20


class Arc(NamedTuple):
    """A link in one direction, as positions in the network."""

    tail: int
    head: int
    link: int


def arcs_of(network: Network) -> dict[Arc, int]:
    """Each arc, with the number that the network gives it. Self-loops are left out."""
    numbered = (
        (Arc(tail, head, link), 2 * link + back)
        for link, ends in enumerate(network.ends)
        for back, (tail, head) in enumerate((ends, ends[::-1]))
        if tail != head and network.arc_costs[2 * link + back] < math.inf
    )
    return dict(sorted(numbered))


def arcs_along(network: Network, source: int, links: Sequence[int]) -> list[Arc]:
    """The arcs of the path that has these links."""
    nodes = network.nodes_from(source, links)
    return list(map(Arc, nodes, nodes[1:], links))


class Flow:
    """`x[arc]` says whether the path takes the arc. Several backups are one flow of so many `units`.

    The last limit of a path that must be a cheapest one is its own least cost: see `with_shortest`.
    """

    def __init__(
        self,
        block: Model,
        network: Network,
        spec: PathSpec,
        budget: Budget,
        served: Expression,
        units: int = 1,
        whole: bool = True,
    ) -> None:
        self.block, self.network, self.spec, self.budget, self.units = block, network, spec, budget, units
        self.name, self.nodes = "backup" if spec.role is Role.BACKUP else "active", range(len(network.nodes))
        self.number = {arc: number for arc, number in network.derived(arcs_of).items() if number not in spec.banned}
        self.out: dict[int, list[Arc]] = defaultdict(list)
        self.into: dict[int, list[Arc]] = defaultdict(list)
        self.along: dict[int, list[Arc]] = defaultdict(list)
        for arc in self.number:
            budget.check()
            self.out[arc.tail].append(arc)
            self.into[arc.head].append(arc)
            self.along[arc.link].append(arc)
        self.x = add_variables(
            block, f"{self.name}_arc", self.number, budget, pyo.Binary if whole else pyo.UnitInterval
        )
        self.served, self.is_relaxed = served, not whole
        self._add_balance()
        if spec.role is not Role.BACKUP:
            self._add_mandatory()
        if limits := spec.limits[: len(spec.limits) - spec.shortest]:
            self._add_limits("backup_limit" if spec.role is Role.BACKUP else "limit", limits)
        if spec.shortest:
            self._add_limits("shortest", spec.limits[-1:])

    def cut_off(self, name: str, links: Sequence[int]) -> None:
        """Rule out the path that has these links. No other loopless path between the same ends has all its arcs."""
        add_row(self.block, name, self.on(arcs_along(self.network, self.spec.source, links)) <= len(links) - 1)

    def on(self, arcs: Iterable[Arc], less: Iterable[Arc] = ()) -> Expression:
        """How many of some arcs the path takes, less how many of others."""
        return total([self.x[arc] for arc in arcs], [self.x[arc] for arc in less])

    def visits(self, node: int) -> Expression:
        """Whether the path has the node."""
        return self.units * self.served if node == self.spec.source else self.on(self.into[node])

    def takes(self, link: int) -> Expression:
        """Whether it has the link, in either direction."""
        return self.on(self.along.get(link, ()))

    def weighted(self, weights: Sequence[float] | Mapping[int, float]) -> Expression:
        """Its sum of these weights, which go by the network's numbers for the arcs."""
        return linear((weights[number], self.x[arc]) for arc, number in self.number.items())

    def _add_balance(self) -> None:
        source, target = self.spec.source, self.spec.target

        @family(self.block, self.nodes, self.budget, f"{self.name}_flow")
        def balance(node: int) -> Expression:
            """The path is a flow from its source to its target (C.2)."""
            return (
                self.on(self.out[node], self.into[node])
                == self.units * ((node == source) - (node == target)) * self.served
            )

    def _add_mandatory(self) -> None:
        @family(self.block, self.spec.via, self.budget)
        def visit(node: int) -> Expression:
            """The path enters each mandatory node once (C.3)."""
            return self.visits(node) == self.served

        @family(self.block, self.spec.via_links, self.budget)
        def traverse(link: int) -> Expression:
            """The path takes each mandatory link, in one direction (C.4)."""
            return self.takes(link) == self.served

    def _add_limits(self, name: str, limits: Sequence[Limit]) -> None:
        """Both sides of each row are rounded down to small whole numbers, which no path within the limit notices."""

        @family(self.block, range(len(limits)), self.budget, name)
        def within(place: int) -> Expression:
            """The path's sum of an attribute is at most its limit."""
            amounts, most = limits[place].amounts, limits[place].most
            step = 2 ** int(most // _MOST_STEPS).bit_length()
            steps = {number: min(amounts[number], 2 * most + 1) // step for number in self.number.values()}
            return self.weighted(steps) <= most // step
