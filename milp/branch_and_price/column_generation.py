"""The linear relaxation of the model of legs, by column generation with cuts (Desrosiers and Lübbecke, 2005).

repeat:
    solve the restricted master problem, and add the rows that its solution violates
    price: find the lightest legs under its duals, which gives a Lagrangian bound and new columns
until the bound reaches the cutoff, or nothing was added
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Mask
from viapath.milp.branch_and_price.cutoff import Cutoff
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.master import Master, MasterRow
from viapath.milp.branch_and_price.pricing import Pricing
from viapath.milp.branch_and_price.rows import Rows
from viapath.milp.solutions import NOTHING, Sharing, Solutions
from viapath.milp.tuning import TUNING

_TICKS_PER_ROUND, _TICKS_PER_ITEM, _TICKS_PER_STOP = 900, 0.02, 40


class ColumnGeneration:
    """Relaxes the solutions that share no more than `allowance`. `closed` is what none of them uses."""

    def __init__(self, legs: Legs, solutions: Solutions, allowance: Sharing, stats: Counter[str]) -> None:
        self.legs, self.solutions, self.stats = legs, solutions, stats
        self.rows = rows = Rows(legs, solutions, allowance)
        self.closed = closed = np.ones(legs.size, bool)
        closed[legs.active], closed[legs.pairs] = ~legs.usable, legs.least.ravel() == np.inf
        closed[legs.shared_nodes], closed[legs.shared_links] = (not 0 < most < math.inf for most in allowance)
        closed[legs.sides] = False
        columns, equations = list(self._first_legs()), list(rows.equations())
        if rows.has_backup:
            usable = legs.certain == 0 if allowance == NOTHING else solutions.allowed
            closed[legs.backup], closed[legs.is_backup] = ~solutions.backup_limits.reachable(usable), False
            equations.append(MasterRow(("backups", 0), np.array([legs.is_backup.start]), legs.problem.backups))
            columns.append(legs.backup_column(legs.first_backup))
        self.cutoff, self._penalty = Cutoff(legs, solutions, allowance, closed), self._first_penalty()
        self.master = Master(legs.cost, equations, self._penalty)
        self.master.add_rows(rows.limits())
        self.master.add_columns(columns)
        self.used: Floats = np.zeros(legs.size)
        """How much of each item the last solution uses."""
        self.solution: list[tuple[float, tuple[int, ...]]] = []
        """Its columns with their amounts, the greatest first."""
        self.effort = 0
        """How often the master has been solved."""

    def _first_penalty(self) -> float:
        """About twice what a solution costs. A greater one would leave wild duals behind."""
        legs = self.legs
        nearest = (legs.least + legs.fees(legs.cost)).min(1)
        usual = nearest[nearest < np.inf].sum() + legs.arcs.cost[legs.first_backup].sum() * legs.problem.total
        return 2 * float(usual) or float(legs.cost[legs.cost > 0].min(initial=1))

    def _first_legs(self) -> Iterator[list[int]]:
        legs = self.legs
        ways = legs.least + legs.fees(np.where(self.closed, np.inf, legs.cost))
        for passage, goals in enumerate(ways[:-1].argsort(1)[:, : TUNING.first_legs].tolist()):
            yield from (legs.first_trees.column(passage, goal) for goal in goals if ways[passage, goal] < np.inf)
        for goal, passage in enumerate(ways.argmin(0).tolist()):
            if ways[passage, goal] < np.inf:
                yield legs.first_trees.column(passage, goal)

    def rounds(self, closed: Mask, budget: Budget, patient: bool = True) -> Iterator[Pricing]:
        """The pricing of each round, until it reaches the cutoff or no row and no column is wanting.

        While artificial variables remain, their penalty is raised, if `patient`. Each integral solution is offered.
        """
        master, cutoff, growth = self.master, self.cutoff, 8.0
        master.set_penalty(self._penalty)
        master.close(closed)
        while True:
            used = self._solve(budget)
            near_cutoff = cutoff.reached(master.value * (1 - 1e-13))
            rows_first = not near_cutoff and self.effort % TUNING.price_every != TUNING.price_every // 2
            if rows_first and master.add_rows(self.rows.violated(used)):
                continue
            pricing = Pricing(self.legs, self.solutions, master, closed, used, budget)
            yield pricing
            if cutoff.reached(pricing.bound):
                return
            if rows_first and not master.artificial and cutoff.rounded(pricing.bound) >= master.value:
                return
            if master.add_columns(pricing.columns) or (not rows_first and master.add_rows(self.rows.violated(used))):
                continue
            utmost = 1e6 * cutoff.dearest + self._penalty
            if not (master.artificial and patient and master.penalty < utmost):
                return
            master.set_penalty(min(master.penalty * growth, utmost))
            growth = min(growth * 8, 1e30)

    def _solve(self, budget: Budget) -> Floats:
        budget.check()
        budget.spend(_TICKS_PER_ROUND + _TICKS_PER_ITEM * self.legs.size + _TICKS_PER_STOP * self.legs.stops)
        self.effort += 1
        self.stats["relaxations"] += 1
        self.used, self.solution = self.master.solve(budget), self.master.used_columns()
        taken = np.flatnonzero(self.used[self.legs.active])
        if not self.master.artificial and (np.abs(self.used[taken] - 1) < 1e-6).all():
            self.solutions.offer(self.solutions.follow(taken.tolist()), budget)
        return self.used
