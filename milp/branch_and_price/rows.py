"""The rows of the model of legs: those that it starts with, and those that are added when a solution violates them."""

from collections.abc import Iterator
from importlib import import_module

import numpy as np

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Ints, totals
from viapath.milp.branch_and_price.boundaries import Boundaries
from viapath.milp.branch_and_price.cuts import subtours
from viapath.milp.branch_and_price.faces import Faces
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.master import MasterRow, difference
from viapath.milp.solutions import ANYTHING, NOTHING, Groups, Sharing, Solutions

_OVER = 1 + 1e-4
_TICKS_PER_ARC = 15
"""For the test of planarity."""


class Rows:
    """The rows that hold for every solution which shares no more than `allowance`."""

    def __init__(self, legs: Legs, solutions: Solutions, allowance: Sharing) -> None:
        self._legs, self._solutions, self.allowance = legs, solutions, allowance
        self.has_backup = legs.problem.protect.has_backup and (legs.problem.total or allowance != ANYTHING)
        self.faces: Faces | None = None
        self._boundaries: Boundaries | None = None

    def find_faces(self, budget: Budget) -> bool:
        """Look for a planar embedding, if the paths form a simple cycle. Returns whether one is newly found."""
        problem = self._legs.problem
        if self.faces or not (problem.protect.counts_nodes and self.allowance == NOTHING):
            return False
        with budget.importing():
            import_module("networkx")
        budget.spend(_TICKS_PER_ARC * len(self._legs.arcs))
        self.faces = problem.network.derived(Faces.of)
        self._boundaries = Boundaries(self._legs, self.faces) if self.faces else None
        return self.faces is not None

    def equations(self) -> Iterator[MasterRow]:
        """Each stop is left once, and each passage as often as it is entered."""
        legs = self._legs
        first, second = np.nonzero(legs.least < np.inf)
        pairs, leaver = legs.pair(first, second), legs.stop[first]
        for stop in range(legs.stops):
            yield MasterRow(("leave", stop), pairs[leaver == stop], 1)
        for passage in range(1, len(legs.stop) - 1):
            yield difference(("pass_through", passage), pairs[second == passage], pairs[first == passage], 0)

    def limits(self) -> Iterator[MasterRow]:
        """The active path keeps within its limits, and the two paths within their allowance."""
        legs = self._legs
        for i, (amounts, most) in enumerate(self._solutions.limits.rows()):
            arcs = np.flatnonzero(legs.usable & (amounts > 0))
            yield MasterRow(("limit", i), arcs, most, amounts[arcs])
        for kind, (items, most) in enumerate(zip((legs.shared_nodes, legs.shared_links), self.allowance, strict=True)):
            if 0 < most < np.inf:
                yield MasterRow(("allowance", kind), np.arange(items.start, items.stop), most)

    def backup_limits(self) -> Iterator[MasterRow]:
        """So does the backup. The relaxation has no need of these, since each of its backups does."""
        for i, (amounts, most) in enumerate(self._solutions.backup_limits.rows() if self.has_backup else ()):
            arcs = np.flatnonzero(amounts)
            yield MasterRow(("backup_limit", i), self._legs.backup.start + arcs, most, amounts[arcs])

    def violated(self, used: Floats) -> list[MasterRow]:
        """The violated rows of the first kind that has any, since they often mend those of the later kinds."""
        return (
            list(self.subtours(used))
            or [*self.capacities(used), *self._groups(used)]
            or list(self._boundaries.violated(used) if self._boundaries else ())
        )

    def subtours(self, used: Floats) -> Iterator[MasterRow]:
        """The violated rows of sets of stops."""
        for stops in subtours(self._legs.between_stops(used)):
            row = self.subtour(stops)
            if used[row.items].sum() > row.most + 1e-3:
                yield row

    def subtour(self, stops: frozenset[int]) -> MasterRow:
        """The legs within a set of stops form no cycle, and do not join the source to the target."""
        legs = self._legs
        inside = np.zeros(legs.stops + 1, bool)
        inside[list(stops)] = True
        pairs = np.flatnonzero(inside[legs.stop, None] & inside[legs.stop] & (legs.least < np.inf))
        return MasterRow(("subtour", stops), legs.pairs.start + pairs, len(stops) - 1 - (0 in stops))

    def capacities(self, used: Floats) -> list[MasterRow]:
        """The violated rows of nodes and links."""
        return [*self._nodes(used), *self._links(used)]

    def _nodes(self, used: Floats) -> Iterator[MasterRow]:
        legs, arcs, problem = self._legs, self._legs.arcs, self._legs.problem
        disjoint = problem.protect.counts_nodes and self.allowance.nodes < np.inf
        load = totals(arcs.head, used[legs.active], arcs.size)
        if not disjoint or self.allowance.nodes:
            for node in np.flatnonzero(load > _OVER).tolist():
                yield MasterRow(("visit_once", node), arcs.entering(node), 1)
        if disjoint:
            load = load + totals(arcs.head, used[legs.backup], arcs.size)
            load[problem.target] = 0
            shared = legs.shared_nodes if self.allowance.nodes else None
            for node in np.flatnonzero(load - (used[shared] if shared else 0) > _OVER).tolist():
                yield self._disjoint("node_disjoint", node, arcs.entering(node), shared)

    def _links(self, used: Floats) -> Iterator[MasterRow]:
        legs, arcs, problem = self._legs, self._legs.arcs, self._legs.problem
        if self.has_backup and self.allowance.links < np.inf:
            both = used[legs.active] + used[legs.backup]
            if problem.protect.counts_nodes and not self.allowance.nodes:  # then only a direct link is left to share
                both[arcs.head != problem.target] = 0
            load = totals(arcs.link, both, len(problem.network.links))
            shared = legs.shared_links if self.allowance.links else None
            for link in np.flatnonzero(load - (used[shared] if shared else 0) > _OVER).tolist():
                yield self._disjoint("link_disjoint", link, arcs.on([link]), shared)

    def _disjoint(self, family: str, index: int, arcs: Ints, shared: slice | None) -> MasterRow:
        both = np.concatenate([arcs, self._legs.backup.start + arcs])
        if shared is None:
            return MasterRow((family, index), both, 1)
        return difference((family, index), both, np.array([shared.start + index]), 1)

    def _groups(self, used: Floats) -> Iterator[MasterRow]:
        """Of two links in a group, the active path cannot take one and the backup the other."""
        legs, arcs, network = self._legs, self._legs.arcs, self._legs.problem.network
        if legs.problem.srlg:
            groups = Groups.contested(legs.problem)
            active, backup = (totals(arcs.link, used[part], len(network.links)) for part in (legs.active, legs.backup))
            for group in np.flatnonzero(groups.greatest(active) + groups.greatest(backup) > _OVER).tolist():
                links = groups.link[groups.group == group]
                mine, other = (links.item(load[links].argmax()) for load in (active, backup))
                if mine != other:
                    items = np.concatenate([arcs.on([mine]), legs.backup.start + arcs.on([other])])
                    yield MasterRow(("group_disjoint", (mine, other)), items, 1)
