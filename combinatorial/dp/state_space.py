"""The best walk under a partial memory, and the rounds that extend the memory until that walk is a solution."""

from __future__ import annotations

from collections.abc import Generator, Iterator

from viapath.combinatorial.dp.critical import Critical
from viapath.combinatorial.dp.faces import CriticalFaces, Faces
from viapath.combinatorial.dp.labels import LabelSearch
from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.incumbent import Incumbent
from viapath.instances import Reason
from viapath.instances.budget import Budget, LimitReached
from viapath.instances.costs import same_cost

_STRIDE = {True: 256, False: 16}
"""The number of labels in one step, by whether the estimate is a table, which is quick."""
_WALLS_BEFORE_FACES = 2
"""How often a walk may wall the backup in before the network is tested for planarity."""


class Relaxation:
    """Walks that may repeat any node but a critical one, and share only what the critical elements force.

    Every solution is such a walk at no greater value, so the best walk is a lower bound, and an incumbent that
    meets it is optimal. With `greed` above 1 the search favours progress over cost, and bounds nothing.
    """

    def __init__(self, incumbent: Incumbent, estimate: Estimate, budget: Budget, greed: float = 1.0) -> None:
        self.incumbent, self.estimate, self.budget, self.greed = incumbent, estimate, budget, greed
        self.backups, self.graph, self.stops = incumbent.backups, estimate.graph, estimate.stops
        self.critical = Critical(self.backups, budget)
        self.faces: CriticalFaces | None = None
        self.bound = self.backups.first.sharing, 0.0
        """No solution has a lower (sharing, cost)."""
        self.stats = {"table_size": 0, "rounds": 0, "critical": 0}
        self._at_source = estimate.at_source

    @property
    def least_cost(self) -> float:
        """No optimal solution costs less. One that shares more than the bound may cost less than it."""
        mode = self.backups.problem.protect
        settled = mode.strict or not mode.has_backup or self.incumbent.best[0] <= self.bound[0]
        return max(self._at_source, self.bound[1] if settled else 0)

    def tighten(self) -> Iterator[None]:
        """Search, and learn from the walk's defect, until the incumbent is optimal or no solution exists."""
        backups, problem, walls = self.backups, self.backups.problem, 0
        while True:
            self.stats["rounds"] += 1
            walk = yield from self._best_walk()
            if walk is None:
                if self.faces is None or problem.protect.strict or self.incumbent.value[0] < backups.node_weight:
                    return
                # The faces held the search to solutions that share no node, and there are none.
                self.faces, self.bound = None, (backups.node_weight, 0.0)
                continue
            nodes = self.graph.nodes_along(problem.source, walk)
            backup = self.incumbent.offer(walk) if len(set(nodes)) == len(nodes) else None
            if not self.incumbent.beaten_by(*self.bound):
                return
            if backups.node_weight > self.bound[0] and (backup is None or backup.sharing >= backups.node_weight):
                # A walk with a loop may hide a wall, so it counts as one once the search is slow to end.
                walls += backup is not None or self.stats["rounds"] - len(self.incumbent.kept) > 3 * _WALLS_BEFORE_FACES
                if walls == _WALLS_BEFORE_FACES:
                    walls += 1
                    if faces := Faces.of(self.graph, problem.source, problem.target, self.budget):
                        self.critical = Critical(backups, self.budget)
                        self.faces = CriticalFaces(faces, self.critical, self.graph.heads)
            learnt = (self.faces and self.faces.learn(walk)) or self.critical.learn(walk, backup)
            if not (learnt or (problem.alternatives and tuple(walk) in self.incumbent.kept)):
                if self.greed > 1 or same_cost(self.incumbent.value[1], self.bound[1]):
                    return  # the walk has no defect: only rounding set its value above the bound
                raise LimitReached(Reason.PRECISION)
            self.stats["critical"] = len(self.critical.bits)
            yield

    def _best_walk(self) -> Generator[None, None, list[int] | None]:
        """The best walk that is not a kept solution, if any beats the incumbent. Yields now and then."""
        if self.backups.problem.alternatives:
            # Else the cheapest walks beside a kept path would be that path with one loop after another.
            inner = {self.graph.heads[arc] for path in self.incumbent.kept for arc in path} - self.stops.reserved
            self.critical.remember(sorted(inner))
        search = LabelSearch(self.incumbent, self.estimate, self.critical, self.faces, self.bound[0], self.greed)
        stride = _STRIDE[self.estimate.exact]
        end, settled = self.stops.finish.entry, self.stats["table_size"]
        for settled, label in enumerate(search, settled + 1):  # noqa: B020 (the count runs on from round to round)
            if label.node == end or settled % stride == 0:
                self.bound, self.stats["table_size"] = max(self.bound, (label.sharing, label.value)), settled
                if label.node == end:
                    return search.walk(label)
                yield
        self.stats["table_size"] = settled
        return None
