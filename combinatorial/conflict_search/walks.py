"""A* for a member's cheapest walk, on one graph with a few links closed.

The estimate of `dp` is worked out once and serves every call, since closing links makes nothing cheaper.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from heapq import heappop, heappush
from operator import le
from typing import TypeAlias

from viapath.combinatorial.a_star import Spent
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Arcs
from viapath.combinatorial.tuning import TUNING
from viapath.instances.runtime.budget import Budget

_Front: TypeAlias = list[tuple[int, float, Spent]]
"""The critical nodes, the cost and the sums of each label that has been settled in one state."""

_ARRIVED = -1
"""Stands for the stops that are still to do, once a walk has reached the target."""


_Trail: TypeAlias = tuple["_Trail | None", Arcs]
"""A walk: all but its last step, and that step's arcs."""


class TooManyLabels(Exception):
    """The search has used up its allowance."""


class WalkSearch:
    """A state is a node with the stops that are still to do.

    No walk turns straight back at a stop, so there the node that it came from is a part of the state too.
    """

    def __init__(self, estimate: Estimate, budget: Budget) -> None:
        self.estimate, self.budget = estimate, budget
        self.labels = 0
        self.allowance = math.inf
        """The count of labels at which `TooManyLabels` is raised."""

    def cheapest(self, closed_links: Collection[int], crowded: Collection[int], critical: Sequence[int]) -> Arcs | None:
        """The cheapest walk through the stops, within the limits, that visits no stop or critical node twice.

        Among equals, it prefers one that meets few of the `crowded` nodes and links, which are numbered as risks.
        """
        estimate, stops, graph = self.estimate, self.estimate.stops, self.estimate.graph
        bits, start = {node: 1 << i for i, node in enumerate(critical)}, stops.start
        todo = _ARRIVED if start.exit == stops.problem.target else stops.todo
        spent = estimate.spend((0.0,) * len(estimate.limits), start.arcs, start.exit, todo, todo == _ARRIVED)
        if spent is None:
            return None
        trail: _Trail = None, start.arcs
        heap = [(0.0, 0, 0.0, 0, start.cost, start.exit, todo, 0, spent, trail)]  # a NamedTuple is a sixth slower
        fronts: dict[tuple[int, int, int], _Front] = {}
        age = 0
        while heap:
            _value, meetings, _rest, _age, cost, node, todo, taken, spent, trail = heappop(heap)
            if todo == _ARRIVED:
                return _arcs_of(trail)
            came_from = graph.heads[trail[1][-1] ^ 1] if node in stops.reserved and trail[1] else -1
            front = fronts.setdefault((node, todo, came_from), [])
            if front and _is_dominated(front, taken, cost, spent):
                continue
            front.append((taken, cost, spent))
            self._count_label()
            row = estimate[todo]
            for head, step, arc in graph.out[node]:
                bit = bits.get(head, 0)
                if bit & taken or head == came_from or arc >> 1 in closed_links:
                    continue
                arcs: Arcs = (arc,)
                so_far, end, left = cost + step, head, todo
                if head not in stops.reserved:
                    earlier = fronts.get((head, todo, -1))
                    if earlier and not spent and _is_dominated(earlier, taken | bit, so_far, spent):
                        continue
                    rest = row[head]
                elif passage := stops.enter(head, todo):
                    arcs, so_far, end = (arc, *passage.arcs), so_far + passage.cost, passage.exit
                    left = todo ^ passage.bit if todo else _ARRIVED
                    rest = estimate[left][end] if todo else 0.0
                else:
                    continue
                more = estimate.spend(spent, arcs, end, left, left == _ARRIVED) if spent else spent
                if more is not None and rest < math.inf:
                    met, age = meetings + (head in crowded) + (graph.size + (arc >> 1) in crowded), age - 1
                    heappush(heap, (so_far + rest, met, rest, age, so_far, end, left, taken | bit, more, (trail, arcs)))
        return None

    def _count_label(self) -> None:
        self.labels += 1
        self.budget.spend(TUNING.ticks_per_label)
        if self.labels > self.allowance:
            raise TooManyLabels
        if not self.labels % 1024:
            self.budget.check()


def _is_dominated(front: _Front, taken: int, cost: float, spent: Spent) -> bool:
    """Whether an earlier label in the same state took no other critical node, and cost and spent no more."""
    for its_taken, its_cost, its_spent in front:
        if its_taken | taken == taken and its_cost <= cost and (not spent or all(map(le, its_spent, spent))):
            return True
    return False


def _arcs_of(trail: _Trail | None) -> Arcs:
    steps = []
    while trail:
        trail, arcs = trail
        steps.append(arcs)
    return tuple(arc for arcs in reversed(steps) for arc in arcs)
