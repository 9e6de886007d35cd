"""The critical elements: the only ones that a state of the best-first programme remembers."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Generator, Iterable, Sequence
from typing import NamedTuple

from viapath.combinatorial.backups import Backup, Backups
from viapath.combinatorial.tuning import TUNING
from viapath.instances.runtime.budget import Budget


class BestBackup(NamedTuple):
    """The best backup beside the elements that a state remembers."""

    sharing: float
    cost: float
    """What the backup adds to the objective's cost."""
    crosses: int
    """The critical elements on it. Taking any other leaves it the best."""


class Critical:
    """The critical nodes, links and risk groups, each with a bit in the masks that the states carry."""

    def __init__(self, backups: Backups, budget: Budget) -> None:
        self.backups, self.budget = backups, budget
        self.bits: dict[int, int] = {}
        self.node_bits: dict[int, int] = {}
        self.arc_bits: dict[int, int] = {}
        self._width = self._mask = 0
        self._forget_backups()

    def allot(self, count: int) -> int:
        """The position of `count` unused bits."""
        self._width += count
        return self._width - count

    def backup_beside(self, taken: int, before: BestBackup | None = None) -> BestBackup:
        """The best backup beside `taken`. `before` is that of a subset, so nothing better need be looked for."""
        taken &= self._mask
        if (best := self._beside.get(taken)) is None:
            for best in self._spares:
                if not best.crosses & taken and before and best[:2] <= before[:2]:
                    break
            else:
                held = self.backups.certain.union([risk for risk, bit in self.bits.items() if bit & taken])
                best = self._summary(self._best(held))
                if best.sharing < math.inf:
                    self._spares.appendleft(best)
            self._beside[taken] = best
        return best

    def learn(self, walk: Sequence[int], backup: Backup | None) -> Generator[None, None, bool]:
        """Make critical what shows the walk's defect: its repeated nodes or, if it has a `backup`, what harms that.

        Returns whether there was any.
        """
        backups = self.backups
        if backup is None:
            visits = Counter(backups.graph.nodes_along(backups.problem.source, walk))
            risks = [node for node, count in visits.items() if count > 1]
        else:
            risks = yield from self._witness(backups.risks_along(walk), backups.value(backup))
        self.remember(risks)
        return bool(risks)

    def remember(self, risks: Iterable[int]) -> None:
        """Make these risks critical."""
        backups = self.backups
        for risk in risks:
            if risk in self.bits:
                continue
            self.bits[risk] = bit = 1 << self.allot(1)
            self._mask |= bit
            if risk < backups.graph.size:
                self.node_bits[risk] = bit
            else:
                for link in backups.numbers.links_at(risk):
                    self.arc_bits[2 * link] = self.arc_bits[2 * link + 1] = self.arc_bits.get(2 * link, 0) | bit
        self._forget_backups()

    def _witness(self, risks: set[int], actual: tuple[float, float]) -> Generator[None, None, list[int]]:
        """A minimal set of a path's risks that, with those already critical, makes its backup as bad as it is."""
        backups = self.backups
        held = backups.certain | (risks & self.bits.keys())
        added: list[int] = []
        while backups.value(backup := self._best(held)) < actual:
            if not (fresh := (backups.risks_along(backup.arcs) & risks) - held):
                break  # only rounding tells the two values apart
            held |= fresh
            added += fresh
            yield
        links = range(backups.graph.size, backups.graph.size + len(backups.graph.ends))
        for risk in sorted(added, key=lambda risk: risk not in links):  # a node or a group says more than a link
            if backups.value(self._best(held - {risk})) >= actual:
                held.remove(risk)
            yield
        return [risk for risk in added if risk in held]

    def _best(self, held: set[int]) -> Backup:
        self.budget.check()
        return self.backups.best(held)

    def _summary(self, backup: Backup) -> BestBackup:
        on_it = self.backups.risks_along(backup.arcs) if self.bits else ()
        return BestBackup(*self.backups.value(backup), sum(self.bits.get(risk, 0) for risk in on_it))

    def _forget_backups(self) -> None:
        self._beside = {0: self._summary(self.backups.first)}
        self._spares: deque[BestBackup] = deque(maxlen=TUNING.spare_backups)
