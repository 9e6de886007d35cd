"""The assignment relaxation: each node has one successor, and a node that is not mandatory may be its own for free.

SciPy's solvers would start afresh for each subproblem. Here one augmenting path mends the parent's solution.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from viapath.combinatorial.graph import Graph
from viapath.instances.model.path_problem import PathProblem

_NO_ARC = -1


class Choice(NamedTuple):
    """A node's successor, and the arc that this adds to a path, if any."""

    node: int
    successor: int
    arc: int
    cost: float


def choices_of(problem: PathProblem, graph: Graph) -> list[list[Choice]]:
    """Each node's choices. A mandatory link is a mandatory node in its middle, and the half into that is the link."""
    middle = {link: node for node, link in enumerate(problem.via_links, graph.size)}
    choices: list[list[Choice]] = [[] for _ in range(graph.size + len(middle))]
    mandatory = {problem.source, problem.target, *problem.via}
    for node, steps in enumerate(graph.out):
        if node not in mandatory:
            choices[node].append(Choice(node, node, _NO_ARC, 0.0))
        for head, cost, arc in steps:
            if node != problem.target and head != problem.source:
                choices[node].append(Choice(node, middle.get(arc >> 1, head), arc, cost))
                if arc >> 1 in middle:
                    choices[middle[arc >> 1]].append(Choice(middle[arc >> 1], head, _NO_ARC, 0.0))
    return choices


class Assignment:
    """A cheapest choice for some of the nodes, with the dual values of the successors that prove it so.

    `into` maps a successor to the choice that takes it, or to None. A node that it leaves out is its own successor.
    """

    def __init__(
        self, choices: Sequence[Sequence[Choice]], into: Mapping[int, Choice | None], duals: Mapping[int, float]
    ) -> None:
        self.choices, self.into, self.duals = choices, dict(into), dict(duals)

    def without(self, choice: Choice) -> Assignment:
        """A copy in which this choice is taken back."""
        return Assignment(self.choices, self.into | {choice.successor: None}, self.duals)

    def assign(self, node: int, forbidden: Collection[Choice], fixed: Collection[int]) -> bool:
        """Give a node that has no successor one, by Dijkstra's method. `fixed` successors stay with their nodes."""
        into, duals, settled = self.into, self.duals, dict[int, tuple[float, Choice]]()
        heap: list[tuple[float, int, Choice]] = []
        least, start, base = dict.fromkeys(fixed, -math.inf), node, 0.0
        while True:
            for choice in self.choices[node]:
                _, successor, _, cost = choice
                far = base + cost - duals.get(successor, 0)
                if far < least.get(successor, math.inf) and choice not in forbidden:
                    least[successor] = far
                    heappush(heap, (far, successor, choice))
            while heap and heap[0][1] in settled:
                heappop(heap)
            if not heap:
                return False
            far, successor, choice = heappop(heap)
            settled[successor] = far, choice
            if (holder := into.get(successor, Choice(successor, successor, _NO_ARC, 0.0))) is None:
                break
            node, base = holder.node, far - holder.cost + duals.get(successor, 0)
        for reached, (near, _) in settled.items():
            duals[reached] = duals.get(reached, 0) + near - far
        held = {choice.node: choice.successor for choice in into.values() if choice}
        while True:
            into[successor] = choice = settled[successor][1]
            if choice.node == start:
                return True
            successor = held.get(choice.node, choice.node)

    @property
    def cost(self) -> float:
        """The sum over all choices."""
        return math.fsum(choice.cost for choice in self.into.values() if choice)

    def components(self, source: int) -> Iterator[list[Choice]]:
        """The path from the source, and then each cycle."""
        onward = {choice.node: choice for choice in self.into.values() if choice and choice.node != choice.successor}
        node = source
        while onward:
            component = []
            while node in onward:
                component.append(onward.pop(node))
                node = component[-1].successor
            yield component
            node = next(iter(onward), source)
