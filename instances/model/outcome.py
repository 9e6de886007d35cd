"""What a method hands back: paths in positions, a bound, and its proof or why it has none."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from viapath.instances.model.problem import Solution
from viapath.instances.model.status import Reason


class Proof(Enum):
    """How a search knows that its solutions are the best there are, or that there are none."""

    OBSTACLE = "a plain obstacle rules every solution out"
    BOUND = "no solution that is yet to be found can beat a lower bound"
    EXHAUSTION = "every subproblem has been solved or pruned"


@dataclass(frozen=True)
class Outcome:
    """A method's findings, before they are named and verified."""

    ending: Proof | Reason
    """Its proof, or why it has none. With a proof and no solutions, the problem is infeasible."""
    solutions: tuple[Solution, ...] = ()
    """The best that is known, and then its alternatives in order."""
    bound: float | None = None
    """No optimal solution costs less. Only read where there is no proof."""
    stats: Mapping[str, float] = field(default_factory=dict)
    detail: str = ""
    """More on why it stopped, such as an outside solver's own words."""

    @property
    def stopped(self) -> Reason | None:
        """Why there is no proof; None if there is one."""
        return None if isinstance(self.ending, Proof) else Reason(self.ending)
