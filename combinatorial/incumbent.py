"""The best solutions found so far."""

import math
from collections.abc import Mapping, Sequence

from viapath.combinatorial.backups import NO_BACKUP, Backup, Backups
from viapath.combinatorial.graph import Arcs, links_of
from viapath.instances import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.runtime.steps import log

Value = tuple[float, float]
"""Sharing and cost. Smaller is better."""

_NONE = math.inf, math.inf


class Incumbent:
    """Keeps the best of the active paths offered to it: one, and as many more as there are to be alternatives."""

    def __init__(self, backups: Backups) -> None:
        self.backups = backups
        self.kept: dict[Arcs, tuple[Value, Backup]] = {}
        """Best first."""
        self.best: Value = _NONE
        self.value: Value = _NONE
        """What a path must beat to be kept. A search has ended when no other path can."""

    def offer(self, active: Sequence[int]) -> Backup:
        """Consider a loopless path that takes in everything mandatory. Returns its best backup, if it is a solution."""
        backups, active = self.backups, tuple(active)
        if active in self.kept:
            return self.kept[active][1]
        if any(sum(map(limit.amounts.__getitem__, active)) > limit.most for limit in backups.problem.limits):
            return NO_BACKUP
        backup = backups.beside(active)
        sharing, backup_cost = backups.value(backup)
        value = sharing, backups.graph.cost(active) + backup_cost
        if self.beaten_by(*value):
            wanted = backups.problem.alternatives + 1
            ranked = sorted([*self.kept.items(), (active, (value, backup))], key=lambda item: item[1][0])[:wanted]
            self.kept, self.best = dict(ranked), ranked[0][1][0]
            log.info("paths: cost %.10g, sharing %d", value[1] * backups.graph.unit, sharing)
            self.value = ranked[-1][1][0] if len(ranked) == wanted else _NONE
        return backup

    def beaten_by(self, sharing: float, cost: float) -> bool:
        """Whether a solution of this value would be kept."""
        return sharing < math.inf and cost < math.inf and (sharing, cost) < self.value

    def cost_bound(self, bound: Value) -> float:
        """What a bound on the (sharing, cost) of all unseen solutions says of the optimum's cost.

        It says nothing while the optimum may share more than the bound, since it may then cost less.
        """
        return bound[1] if not self.backups.sharing_varies or self.best[0] <= bound[0] else 0.0

    def outcome(self, ending: Proof | Reason, bound: float = 0.0, stats: Mapping[str, float] | None = None) -> Outcome:
        """The findings as links, with the bound back in the network's own costs."""
        solutions = (tuple(map(links_of, (active, *backup.paths))) for active, (_, backup) in self.kept.items())
        return Outcome(ending, tuple(solutions), bound * self.backups.graph.unit, dict(stats or {}))
