"""The best routes that have been seen for a set."""

from __future__ import annotations

import math
from collections.abc import Sequence

from viapath.instances.model.problem import Problem, Solution
from viapath.milp.arcs import Arcs
from viapath.milp.cutting_planes.model import counted_kinds


class Incumbent:
    """`value` is how many of each counted kind the routes share, and then their cost. It is infinite at first."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.arcs, self.kinds = problem, problem.network.derived(Arcs), counted_kinds(problem)
        self.paths: Sequence[Sequence[int]] = ()
        self.value: tuple[float, ...] = (math.inf,) * (len(self.kinds) + 1)

    def offer(self, paths: Sequence[Sequence[int]]) -> None:
        """Consider a route for each member, as positions in `arcs`."""
        *counts, cost = self.problem.value(tuple(map(self.arcs.links, paths)))
        sharing = [count for kind, count in zip(("node", "link", "group"), counts, strict=True) if kind in self.kinds]
        value = *sharing, cost
        if value < self.value and not (self.problem.protect.strict and any(sharing)):
            self.paths, self.value = paths, value

    def to_beat(self, allowance: Sequence[int]) -> float:
        """The next term of the value, if the routes share just what is allowed of the earlier kinds."""
        return self.value[len(allowance)] if self.value[: len(allowance)] == tuple(allowance) else math.inf

    @property
    def solutions(self) -> tuple[Solution, ...]:
        """The routes as links."""
        return (tuple(map(self.arcs.links, self.paths)),) if self.paths else ()
