"""Planarisation: a drawing of a biconnected graph with few crossings (Gutwenger and Mutzel, 2004, for the method).

    take each chain of nodes that have two neighbours as one edge
    from one edge on, add the ear that closes the shortest face; an ear that needs a crossing waits until the last
    while that saves crossings, take out each crossed edge and each vertex with one, and put it back where it has fewest

An *ear* is a path between two vertices that are drawn, through some that are not. If its ends have just one face in
common, it lies there in every drawing without crossings (Demoucron, Malgrange and Pertuiset, 1964).

This is a heuristic. Any drawing gives valid sides, and one with fewer crossings gives them sooner.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from enum import IntEnum
from heapq import heappop, heappush
from typing import NamedTuple

from viapath.combinatorial.dp.sides.plane_graph import PlaneGraph
from viapath.instances.runtime.budget import Budget

_NEARBY = 40
"""How many vertices are searched for a short ear, and the longest face that counts as short."""
_FARTHEST = 2
"""The most crossings on one edge that are looked at when a vertex is moved."""
_FIRST_EXCESS = 4
"""How many times too many crossings a drawing may have before any edge has been put back."""
_FIRST_PATIENCE, _PATIENCE_PER_EDGE = 30, 300
"""The steps that the searches for ears may take, for each edge at the start and for each that has been drawn. Beyond
that they look only nearby. Else each might go through the whole of a long ladder or a random graph in vain."""


class _Fit(IntEnum):
    """How well an ear fits into the drawing, best first."""

    NEARBY = 0
    """Its ends have one face in common, and it is found within a few steps."""
    ONE_FACE = 1
    SEVERAL_FACES = 2
    CROSSING = 3


class _Step(NamedTuple):
    edge: int
    tail: int
    head: int


def planarise(size: int, neighbours: Mapping[int, Collection[int]], most: int, budget: Budget) -> PlaneGraph | None:
    """A drawing of a simple, biconnected graph whose nodes are below `size`. None if it has over `most` crossings."""
    chains = _chains(neighbours)
    drawing = _Planarisation(size, chains, budget)
    if not drawing.add_ears(_FIRST_EXCESS * most):
        return None
    drawing.improve()
    plane = drawing.plane
    for edge, (first, *inner, _) in enumerate(chains):
        half = drawing.leaving_by(edge, first) if inner else -1
        for node in inner:
            half = plane.subdivide(half, node)
    return plane if plane.crossings <= most else None


def _chains(neighbours: Mapping[int, Collection[int]]) -> list[list[int]]:
    """The paths between the nodes that have three neighbours or more. A ring is cut at two nodes."""
    junctions = dict.fromkeys([node for node, others in neighbours.items() if len(others) > 2] or list(neighbours)[:2])
    chains, done = [], set()
    for junction in junctions:
        for first in neighbours[junction]:
            if (junction, first) not in done:
                chains.append(chain := [junction, first])
                while chain[-1] not in junctions:
                    chain.append(next(node for node in neighbours[chain[-1]] if node != chain[-2]))
                done.add((chain[-1], chain[-2]))
    return chains


class _Planarisation:
    """Each chain is one edge of `plane`."""

    def __init__(self, size: int, chains: list[list[int]], budget: Budget) -> None:
        self._budget, self.plane = budget, PlaneGraph(size, 0, chains[0][0], chains[0][-1])
        self._patience = _FIRST_PATIENCE * (len(chains) + 1000)
        self._steps: dict[int, list[_Step]] = defaultdict(list)
        for edge, chain in enumerate(chains):
            for tail, head in ((chain[0], chain[-1]), (chain[-1], chain[0])):
                self._steps[tail].append(_Step(edge, tail, head))

    def leaving_by(self, edge: int, vertex: int) -> int:
        """The half-edge by which an edge leaves one of its ends."""
        return next(half for half in self.plane.around(vertex) if self.plane.edge[half] == edge)

    def add_ears(self, most: int) -> bool:
        """Draw every edge. Returns False as soon as that has taken more than `most` crossings."""
        plane, drawn = self.plane, {0}
        waiting = sorted((_Fit.NEARBY, 0, step) for vertex in plane.leaving for step in self._steps[vertex])
        while waiting and plane.crossings <= most:
            self._budget.check()
            fit, _, first = heappop(waiting)
            if first.edge in drawn:
                continue
            length, ear = self._ear(first, min(fit, _Fit.ONE_FACE))
            if not ear and fit > _Fit.ONE_FACE:
                length, ear = self._ear(first, fit)
            if not ear:
                heappush(waiting, (_Fit(fit + 1), 0, first))
            elif waiting and (fit, length) > waiting[0][:2]:
                heappush(waiting, (fit, length, first))
            else:
                self._draw(ear)
                self._patience += _PATIENCE_PER_EDGE * len(ear)
                drawn.update(step.edge for step in ear)
                for step in (step for inner in ear[1:] for step in self._steps[inner.tail] if step.edge not in drawn):
                    heappush(waiting, (_Fit.NEARBY, 0, step))
        return plane.crossings <= most

    def _ear(self, first: _Step, fit: _Fit) -> tuple[int, list[_Step]]:
        """The shortest ear that begins with this step and fits so well, after the length of the face that it closes."""
        plane, corners, reached = self.plane, self.plane.corners(first.tail), {first.tail}
        level, looks_far = [[first]], fit is _Fit.CROSSING or (fit > _Fit.NEARBY and self._patience > 0)
        while level and (looks_far or len(reached) <= _NEARBY):
            ears, onward = [], []
            self._patience -= len(level)
            for path in level:
                if (end := path[-1].head) in reached:
                    continue
                if end not in plane.leaving:
                    reached.add(end)
                    onward += [[*path, step] for step in self._steps[end]]
                    continue
                common = [(corners[face], corner) for face, corner in plane.corners(end).items() if face in corners]
                if (_Fit.CROSSING if not common else _Fit.SEVERAL_FACES if common[1:] else _Fit.NEARBY) <= fit:
                    ears.append((len(path) + (plane.distance(*common[0], _NEARBY) if common else 0), path))
            if ears:
                return min(ears)
            level = onward
        return 0, []

    def _draw(self, ear: list[_Step]) -> None:
        plane, corners = self.plane, self.plane.corners(ear[0].tail)
        corner = next((corners[face] for face in plane.corners(ear[-1].head) if face in corners), min(corners.values()))
        for edge, _, head in ear[:-1]:
            corner = plane.attach(edge, corner, head)
        plane.insert(*ear[-1])

    def improve(self) -> None:
        """Put edges and vertices back until a round has saved no crossing."""
        plane, before = self.plane, None
        while plane.crossings and (before is None or plane.crossings < before):
            before = plane.crossings
            for steps in self._steps.values():
                for step in steps:
                    if step.tail < step.head and self._is_crossed(step):
                        plane.remove(self.leaving_by(step.edge, step.tail))
                        plane.insert(*step)
            for vertex, steps in self._steps.items():
                if any(map(self._is_crossed, steps)):
                    self._move(vertex)

    def _is_crossed(self, step: _Step) -> bool:
        return self.plane.tail[self.leaving_by(step.edge, step.tail) ^ 1] >= self.plane.size

    def _move(self, vertex: int) -> None:
        """Take a vertex out, and put it into the face from which its edges have the fewest crossings."""
        self._budget.check()
        plane, (first, *others) = self.plane, self._steps[vertex]
        for step in (first, *others):
            plane.remove(self.leaving_by(step.edge, vertex))
        savings: dict[int, int] = defaultdict(int)
        for step in (first, *others):
            for face, path in plane.dual_paths(step.head, most=_FARTHEST).items():
                savings[face] += _FARTHEST + 1 - path.crossings
        plane.attach(first.edge, plane.lead(first.edge, first.head, {max(savings, key=savings.__getitem__)}), vertex)
        for step in others:
            plane.insert(*step)
