"""A connected graph that is drawn in the plane and can be changed, as a doubly connected edge list."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple


class DualPath(NamedTuple):
    """The end of a shortest path from face to face."""

    crossings: int
    last: int
    """The half-edge that it has last crossed, or −1."""


class PlaneGraph:
    """Where two edges cross, there is a *dummy* vertex, numbered from `size` on, which cuts both into *segments*.

    Half-edges 2i and 2i + 1 are the two directions of a segment. Each has a face on its left. A half-edge also names
    the *corner* of that face at its tail.
    """

    def __init__(self, size: int, edge: int, one: int, other: int) -> None:
        """It begins as this one edge."""
        self.size = size
        self.tail, self.face, self.edge = [one, other], [0, 0], [edge, edge]
        self._next, self._previous = [1, 0], [1, 0]
        """The half-edges after and before each, round its face."""
        self.leaving = {one: 0, other: 1}
        """One half-edge from each vertex."""
        self.bounding = {0: 0}
        """One half-edge of each face."""
        self._dummies = size

    @property
    def crossings(self) -> int:
        """How many there are."""
        return self._dummies - self.size

    def around(self, vertex: int) -> list[int]:
        """The half-edges from a vertex, clockwise."""
        found = [first := self.leaving[vertex]]
        while (half := self._next[found[-1] ^ 1]) != first:
            found.append(half)
        return found

    def corners(self, vertex: int) -> dict[int, int]:
        """The faces at a vertex, each with a corner there."""
        return {self.face[half]: half for half in self.around(vertex)}

    def boundary(self, first: int) -> Iterator[int]:
        """The half-edges round a face, from this one on."""
        yield (half := first)
        while (half := self._next[half]) != first:
            yield half

    def course(self, first: int) -> list[int]:
        """The segments of an edge, from the half-edge by which it leaves one of its ends."""
        found = [first]
        while self.tail[found[-1] ^ 1] >= self.size:
            found.append(self._next[self._next[found[-1]] ^ 1])
        return found

    def distance(self, corner: int, other: int, most: int) -> int:
        """How many segments lie between two corners of a face, the shorter way round. It counts up to `most`."""
        ahead = behind = corner
        for steps in range(most):
            if other in (ahead, behind):
                return steps
            ahead, behind = self._next[ahead], self._previous[behind]
        return most

    def dual_paths(self, vertex: int, goals: Container[int] = (), most: int | None = None) -> dict[int, DualPath]:
        """The faces that an edge from a vertex can reach, nearest first, up to a goal or to `most` crossings."""
        reached: dict[int, DualPath] = {}
        queue = [(face, DualPath(0, -1)) for face in self.corners(vertex)]
        seen = {face for face, _ in queue}
        for face, path in queue:
            reached[face] = path
            if face in goals:
                break
            for half in self.boundary(self.bounding[face]) if path.crossings != most else ():
                if (beyond := self.face[half ^ 1]) not in seen:
                    seen.add(beyond)
                    queue.append((beyond, DualPath(path.crossings + 1, half)))
        return reached

    def insert(self, edge: int, start: int, end: int) -> None:
        """Draw an edge between two vertices, with the fewest crossings."""
        corner = self.lead(edge, start, self.corners(end))
        self._connect(edge, corner, self.corners(end)[self.face[corner]])

    def lead(self, edge: int, start: int, goals: Container[int]) -> int:
        """Begin an edge, and draw it as far as the nearest of some faces. Returns the corner that it has come to."""
        paths, crossed = self.dual_paths(start, goals), []
        face = next(reversed(paths))
        while (half := paths[face].last) >= 0:
            crossed.append(half)
            face = self.face[half]
        corner = self.corners(start)[face]
        for half in reversed(crossed):
            self._connect(edge, corner, self.subdivide(half, self._new_dummy()))
            corner = half ^ 1
        return corner

    def attach(self, edge: int, corner: int, vertex: int) -> int:
        """Draw a segment from a corner to a new vertex in its face. Returns the corner there."""
        half = self._segment(edge, self.tail[corner], vertex, self.face[corner], self.face[corner])
        self._splice(half, corner)
        self.leaving[vertex] = half ^ 1
        return half ^ 1

    def subdivide(self, half: int, vertex: int) -> int:
        """End a half-edge at a new vertex. Returns the half-edge that goes on from there."""
        head, after, before = self.tail[half ^ 1], self._next[half], self._previous[half ^ 1]
        rest = self._segment(self.edge[half], vertex, head, self.face[half], self.face[half ^ 1])
        self.tail[half ^ 1], self.leaving[vertex], self.leaving[head] = vertex, rest, rest ^ 1
        if after != half ^ 1:
            self._join(rest, after)
            self._join(before, rest ^ 1)
        self._join(half, rest)
        self._join(rest ^ 1, half ^ 1)
        return rest

    def remove(self, first: int) -> None:
        """Take an edge away. The graph must stay connected, but for an end that has no other edge."""
        course = self.course(first)
        for half in course:
            self._remove_segment(half)
        for half in course[1:]:
            self._dissolve(self.tail[half])

    def _new_dummy(self) -> int:
        """Dummies that have gone leave gaps in the numbers."""
        self._dummies += 1
        return self.size + len(self.tail)

    def _segment(self, edge: int, tail: int, head: int, left: int, right: int) -> int:
        half = len(self.tail)
        self.tail += tail, head
        self.face += left, right
        self.edge += edge, edge
        self._next += half + 1, half
        self._previous += half + 1, half
        return half

    def _join(self, half: int, following: int) -> None:
        self._next[half], self._previous[following] = following, half

    def _splice(self, half: int, corner: int) -> None:
        """Make a new half-edge leave from a corner."""
        self._join(self._previous[corner], half)
        self._join(half ^ 1, corner)

    def _connect(self, edge: int, corner: int, other: int) -> None:
        """Cut a face in two. The smaller part is the new face, so no half-edge changes its face often."""
        face = self.face[corner]
        half = self._segment(edge, self.tail[corner], self.tail[other], face, face)
        self._splice(half, corner)
        self._splice(half ^ 1, other)
        smaller = self._on_smaller_face(half)
        self._name_face(smaller, half)
        self.bounding[half], self.bounding[face] = smaller, smaller ^ 1

    def _remove_segment(self, half: int) -> None:
        if self.face[half] != self.face[half ^ 1]:
            smaller = self._on_smaller_face(half)
            del self.bounding[self.face[smaller]]
            self._name_face(smaller, self.face[smaller ^ 1])
        for end in (half, half ^ 1):
            if (following := self._next[end ^ 1]) == end:
                del self.leaving[self.tail[end]]
            else:
                self._join(self._previous[end], following)
                self.leaving[self.tail[end]] = self.bounding[self.face[end]] = following

    def _dissolve(self, dummy: int) -> None:
        """Join the two segments at a dummy that nothing crosses any more."""
        gone, kept = self.around(dummy)
        head, after, before = self.tail[gone ^ 1], self._next[gone], self._previous[gone ^ 1]
        self._join(kept ^ 1, kept if after == gone ^ 1 else after)
        self._join(kept ^ 1 if after == gone ^ 1 else before, kept)
        self.tail[kept], self.leaving[head] = head, kept
        self.bounding[self.face[kept]], self.bounding[self.face[kept ^ 1]] = kept, kept ^ 1
        del self.leaving[dummy]
        self._dummies -= 1

    def _on_smaller_face(self, half: int) -> int:
        """This half-edge or its opposite."""
        one, other = self._next[half], self._next[half ^ 1]
        while one != half and other != half ^ 1:
            one, other = self._next[one], self._next[other]
        return half if one == half else half ^ 1

    def _name_face(self, first: int, face: int) -> None:
        for half in self.boundary(first):
            self.face[half] = face
