"""Labelling: one round of the programme, as A* over walks under the present memory."""

from __future__ import annotations

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from operator import le
from typing import NamedTuple, TypeAlias

from viapath.combinatorial.dp.critical import BestBackup, Critical
from viapath.combinatorial.dp.sides.critical_faces import CriticalFaces
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Arcs
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.stops import Passage
from viapath.combinatorial.tuning import TUNING

Prefixes: TypeAlias = dict[int, "Prefixes"]
"""Paths as a tree of their arcs, without the mandatory ones."""
_Move: TypeAlias = tuple[int, Passage | None, int, int, float, float, int]
"""An arc, the passage that it leads to if any, the node and stops to do after it, its cost, the estimate from there,
and the critical elements that it takes."""

_TICKS_PER_ARC, _TICKS_PER_COMPARISON = 2.5, 0.15


class Label(NamedTuple):
    """A walk from the source. Its first four fields order the search."""

    sharing: float
    value: float
    """With `sharing`, a lower bound on every solution that begins with this walk."""
    rest: float
    age: int
    """Among equals, the nearest to the end goes first, and then the newest."""
    cost: float
    node: int
    todo: int
    taken: int
    """The critical elements on it, and its memory of the critical faces."""
    spent: tuple[float, ...]
    """Its sum of each limited attribute."""
    backup: BestBackup
    came_from: int
    """The node to which it may not turn straight back."""
    known: Prefixes | None
    """How the solutions that are already kept go on from here, if any begins with this walk."""
    parent: Label | None
    arc: int


class LabelSearch:
    """Iterating over it settles the labels in order, for as long as they can beat the incumbent. It yields the
    label in hand now and then, and each that has reached the end.

    `floor` is a sharing that no further solution is below. `greed` weighs the estimate: above 1, it bounds nothing.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        estimate: Estimate,
        critical: Critical,
        faces: CriticalFaces | None,
        floor: float,
        greed: float,
    ) -> None:
        self.incumbent, self.estimate, self.critical, self.faces = incumbent, estimate, critical, faces
        self.floor, self.greed = floor, greed
        self.graph, self.stops, self.limits = estimate.graph, estimate.stops, estimate.limits
        self._most_sharing = incumbent.backups.node_weight if faces else math.inf
        self._fronts: dict[int | tuple[int, int], list[tuple[int, float, tuple[float, ...]]]] = {}
        self._ages, self._compared = count(-1, -1), 0.0
        self.count = 0
        """The labels settled."""

    def __iter__(self) -> Iterator[Label]:
        incumbent, budget, end, root = self.incumbent, self.estimate.budget, self.stops.finish.entry, self.root()
        heap, unreported = [root] if root else [], 0.0
        ticks_per_arc = _TICKS_PER_ARC * (1 + len(self.limits) + len(self.stops.passages) / 20)
        while heap and heap[0][:2] < incumbent.value:
            label = heappop(heap)
            if label.known is not None:
                # It alone must not end as a kept solution, so it neither stands for another label nor yields to one.
                if label.node == end:
                    continue
            elif self._dominated(label):
                continue
            self.count += 1
            unreported += ticks_per_arc * (1 + len(self.graph.out[label.node]))
            if label.node == end or unreported + self._compared >= TUNING.step:
                budget.spend(unreported + self._compared)
                unreported = self._compared = 0.0
                yield label
            for successor in self.successors(label):
                heappush(heap, successor)
        budget.spend(unreported + self._compared)

    def walk(self, label: Label) -> list[int]:
        """The arcs of a label that has reached the end."""
        own_arcs = {passage.exit: passage.arcs for passage in self.stops.passages}
        parts = [self.stops.finish.arcs]
        while label.parent:
            parts.append((label.arc, *own_arcs.get(label.node, ())))
            label = label.parent
        return [arc for part in (self.stops.start.arcs, *reversed(parts)) for arc in part]

    def root(self) -> Label | None:
        """The walk along the source's own mandatory links, unless no solution begins with it."""
        start, todo, backup = self.stops.start, self.stops.todo, self.critical.backup_beside(0)
        value = self.estimate.at_source + (backup.cost if backup.sharing >= self.floor else 0)
        memory = self._remember(0, (0.0,) * len(self.limits), start.arcs, start.exit, todo)
        if memory is None or value == math.inf:
            return None
        taken, spent = memory
        return Label(
            sharing=self.floor, value=value, rest=0, age=0, cost=start.cost, node=start.exit, todo=todo, taken=taken,
            spent=spent, backup=backup, came_from=-1, known=self._known(), parent=None, arc=-1,
        )  # fmt: skip

    def _known(self) -> Prefixes | None:
        """The kept solutions, if the search is to find others that may be worse."""
        problem = self.incumbent.backups.problem
        if not (problem.alternatives and self.incumbent.kept):
            return None
        root: Prefixes = {}
        for path in self.incumbent.kept:
            branch = root
            for arc in path:
                if arc >> 1 not in problem.via_links:
                    branch = branch.setdefault(arc, {})
        return root

    def _dominated(self, label: Label) -> bool:
        """Whether an earlier label at the same node, with the same stops to do, cost, spent and took no more.

        Whatever completes this label then completes that one. If there is none, this label joins them.
        """
        node, taken, cost, spent = label.node, label.taken, label.cost, label.spent
        state = label.todo * self.graph.size + node
        # A walk never turns straight back, which at a stop makes the node before it part of the state.
        front = self._fronts.setdefault((state, label.came_from) if node in self.stops.reserved else state, [])
        for its_taken, its_cost, its_spent in front:
            if its_taken | taken == taken and its_cost <= cost and (not spent or all(map(le, its_spent, spent))):
                return True
        front.append((taken, cost, spent))
        self._compared += _TICKS_PER_COMPARISON * len(front)
        return False

    def successors(self, label: Label) -> list[Label]:
        """The label after each move that repeats no critical node, breaks no limit, and may beat the incumbent."""
        critical, floor, cutoff, found = self.critical, self.floor, self.incumbent.value, []
        so_far, had, had_spent, had_backup = label.cost, label.taken, label.spent, label.backup
        for arc, passage, node, todo, step, rest, marks in self._moves(label):
            taken, spent, backup, cost = had | marks, had_spent, had_backup, so_far + step
            if self.faces or spent:
                memory = self._remember(taken, spent, (arc, *passage.arcs) if passage else (arc,), node, todo)
                if memory is None:
                    continue
                taken, spent = memory
            if marks & backup.crosses:
                backup = critical.backup_beside(taken, backup)
            sharing, backup_cost, _ = backup
            if sharing < floor:  # then a solution has another backup, which may be cheaper
                sharing, backup_cost = floor, 0.0
            if sharing < self._most_sharing and (sharing, cost + rest + backup_cost) < cutoff:
                value, age = cost + self.greed * rest + backup_cost, next(self._ages)
                came_from, known = -1 if passage and passage.arcs else label.node, label.known and label.known.get(arc)
                fields = sharing, value, rest, age, cost, node, todo, taken, spent, backup, came_from, known, label, arc
                found.append(tuple.__new__(Label, fields))  # Label(*fields) would take three times as long
        return found

    def _moves(self, label: Label) -> list[_Move]:
        """One more arc, and the stop's own arcs if it leads to a stop. A path never turns straight back."""
        stops, node_bits, arc_bits = self.stops, self.critical.node_bits, self.critical.arc_bits
        todo, came_from, taken, reserved = label.todo, label.came_from, label.taken, stops.reserved
        row = self.estimate[todo]
        moves: list[_Move] = []
        for head, step, arc in self.graph.out[label.node]:
            if head == came_from:
                continue
            marks = arc_bits.get(arc, 0)
            if head not in reserved:
                bit = node_bits.get(head, 0)
                if not bit & taken and (rest := row[head]) < math.inf:
                    moves.append((arc, None, head, todo, step, rest, marks | bit))
            elif (passage := stops.enter(head, todo)) is stops.finish:
                moves.append((arc, passage, head, todo, step, passage.cost, marks))
            elif passage and (rest := self.estimate[todo ^ passage.bit][passage.exit]) < math.inf:
                moves.append((arc, passage, passage.exit, todo ^ passage.bit, step + passage.cost, rest, marks))
        return moves

    def _remember(
        self, taken: int, spent: tuple[float, ...], arcs: Arcs, node: int, todo: int
    ) -> tuple[int, tuple[float, ...]] | None:
        """The faces and sums after some more arcs, or None if they wall the backup in or lead over a limit."""
        if self.faces:
            taken = self.faces.step(taken, arcs)
        arrived = node == self.stops.finish.entry and bool(arcs)
        sums = self.estimate.spend(spent, arcs, node, todo, arrived) if spent else spent
        return None if taken < 0 or sums is None else (taken, sums)
