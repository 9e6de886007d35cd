"""Route the legs of an order, and the backups, by negotiated congestion (McMurchie and Ebeling, 1995).

Routes may overlap at first, at a penalty. Penalties rise each round, and most where routes have met before, until
those that have an alternative give way. This finds paths where legs laid one after another would wall each other in.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from viapath.combinatorial.a_star import a_star
from viapath.combinatorial.backups import NO_BACKUP
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.graph import Arcs
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.stops import Passage
from viapath.combinatorial.tuning import TUNING
from viapath.instances.runtime.budget import Budget

_TICKS_PER_ARC = 3


class Negotiation:
    """Offers the incumbent the loopless paths met on the way. It has succeeded when one shares the least there is."""

    def __init__(self, incumbent: Incumbent, estimate: Estimate, budget: Budget, history: Mapping[int, float]) -> None:
        self.incumbent, self.estimate, self.budget = incumbent, estimate, budget
        self.sharing = incumbent.backups.first.sharing
        self.backups, self.graph = incumbent.backups, estimate.graph
        self.history: dict[int, float] = defaultdict(float, history)
        """The lasting penalty on each risk."""
        self._legs: dict[tuple[int, int], Arcs] = {}
        self._beside: set[int] = set()
        self._contested: set[int] = set()

    def run(self, order: Sequence[Passage], rounds: int) -> bool:
        """Negotiate for one order. Returns whether that has settled it, by success or by being too dear."""
        penalty = step = TUNING.first_congestion * self.graph.mean_cost
        spans = [(before.exit, after.entry) for before, after in pairwise(order)]
        self._legs = {span: self._legs.get(span, ()) for span in spans}
        for _ in range(rounds):
            if not self._route_legs(penalty):
                return False
            active = self._joined(order)
            self.budget.spend(_TICKS_PER_ARC * len(active))
            backup = NO_BACKUP if self._contested else self.incumbent.offer(active)
            if backup.sharing <= self.sharing:
                self._beside = self.backups.spread(backup.arcs) - self.backups.certain
                self._straighten()
                self.incumbent.offer(self._joined(order))
                return True
            if not self.incumbent.beaten_by(self.sharing, self.graph.cost(active) / TUNING.hopeless):
                return True
            if self.backups.problem.protect.has_backup:
                self._route_backups(self.backups.spread(active), penalty)
            for risk in self._contested:
                self.history[risk] += step + penalty / 4
            penalty *= TUNING.congestion_growth
        return False

    def _joined(self, order: Sequence[Passage]) -> list[int]:
        legs = [*self._legs.values(), ()]
        return [arc for passage, leg in zip(order, legs, strict=True) for arc in (*passage.arcs, *leg)]

    def _inside(self, leg: Arcs) -> list[int]:
        return [self.graph.heads[arc] for arc in leg[:-1]]

    def _route_legs(self, penalty: float) -> bool:
        """Route each leg again that is in another's way. Returns whether every leg has a route at all."""
        use = Counter(node for leg in self._legs.values() for node in self._inside(leg))
        penalties = self.history.copy()
        for risk in (*use.elements(), *self._beside):
            penalties[risk] += penalty
        for span, leg in self._legs.items():
            nodes = self._inside(leg)
            if leg and all(use[node] == 1 for node in nodes) and self._beside.isdisjoint(self.backups.risks_along(leg)):
                continue
            self.budget.check()
            use.subtract(nodes)
            for node in nodes:
                penalties[node] -= penalty
            if (route := self.estimate.leg(*span, penalties)) is None:
                return False
            self._legs[span] = route
            nodes = self._inside(route)
            use.update(nodes)
            for node in nodes:
                penalties[node] += penalty
        self._contested = {node for node, count in use.items() if count > 1}
        return True

    def _route_backups(self, held: set[int], penalty: float) -> None:
        backups, graph, problem = self.backups, self.graph, self.backups.problem
        penalties = self.history | {risk: self.history.get(risk, 0) + penalty for risk in held}
        penalties |= dict.fromkeys(backups.certain, math.inf if backups.strict else penalty * graph.size)
        penalties = (
            penalties if problem.total else {risk: amount / TUNING.backup_weight for risk, amount in penalties.items()}
        )
        self._beside = set()
        for _ in range(problem.backups):
            _, backup = a_star(graph, problem.source, problem.target, self.budget, penalties=penalties) or (0, ())
            self._beside |= backups.spread(backup) - backups.certain
            penalties |= dict.fromkeys(self._beside, math.inf)
        self._contested |= self._beside & held

    def _straighten(self) -> None:
        """Give each leg its cheapest route that the others leave free: penalties have pushed it further."""
        taken = [node for leg in self._legs.values() for node in self._inside(leg)]
        closed = dict.fromkeys([*taken, *self._beside], math.inf)
        for span, leg in self._legs.items():
            self.budget.check()
            closed |= dict.fromkeys(self._inside(leg), 0.0)
            self._legs[span] = self.estimate.leg(*span, closed) or leg
            closed |= dict.fromkeys(self._inside(self._legs[span]), math.inf)
