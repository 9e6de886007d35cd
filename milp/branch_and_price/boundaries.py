"""The order of the stops on a face's boundary. A simple cycle meets them in the order in which they lie round it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from viapath.milp.arcs import Floats
from viapath.milp.branch_and_price.cuts import support_of
from viapath.milp.branch_and_price.faces import Faces
from viapath.milp.branch_and_price.legs import Legs
from viapath.milp.branch_and_price.master import MasterRow, difference
from viapath.milp.minimum_cut import Support, minimum_cut

_VIOLATION = 0.05


class Boundaries:
    """The faces that have three stops or more on their boundaries, with those stops in order."""

    def __init__(self, legs: Legs, faces: Faces) -> None:
        self._legs = legs
        stop_at = dict(zip(legs.entry.tolist(), legs.stop.tolist(), strict=True)) | {legs.problem.source: 0}
        self._stops: dict[int, list[int]] = {}
        for face in sorted({face for node in stop_at for face in faces.corners.get(node, ())}):
            stops = list(dict.fromkeys(stop_at[node] for node in faces.boundaries[face] if node in stop_at))
            if len(stops) > 2:
                self._stops[face] = stops

    def violated(self, used: Floats) -> Iterator[MasterRow]:
        """The rows that say which way a path goes round a boundary, unless the face is on its other side."""
        legs = self._legs
        between = legs.between_stops(used)
        onward, backward = support_of(between), support_of(between.T)
        for face, stops in self._stops.items():
            yield MasterRow(("one_side", face), np.array([legs.side(face, True), legs.side(face, False)]), 1)
            for inside, order in ((False, stops), (True, stops[::-1])):
                excuse = legs.side(face, not inside)
                if (needed := 1 - used[excuse] - _VIOLATION) > 0:
                    yield from self._detours(onward, order, needed, excuse, forwards=True)
                    yield from self._detours(backward, order[::-1], needed, excuse, forwards=False)

    def _detours(
        self, support: Support, order: list[int], needed: float, excuse: int, forwards: bool
    ) -> Iterator[MasterRow]:
        """From a stop on the boundary, the path comes to the next one there, or to its end, before it meets any other.

        So each set of stops with the first and neither of those is left by a leg that leads to no other stop there.
        """
        legs, end = self._legs, self._legs.stops if forwards else 0
        for stop, following in zip(order, order[1:] + order[:1], strict=True):
            others = set(order) - {stop, following}
            near = stop != end and minimum_cut(support, stop, {following, end} - others, needed, others)
            if near:
                within = np.isin(legs.stop, list(near))[:, None] & np.isin(legs.stop, [*near, *others])
                pairs = np.flatnonzero((within if forwards else within.T) & (legs.least < np.inf))
                key = "boundary_order", (excuse, forwards, near)
                yield difference(key, legs.pairs.start + pairs, np.array([excuse]), len(near) - 1)
