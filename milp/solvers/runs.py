"""What every solver offers."""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

from viapath.instances import Reason
from viapath.milp.families import Expression


class Run(NamedTuple):
    """What one call to a solver has shown."""

    bound: float
    """No solution has a lower objective value. Infinity if there is none."""
    found: bool = False
    """Whether the model's variables now hold a solution."""
    stopped: Reason | None = None


class Solver(Protocol):
    """Solves one Pyomo model again and again, as variables and constraints are added to it."""

    def minimise(self, objective: Expression, *, cutoff: float = math.inf) -> Run:
        """Solve with a zero gap. Solutions from `cutoff` on may be passed over."""
