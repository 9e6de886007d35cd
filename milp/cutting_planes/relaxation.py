"""The model's linear relaxation, whose reduced costs say which ways a good solution can take."""

from __future__ import annotations

import math

import numpy as np

from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.milp.arcs import Floats
from viapath.milp.cutting_planes.model import SetModel
from viapath.milp.families import Expression
from viapath.milp.solvers.highs import HighsSolver

_DOUBT = 1e-7
"""The share by which the simplex method's tolerances are taken to have raised the optimum."""


class Relaxation(HighsSolver):
    """HiGHS on a relaxed `SetModel`. It starts each time from the basis of the time before."""

    def __init__(self, model: SetModel, budget: Budget) -> None:
        super().__init__(model.model, budget, {})
        self.relaxed = model

    def lower_bound(self, objective: Expression) -> float:
        """Solve, and leave the solution in the model's variables. Infinity if there is none."""
        run = self.relax(objective)
        if run.stopped:
            raise LimitReached(run.stopped)
        return run.bound if run.bound == math.inf else run.bound - _DOUBT * (abs(run.bound) + 1)

    def rises(self) -> list[Floats]:
        """For each member and way, the least by which a solution that takes it exceeds the last lower bound.

        A solution exceeds it by at least the positive reduced costs of its ways, and each member's ways hold a path.
        """
        duals = self._highs.getSolution().col_dual
        reduced = [np.full(len(ways.arc), np.inf) for ways in self.relaxed.members]
        for (member, way), variable in self.relaxed.take.items():
            reduced[member][way] = max(duals[self._column[id(variable)]], 0)
        return [ways.through(weights) for ways, weights in zip(self.relaxed.members, reduced, strict=True)]
