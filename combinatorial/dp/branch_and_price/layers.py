"""Every leg of a problem, as a path in one layered graph.

A *leg* leads from the source or a stop to the next stop or the target. Its *owner* is the passage that it follows.
Each owner has a layer, a copy of the network, and so have the backups. An edge leads from a common root into each
layer, and one from each end of a leg to a common sink. A subproblem is then little more than a subset of the edges.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from viapath.combinatorial.backups import Backups
from viapath.combinatorial.dp.sides.faces import Faces
from viapath.combinatorial.stops import Passage, Stops
from viapath.instances.runtime.budget import Budget

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer]
Mask: TypeAlias = NDArray[np.bool_]

Items = TypeVar("Items", int, Ints)

ROOT = 0
_BYTES_PER_EDGE, _TICKS_PER_EDGE = 100, 0.05


class Visit(NamedTuple):
    """A passage that is entered on one side."""

    passage: Passage
    side: int


class Layers:
    """The edges, sorted by tail. Each has an `owner`, and an `item` that says what it stands for.

    Items are numbered in this order: `active_arcs`, `backup_arcs`, `successions` (an owner and the visit that comes
    next), the `openings` of the layers, and `nothing`. Owners are numbered as the visits are, with the start in the
    place of the finish, and the backups last. A vertex is a *place* in one owner's layer. Given `faces`, the active
    path's layers have a place for each node on each side, and an arc of a crossed link leads to either.
    """

    def __init__(self, stops: Stops, backups: Backups, faces: Faces | None, budget: Budget) -> None:
        self.stops, self.faces, self.graph, self.problem = stops, faces, backups.graph, backups.problem
        sides = range(2 if faces else 1)
        self.before = [Visit(passage, side) for passage in (*stops.passages, stops.start) for side in sides]
        """What each owner's legs follow."""
        self.after = [Visit(passage, side) for passage in (*stops.passages, stops.finish) for side in sides]
        self.backup = len(self.after)
        self.owners = self.backup + self.problem.protect.has_backup
        self.ends = stops.todo.bit_length()
        """The start and the finish, counted as one more stop. The backups count as another."""
        of_visits = [visit.passage.bit.bit_length() - 1 if visit.passage.bit else self.ends for visit in self.after]
        self.stop_of = np.array([*of_visits, self.ends + 1][: self.owners])
        self.arcs = len(self.graph.costs)
        self.active_arcs, self.backup_arcs = slice(0, self.arcs), slice(self.arcs, 2 * self.arcs)
        self.successions = slice(self.backup_arcs.stop, self.backup_arcs.stop + self.owners**2)
        self.openings = slice(self.successions.stop, self.successions.stop + self.owners)
        self.nothing = self.openings.stop
        self.heads = np.array(self.graph.heads)

        if faces:
            self._flips, self._crossing = np.array([*faces.flips, 0]), np.array([*faces.crossing, -1])
        self._columns, self.nodes = self._without_parallels()
        self.width = self.nodes * len(sides)
        self.sink = self.first_vertex(self.owners)
        self._origins = [self.along(visit)[-1] for visit in self.before] + [self.problem.source]
        self._goals = np.array([self.along(visit)[0] for visit in self.after] + [self.problem.target])
        owners = np.arange(self.owners)
        origins = np.array([self.first_vertex(owner) + self._origins[owner] for owner in range(self.owners)])
        parts: list[tuple[Ints, ...]] = [(np.full(self.owners, ROOT), origins, self.openings.start + owners, owners)]
        for owner, layer in enumerate(self._layers(backups)):
            budget.check()
            if owner == 0:
                budget.reserve(_BYTES_PER_EDGE * len(layer[0]) * self.owners)
            budget.spend(_TICKS_PER_EDGE * len(layer[0]))
            parts.append(self._placed(owner, *layer))
        self.tail, self.head, self.item, self.owner = (
            np.concatenate(column, dtype=np.int32) for column in zip(*parts, strict=True)
        )

    def along(self, visit: Visit) -> list[int]:
        """The places in a layer of a visit's nodes: node v on side s is at v + s × `nodes`."""
        passage, faces = visit.passage, self.faces
        nodes = self.graph.nodes_along(passage.entry, passage.arcs)
        if not faces:
            return nodes
        sides = accumulate(passage.arcs, faces.side_after, initial=visit.side)
        return [node + side * self.nodes for node, side in zip(nodes, sides, strict=True)]

    def first_vertex(self, owner: int) -> int:
        """Where an owner's layer begins."""
        return ROOT + 1 + owner * self.width

    def places(self, vertices: Ints) -> Ints:
        """The places of some vertices in their layers."""
        return (vertices - self.first_vertex(0)) % self.width

    def succession(self, item: Items) -> tuple[Items, Items]:
        """The owner that a succession is of, and the visit that comes next."""
        number = item - self.successions.start
        return number // self.owners, number % self.owners

    def is_succession(self, items: Ints) -> Mask:
        """Which of these items are successions."""
        return (items >= self.successions.start) & (items < self.successions.stop)

    def _without_parallels(self) -> tuple[tuple[Ints, Ints, Ints], int]:
        """The tails, heads and arcs, and the number of nodes.

        SciPy may add parallel edges up, so an arc that doubles another is followed by a node of its own, and by −1.
        """
        size = self.graph.size
        arc = np.flatnonzero(np.array(self.graph.costs) < math.inf)
        tail, head = self.heads[arc ^ 1], self.heads[arc]
        doubles = np.setdiff1d(np.arange(len(arc)), np.unique(tail * size + head, return_index=True)[1])
        middles = size + np.arange(len(doubles))
        tail, head, arc = np.r_[tail, middles], np.r_[head, head[doubles]], np.r_[arc, np.full(len(doubles), -1)]
        head[doubles] = middles
        order = np.argsort(tail, kind="stable")
        return (tail[order], head[order], arc[order]), size + len(doubles)

    def _layers(self, backups: Backups) -> Iterator[tuple[Ints, Ints, Ints, Ints]]:
        """For each owner, its arcs' tails, heads and items, and the visits that may come next."""
        tail, head, arc = (column[~np.isin(self._columns[2] >> 1, self.problem.via_links)] for column in self._columns)
        if self.faces:
            crossed = np.flatnonzero(self._crossing[arc] >= 0)
            flips = np.r_[self._flips[arc], 1 - self._flips[arc[crossed]]]
            tail, head, arc = (np.r_[column, column[crossed]] for column in (tail, head, arc))
            tail, arc = np.r_[tail, tail + self.nodes], np.r_[arc, arc]
            head = np.r_[head + flips * self.nodes, head + (1 - flips) * self.nodes]
        free = ~np.isin(np.arange(self.width) % self.nodes, list(self.stops.reserved))
        items, free_tail = np.where(arc < 0, self.nothing, arc), free[tail]
        for owner, (passage, _) in enumerate(self.before):
            nexts = np.flatnonzero([self.stops.may_follow(passage, visit.passage) for visit in self.after])
            may_enter = free.copy()
            may_enter[self._goals[nexts]] = True
            usable = may_enter[head] & (free_tail | (tail == self._origins[owner]))
            yield tail[usable], head[usable], items[usable], nexts
        if self.problem.protect.has_backup:
            (tail, head, arc), size = self._columns, self.graph.size
            usable = (head != self.problem.source) & (tail != self.problem.target)
            if backups.strict:
                links = [link for risk in backups.certain if risk >= size for link in backups.numbers.links_at(risk)]
                usable &= ~np.isin(arc >> 1, links) & ~np.isin(head, [v for v in backups.certain if v < size])
            items = np.where(arc < 0, self.nothing, self.backup_arcs.start + arc)
            yield tail[usable], head[usable], items[usable], np.array([self.backup])

    def _placed(self, owner: int, tail: Ints, head: Ints, items: Ints, nexts: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """One layer's edges, with those to the sink."""
        first = self.first_vertex(owner)
        tail = first + np.concatenate([tail, self._goals[nexts]])
        head = np.concatenate([first + head, np.full(len(nexts), self.sink)])
        items = np.concatenate([items, self.successions.start + owner * self.owners + nexts])
        order = np.argsort(tail, kind="stable")
        return tail[order], head[order], items[order], np.full(len(order), owner)

    def against(self, face: int, side: int, edges: Ints) -> Mask:
        """Those of the edges by which the active path would find a face or crossed link on the other side than this."""
        assert self.faces
        if face in self.faces.crossers:
            links, sides = self.crossed(edges)
            taking: Mask = (links == face) & (sides != side)
            return taking
        wrong = np.zeros(self.width, bool)
        for node in self.faces.boundaries[face]:
            wrong[node + self.faces.side_of(face, node, 1 - side) * self.nodes] = True
        items = np.zeros(self.nothing + 1, bool)
        items[self.openings][: self.backup] = [wrong[self.along(visit)].any() for visit in self.before]
        successions = items[self.successions].reshape(self.owners, self.owners)
        successions[:, : self.backup] = [wrong[self.along(visit)].any() for visit in self.after]
        head = self.head[edges]
        touching: Mask = wrong[self.places(head)] & (head < self.first_vertex(self.backup))
        return touching | items[self.item[edges]]

    def crossed(self, edges: Ints) -> tuple[Ints, Ints]:
        """For each edge, the crossed link that the active path takes by it, or −1; and that link's side."""
        arcs = np.minimum(self.item[edges], self.arcs)
        before, after = (self.places(ends[edges]) >= self.nodes for ends in (self.tail, self.head))
        return self._crossing[arcs], before ^ after ^ self._flips[arcs]
