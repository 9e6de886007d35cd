"""The relaxation of the model of legs, solved by generating its columns and its rows."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from viapath.instances.budget import Budget
from viapath.milp.arcs import Floats, Mask
from viapath.milp.branch_and_price.cutoff import Goal
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.master import Master, Row
from viapath.milp.branch_and_price.pricing import Prices
from viapath.milp.branch_and_price.rows import Rows
from viapath.milp.solutions import NOTHING, Sharing, Solutions

_FIRST_LEGS = 6
"""How many of the cheapest legs from each passage the model starts with."""
_PRICE_EVERY = 8
"""Rows are cheaper to find than columns, and go first. But only prices give a bound, so every so often they do."""


class Relaxation:
    """The cheapest mix of legs and backups that shares no more than `allowance`. `closed` is what none of them uses."""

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
            equations.append(Row(("backups", 0), np.array([legs.is_backup.start]), legs.problem.backups))
            columns.append(legs.backup_column(legs.first_backup))
        self.goal, self._penalty = Goal(legs, solutions, allowance, closed), self._first_penalty()
        self.master = Master(legs.cost, equations, self._penalty)
        self.master.add_rows(rows.limits())
        self.master.add_columns(columns)
        self.used: Floats = np.zeros(legs.size)
        """How much of each item the last mix uses."""
        self.mix: list[tuple[float, tuple[int, ...]]] = []
        """Its columns with their amounts, the greatest first."""
        self.effort = 0
        """How many mixes there have been."""

    def _first_penalty(self) -> float:
        """About twice what a solution costs. A greater one would leave wild duals behind."""
        legs = self.legs
        nearest = (legs.least + legs.fees(legs.cost)).min(1)
        usual = nearest[nearest < np.inf].sum() + legs.arcs.cost[legs.first_backup].sum() * legs.problem.total
        return 2 * float(usual) or float(legs.cost[legs.cost > 0].min(initial=1))

    def _first_legs(self) -> Iterator[list[int]]:
        legs = self.legs
        ways = legs.least + legs.fees(np.where(self.closed, np.inf, legs.cost))
        for passage, goals in enumerate(ways[:-1].argsort(1)[:, :_FIRST_LEGS].tolist()):
            yield from (legs.first_trees.column(passage, goal) for goal in goals if ways[passage, goal] < np.inf)
        for goal, passage in enumerate(ways.argmin(0).tolist()):
            if ways[passage, goal] < np.inf:
                yield legs.first_trees.column(passage, goal)

    def rounds(self, closed: Mask, budget: Budget, patient: bool = True) -> Iterator[Prices]:
        """The prices of each round, until they reach the goal or no row and no column is wanting.

        While stand-ins remain, their penalty is raised, if `patient`. Each whole mix is offered as a solution.
        """
        master, goal, growth = self.master, self.goal, 8.0
        master.set_penalty(self._penalty)
        master.close(closed)
        while True:
            used = self._solve(budget)
            near_goal = goal.reached(master.value * (1 - 1e-13))
            rows_first = not near_goal and self.effort % _PRICE_EVERY != _PRICE_EVERY // 2
            if rows_first and master.add_rows(self.rows.violated(used)):
                continue
            yield (prices := Prices(self.legs, self.solutions, master, closed, used, budget))
            if goal.reached(prices.bound):
                return
            if rows_first and not master.shortfall and goal.rounded(prices.bound) >= master.value:
                return
            if master.add_columns(prices.columns) or (not rows_first and master.add_rows(self.rows.violated(used))):
                continue
            utmost = 1e6 * goal.dearest + self._penalty
            if not (master.shortfall and patient and master.penalty < utmost):
                return
            master.set_penalty(min(master.penalty * growth, utmost))
            growth = min(growth * 8, 1e30)

    def _solve(self, budget: Budget) -> Floats:
        budget.check()
        self.effort += 1
        self.stats["relaxations"] += 1
        self.used, self.mix = self.master.solve(budget), self.master.mix()
        taken = np.flatnonzero(self.used[self.legs.active])
        if not self.master.shortfall and (np.abs(self.used[taken] - 1) < 1e-6).all():
            self.solutions.offer(self.solutions.follow(taken.tolist()), budget)
        return self.used
