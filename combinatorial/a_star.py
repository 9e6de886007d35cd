"""A* (Hart, Nilsson and Raphael, 1968) for one path: a leg, or a backup with or without limits.

    until the goal is settled:
        settle the open label of least (sharing, cost + distance ahead)
        extend it by each arc

Without limits a node is settled once. With limits it is settled again by any label that has spent less of something
than each before it. A label that comes back to a node has not, so no loop survives.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from heapq import heappop, heappush
from operator import le
from typing import TypeAlias

from viapath.combinatorial.graph import Arcs, Graph
from viapath.instances.budget import Budget
from viapath.instances.limits import Limit

_Trail: TypeAlias = "tuple[int, _Trail] | tuple[()]"
"""The last arc, and the trail before it."""
_Spent: TypeAlias = tuple[float, ...]

_TICKS_PER_ARC = 0.7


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
    out, size, penalty_of = graph.out, graph.size, penalties.get
    settled: dict[int, list[_Spent]] = {}
    heap: list[tuple[float, float, float, float, _Spent, int, _Trail]] = [(0, 0, 0, 0, (0,) * len(limits), start, ())]
    scanned, found = 0, None
    while heap:
        sharing, _, _, cost, spent, node, trail = heappop(heap)
        if node == goal:
            found = sharing, _arcs(trail)
            break
        if node not in settled:
            settled[node] = [spent]
        elif limits and not any(all(map(le, earlier, spent)) for earlier in settled[node]):
            budget.check()
            settled[node].append(spent)
        else:
            continue
        scanned += len(out[node])
        for head, step, arc in out[node]:
            if (head in settled and not limits) or (head in closed and head != goal):
                continue
            penalty, rest = penalty_of(head, 0) + penalty_of(size + (arc >> 1), 0), ahead[head]
            more = _spend(spent, arc, head, needs) if limits else spent
            if more is None or penalty + rest == math.inf:
                continue
            if penalties_first:
                shared, further = sharing + penalty, cost + step
            else:
                shared, further = 0, cost + step + penalty
            heappush(heap, (shared, further + rest, rest, further, more, head, (arc, trail)))
    budget.spend(_TICKS_PER_ARC * scanned * (1 + 2 * len(limits)))
    return found


def _spend(spent: _Spent, arc: int, head: int, needs: Sequence[tuple[Limit, Sequence[float]]]) -> _Spent | None:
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
