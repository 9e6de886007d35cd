"""The search within one allowance of sharing.

solve the root by column generation, rounding as it goes: most requests end here
dive for a good solution
then branch, or, for a named solver, hand it the Pyomo model of ever larger core problems
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator

from viapath.instances import Reason
from viapath.instances.runtime.budget import LimitReached
from viapath.instances.runtime.steps import log
from viapath.instances.runtime.workers import Workers
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.core import CoreProblems
from viapath.milp.branch_and_price.diving import dive
from viapath.milp.branch_and_price.master import MasterRow
from viapath.milp.branch_and_price.pricing import Pricing
from viapath.milp.branch_and_price.rounding import round_solution
from viapath.milp.branch_and_price.tree import Tree


class AllowanceSearch:
    """It is done when no solution within the allowance belongs on the list and is missing from it."""

    def __init__(self, relaxation: ColumnGeneration, solver: str | None, workers: Workers) -> None:
        self._relaxation, self._cutoff = relaxation, relaxation.cutoff
        self._solver, self._workers, self._budget = solver, workers, workers.budget
        self.root_bound = 0.0
        """No solution within the allowance costs less, found or not."""
        self._root: Pricing | None = None
        self._binding: list[MasterRow] = []
        self._below_root: Tree | CoreProblems | None = None
        self._solver_waits = solver is not None

    @property
    def has_root(self) -> bool:
        """Whether the root has been solved."""
        return self._root is not None

    @property
    def bound(self) -> float:
        """No solution that is yet to be found costs less."""
        return self._cutoff.rounded(max(self.root_bound, self._below_root.bound if self._below_root else 0))

    @property
    def done(self) -> bool:
        """If there is a solution, a named solver is not left out."""
        return self._cutoff.reached(self.bound) and not (self._solver_waits and self._cutoff.cost < math.inf)

    def step(self) -> Iterator[None]:
        """Do the next piece of work."""
        if self._root is None:
            self._root = yield from self._solve_root()
        elif self._below_root is None:
            self._below_root = self._leave_root(self._root)
        else:
            self._step_below_root(self._below_root)

    def _solve_root(self) -> Generator[None, None, Pricing]:
        """Look for solutions at the first round, the second, the fourth and so on, and at the last."""
        relaxation, budget = self._relaxation, self._budget
        for rounds, pricing in enumerate(relaxation.rounds(relaxation.closed, budget), 1):
            self.root_bound = max(self.root_bound, pricing.bound)
            if rounds.bit_count() == 1 and not self._cutoff.reached(self.bound):
                round_solution(relaxation, pricing.weights, budget)
            if not self._cutoff.reached(self.bound):
                yield
        if not self._cutoff.reached(self.bound):
            round_solution(relaxation, pricing.weights, budget)
        self._binding = relaxation.master.binding()
        log.info("milp root: %d rounds, bound %.10g", rounds, self.root_bound * relaxation.legs.unit)
        if not self._cutoff.reached(self.bound) and relaxation.rows.find_faces(budget):
            return (yield from self._solve_root())
        return pricing

    def _leave_root(self, root: Pricing) -> Tree | CoreProblems:
        if not self._cutoff.reached(self.bound):
            dive(self._relaxation, self._relaxation.closed, self._budget, backup_first=True)
        if self._solver is None:
            return Tree(self._relaxation, self._workers)
        return CoreProblems(self._relaxation, root, self._binding, self._solver, self._budget)

    def _step_below_root(self, search: Tree | CoreProblems) -> None:
        """A solver that cannot resolve the costs does no harm where the root has the proof already."""
        try:
            search.step()
        except LimitReached as limit:
            if not (limit.reason == Reason.PRECISION and self._cutoff.reached(self.bound)):
                raise
        self._solver_waits = False
