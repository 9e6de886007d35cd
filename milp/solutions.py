"""Active paths with their best backups, and the best of them so far."""

from __future__ import annotations

import math
from bisect import insort
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from viapath.instances import Network, Reason
from viapath.instances.model.costs import grain
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget
from viapath.instances.runtime.steps import log
from viapath.milp.arcs import Arcs, Floats, Ints, Mask
from viapath.milp.flows import disjoint_paths
from viapath.milp.resources import Resources


class Sharing(NamedTuple):
    """How many inner nodes, if they count, and how many links two paths have in common."""

    nodes: float
    links: float


NOTHING, ANYTHING = Sharing(0, 0), Sharing(math.inf, math.inf)


class Judged(NamedTuple):
    """A solution, in arcs. The lesser of two is the better."""

    sharing: Sharing
    cost: float
    active: Sequence[int] = ()
    backups: Sequence[Sequence[int]] = ()


_NONE = Judged(ANYTHING, math.inf)


class Groups:
    """The risk groups by number, as parallel arrays that pair each with each of its links and its nodes' links."""

    def __init__(self, network: Network, exempt: frozenset[str]) -> None:
        numbers: dict[str, int] = {}
        pairs = [
            (numbers.setdefault(name, len(numbers)), position)
            for position, names in enumerate(network.link_groups)
            for name in sorted(names - exempt)
        ]
        self.count, self._links = len(numbers), len(network.links)
        self.group, self.link = np.array(pairs, np.intp).reshape(-1, 2).T.copy()

    @classmethod
    def contested(cls, problem: PathProblem) -> Groups:
        """Those that a path and its backup can share."""
        return problem.network.recent(cls, problem.common_groups)

    def of(self, links: Sequence[int] | Ints) -> Mask:
        """The groups that these links are in."""
        taken, held = np.zeros(self._links, bool), np.zeros(self.count, bool)
        taken[np.asarray(links, np.intp)] = True
        held[self.group[taken[self.link]]] = True
        return held

    def greatest(self, load: Floats) -> Floats:
        """For each group, the greatest load on one of its links."""
        greatest, loaded = np.zeros(self.count), np.flatnonzero((load > 0)[self.link])
        np.maximum.at(greatest, self.group[loaded], load[self.link[loaded]])
        return greatest


class Solutions:
    """Judges active paths, given as arcs, and keeps the best with as many alternatives as are wanted.

    The judgement is exact, and owes nothing to a solver: it checks the path and finds its backups afresh.
    """

    def __init__(self, problem: PathProblem) -> None:
        self.problem = problem
        self.arcs = arcs = problem.network.derived(Arcs)
        banned = np.zeros(len(arcs.position), bool)
        banned[list(problem.banned)] = True
        self.allowed: Mask = ~banned[arcs.number] & (arcs.head != problem.source) & (arcs.tail != problem.target)
        self.limits, self.backup_limits = Resources(problem, problem.limits), Resources(problem, problem.backup_limits)
        self.ranked: list[Judged] = []
        self._seen: dict[bytes, Sharing | None] = {}

    @property
    def best(self) -> Judged:
        """The best solution, or one that is worse than any."""
        return self.ranked[0] if self.ranked else _NONE

    @property
    def last(self) -> Judged:
        """What a solution must beat to be listed."""
        return self.ranked[-1] if len(self.ranked) > self.problem.alternatives else _NONE

    def follow(self, used: Iterable[int]) -> list[int] | None:
        """The path that a solver's arcs form from the source on, if it reaches the target without a loop."""
        leaving = {self.arcs.tail.item(arc): arc for arc in used}
        path, node = [], self.problem.source
        while node != self.problem.target:
            if node not in leaving:
                return None
            path.append(leaving.pop(node))
            node = self.arcs.head.item(path[-1])
        return path

    def offer(self, active: Sequence[int] | None, budget: Budget) -> Sharing | None:
        """List the path if it is good enough. Returns what its best backup shares, or None if it is no solution."""
        if active is None:
            return None
        if (key := np.array(active, np.int32).tobytes()) not in self._seen:
            if judged := self._judge(list(active), budget):
                insort(self.ranked, judged, key=lambda solution: solution[:2])
                del self.ranked[self.problem.alternatives + 1 :]
                if judged is self.best:
                    cost = judged.cost * self.problem.network.derived(grain).unit
                    log.info("milp paths: cost %.10g, sharing %d nodes and %d links", cost, *judged.sharing)
            self._seen[key] = judged.sharing if judged else None
        return self._seen[key]

    def _judge(self, path: list[int], budget: Budget) -> Judged | None:
        arcs, problem = self.arcs, self.problem
        if not self._meets_request(path):
            return None
        if not problem.protect.has_backup:
            return Judged(NOTHING, math.fsum(arcs.cost[path]), path)
        if not (protection := self.protection(self.exposure(arcs.head[path], arcs.link[path]), budget)):
            return None
        sharing, backups = protection
        counted = path + [arc for backup in backups for arc in backup if problem.total]
        return Judged(sharing, math.fsum(arcs.cost[counted]), path, backups)

    def _meets_request(self, path: list[int]) -> bool:
        problem, heads, via = self.problem, self.arcs.head[path].tolist(), set(self.problem.via)
        visited = [node for node in heads if node in via]
        return (
            len({problem.source, *heads}) == len(heads) + 1
            and (tuple(visited) == problem.via if problem.ordered else len(visited) == len(via))
            and set(problem.via_links) <= set(self.arcs.link[path].tolist())
            and bool(self.allowed[path].all())
            and self.limits.admit(path)
        )

    def exposure(self, nodes: Sequence[int] | Ints, links: Sequence[int] | Ints) -> Floats:
        """For each arc, what a backup that takes it shares with an active path that has these nodes and links.

        That is one number, in which a node outweighs all links.
        """
        problem, arcs = self.problem, self.arcs
        shared = np.zeros(len(arcs))
        shared[arcs.on(links)] = 1
        if problem.srlg:
            groups = Groups.contested(problem)
            shared[arcs.on(groups.link[groups.of(links)[groups.group]])] = 1
        if problem.protect.counts_nodes:
            inner = arcs.node_mask(nodes)
            inner[problem.target] = False
            shared[inner[arcs.head]] += arcs.size
        shared[~self.allowed] = np.inf
        return shared

    def protection(self, exposure: Floats, budget: Budget) -> tuple[Sharing, list[list[int]]] | None:
        """The least sharing, and the cheapest backups that attain it, if the protection allows any."""
        cost = self.arcs.cost
        budget.spend(2 * self.arcs.ticks * self.problem.backups)
        if self.problem.backups > 1:
            backups = disjoint_paths(self.problem, exposure == 0)
            return (NOTHING, backups) if backups else None
        weights = [np.where(exposure == 0, cost, np.inf)] if self.problem.protect.strict else [exposure, cost]
        backup = self.backup_limits.lightest(weights, budget)
        return (Sharing(*divmod(int(exposure[backup].sum()), self.arcs.size)), [backup]) if backup else None

    def outcome(self, ending: Proof | Reason, bound: float, stats: Mapping[str, float]) -> Outcome:
        """The solutions as links, with the bound back in the network's own costs."""
        solutions = tuple(tuple(map(self.arcs.links, (each.active, *each.backups))) for each in self.ranked)
        return Outcome(ending, solutions, bound * self.problem.network.derived(grain).unit, dict(stats))
