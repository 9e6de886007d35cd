"""Branching on a side: a face is on one side or on the other, and a crossed link crosses the backup or does not.

Each solution gives every face and crossed link one side, so it lies in one of the two branches. In a branch the active
path keeps to that side, and so may the backup be made to. The relaxation lets a leg pass through the backup for free
where each is a mix of two routes. With the sides settled, it has to go round, or over a real crossing.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from viapath.combinatorial.dp.branch_and_price.branching import Branch
from viapath.combinatorial.dp.branch_and_price.layers import Floats, Ints, Layers
from viapath.combinatorial.dp.branch_and_price.separation import Use
from viapath.combinatorial.dp.sides.faces import Faces
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.tuning import TUNING
from viapath.instances.model.path_problem import PathProblem

_SLIGHT = 1e-4


def sides_bind_the_backup(problem: PathProblem) -> bool:
    """Whether a subproblem's sides are imposed on its backup, and not only on its active path.

    The sides are those that one backup gives the faces, so a second backup need not keep to them. And a backup that
    costs nothing could go round any face, so nothing would be gained.
    """
    return problem.backups == 1 and problem.total


class _Claims(NamedTuple):
    """How much of a fractional solution puts one face or crossed link on each side."""

    zero: float
    one: float
    """Of the active path."""
    by_backup: float
    """The share of the backup that gives it side 1."""

    @property
    def conflict(self) -> float:
        """How much of the active path disagrees with how much of the backup."""
        return max(min(self.zero, self.by_backup), min(self.one, 1 - self.by_backup))

    @property
    def likelier(self) -> int:
        return int(max(self.one, self.by_backup) > max(self.zero, 1 - self.by_backup))


class SideRules:
    """The rules for layers that have faces."""

    def __init__(self, layers: Layers, faces: Faces, estimate: Estimate) -> None:
        self._layers, self._faces, self._estimate = layers, faces, estimate

    def of_backup(self, sides: Mapping[int, int]) -> dict[int, int]:
        """The first few of a subproblem's sides that are worth imposing on its backup.

        Every backup has the largest face's side, and most keep off a link's crossers unasked.
        """
        faces = self._faces
        wanted = [(face, side) for face, side in sides.items() if face != faces.largest]
        wanted = [(face, side) for face, side in wanted if side or face not in faces.crossers]
        return dict(wanted[: TUNING.most_sides]) if sides_bind_the_backup(self._layers.problem) else {}

    def charge_crossings(self, least: Floats) -> None:
        """Raise each edge's least reduced cost by that of the backup which it needs, if it crosses the backup.

        The leg and the backup are two columns of one solution, so their reduced costs add up.
        """
        layers, faces = self._layers, self._faces
        if not faces.crossers:
            return
        first = layers.tail.searchsorted(layers.first_vertex(layers.backup))
        of_items = np.full(layers.nothing + 1, math.inf)
        of_items[layers.item[first:]] = least[first:]
        of_arcs, needed = of_items[layers.backup_arcs], np.zeros(max(faces.crossers) + 1)
        for link in faces.crossers:
            needed[link] = max(of_arcs[faces.arcs_before(link)].min(), 0)
        edges = np.flatnonzero(least[:first] < math.inf)
        links, sides = layers.crossed(edges)
        crossing = (links >= 0) & (sides == 1)
        least[edges[crossing]] += needed[links[crossing]]

    def branches(self, known: Collection[int], edges: Ints, use: Use) -> list[Branch]:
        """The branches of the subproblem that has these edges and known sides. None, if no side promises a gain.

        A crossing's gain cannot be foreseen, so it comes after the faces that promise much, and before the others.
        """
        gain, face, likelier = self._best_face(known, use)
        if gain <= TUNING.great_side_gain and (branches := self._by_crossing(known, edges, use)):
            return branches
        return self._of_face(face, edges, likelier) if face >= 0 and gain > TUNING.least_side_gain else []

    def _by_crossing(self, known: Collection[int], edges: Ints, use: Use) -> list[Branch]:
        conflicts = {link: claims.conflict for link, claims in self._claims(self._crossings(use), use, known)}
        if max(conflicts.values(), default=0) <= _SLIGHT:
            return []
        return self._of_crossed(max(conflicts, key=conflicts.__getitem__), edges)

    def _of_crossed(self, link: int, edges: Ints) -> list[Branch]:
        """Of a link that has one crosser, side 0 means that the one backup does not take that."""
        layers, faces = self._layers, self._faces
        not_for_zero, not_for_one = (layers.against(link, side, edges) for side in (0, 1))
        if len(faces.crossers[link]) == 1 and layers.problem.backups == 1:
            not_for_zero |= np.isin(layers.item[edges] - layers.backup_arcs.start, faces.arcs_before(link))
        return [Branch(edges[not_for_zero], sides=((link, 0),)), Branch(edges[not_for_one], sides=((link, 1),))]

    def _best_face(self, known: Collection[int], use: Use) -> tuple[float, int, int]:
        """What settling a face promises at most, in mean links' costs; that face, or −1; and its likelier side.

        A face promises a gain if the active path walls it in, or puts it where the backup would need a detour.
        """
        detours, best = self._detours(use), (-math.inf, -1, 0)
        for face, claims in self._claims(self._touches(use), use, known):
            wall = min(claims.zero, claims.one) * len(self._faces.boundaries[face]) / 4
            if (gain := max(wall, claims.conflict * detours.get(face, 0) / self._layers.graph.mean_cost)) > best[0]:
                best = gain, face, claims.likelier
        return best

    def _of_face(self, face: int, edges: Ints, likelier: int) -> list[Branch]:
        sides = likelier, 1 - likelier
        return [Branch(edges[self._layers.against(face, side, edges)], sides=((face, side),)) for side in sides]

    def _claims(
        self, found: Mapping[int, list[float]], use: Use, known: Collection[int]
    ) -> Iterator[tuple[int, _Claims]]:
        backups = [(leg.sides, amount) for leg, amount in use.solution.legs if leg.owner == self._layers.backup]
        for face, (zero, one) in found.items():
            if face not in known:
                yield face, _Claims(zero, one, sum(amount for sides, amount in backups if sides >> face & 1))

    def _crossings(self, use: Use) -> dict[int, list[float]]:
        """For each crossed link that the active path takes, how much of it does so with each side."""
        found: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for leg, amount in use.solution.legs if self._faces.crossers else ():
            links, sides = self._layers.crossed(leg.edges)
            for link, side in zip(links[links >= 0].tolist(), sides[links >= 0].tolist(), strict=True):
                found[link][side] += amount
        return found

    def _touches(self, use: Use) -> dict[int, list[float]]:
        """For each face that the active path touches, how much of it finds the face on each side."""
        layers, faces, places = self._layers, self._faces, np.zeros(self._layers.width)
        for leg, amount in use.solution.legs:
            if leg.owner != layers.backup:
                places[layers.places(layers.head[leg.edges[:-1]])] += amount
        found: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for place in np.flatnonzero(places).tolist():
            node_side, node = divmod(place, layers.nodes)
            for face in faces.at.get(node, ()):
                side = faces.side_of(face, node, node_side)
                found[face][side] = max(found[face][side], places.item(place))
        return found

    def _detours(self, use: Use) -> dict[int, float]:
        """For a face at each stop, about what it would add to the cost if the backup had to go round it."""
        faces, on_backup = self._faces, np.flatnonzero(use.backup[: self._layers.graph.size])
        return {
            max(faces.at[stop], key=lambda face: len(faces.boundaries[face])): 2 * nearest
            for stop, distance in self._estimate.distance_to.items()
            if stop in faces.at and self._layers.problem.total
            if (nearest := np.asarray(distance)[on_backup].min(initial=np.inf)) < np.inf
        }
