"""A linear programme that grows, and is solved again from its last basis."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from viapath.combinatorial.dp.branch_and_price.layers import Floats, Ints
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Reason
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.highs import Highs, ModelStatus, Options

_OPTIONS: Options = {
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 0,  # primal after new columns, and dual after new rows
    "simplex_scale_strategy": 0,
}
_ITERATIONS_PER_RUN = 1000
"""HiGHS hears of no limit and no Ctrl-C, so it is stopped after so many, and then goes on."""
_TICKS_PER_RUN, _TICKS_PER_ENTRY, _TICKS_PER_ENTRY_AND_ITERATION = 200, 0.03, 0.003


class Linear:
    """It minimises over columns that are 0 or more."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._highs = budget, Highs(_OPTIONS)
        self._api = self._highs.api
        self.limits: list[float] = []
        """Each row's finite bound."""

    def add_row(self, least: float, most: float, terms: Mapping[int, float]) -> int:
        """Returns its number."""
        self._api.addRow(least, most, *_sparse(terms))
        self.limits.append(most if most < math.inf else least)
        return len(self.limits) - 1

    def add_column(self, cost: float, most: float, terms: Mapping[int, float]) -> int:
        """Returns its number."""
        self._api.addCol(cost, 0, most, *_sparse(terms))
        return int(self._api.getNumCol()) - 1

    def bound(self, columns: Sequence[int] | Ints, least: float | Floats, most: float | Floats) -> None:
        """Change some columns' bounds."""
        zeros = np.zeros(len(columns))
        self._api.changeColsBounds(len(columns), np.array(columns, np.int32), zeros + least, zeros + most)

    def set_cost(self, columns: Sequence[int], cost: float) -> None:
        """Give some columns one cost."""
        self._api.changeColsCost(len(columns), np.array(columns, np.int32), np.full(len(columns), cost))

    def solve(self) -> tuple[float, Floats, Floats]:
        """The optimum, the columns' values and the rows' duals. Raises `LimitReached` if HiGHS finds none."""
        for _ in range(2):
            status = ModelStatus.kIterationLimit
            while status == ModelStatus.kIterationLimit:
                status = self._run(_ITERATIONS_PER_RUN)
            if status == ModelStatus.kOptimal:
                solution = self._api.getSolution()
                return self._api.getObjectiveValue(), np.array(solution.col_value), np.nan_to_num(solution.row_dual)
            self._api.clearSolver()
        raise LimitReached(Reason.PRECISION)

    def guess(self) -> float:
        """The objective after a few iterations."""
        self._run(TUNING.strong_iterations)
        return float(self._api.getObjectiveValue())

    def _run(self, iterations: int) -> ModelStatus:
        self._budget.check()
        self._highs.configure({"simplex_iteration_limit": iterations})
        status = self._highs.run()
        per_entry = _TICKS_PER_ENTRY + _TICKS_PER_ENTRY_AND_ITERATION * self._highs.iterations
        self._budget.spend(_TICKS_PER_RUN + per_entry * self._api.getNumNz())
        return status


def _sparse(terms: Mapping[int, float]) -> tuple[int, Ints, Floats]:
    return len(terms), np.fromiter(terms, np.int32), np.fromiter(terms.values(), float)
