"""A* (Hart, Nilsson and Raphael, 1968) for one path: a leg, or a backup with or without limits.

    until the goal is settled:
        settle the open label of least (sharing, cost + distance ahead)
        extend it by each arc

Without limits a node is settled once. With limits it is settled again by any label that has spent less of something
than each before it. A label that comes back to a node has not, so no loop survives.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from heapq import heappop, heappush
from operator import le
from typing import TypeAlias

from viapath.combinatorial.graph import Arcs, Graph
from viapath.instances.model.limits import Limit
from viapath.instances.runtime.budget import Budget

_Trail: TypeAlias = "tuple[int, _Trail] | tuple[()]"
"""The last arc, and the trail before it."""
Spent: TypeAlias = tuple[float, ...]
"""A walk's sum of each limited attribute."""

_TICKS_PER_NODE = 3


def a_star(
    graph: Graph,
    start: int,
    goal: int,
    budget: Budget,
    *,
    ahead: Sequence[float] | None = None,
    closed: Collection[int] = (),
    penalties: Mapping[int, float],
    penalties_first: bool = False,
    limits: Sequence[Limit] = (),
) -> tuple[float, Arcs] | None:
    """The best path within the limits that has no closed node inside it, after its sharing.

    Entering node v has the penalty `penalties[v]`, and taking link i has `penalties[graph.size + i]`. They add to the
    cost, unless they come first: then their sum is the sharing, and is minimised before the cost. An infinite one
    forbids. `ahead` bounds each node's distance to the goal, where the caller knows better than the plain distance.
    """
    ahead = graph.distances_to(goal) if ahead is None else ahead
    needs = [(limit, graph.measured_by(limit).distances_to(goal)) for limit in limits]
    out, size, found = graph.out, graph.size, None
    fronts: dict[int, list[Spent]] = defaultdict(list)
    settled: set[int] = set()
    heap: list[tuple[float, float, float, float, Spent, int, _Trail]] = [(0, 0, 0, 0, (0,) * len(limits), start, ())]
    while heap:
        sharing, _, _, cost, spent, node, trail = heappop(heap)
        if node == goal:
            found = sharing, _arcs(trail)
            break
        if node in settled or (limits and not _joins_front(spent, fronts[node], budget)):
            continue
        if not limits:
            settled.add(node)
        for head, step, arc in out[node]:
            if head in settled or (head in closed and head != goal):
                continue
            shared, further, rest, link = sharing, cost + step, ahead[head], size + (arc >> 1)
            if head in penalties or link in penalties:
                penalty = penalties.get(head, 0) + penalties.get(link, 0)
                if penalties_first and penalty < math.inf:
                    shared += penalty
                else:
                    further += penalty
            more = _spend(spent, arc, head, needs) if limits else spent
            if further + rest < math.inf and more is not None:
                heappush(heap, (shared, further + rest, rest, further, more, head, (arc, trail)))
    budget.spend(_TICKS_PER_NODE * len(settled))
    return found


def _joins_front(spent: Spent, front: list[Spent], budget: Budget) -> bool:
    """Add a label to those of its node, unless one of them has spent no more of anything."""
    budget.check()
    if any(all(map(le, earlier, spent)) for earlier in front):
        return False
    front.append(spent)
    budget.spend(3 * _TICKS_PER_NODE)
    return True


def _spend(spent: Spent, arc: int, head: int, needs: Sequence[tuple[Limit, Sequence[float]]]) -> Spent | None:
    """The sums after one more arc, or None if the least that is still to come would break a limit."""
    sums = []
    for so_far, (limit, need) in zip(spent, needs, strict=True):
        sums.append(so_far + limit.amounts[arc])
        if sums[-1] + need[head] > limit.most:
            return None
    return tuple(sums)


def _arcs(trail: _Trail) -> Arcs:
    arcs = []
    while trail:
        arc, trail = trail
        arcs.append(arc)
    return tuple(reversed(arcs))
