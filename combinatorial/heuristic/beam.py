"""Beam search, as §5.2 of the dissertation proposes: a few sub-paths per level, and backtracking to the rest."""

from __future__ import annotations

import math
from collections.abc import Iterator
from heapq import nsmallest
from typing import NamedTuple

from viapath.combinatorial.backups import Backup
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.tuning import TUNING
from viapath.instances.runtime.budget import Budget


class _SubPath(NamedTuple):
    """A loopless path from the source to a stop. The best share least, promise the least cost, and are shortest."""

    sharing: float
    promise: float
    length: int
    arcs: tuple[int, ...]
    node: int
    todo: int
    backup: Backup


class Beam:
    """Extends sub-paths from stop to stop by shortest legs, as Saksena and Kumar do, but without loops."""

    def __init__(self, incumbent: Incumbent, estimate: Estimate, budget: Budget) -> None:
        self.incumbent, self.estimate, self.budget = incumbent, estimate, budget
        self.backups, self.graph, self.stops = incumbent.backups, incumbent.backups.graph, estimate.stops
        self.width = min(max(self.stops.todo.bit_length(), 2), TUNING.beam_width)

    def run(self) -> None:
        start, backup = self.stops.start, self.backups.first
        remembered = [
            _SubPath(backup.sharing, self.estimate.at_source, 0, start.arcs, start.exit, self.stops.todo, backup)
        ]
        for _ in range(1 + TUNING.backtracks):
            level, remembered = remembered[: self.width], remembered[self.width :]
            while level:
                hopeful = (path for path in level if self.incumbent.beaten_by(path.sharing, path.promise))
                longer = sorted({extended for path in hopeful for extended in self._extensions(path)})
                level, remembered = (
                    longer[: self.width],
                    nsmallest(TUNING.beam_memory, remembered + longer[self.width :]),
                )

    def _extensions(self, path: _SubPath) -> Iterator[_SubPath]:
        """The sub-path with one more stop. Where the shortest leg harms the backup, a leg around it is tried too."""
        graph, backups = self.graph, self.backups
        closed = dict.fromkeys(graph.nodes_along(backups.problem.source, path.arcs), math.inf)
        options = self.estimate[path.todo].options
        for _, _, passage in nsmallest(self.width, options, key=lambda option: option[0][path.node] + option[1]):
            for penalties in (
                closed,
                closed | dict.fromkeys(backups.spread(path.backup.arcs) - backups.certain, math.inf),
            ):
                self.budget.check()
                if (leg := self.estimate.leg(path.node, passage.entry, penalties)) is None:
                    break
                links, todo = path.arcs + leg + passage.arcs, path.todo ^ passage.bit
                if passage is self.stops.finish:
                    backup = self.incumbent.offer(links)
                else:
                    held = backups.certain | backups.risks_along(links)
                    unharmed = not (held - backups.certain) & backups.risks_along(path.backup.arcs)
                    backup = path.backup if unharmed else backups.best(held)
                    promise = graph.cost(links) + self.estimate[todo][passage.exit] + backups.value(backup)[1]
                    if self.incumbent.beaten_by(backup.sharing, promise):
                        yield _SubPath(backup.sharing, promise, len(links), links, passage.exit, todo, backup)
                if backups.value(backup) <= backups.value(path.backup):
                    break
