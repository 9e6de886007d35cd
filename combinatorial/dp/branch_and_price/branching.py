"""Branching rules. Each solution in a subproblem lies in one of the branches, and each branch is smaller."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from viapath.combinatorial.dp.branch_and_price.layers import Ints, Mask
from viapath.combinatorial.dp.branch_and_price.separation import Separation, Use
from viapath.combinatorial.stops import Passage

_SLIGHT = 1e-4


class Branch(NamedTuple):
    """A subproblem without some of its edges. It may count one more risk as shared, or give one more face a side."""

    without: Ints
    concedes: tuple[int, ...] = ()
    sides: tuple[tuple[int, int], ...] = ()

    def of(self, alive: Mask) -> Mask:
        """What is left of these edges."""
        kept = alive.copy()
        kept[self.without] = False
        return kept


class Branching(NamedTuple):
    """A way to branch. `shares` says how much of the fractional solution each of its first two branches rules out."""

    name: Hashable
    shares: tuple[float, float]
    branches: Callable[[], list[Branch]]


class Branchings:
    """The branchings of the subproblem that has these `edges`, that rule out the fractional solution in `use`."""

    def __init__(self, separation: Separation, edges: Ints, use: Use) -> None:
        self.separation, self.layers, self.edges, self.use = separation, separation.layers, edges, use
        self.item = self.layers.item[edges]

    def successions(self) -> Iterator[Branching]:
        """One passage follows another, or it does not."""
        for (before, after), amount in self.use.passages.items():
            if _SLIGHT < amount < 1 - _SLIGHT:
                yield Branching((before, after), (1 - amount, amount), partial(self._by_succession, before, after))

    def _by_succession(self, before: Passage, after: Passage) -> list[Branch]:
        layers, (edges, owners, afters) = self.layers, self._closing
        leaves = np.array([visit.passage is before for visit in layers.before] + [False])
        enters = np.array([visit.passage is after for visit in layers.after] + [False])
        this, stop_of = leaves[owners] & enters[afters], layers.stop_of
        rivals = (stop_of[owners] == stop_of[leaves.argmax()]) | (stop_of[afters] == stop_of[enters.argmax()])
        return [Branch(edges[rivals & ~this]), Branch(edges[this])]

    @cached_property
    def _closing(self) -> tuple[Ints, Ints, Ints]:
        closing = np.flatnonzero(self.layers.is_succession(self.item))
        return self.edges[closing], *self.layers.succession(self.item[closing])

    def risks(self, conceded: Collection[int]) -> Iterator[Branching]:
        """The active path keeps clear of a risk, or the backups do, or, where that is allowed, it is shared."""
        backups, use, size = self.separation.backups, self.use, self.layers.graph.size
        first = 0 if backups.node_weight else size
        last = size if backups.node_weight and backups.strict else None
        both = first + np.flatnonzero(np.minimum(use.active, use.backup)[first:last] > _SLIGHT)
        for risk, active, backup in (*((risk, risk, risk) for risk in both.tolist()), *use.groups(backups)):
            shares = use.active[active], use.backup[backup]
            if risk not in conceded and (backups.strict or min(shares) < 1 - _SLIGHT):
                yield Branching(risk, shares, partial(self._by_risk, risk))

    def _by_risk(self, risk: int) -> list[Branch]:
        arcs, backups = np.array(self.separation.arcs_at(risk)), self.separation.backups
        without_active = self.edges if risk in backups.certain else self.edges[self._among(arcs)]
        branches = [Branch(without_active), Branch(self.edges[self._among(self.layers.backup_arcs.start + arcs)])]
        return branches if backups.strict else [*branches, Branch(self.edges[:0], concedes=(risk,))]

    def contested_nodes(self) -> Iterator[Branching]:
        """The leg from one stop keeps clear of a node, or all the others do."""
        layers, use = self.layers, self.use
        claims: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for leg, amount in use.solution.legs:
            if leg.owner != layers.backup and amount < 1 - _SLIGHT:
                stop = int(layers.stop_of[leg.owner])
                for node in layers.heads[leg.items].tolist():
                    claims[node][stop] += amount
        for node, claim in claims.items():
            if len(claim) > 1 and node not in layers.stops.reserved and use.active[node] > 1 - _SLIGHT:
                stop = max(claim, key=claim.__getitem__)
                yield Branching((node, stop), (1 - claim[stop], claim[stop]), partial(self._by_node, node, stop))

    def _by_node(self, node: int, stop: int) -> list[Branch]:
        entering = self.edges[self._among(np.array(self.separation.arcs_at(node)))]
        own = self.layers.stop_of[self.layers.owner[entering]] == stop
        return [Branch(entering[~own]), Branch(entering[own])]

    def forks(self) -> Iterator[Branching]:
        """Where two legs of one owner part, it goes this way or it does not."""
        first: dict[int, tuple[Ints, float]] = {}
        for leg, amount in self.use.solution.legs:
            edges, share = first.setdefault(leg.owner, (leg.edges, amount))
            if edges is not leg.edges and leg.owner != self.layers.backup:
                edge = next(one for one, other in zip(edges, leg.edges, strict=False) if one != other)
                yield Branching(
                    (edge,), (amount, share), partial(_by_edge, edge, self._leaving(self.layers.tail[edge]))
                )

    def first_choice(self) -> tuple[list[Branch], list[int] | None]:
        """Follow the edges from the source for as long as there is no choice, and branch at the first that there is.

        If there is none, there are no branches, and the one walk that the subproblem may have comes with them.
        """
        layers, stops = self.layers, self.layers.stops
        todo, arcs = stops.todo, list(stops.start.arcs)
        options = self._openings(np.flatnonzero(layers.stop_of == layers.ends))
        while len(options) == 1 and len(arcs) < layers.graph.size:
            item, options = int(layers.item[options[0]]), self._leaving(layers.head[options[0]])
            if item < layers.active_arcs.stop:
                arcs.append(item)
            elif item < layers.successions.stop:
                _, after = layers.succession(item)
                passage = layers.after[after].passage
                if passage is not stops.enter(passage.entry, todo):
                    return [], None
                arcs += passage.arcs
                if passage is stops.finish:
                    return [], arcs
                todo, options = todo ^ passage.bit, self._openings(np.array([after]))
        if len(options) < 2:
            return [], None
        in_use = {edge for leg, _ in self.use.solution.legs for edge in leg.edges.tolist()}
        return _by_edge(max(options.tolist(), key=in_use.__contains__), options), None

    def _openings(self, owners: Ints) -> Ints:
        return self.edges[self._among(self.layers.openings.start + owners)]

    def _leaving(self, place: int) -> Ints:
        first, last = self.edges.searchsorted(self.layers.tail.searchsorted(np.array([place, place + 1], np.int32)))
        return self.edges[first:last]

    def _among(self, items: Ints) -> Mask:
        wanted = np.zeros(self.layers.nothing + 1, bool)
        wanted[items] = True
        return wanted[self.item]


def _by_edge(edge: int, options: Ints) -> list[Branch]:
    return [Branch(options[options != edge]), Branch(options[options == edge])]
