"""The search by a MILP solver: model the items of least bound, and more of them until the others cannot matter."""

from __future__ import annotations

import math
from functools import cached_property
from importlib import import_module

import numpy as np

from viapath.instances import Reason
from viapath.instances.budget import Budget, LimitReached
from viapath.milp.arcs import Floats, Mask
from viapath.milp.branch_and_price.column_generation import Relaxation
from viapath.milp.branch_and_price.master import Row
from viapath.milp.branch_and_price.pricing import Prices
from viapath.milp.precision import Scale
from viapath.milp.solvers.options import TUNED

_FIRST_CORRIDOR = 150
"""Variables. Each further corridor is `_WIDENING` times as large."""
_WIDENING = 3
_KEPT_FAMILIES = "subtour", "rim_order", "one_side"
"""Those that are too large to state in full. The model starts with the rows that the relaxation needed."""


def import_model(budget: Budget) -> None:
    """Import Pyomo, which most requests never need."""
    with budget.importing():
        import_module("viapath.milp.branch_and_price.model")
        import_module("viapath.milp.solvers.choice")


class Corridors:
    """Each item has a lower bound on the solutions that use it. A model of those up to a threshold, the corridor,
    therefore proves the lesser of its own optimum and the least bound left out.
    """

    def __init__(
        self, relaxation: Relaxation, prices: Prices, binding: list[Row], solver: str | None, budget: Budget
    ) -> None:
        self._relaxation, self._goal, self._solver = relaxation, relaxation.goal, solver
        self.bounds = prices.bounds(self._goal.ceiling, budget)
        self._cuts = [row for row in binding if row.key[0] in _KEPT_FAMILIES]
        self._size = _FIRST_CORRIDOR
        self.bound = 0.0
        """No solution that is yet to be found costs less."""

    @property
    def needed(self) -> int:
        """The size of the corridor that would reach the goal."""
        return int(self._ranked.searchsorted(self._goal.enough))

    @cached_property
    def _ranked(self) -> Floats:
        """The bounds, in order, of all that makes the model large. A backup does not if it can be contracted."""
        legs, (of_items, _, of_ways) = self._relaxation.legs, self.bounds
        sized = [of_ways, of_items[legs.pairs], *[of_items[legs.backup]] * (not legs.any_backup_will_do)]
        return np.sort(np.concatenate([bounds[bounds < self._goal.enough] for bounds in sized]))

    @property
    def next_size(self) -> int:
        """The size of the next corridor, which ties can make far larger than was meant."""
        return int(self._ranked.searchsorted(self._threshold(), "right"))

    def _threshold(self) -> float:
        """Where nothing is needed, a named solver is still to find the optimum for itself."""
        if self.needed > 2 * self._size:
            return self._ranked.item(self._size)
        return math.nextafter(self._goal.enough, 0) if self.needed else min(self._goal.ceiling, self._goal.dearest)

    def step(self, budget: Budget) -> None:
        """Solve the next corridor."""
        last, size, (of_items, arcs, of_ways) = self._threshold(), self.next_size, self.bounds
        beyond = float(min(bounds[bounds > last].min(initial=math.inf) for bounds in (of_items, of_ways)))
        if (of_items[self._relaxation.legs.pairs] <= last).any():
            ways = [(passage, arcs.item(i)) for passage, i in np.argwhere(of_ways <= last).tolist()]
            self._solve(of_items <= last, ways, beyond, budget)
        self.bound = max(self.bound, beyond)
        self._size = _WIDENING * max(self._size, size)

    def _solve(self, items: Mask, ways: list[tuple[int, int]], beyond: float, budget: Budget) -> None:
        """Go on until the corridor has nothing more for the list. A path that has been judged is cut off."""
        import_model(budget)
        from viapath.milp.branch_and_price.model import LegModel
        from viapath.milp.solvers.choice import open_solver

        relaxation, goal, solutions = self._relaxation, self._goal, self._relaxation.solutions
        scale, model = (
            solutions.problem.network.derived(Scale.of),
            LegModel(relaxation, items, ways, self._cuts, budget),
        )
        relaxation.stats["corridors"] += 1
        solver = open_solver(self._solver, model.model, budget, TUNED)
        while True:
            run = solver.minimise(model.cost, cutoff=scale.cutoff(goal.ceiling))
            relaxation.stats["searches"] += 1
            used = model.used() * run.found
            path = solutions.follow(np.flatnonzero(used[relaxation.legs.active]).tolist())
            solutions.offer(path, budget)
            if scale.proves(inside := scale.bound(run.bound), goal.ceiling):
                return
            if not goal.reached(inside):
                self.bound = max(self.bound, min(inside, beyond))
            if run.stopped:
                raise LimitReached(run.stopped)
            if not (cuts := list(relaxation.rows.subtours(used))):
                if path is None or goal.reached(float(used @ relaxation.legs.cost)):
                    raise LimitReached(Reason.PRECISION)
                cuts = [Row(("judged", tuple(path)), np.array(path), len(path) - 1)]
            self._cuts += cuts
            model.add_rows(cuts)
