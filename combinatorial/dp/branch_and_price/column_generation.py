"""One subproblem's bound, by column generation with cuts (Desrosiers and Lübbecke, 2005).

    repeat:
        solve the restricted master problem, and add the rows that its solution violates
        find the cheapest leg from each stop under its multipliers: their sum is a Lagrangian bound
        add the legs of negative reduced cost as columns
    until the bound passes the cutoff, or nothing was added

The bound is never the linear programme's objective. It holds for any multipliers of the right sign, in every round.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Generator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from viapath.combinatorial.dp.branch_and_price.layers import Floats, Layers, Mask
from viapath.combinatorial.dp.branch_and_price.master import Multipliers, RestrictedMaster
from viapath.combinatorial.dp.branch_and_price.pricing import Pricing
from viapath.combinatorial.dp.branch_and_price.separation import Separation, Use
from viapath.combinatorial.dp.branch_and_price.subproblem import Allowance, Subproblem
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Arcs
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.tuning import TUNING
from viapath.instances.model.tolerances import TIE
from viapath.instances.runtime.budget import Budget

_SLIGHT = 1e-6
_MOST_PENALTY = 1e7
"""In typical legs."""
_TICKS_PER_ROUND, _TICKS_PER_LEG = 700, 60


class Relaxed(NamedTuple):
    """The last round of a subproblem that could not be pruned."""

    use: Use
    multipliers: Multipliers
    pricing: Pricing
    bound: float
    """That of these multipliers, which may be below an earlier round's."""


class ColumnGeneration:
    """Keeps its columns and rows from one subproblem to the next."""

    def __init__(
        self, layers: Layers, incumbent: Incumbent, estimate: Estimate, allowance: Allowance, budget: Budget
    ) -> None:
        self.layers, self.incumbent, self.allowance, self.budget = layers, incumbent, allowance, budget
        self.graph, self.problem = layers.graph, layers.problem
        self.typical = estimate.at_source / (layers.ends + 1) or self.graph.mean_cost
        """What a leg costs."""
        self.master = RestrictedMaster(layers, self.typical, (allowance.nodes, allowance.links), budget)
        self.separation = Separation(layers, incumbent.backups, self.master)
        self._offered: set[Arcs] = set()
        self._penalty = TUNING.first_penalty * self.typical
        """The highest cost of an artificial variable that a feasible subproblem has needed."""

    def solve(
        self, subproblem: Subproblem, alive: Mask, sides: Mapping[int, int]
    ) -> Generator[None, None, Relaxed | None]:
        """Raise the bound of the subproblem, whose backup keeps to `sides`. Returns None if that prunes it."""
        master, pricing, penalty = self.master, Pricing(self.layers, alive, sides, self.budget), self._penalty
        master.restrict(alive, sides)
        for risk in sorted(subproblem.conceded):
            self.separation.add_pair(risk, risk)
        master.concede({(risk, risk) for risk in subproblem.conceded})
        while True:
            master.penalise(penalty)
            use = Use(self.layers, master.solve())
            self.budget.spend(_TICKS_PER_ROUND + _TICKS_PER_LEG * len(use.solution.legs))
            multipliers = master.multipliers(use.solution, master.costs)
            self._round(use)
            new_rows = self.separation.add_violated(use)
            reduced_costs = pricing.search(multipliers.weights)
            bound = self.lagrangian_bound(multipliers, pricing, reduced_costs)
            subproblem.bound = max(subproblem.bound, bound)
            if subproblem.bound > self.allowance.cutoff(self.incumbent):
                return None
            new_columns, artificial = self._add_columns(pricing, reduced_costs), use.solution.artificial
            if artificial > _SLIGHT and penalty < _MOST_PENALTY * self.typical:
                # Once further legs could not save much of the penalty, only a higher one can raise the bound.
                if not new_rows and (not new_columns or use.solution.cost - bound < artificial * penalty / 4):
                    if self._is_infeasible(pricing, use):
                        return None
                    penalty *= TUNING.penalty_growth
            elif not (new_rows or new_columns):
                if artificial <= _SLIGHT:
                    self._penalty = penalty
                return Relaxed(use, multipliers, pricing, bound)
            yield

    def lagrangian_bound(self, multipliers: Multipliers, pricing: Pricing, reduced_costs: Floats) -> float:
        """The multipliers' constant and the least that each leg and backup adds, less all that rounding can."""
        layers, least = self.layers, np.zeros(self.layers.ends + 2)
        np.minimum.at(least, layers.stop_of[pricing.closing_owner], reduced_costs)
        least[-1] *= self.problem.backups
        size = multipliers.magnitude + pricing.potential * len(least) * self.problem.backups
        additions = self.graph.size + len(self.master.sets) + len(least) if self.graph.whole else 4
        return multipliers.constant + math.fsum(least) - additions * sys.float_info.epsilon * size

    def _is_infeasible(self, pricing: Pricing, use: Use) -> bool:
        """Farkas's lemma: whether the multipliers make a solution cost more than nothing even if every arc is free."""
        free = self.master.multipliers(use.solution, np.zeros_like(self.master.costs))
        return self.lagrangian_bound(free, pricing, pricing.search(free.weights)) > TIE * free.magnitude

    def _add_columns(self, pricing: Pricing, reduced_costs: Floats) -> bool:
        """Add each owner's legs of the most negative reduced cost. Returns whether any was new."""
        gainful = np.flatnonzero(reduced_costs < -1e-8 * self.typical)
        gainful = gainful[np.argsort(reduced_costs[gainful], kind="stable")]
        added, counts = False, [0] * self.layers.owners
        for closing, owner in zip(gainful.tolist(), pricing.closing_owner[gainful].tolist(), strict=True):
            if counts[owner] < TUNING.legs_per_owner:
                counts[owner] += 1
                added |= self.master.add_leg(pricing.leg(closing))
        self.budget.spend(_TICKS_PER_LEG * sum(counts))
        return added

    def _round(self, use: Use) -> None:
        """Offer the walk along each owner's most used leg, if that takes in every stop."""
        layers, stops = self.layers, self.layers.stops
        legs = {layers.stop_of[leg.owner]: leg for leg, _ in sorted(use.solution.legs, key=lambda pair: pair[1])}
        leg, passage, todo, arcs = legs.get(layers.ends), stops.start, stops.todo, list[int]()
        while leg and layers.before[leg.owner].passage is passage:
            passage = layers.after[leg.after].passage
            if passage is not stops.enter(passage.entry, todo):
                return
            arcs += leg.items.tolist()
            if passage is stops.finish:
                self.offer(arcs)
                return
            leg, todo = legs.get(layers.stop_of[leg.after]), todo ^ passage.bit

    def offer(self, walk: Sequence[int]) -> None:
        """Offer a walk through all the stops to the incumbent, unless it has a loop, is too dear, or has been."""
        backups, arcs = self.incumbent.backups, tuple(walk)
        _, least_backup = backups.value(backups.first) if backups.strict else (0, 0)
        if arcs in self._offered or self.graph.cost(arcs) + least_backup > self.allowance.cutoff(self.incumbent):
            return
        if len(set(self.graph.nodes_along(self.problem.source, arcs))) > len(arcs):
            self._offered.add(arcs)
            self.incumbent.offer(arcs)
