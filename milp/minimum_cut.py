"""Minimum cuts in the support of a fractional solution."""

from collections.abc import Collection
from typing import TypeAlias

Support: TypeAlias = list[dict[int, float]]
"""How much leads from each vertex to each other, where any does."""

_SLIGHT = 1e-6


def minimum_cut(
    capacity: Support, start: int, goals: Collection[int], needed: float, barred: Collection[int] = ()
) -> frozenset[int]:
    """The near side of a minimum cut, if less than is needed can flow to the goals (Edmonds and Karp)."""
    residual = list(capacity)
    while needed > 0:
        before, queue = {start: start}, [start]
        for vertex in queue:
            if vertex in goals:
                break
            for head, amount in residual[vertex].items():
                if amount > _SLIGHT and head not in before and head not in barred:
                    before[head] = vertex
                    queue.append(head)
        else:
            return frozenset(before)
        way = []
        while vertex != start:
            way.append((before[vertex], vertex))
            vertex = before[vertex]
        flow = min(residual[tail][head] for tail, head in way)
        needed -= flow
        for tail, head in way if needed > 0 else ():
            residual[tail] = residual[tail] | {head: residual[tail][head] - flow}
            residual[head] = residual[head] | {tail: residual[head].get(tail, 0) + flow}
    return frozenset()
