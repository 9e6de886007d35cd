"""A linear programme that grows, and is solved again from its last basis."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import highspy
import numpy as np

from viapath.combinatorial.dp.branch_and_price.layers import Floats, Ints
from viapath.instances import Reason
from viapath.instances.budget import Budget, LimitReached

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 0,  # primal after new columns, and dual after new rows
    "simplex_scale_strategy": 0,
}
_TRIAL_STEPS = 60
_LONGEST_RUN = 0.5
"""HiGHS does not hear Ctrl-C, so it is stopped after this many seconds, and then goes on."""


class Linear:
    """It minimises over columns that are 0 or more."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.limits: list[float] = []
        """Each row's finite bound."""

    def add_row(self, least: float, most: float, terms: Mapping[int, float]) -> int:
        """Returns its number."""
        self._highs.addRow(least, most, *_sparse(terms))
        self.limits.append(most if most < math.inf else least)
        return len(self.limits) - 1

    def add_column(self, cost: float, most: float, terms: Mapping[int, float]) -> int:
        """Returns its number."""
        self._highs.addCol(cost, 0, most, *_sparse(terms))
        return int(self._highs.getNumCol()) - 1

    def bound(self, columns: Sequence[int] | Ints, least: float | Floats, most: float | Floats) -> None:
        """Change some columns' bounds."""
        zeros = np.zeros(len(columns))
        self._highs.changeColsBounds(len(columns), np.array(columns, np.int32), zeros + least, zeros + most)

    def price(self, columns: Sequence[int], cost: float) -> None:
        """Give some columns one cost."""
        self._highs.changeColsCost(len(columns), np.array(columns, np.int32), np.full(len(columns), cost))

    def solve(self) -> tuple[float, Floats, Floats]:
        """The optimum, the columns' values and the rows' duals. Raises `LimitReached` if HiGHS finds none."""
        for _ in range(2):
            while (status := self._run(2**31 - 1)) == highspy.HighsModelStatus.kTimeLimit:
                pass
            if status == highspy.HighsModelStatus.kOptimal:
                solution = self._highs.getSolution()
                return self._highs.getObjectiveValue(), np.array(solution.col_value), np.nan_to_num(solution.row_dual)
            self._highs.clearSolver()
        raise LimitReached(Reason.PRECISION)

    def guess(self) -> float:
        """The objective after a few steps."""
        self._run(_TRIAL_STEPS)
        return float(self._highs.getObjectiveValue())

    def _run(self, steps: int) -> highspy.HighsModelStatus:
        highs = self._highs
        self._budget.check()
        highs.setOptionValue("simplex_iteration_limit", steps)
        highs.setOptionValue("time_limit", highs.getRunTime() + min(self._budget.seconds_left, _LONGEST_RUN))
        highs.run()
        return highspy.HighsModelStatus(highs.getModelStatus())


def _sparse(terms: Mapping[int, float]) -> tuple[int, Ints, Floats]:
    return len(terms), np.fromiter(terms, np.int32), np.fromiter(terms.values(), float)
