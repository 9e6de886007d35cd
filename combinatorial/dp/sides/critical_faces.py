"""The faces whose sides a label remembers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from viapath.combinatorial.dp.critical import Critical
from viapath.combinatorial.dp.sides.faces import Faces


class CriticalFaces:
    """The faces that a label remembers. Each has two bits: it is on the label's own side, or on the other.

    A label forgets them on a crossed link, where it may have crossed the backup.
    """

    def __init__(self, faces: Faces, critical: Critical, heads: Sequence[int]) -> None:
        self._faces, self._critical, self._heads = faces, critical, heads
        self._known: set[int] = set()
        self._same = 0
        self._touch: dict[int, tuple[int, int]] = {}
        """For a node on a critical face: the bits that it sets, and those that it cannot be reached with."""

    def learn(self, walk: Sequence[int]) -> bool:
        """Make critical the largest face by which the walk walls the backup in, if there is one."""
        faces, side, seen, walls = self._faces, 0, dict[int, int](), set[int]()
        for arc in walk:
            side, node = faces.side_after(side, arc), self._heads[arc]
            if faces.crossing[arc] >= 0:
                seen.clear()
            for face in faces.at.get(node, ()):
                found = faces.side_of(face, node, side)
                if seen.setdefault(face, found) != found:
                    walls.add(face)
        walls -= self._known
        if walls:
            self.remember(max(walls, key=lambda face: len(faces.boundaries[face])))
        return bool(walls)

    def remember(self, face: int) -> None:
        """Make a face critical."""
        self._known.add(face)
        same = 1 << self._critical.allot(2)
        self._same |= same
        for node in self._faces.boundaries[face]:
            difference = self._faces.side_of(face, node, 0)
            sets, clashes = self._touch.get(node, (0, 0))
            self._touch[node] = sets | same << difference, clashes | same << (1 - difference)

    def step(self, taken: int, arcs: Iterable[int]) -> int:
        """A label's memory after some more arcs, or −1 if the walk now walls the backup in."""
        for arc in arcs:
            if self._faces.crossing[arc] >= 0:
                taken &= ~(self._same | self._same << 1)
            elif self._faces.flips[arc]:
                remembered = (taken | taken >> 1) & self._same
                taken ^= remembered | remembered << 1
            sets, clashes = self._touch.get(self._heads[arc], (0, 0))
            if taken & clashes:
                return -1
            taken |= sets
        return taken
