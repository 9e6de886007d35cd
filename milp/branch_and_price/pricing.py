"""The pricing problem: the Lagrangian bound that a set of duals proves, and the columns that it asks for."""

from __future__ import annotations

import math
from itertools import repeat
from typing import NamedTuple

import numpy as np

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Ints, Mask, totals
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.master import Master
from viapath.milp.solutions import Solutions
from viapath.milp.tuning import TUNING

_NEGLIGIBLE = 2e-12
"""The share of the penalty that a column must gain to be worth adding."""


class Bounds(NamedTuple):
    """Lower bounds on the solutions that use something."""

    of_items: Floats
    arcs: Ints
    of_ways: Floats
    """For each passage and each of `arcs`, on those that have the arc on the way from that passage to the next."""


class Pricing:
    """Each item's weight is its cost less its rows' duals. A column's reduced cost is the weight of its items.

    A solution has one leg from each stop and its backups, so it costs at least the duals' value plus the least reduced
    cost of each of those. That holds for any duals of the right sign. They are first rounded to a grid, and the costs
    rounded down to it, which is so coarse that no sum below `_exact` is rounded at all.
    """

    def __init__(self, legs: Legs, solutions: Solutions, master: Master, closed: Mask, used: Floats, budget: Budget):
        self._legs, self._backups = legs, 0 if closed[legs.is_backup.start] else legs.problem.backups
        self._tolerance = master.penalty * _NEGLIGIBLE
        rows, duals = master.rows, master.duals
        terms = duals[rows.owner] * rows.values
        size = max(totals(rows.items, np.abs(terms)).max(initial=0), np.abs(duals * master.most).max())
        self._exact = 2.0 ** math.frexp(2 * max(size, master.penalty))[1]
        grid = max(self._exact * 2.0**-52, 2.0**-1000)
        duals = np.trunc(duals / grid) * grid
        self.weights = np.floor(np.minimum(legs.cost, self._exact * 2**60) / grid) * grid - rows.combined(duals)
        self.weights[closed] = np.inf
        self.columns: list[list[int]] = []
        self._least = self._price_legs(budget)
        self._least_backup = self._price_backup(solutions, used, budget) if self._backups else 0.0
        shared = legs.is_backup.stop + np.flatnonzero(self.weights[legs.is_backup.stop :] < 0)
        self.columns += [[item] for item in shared.tolist()]
        gains = [*self._least.tolist(), *repeat(self._least_backup, self._backups), *self.weights[shared].tolist()]
        self.bound = math.fsum([*(duals * master.most).tolist(), *gains])
        """No solution that avoids the closed items costs less."""

    def _price_legs(self, budget: Budget) -> Floats:
        """For each stop, the least reduced cost of a leg from it, but at most 0. Infinity if it has no leg.

        Multipliers only add, so a passage is searched from only if a leg from it would gain without them.
        """
        legs = self._legs
        fees = legs.fees(self.weights)
        reduced = legs.least + fees
        hopeful = reduced < (-self._tolerance / len(reduced) if legs.whole else 0)
        passages = np.flatnonzero(hopeful.any(1))
        if len(passages):
            trees = legs.trees(self.weights, passages, -np.where(hopeful, fees, 0).min(1)[passages], budget)
            found = trees.spans + fees[passages]
            reduced[passages] = np.where(hopeful[passages], np.minimum(found, 0), reduced[passages])
            for index, goals in enumerate(found.argsort(1)[:, : TUNING.legs_per_passage].tolist()):
                self.columns += [trees.column(index, goal) for goal in goals if found[index, goal] < -self._tolerance]
        least = np.full(legs.stops + 1, np.inf)
        np.minimum.at(least, legs.stop, reduced.min(1))
        return np.where(least < np.inf, np.minimum(least, 0), np.inf)[:-1]

    def _price_backup(self, solutions: Solutions, used: Floats, budget: Budget) -> float:
        """The same for a backup. Of several that weigh the same, take the one that is least in the way."""
        legs, arcs = self._legs, self._legs.arcs
        weights, prize = self.weights[legs.backup], -self.weights[legs.is_backup.start]
        if prize <= 0:
            return 0.0
        budget.spend(2 * arcs.ticks)
        crowding = totals(arcs.head, used[legs.active], arcs.size)[arcs.head] + 2 * used[legs.active]
        path = solutions.backup_limits.lightest([weights, np.round(crowding * arcs.size) + 1], budget)
        if path is None:
            return math.inf
        if (reduced := float(weights[path].sum() - prize)) < -self._tolerance:
            self.columns.append(legs.backup_column(path))
        return min(reduced, 0.0)

    def bounds(self, cutoff: float, budget: Budget) -> Bounds:
        """For reduced-cost fixing: the bound, plus each item's excess. Above `cutoff`, that may be given as infinity.

        An item's *excess* is the least by which a column that has it is heavier than the lightest of its kind.
        """
        legs, arcs, problem = self._legs, self._legs.arcs, self._legs.problem
        budget.reserve(24 * len(legs.stop) * (len(arcs) + arcs.size))
        gap = max(cutoff - self.bound, 0) + self._exact * 1e-9 if cutoff - self.bound < self._exact / 4 else np.inf
        of_pairs, open_arcs, of_ways = self._excess_of_legs(gap, budget)
        of_items = np.where(self.weights < np.inf, 0, np.inf)
        legs.square(of_items)[:-1], of_items[open_arcs] = of_pairs, of_ways.min(0)
        of_items[legs.mandatory] = np.inf
        np.minimum.at(of_items, legs.arc[legs.arc >= 0], of_pairs.min(0)[legs.arc >= 0])
        if self._backups:
            of_items[legs.backup] = arcs.through(problem.source, problem.target, self.weights[legs.backup])
            of_items[legs.backup] += self.weights[legs.is_backup.start] - self._least_backup
        return Bounds(self._plus_bound(of_items), open_arcs, self._plus_bound(of_ways))

    def _excess_of_legs(self, gap: float, budget: Budget) -> tuple[Floats, Ints, Floats]:
        """That of each pair of passages; the open arcs; and that of each of those on the way from each passage.

        The lightest leg through an arc is the lightest way to its tail, the arc, and the lightest way on from its head.
        """
        legs, arcs = self._legs, self._legs.arcs
        fees = legs.fees(self.weights)[:-1] - self._least[legs.stop[:-1], None]
        reach = np.where(legs.least[:-1] + fees < gap, gap - np.where(fees < np.inf, fees, 0), 0)
        trees = legs.trees(self.weights, np.arange(len(fees)), reach.max(1), budget)
        to_entry = legs.distances_to_entries(trees.weights, reach.max(0), budget)
        of_pairs, open_arcs = trees.spans + fees, np.flatnonzero(trees.weights < np.inf)
        onward = np.empty((len(fees), arcs.size))
        for passage, seconds in enumerate((of_pairs < gap) & ~legs.adjacent[:-1]):
            budget.check()
            onward[passage] = (to_entry[seconds] + fees[passage, seconds, None]).min(0, initial=np.inf)
        to_tail, from_head = trees.distances.take(arcs.tail[open_arcs], 1), onward.take(arcs.head[open_arcs], 1)
        return of_pairs, open_arcs, to_tail + trees.weights[open_arcs] + from_head

    def _plus_bound(self, excess: Floats) -> Floats:
        """In place. Small sums are exact. The others lose more than rounding can have added."""
        np.multiply(excess, 1 - 1e-6, out=excess, where=excess > self._exact / 2)
        np.maximum(excess + self.bound, self.bound, out=excess)
        return excess
