"""The terms of a set's value as objectives, and what a solver's bound on one proves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from viapath.instances.model.problem import Problem
from viapath.milp.cutting_planes.model import SetModel
from viapath.milp.cutting_planes.ways import Ways
from viapath.milp.families import Expression
from viapath.milp.precision import Scale

_DEAREST_GUIDE = 10


class Objective(Protocol):
    """One term of the value."""

    def expression(self, model: SetModel) -> Expression:
        """What the solver minimises."""

    def cutoff(self, value: float) -> float:
        """The expression's value from which on no solution has a term below `value`."""

    def bound(self, reported: float) -> float:
        """A lower bound on the expression as one on the term."""

    def proves(self, bound: float, value: float) -> bool:
        """Whether a bound on the term shows that it cannot be below `value`."""


class Cost:
    """The cost of all the routes that count."""

    def __init__(self, problem: Problem, members: Sequence[Ways]) -> None:
        scale = problem.network.derived(Scale.of)
        self.cutoff, self.bound, self.proves = scale.cutoff, scale.bound, scale.proves
        self._weights = [
            np.array(scale.coefficients(ways.arcs.cost[ways.arc])) if spec.counted else np.zeros(len(ways.arc))
            for spec, ways in zip(problem.paths, members, strict=True)
        ]

    def expression(self, model: SetModel) -> Expression:
        return model.weighted(self._weights)


class Sharing:
    """How many of one kind are shared.

    Were the ways free, a solver would wander through endless subtours. So they keep a cost as a guide, which in all is
    at most `_slack`: a quarter of what one shared item weighs.
    """

    def __init__(self, kind: str, members: Sequence[Ways]) -> None:
        arcs = members[0].arcs
        typical = float(np.median(arcs.cost[arcs.cost > 0])) if arcs.cost.any() else 1.0
        guide = np.minimum(arcs.cost / typical, _DEAREST_GUIDE)
        self._kind, self._weights = kind, [guide[ways.arc] for ways in members]
        self._slack = _DEAREST_GUIDE * len(members) * arcs.size
        self._weight = 4 * self._slack

    def expression(self, model: SetModel) -> Expression:
        return self._weight * sum(model.shared[self._kind]) + model.weighted(self._weights)

    def cutoff(self, value: float) -> float:
        return (value - 0.5) * self._weight

    def bound(self, reported: float) -> float:
        return (
            max(math.ceil((reported - self._slack) / self._weight - 0.01), 0)
            if math.isfinite(reported)
            else max(reported, 0)
        )

    def proves(self, bound: float, value: float) -> bool:
        return bound >= value
