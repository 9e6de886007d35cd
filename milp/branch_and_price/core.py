"""The search by a named MILP solver, on core problems by reduced-cost fixing (after Balas and Zemel, 1980).

until the items left out cannot matter:
    model the items of least bound in Pyomo, more each time, and solve that
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from viapath.instances import Reason
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.steps import log
from viapath.milp.arcs import Floats, Mask
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.master import MasterRow
from viapath.milp.branch_and_price.pricing import Pricing
from viapath.milp.precision import Scale
from viapath.milp.tuning import MIP_OPTIONS, TUNING

_TICKS_PER_VARIABLE = 500
_KEPT_FAMILIES = "subtour", "boundary_order", "one_side"
"""Those that are too large to state in full. The model starts with the rows that the relaxation needed."""


class CoreProblems:
    """Each item has a lower bound on the solutions that use it. A model of those up to a threshold, the core,
    therefore proves the lesser of its own optimum and the least bound left out.
    """

    def __init__(
        self, relaxation: ColumnGeneration, pricing: Pricing, binding: list[MasterRow], solver: str, budget: Budget
    ) -> None:
        self._relaxation, self._cutoff, self._solver = relaxation, relaxation.cutoff, solver
        self.bounds = pricing.bounds(self._cutoff.cost, budget)
        self._cuts = [row for row in binding if row.key[0] in _KEPT_FAMILIES]
        self._budget = budget
        self._size = TUNING.first_core
        self.bound = 0.0
        """No solution that is yet to be found costs less."""

    @property
    def _needed(self) -> int:
        """The size of the core that would reach the cutoff."""
        return int(self._ranked.searchsorted(self._cutoff.least_useless))

    @cached_property
    def _ranked(self) -> Floats:
        """The bounds, in order, of all that makes the model large. A backup does not if it can be contracted."""
        legs, (of_items, _, of_ways) = self._relaxation.legs, self.bounds
        sized = [of_ways, of_items[legs.pairs]]
        if not legs.any_backup_will_do:
            sized.append(of_items[legs.backup])
        return np.sort(np.concatenate([bounds[bounds < self._cutoff.least_useless] for bounds in sized]))

    @property
    def _next_size(self) -> int:
        """The size of the next core, which ties can make far larger than was meant."""
        return int(self._ranked.searchsorted(self._threshold(), "right"))

    def _threshold(self) -> float:
        """Where nothing is needed, a named solver is still to find the optimum for itself."""
        if self._needed > 2 * self._size:
            return self._ranked.item(self._size)
        return (
            math.nextafter(self._cutoff.least_useless, 0)
            if self._needed
            else min(self._cutoff.cost, self._cutoff.dearest)
        )

    def step(self) -> None:
        """Solve the next core."""
        last, size, (of_items, arcs, of_ways) = self._threshold(), self._next_size, self.bounds
        beyond = float(min(bounds[bounds > last].min(initial=math.inf) for bounds in (of_items, of_ways)))
        if (of_items[self._relaxation.legs.pairs] <= last).any():
            ways = [(passage, arcs.item(i)) for passage, i in np.argwhere(of_ways <= last).tolist()]
            self._solve(of_items <= last, ways, beyond)
        self.bound = max(self.bound, beyond)
        self._size = TUNING.core_growth * max(self._size, size)

    def _solve(self, items: Mask, ways: list[tuple[int, int]], beyond: float) -> None:
        """Go on until the core has nothing more for the list. A path that has been judged is cut off."""
        budget = self._budget
        with budget.importing():
            from viapath.milp.branch_and_price.model import LegModel
            from viapath.milp.solvers.choice import open_solver

        relaxation, cutoff, solutions = self._relaxation, self._cutoff, self._relaxation.solutions
        scale = solutions.problem.network.derived(Scale.of)
        model = LegModel(relaxation, items, ways, self._cuts, budget)
        log.info("milp core problem: %d variables, for %s", model.model.nvariables(), self._solver)
        relaxation.stats["corridors"] += 1
        solver = open_solver(self._solver, model.model, budget, MIP_OPTIONS)
        while True:
            run = solver.minimise(model.cost, cutoff=scale.cutoff(cutoff.cost))
            relaxation.stats["searches"] += 1
            budget.spend(_TICKS_PER_VARIABLE * model.model.nvariables())
            used = model.used() if run.found else np.zeros(relaxation.legs.size)
            path = solutions.follow(np.flatnonzero(used[relaxation.legs.active]).tolist())
            solutions.offer(path, budget)
            inside = scale.bound(run.bound)
            if scale.proves(inside, cutoff.cost):
                return
            if not cutoff.reached(inside):
                self.bound = max(self.bound, min(inside, beyond))
            if run.stopped:
                raise LimitReached(run.stopped)
            if not (cuts := list(relaxation.rows.subtours(used))):
                if path is None or used @ relaxation.legs.cost >= cutoff.cost * (1 - 1e-12):
                    raise LimitReached(Reason.PRECISION)
                cuts = [MasterRow(("judged", tuple(path)), np.array(path), len(path) - 1)]
            self._cuts += cuts
            model.add_rows(cuts)
