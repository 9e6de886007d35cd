"""The order of the stops on the rim of a face. A simple cycle meets them in the order in which they lie round it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from viapath.milp.arcs import Floats
from viapath.milp.branch_and_price.faces import Faces
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.master import Row, difference

Support = list[dict[int, float]]
"""How much of a leg leads from each stop to each other, where any does."""

_VIOLATION = 0.05


class Rims:
    """The faces that have three stops or more on their rims, with those stops in order."""

    def __init__(self, legs: Legs, faces: Faces) -> None:
        self._legs = legs
        stop_at = dict(zip(legs.entry.tolist(), legs.stop.tolist(), strict=True)) | {legs.problem.source: 0}
        self._stops: dict[int, list[int]] = {}
        for face in sorted({face for node in stop_at for face in faces.corners.get(node, ())}):
            stops = list(dict.fromkeys(stop_at[node] for node in faces.rims[face] if node in stop_at))
            if len(stops) > 2:
                self._stops[face] = stops

    def violated(self, used: Floats) -> Iterator[Row]:
        """The rows that say which way a path goes round a rim, unless the face is on its other side."""
        legs = self._legs
        between = legs.between_stops(used)
        onward, backward = _support(between), _support(between.T)
        for face, stops in self._stops.items():
            yield Row(("one_side", face), np.array([legs.side(face, True), legs.side(face, False)]), 1)
            for inside, order in ((False, stops), (True, stops[::-1])):
                excuse = legs.side(face, not inside)
                if (needed := 1 - used[excuse] - _VIOLATION) > 0:
                    yield from self._detours(onward, order, needed, excuse, forwards=True)
                    yield from self._detours(backward, order[::-1], needed, excuse, forwards=False)

    def _detours(self, support: Support, order: list[int], needed: float, excuse: int, forwards: bool) -> Iterator[Row]:
        """From a stop on the rim, the path comes to the next one there, or to its end, before it meets any other.

        So each set of stops with the first and neither of those is left by a leg that leads to no other on the rim.
        """
        legs, end = self._legs, self._legs.stops * forwards
        for stop, following in zip(order, order[1:] + order[:1], strict=True):
            others = set(order) - {stop, following}
            if stop != end and (near := _cut_off(support, stop, {following, end} - others, others, needed)):
                within = np.isin(legs.stop, list(near))[:, None] & np.isin(legs.stop, [*near, *others])
                pairs = np.flatnonzero((within if forwards else within.T) & (legs.least < np.inf))
                key = "rim_order", (excuse, forwards, near)
                yield difference(key, legs.pairs.start + pairs, np.array([excuse]), len(near) - 1)


def _support(between: Floats) -> Support:
    support: Support = [{} for _ in between]
    for tail, head in np.argwhere(between).tolist():
        support[tail][head] = between.item(tail, head)
    return support


def _cut_off(capacity: Support, start: int, goals: set[int], barred: set[int], needed: float) -> frozenset[int]:
    """The near side of a least cut, if less than is needed can flow from the start to the goals. Ford and Fulkerson."""
    room = list(capacity)
    while needed > 0:
        before, queue = {start: start}, [start]
        for stop in queue:
            if stop in goals:
                break
            for head, amount in room[stop].items():
                if amount > 1e-6 and head not in before and head not in barred:
                    before[head] = stop
                    queue.append(head)
        else:
            return frozenset(before)
        way = []
        while stop != start:
            way.append((before[stop], stop))
            stop = before[stop]
        needed -= (flow := min(room[tail][head] for tail, head in way))
        for tail, head in way if needed > 0 else ():
            room[tail] = room[tail] | {head: room[tail][head] - flow}
            room[head] = room[head] | {tail: room[head].get(tail, 0) + flow}
    return frozenset()
