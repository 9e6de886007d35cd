"""Costs in the range where a solver's tolerances can tell them apart, and what its bound then proves."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from viapath.instances import Network
from viapath.instances.model.costs import grain
from viapath.instances.model.tolerances import TIE
from viapath.milp.arcs import Floats

LARGEST = 1e10
"""Dearer arcs are given this cost. That is a relaxation, whose bound a path over such an arc cannot meet."""
_TYPICAL = 1e7
"""Where costs have no common unit, what the dearest ordinary one becomes."""
_SMALLEST = 1e2
"""Where costs have no common unit, the least optimum that stands clear of a solver's absolute tolerances."""


class Scale(NamedTuple):
    """How costs, in the network's `Grain`, are shown to a solver."""

    unit: float
    whole: bool
    """Whether the solver sees whole numbers, so that a bound can be rounded up."""
    trusted: bool
    """False for whole costs too large to be shown exactly."""

    @classmethod
    def of(cls, network: Network) -> Scale:
        """The scale that suits the network's ordinary costs; a few outliers do not move it."""
        costs, unit, whole, _ = network.derived(grain)
        positive = sorted(cost for cost in costs if 0 < cost < math.inf) or [1.0]
        median = positive[(len(positive) - 1) // 2]
        if whole and median <= LARGEST:
            return cls(1.0, True, True)
        return cls(min(positive[-1], 1e3 * median) / _TYPICAL, False, not (whole and unit >= 1))

    def coefficients(self, costs: Floats) -> list[float]:
        """The objective's coefficients."""
        return list(map(float, np.minimum(costs, LARGEST * self.unit) / self.unit))

    def bound(self, reported: float) -> float:
        """A solver's lower bound as a cost."""
        if self.whole and math.isfinite(reported):
            return max(math.ceil(reported - 0.25), 0)
        return max(reported * self.unit * (1 if self.trusted else 1 - 1e-6), 0)

    def cutoff(self, cost: float) -> float:
        """The objective value from which on no solution improves on this cost."""
        return cost - 0.5 if self.whole else cost / self.unit

    def proves(self, bound: float, cost: float) -> bool:
        """Whether a bound from a solver shows that nothing costs less than `cost`."""
        if self.whole or cost in (0, math.inf):
            return bound >= cost
        return self.trusted and cost >= _SMALLEST * self.unit and bound >= cost * (1 - TIE)
