"""The pool of columns: the legs and backups that have been seen so far."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from viapath.combinatorial.dp.branch_and_price.layers import Ints, Layers, Mask


class Leg(NamedTuple):
    """A leg of the active path, or a backup."""

    owner: int
    after: int
    edges: Ints
    items: Ints
    """Its arcs, with those of the passage that it ends at, and those of the start if it follows that."""
    sides: int
    """For a backup in a planar network, the sides that it gives the faces."""


class Pool:
    """The legs, numbered in the order in which they came."""

    def __init__(self, layers: Layers) -> None:
        self.layers = layers
        self.legs: list[Leg] = []
        self.users: dict[int, list[int]] = defaultdict(list)
        """For each item, the legs that take it, as often as they do."""
        self._seen: set[bytes] = set()
        self._backups: list[int] = []
        self._owners, self._afters, self._starts, self._edges = (array("i") for _ in range(4))

    def add(self, edges: Ints) -> Leg | None:
        """The leg along these edges of the layers, if it is new."""
        if (key := edges.tobytes()) in self._seen:
            return None
        self._seen.add(key)
        layers, items = self.layers, self.layers.item[edges]
        owner, after = layers.succession(int(items[-1]))
        arcs, sides = items[items < layers.backup_arcs.stop].tolist(), 0
        if owner == layers.backup:
            self._backups.append(len(self.legs))
            sides = layers.faces.sides_beside(item - layers.backup_arcs.start for item in arcs) if layers.faces else 0
        else:
            start = layers.stops.start.arcs if layers.stop_of[owner] == layers.ends else ()
            arcs = [*start, *arcs, *layers.after[after].passage.arcs]
        for item in arcs:
            self.users[item].append(len(self.legs))
        self.legs.append(Leg(owner, after, edges, np.array(arcs, np.int32), sides))
        self._owners.append(owner)
        self._afters.append(after)
        self._starts.append(len(self._edges))
        self._edges.extend(edges.tolist())
        return self.legs[-1]

    def entering(self, inside: Mask) -> Ints:
        """The legs that enter a set of visits from outside."""
        return np.flatnonzero(inside[np.array(self._afters)] & ~inside[np.array(self._owners)])

    def usable(self, alive: Mask, sides: Mapping[int, int]) -> Mask:
        """Which legs keep to these edges and, if they are backups, give these faces these sides."""
        usable: Mask = np.logical_and.reduceat(alive[np.array(self._edges)], np.array(self._starts))
        known, wanted = sum(1 << face for face in sides), sum(side << face for face, side in sides.items())
        usable[[leg for leg in self._backups if self.legs[leg].sides & known != wanted]] = False
        return usable
