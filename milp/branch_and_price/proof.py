"""The way to one goal: the relaxation, then the Pyomo model on its corridors, and splits where that takes long."""

from __future__ import annotations

import math

from viapath.instances import Reason
from viapath.instances.budget import Budget, LimitReached
from viapath.milp.branch_and_price.column_generation import Relaxation
from viapath.milp.branch_and_price.core import Corridors, import_model
from viapath.milp.branch_and_price.diving import dive
from viapath.milp.branch_and_price.master import Row
from viapath.milp.branch_and_price.pricing import Prices
from viapath.milp.branch_and_price.rounding import round_mix
from viapath.milp.branch_and_price.tree import Tree

_FIRST_TURN = 0.4
"""Seconds for the corridors, before anything is split."""
_GROWTH = 5
"""The tree then has so many times as long, and so has the corridors' next turn."""
_SIZE_A_SECOND = 5000
"""No larger corridor is begun, and a further turn waits until one of that size would reach the goal."""


class Proof:
    """A named solver has the corridors to itself. HiGHS takes turns with the tree, and each has the other's paths."""

    def __init__(self, relaxation: Relaxation, solver: str | None) -> None:
        self._relaxation, self._goal, self._solver = relaxation, relaxation.goal, solver
        self.relaxed_bound = 0.0
        """No solution within the allowance costs less, found or not."""
        self._prices: Prices | None = None
        self._binding: list[Row] = []
        self._corridors: Corridors | None = None
        self._tree: Tree | None = None
        self._turn = math.inf if solver else _FIRST_TURN
        self._turn_left = 0.0 if relaxation.legs.problem.alternatives and not solver else self._turn
        self._splitting_left = self._turn * _GROWTH
        self._solver_waits = solver is not None

    @property
    def relaxed(self) -> bool:
        """Whether the relaxation has been solved."""
        return self._prices is not None

    @property
    def bound(self) -> float:
        """No solution that is yet to be found costs less."""
        searches = (search.bound for search in (self._corridors, self._tree) if search)
        return self._goal.rounded(max([self.relaxed_bound, *searches]))

    @property
    def done(self) -> bool:
        """Whether the goal is reached. If there is a solution, a named solver is not left out."""
        return self._goal.reached(self.bound) and not (self._solver_waits and self._goal.ceiling < math.inf)

    def step(self, budget: Budget) -> None:
        """Do the next piece of work."""
        if self._prices is None:
            self._prices = self._relax(budget)
        elif self._corridors is None:
            self._corridors = self._prepare(self._prices, budget)
        elif self._turn_left > 0 and self._corridors.next_size <= self._turn * _SIZE_A_SECOND:
            self._take_turn(self._corridors, budget)
        else:
            self._split(self._corridors, budget)

    def _relax(self, budget: Budget) -> Prices:
        """Look for solutions at the first round, the second, the fourth and so on: most requests end at the first."""
        relaxation, goal = self._relaxation, self._goal
        for rounds, prices in enumerate(relaxation.rounds(relaxation.closed, budget), 1):
            self.relaxed_bound = max(self.relaxed_bound, prices.bound)
            if rounds.bit_count() == 1 and not goal.reached(self.bound):
                round_mix(relaxation, prices.weights, budget)
        if not goal.reached(self.bound):
            round_mix(relaxation, prices.weights, budget)
        self._binding = relaxation.master.binding()
        return self._relax(budget) if not goal.reached(self.bound) and relaxation.rows.find_faces(budget) else prices

    def _prepare(self, prices: Prices, budget: Budget) -> Corridors:
        """A good solution makes the corridor narrow."""
        if not self._goal.reached(self.bound):
            dive(self._relaxation, self._relaxation.closed, budget, backup_first=True)
        return Corridors(self._relaxation, prices, self._binding, self._solver, budget)

    def _take_turn(self, corridors: Corridors, budget: Budget) -> None:
        import_model(budget)
        began, paused = budget.seconds_used, budget.seconds_left <= self._turn_left
        try:
            corridors.step(budget.portion(self._turn_left))
        except LimitReached as limit:
            if limit.reason == Reason.MEMORY_LIMIT or (paused and limit.reason == Reason.TIME_LIMIT):
                raise
            if self._solver and not (limit.reason == Reason.PRECISION and self._goal.reached(self.bound)):
                raise
            self._turn_left = 0
            if limit.reason != Reason.TIME_LIMIT:
                self._splitting_left = math.inf
        finally:
            self._turn_left -= budget.seconds_used - began
        self._solver_waits = False

    def _split(self, corridors: Corridors, budget: Budget) -> None:
        began, self._tree = budget.seconds_used, self._tree or Tree(self._relaxation)
        self._turn_left = 0
        self._tree.step(budget)
        self._splitting_left -= budget.seconds_used - began
        if self._splitting_left < 0 and corridors.needed < self._turn * _GROWTH * _SIZE_A_SECOND:
            self._turn = self._turn_left = self._turn * _GROWTH
            self._splitting_left = self._turn * _GROWTH
