"""Decremental state-space relaxation (Boland, Dethridge and Dumitrescu, 2006) of Ibaraki's programme (1973).

    repeat:
        find the best walk that repeats no critical node, and shares only what the critical risks force
        if there is none that beats the incumbent, the incumbent is optimal
        if it is a path, offer it
        make critical whatever shows its defect

Every solution is such a walk at no greater value, so the best walk is a lower bound. Each round remembers more, so
the rounds come to an end.
"""

from __future__ import annotations

from collections.abc import Generator

from viapath.combinatorial.backups import Backup
from viapath.combinatorial.dp.critical import Critical
from viapath.combinatorial.dp.labels import LabelSearch
from viapath.combinatorial.dp.sides.critical_faces import CriticalFaces
from viapath.combinatorial.dp.sides.faces import Faces
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.tuning import TUNING
from viapath.instances import Reason
from viapath.instances.model.outcome import Proof
from viapath.instances.model.tolerances import same_cost
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.steps import Steps, log

STATS = "table_size", "rounds", "critical"
"""What it counts: the labels settled, the rounds, and the critical risks."""


class StateSpaceRelaxation:
    """With `greed` above 1 the search favours progress over cost: it is then a heuristic, and proves nothing."""

    def __init__(self, incumbent: Incumbent, estimate: Estimate, budget: Budget, greed: float = 1.0) -> None:
        self.incumbent, self.estimate, self.budget, self.greed = incumbent, estimate, budget, greed
        self.backups, self.graph, self.problem = incumbent.backups, estimate.graph, incumbent.backups.problem
        self.critical = Critical(self.backups, budget)
        self.faces: CriticalFaces | None = None
        """While there are any, the search is held to solutions that share no node."""
        self.bound = self.backups.first.sharing, 0.0
        """No solution that the incumbent has not seen has a lower (sharing, cost)."""
        self.stats = dict.fromkeys(STATS, 0)
        self._walls = 0

    @property
    def least_cost(self) -> float:
        """No optimal solution costs less, but for those that the incumbent has seen."""
        return max(self.estimate.at_source, self.incumbent.cost_bound(self.bound))

    def steps(self) -> Steps:
        """Do the search."""
        while True:
            walk = yield from self._best_walk()
            if walk is not None:
                backup = self._offer(walk)
                if not self.incumbent.beaten_by(*self.bound) or not (yield from self._refine(walk, backup)):
                    return self._proof()
            elif self._may_share_nodes():
                self.faces, self.bound = None, (self.backups.node_weight, 0.0)
            else:
                return self._proof(exhausted=True)
            yield

    def _best_walk(self) -> Generator[None, None, list[int] | None]:
        """The best walk that is not a kept solution, if any beats the incumbent. It raises the bound as it goes."""
        stats, end = self.stats, self.estimate.stops.finish.entry
        stats["rounds"] += 1
        if self.problem.alternatives:
            # Else the cheapest walks beside a kept path would be that path with one loop after another.
            inner = {self.graph.heads[arc] for path in self.incumbent.kept for arc in path}
            self.critical.remember(sorted(inner - self.estimate.stops.reserved))
        search = LabelSearch(self.incumbent, self.estimate, self.critical, self.faces, self.bound[0], self.greed)
        earlier = stats["table_size"]
        for label in search:
            self.bound, stats["table_size"] = max(self.bound, (label.sharing, label.value)), earlier + search.count
            if label.node == end:
                return search.walk(label)
            yield
        stats["table_size"] = earlier + search.count
        return None

    def _offer(self, walk: list[int]) -> Backup | None:
        """Offer the walk if it is a path, and return its best backup. None if it has a loop."""
        nodes = self.graph.nodes_along(self.problem.source, walk)
        return self.incumbent.offer(walk) if len(set(nodes)) == len(nodes) else None

    def _may_share_nodes(self) -> bool:
        """Whether the faces have kept solutions from the search that could still beat the incumbent."""
        allowed = self.faces is not None and not self.problem.protect.strict
        return allowed and self.incumbent.value[0] >= self.backups.node_weight

    def _refine(self, walk: list[int], backup: Backup | None) -> Generator[None, None, bool]:
        """See to it that the next round does not find this walk at this value. Returns whether that could be done."""
        if self._is_wall(backup):
            self._walls += 1
            if self._walls == TUNING.walls_before_faces:
                self._start_with_faces()
        learnt = (self.faces and self.faces.learn(walk)) or (yield from self.critical.learn(walk, backup))
        self.stats["critical"] = len(self.critical.bits)
        rounds = self.stats["rounds"]
        if rounds.bit_count() == 1 and self.greed == 1:
            bound = self.least_cost * self.graph.unit
            log.info("labelling: round %d, %d critical, bound %.10g", rounds, self.stats["critical"], bound)
        return learnt or (self.problem.alternatives > 0 and tuple(walk) in self.incumbent.kept)

    def _is_wall(self, backup: Backup | None) -> bool:
        """Whether the walk leaves no node-disjoint backup. A loop may hide that, so it counts once rounds mount up."""
        if self.bound[0] >= self.backups.node_weight:
            return False
        if backup is None:
            return self.stats["rounds"] - len(self.incumbent.kept) > 3 * TUNING.walls_before_faces
        return backup.sharing >= self.backups.node_weight

    def _start_with_faces(self) -> None:
        """One face stands for many critical nodes, so those are forgotten."""
        if faces := Faces.of(self.graph, self.estimate.stops, self.budget):
            self.critical = Critical(self.backups, self.budget)
            self.faces = CriticalFaces(faces, self.critical, self.graph.heads)

    def _proof(self, exhausted: bool = False) -> Proof:
        """The proof, if the search has one. A best walk without a defect can still miss the incumbent by rounding."""
        if self.greed > 1:
            raise LimitReached(Reason.HEURISTIC)
        if exhausted:
            return Proof.EXHAUSTION
        (sharing, cost), (least_sharing, least_cost) = self.incumbent.value, self.bound
        if not self.incumbent.beaten_by(*self.bound) or (sharing == least_sharing and same_cost(cost, least_cost)):
            return Proof.BOUND
        raise LimitReached(Reason.PRECISION)
