"""Separation: the rows that a fractional solution violates. Each holds for every solution within the allowance."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.branch_and_price.layers import Floats, Layers
from viapath.combinatorial.dp.branch_and_price.master import Fractional, RestrictedMaster
from viapath.combinatorial.dp.branch_and_price.subtours import subtours
from viapath.combinatorial.stops import Passage

_OVER = 1.001


class Use:
    """How much of each node and link, numbered as risks, a fractional solution's active path and backups have."""

    def __init__(self, layers: Layers, solution: Fractional) -> None:
        self.layers, self.solution = layers, solution
        items = [leg.items for leg, _ in solution.legs] or [np.zeros(0, np.int32)]
        amounts = np.repeat([amount for _, amount in solution.legs] or [0], list(map(len, items)))
        flows = np.bincount(np.concatenate(items), amounts, layers.backup_arcs.stop)
        self.active, self.backup = (self._by_risk(flow.astype(float)) for flow in np.split(flows, 2))
        self.successions: dict[tuple[int, int], float] = defaultdict(float)
        for leg, amount in solution.legs:
            if leg.owner != layers.backup:
                self.successions[leg.owner, leg.after] += amount

    @cached_property
    def passages(self) -> dict[tuple[Passage, Passage], float]:
        """The successions, whatever their sides."""
        amounts: dict[tuple[Passage, Passage], float] = defaultdict(float)
        for (owner, after), amount in self.successions.items():
            amounts[self.layers.before[owner].passage, self.layers.after[after].passage] += amount
        return amounts

    def _by_risk(self, flow: Floats) -> Floats:
        nodes = np.bincount(self.layers.heads, flow, self.layers.graph.size)
        nodes[self.layers.problem.target] = 0
        return np.concatenate([nodes, flow[::2] + flow[1::2]])

    def groups(self, backups: Backups) -> Iterator[tuple[int, int, int]]:
        """Each risk group that both paths use, with the link of it that each uses most."""
        size, most = self.layers.graph.size, []
        for use in (self.active[size:], self.backup[size:]) if backups.numbers.groups else ():
            links = np.flatnonzero(use)
            ranked = links[np.argsort(use[links])].tolist()
            most.append({group: size + link for link in ranked for group in backups.numbers.groups.get(link, ())})
        for group in sorted(most[0].keys() & most[1].keys()) if most else ():
            yield group, most[0][group], most[1][group]


class Separation:
    """Gives the master each row when a fractional solution first violates it."""

    def __init__(self, layers: Layers, backups: Backups, master: RestrictedMaster) -> None:
        self.layers, self.backups, self.master = layers, backups, master
        self._visits = [np.flatnonzero(layers.stop_of == stop).tolist() for stop in range(layers.ends + 1)]
        problem = layers.problem
        for offset, limits in ((0, problem.limits), (layers.backup_arcs.start, problem.backup_limits)):
            for limit in limits:
                scale = 2.0 ** math.frexp(limit.most)[1]  # a power of two, so that nothing is rounded
                amounts = {offset + arc: min(a / scale, 2) for arc, a in enumerate(limit.amounts) if 0 < a < math.inf}
                master.add_capacity((offset, limit.name, limit.most), amounts, limit.most / scale, None)

    def arcs_at(self, risk: int) -> list[int]:
        """The arcs that carry a risk: those into a node, or along a link or a group's links."""
        graph = self.layers.graph
        if risk < graph.size:
            return [arc if graph.heads[arc] == risk else arc ^ 1 for _, _, arc in graph.into[risk]]
        return [2 * link + back for link in self.backups.numbers.links_at(risk) for back in (0, 1)]

    def add_violated(self, use: Use) -> bool:
        """Add the rows that the solution violates. Returns whether there were any."""
        layers, master, mode = self.layers, self.master, self.layers.problem.protect
        size, known = layers.graph.size, len(master.capacities) + len(master.sets)
        both = np.flatnonzero(use.active + use.backup > _OVER) if mode.has_backup else np.zeros(0, int)
        if not mode.counts_nodes:
            both = both[both >= size]
        elif mode.strict and len(both) and both[0] < size:
            both = both[both < size]  # the nodes will keep the paths off each other's links
        for risk in both.tolist():
            self.add_pair(risk, risk)
        if not (mode.counts_nodes and mode.strict):
            for node in np.flatnonzero(use.active[:size] > _OVER).tolist():
                self.add_pair(node, None)
        for _, active, backup in use.groups(self.backups):
            if use.active[active] + use.backup[backup] > _OVER:
                self.add_pair(active, backup)
        if use.solution.artificial < 0.5:
            self._add_subtours(use)
        return len(master.capacities) + len(master.sets) > known

    def add_pair(self, active: int, backup: int | None) -> None:
        """The active path's use of one node or link, and the backups' of another or the same, sum to at most 1."""
        if (active, backup) not in self.master.capacities:
            items = self.arcs_at(active)
            if backup is not None:
                items += [self.layers.backup_arcs.start + arc for arc in self.arcs_at(backup)]
            shared_as = None if backup is None or self.backups.strict else int(active >= self.layers.graph.size)
            self.master.add_capacity((active, backup), dict.fromkeys(items, 1), 1, shared_as)

    def _add_subtours(self, use: Use) -> None:
        *stops, starts = self._visits
        for visits in subtours(use.successions, starts, stops):
            if visits not in self.master.sets:
                self.master.add_set(visits)
