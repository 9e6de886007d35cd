"""The best routes that have been seen for a set."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence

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
        sharing = [len(self._shared(kind, paths)) for kind in self.kinds]
        costed = (path for spec, path in zip(self.problem.paths, paths, strict=True) if spec.counted)
        value = *sharing, math.fsum(self.arcs.cost[[arc for path in costed for arc in path]])
        if value < self.value and not (self.problem.protect.strict and any(sharing)):
            self.paths, self.value = paths, value

    def to_beat(self, allowance: Sequence[int]) -> float:
        """The next term of the value, if the routes share just what is allowed of the earlier kinds."""
        return self.value[len(allowance)] if self.value[: len(allowance)] == tuple(allowance) else math.inf

    @property
    def solutions(self) -> tuple[Solution, ...]:
        """The routes as links."""
        return (tuple(map(self.arcs.links, self.paths)),) if self.paths else ()

    def _shared(self, kind: str, paths: Sequence[Sequence[int]]) -> set[Hashable]:
        items = [self._items(kind, path) for path in paths]
        shared: set[Hashable] = set()
        for first, second in self.problem.apart:
            ends = self.problem.common_ends(first, second) if kind == "node" else ()
            shared |= (items[first] & items[second]).difference(ends)
        return shared

    def _items(self, kind: str, path: Sequence[int]) -> set[Hashable]:
        if kind == "node":
            return {self.arcs.tail.item(path[0]), *self.arcs.head[list(path)].tolist()}
        links = self.arcs.link[list(path)].tolist()
        return set(links) if kind == "link" else {group for i in links for group in self.problem.network.links[i].srlg}
