"""A problem as stops and the legs between them, and the one numbering of all that a column can use."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from viapath.instances.model.costs import grain
from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Ints, Mask, nodes_before, searches
from viapath.milp.solutions import ANYTHING, NOTHING, Sharing, Solutions

Value = TypeVar("Value", bound=np.generic)

_SMALL_TABLE = 500_000
"""Distances. For fewer, it is not worth asking whether there is room."""


class Passage(NamedTuple):
    """One way through a stop: the source, the target, a mandatory node, or a mandatory link in one direction."""

    stop: int
    entry: int
    exit: int
    arc: int = -1
    before: int = 0
    """How many of the ordered nodes are done on entry."""
    after: int = 0


class Legs:
    """A leg runs from the exit of one passage to the exit of the next, and meets no stop's node on its way there.

    Rows, costs, weights and branches are all vectors over *items*. In order, these are: each arc on the active path,
    each arc on a backup, each pair of passages as the ends of a leg, being a backup, each node and link as shared,
    and each face as outside and as inside.
    """

    def __init__(self, solutions: Solutions, budget: Budget) -> None:
        self.problem = problem = solutions.problem
        self.arcs = arcs = solutions.arcs
        self.stop, self.entry, self.exit, self.arc, before, after = np.array(_passages(solutions), np.intp).T.copy()
        self.stops = int(self.stop[-1])
        """How many stops are left by a leg: all but the target."""
        count = len(self.stop)
        ends = [0, *accumulate(self._item_counts())]
        self.active, self.backup, self.pairs, self.is_backup, *rest = map(slice, ends, ends[1:])
        self.shared_nodes, self.shared_links, self.sides = rest
        self.size = ends[-1]
        if count * (arcs.size + count) > _SMALL_TABLE:
            budget.reserve(48 * count * (arcs.size + count))
        self.cost = np.zeros(self.size)
        self.cost[self.active] = arcs.cost
        if problem.total:
            self.cost[self.backup] = arcs.cost

        self.at_stop = arcs.node_mask([*self.entry, *self.exit])
        self.arrival: Ints = np.where(self.at_stop, arcs.size + np.cumsum(self.at_stop) - 1, np.arange(arcs.size))
        """Where an arc into each node leads: at a stop, to a copy of the node that is a dead end."""
        self.mandatory = arcs.on(problem.via_links)
        self.adjacent: Mask = self.exit[:, None] == self.entry
        """The pairs of passages that meet at a node, so that no arc lies between them."""
        self.usable = solutions.limits.reachable(solutions.allowed)
        costs, everywhere = np.where(self.usable, arcs.cost, np.inf), np.full(count - 1, np.inf)
        self.first_trees = self.trees(costs, np.arange(count - 1), everywhere, budget)
        _, self.unit, self.whole, _ = problem.network.derived(grain)
        self.least = self._least_costs(in_order=after[:, None] == before)
        """For each pair of passages, no way from the exit of one to the entry of the other costs less."""

        self.certain = solutions.exposure(np.flatnonzero(self.at_stop), problem.via_links)
        """What a backup shares on each arc with every active path."""
        protection = solutions.protection(self.certain, budget) if problem.protect.has_backup else (NOTHING, [[]])
        self.floor: Sharing = protection[0] if protection else ANYTHING
        """No solution shares less."""
        self.first_backup: list[int] = protection[1][0] if protection else []
        leavers = set(self.stop[(self.least < np.inf).any(1)].tolist())
        self.possible = protection is not None and len(leavers) == self.stops

    def _item_counts(self) -> list[int]:
        arcs, mode, links = self.arcs, self.problem.protect, len(self.problem.network.links)
        paths = [len(arcs), len(arcs) if mode.has_backup else 0, len(self.stop) ** 2, 1]
        shared = [arcs.size, links] if mode.has_backup and not mode.strict else [0, 0]
        return [*paths, *shared, 2 * links if mode.counts_nodes else 0]

    def _least_costs(self, in_order: Mask) -> Floats:
        """Infinite for the pairs that no path has. Sums that may have been rounded are lowered by more than that."""
        least = np.vstack([self.first_trees.spans, np.full(len(self.stop), np.inf)])
        if not (self.whole and least[least < np.inf].max(initial=0) < 2**53):
            least *= 1 - self.arcs.size * 2.0**-52
        barred = (self.stop[:, None] == self.stop) | ~in_order
        barred[:, 0], barred[0, -1] = True, self.stops > 1
        return np.where(barred, np.inf, least)

    @property
    def any_backup_will_do(self) -> bool:
        """Whether all that matters of the backup is that it gets through."""
        return not (self.problem.total or self.problem.backup_limits or self.problem.backups > 1)

    def pair(self, first: int | Ints, second: int | Ints) -> Ints:
        """The items that say that one passage follows another."""
        return np.asarray(self.pairs.start + first * len(self.stop) + second)

    def own_arcs(self, passage: int) -> list[int]:
        """The passage's mandatory arc, if it has one."""
        return [self.arc.item(passage)] if self.arc[passage] >= 0 else []

    def side(self, face: int, inside: bool) -> int:
        """The item that says that a face is inside the two paths' cycle, or that it is outside."""
        return int(self.sides.start + 2 * face + inside)

    def backup_column(self, path: Sequence[int]) -> list[int]:
        """The items of a backup: its arcs, then its being one."""
        return [*(self.backup.start + arc for arc in path), self.is_backup.start]

    def square(self, vector: NDArray[Value]) -> NDArray[Value]:
        """A view of the pairs' part of a vector over the items, as a matrix."""
        return vector[self.pairs].reshape(len(self.stop), -1)

    def between_stops(self, used: Floats) -> Floats:
        """How much of a leg leads from each stop to each other."""
        firsts = self.stop.searchsorted(np.arange(self.stops + 1))
        return np.add.reduceat(np.add.reduceat(self.square(used), firsts), firsts, axis=1)

    def fees(self, weights: Floats) -> Floats:
        """What a leg weighs besides its way to the next passage: its pair, and that passage's own arc."""
        own: Floats = np.where(self.arc >= 0, weights[self.arc], 0)
        return self.square(weights) + own

    def between(self, weights: Floats) -> Floats:
        """The arcs' weights for the ways between passages, which take no mandatory link."""
        weights = weights[self.active].copy()
        weights[self.mandatory] = np.inf
        return weights

    def trees(self, weights: Floats, passages: Ints, limits: Floats, budget: Budget) -> Trees:
        """The lightest ways on from these passages, each as far as its limit at least."""
        weights = self.between(weights)
        distances, before = searches(self.arcs.matrix(weights, self.arrival), self.exit[passages], limits, budget)
        spans = np.where(self.adjacent[passages], 0, distances[:, self.arrival[self.entry]])
        return Trees(self, weights, passages, distances, before, spans)

    def distances_to_entries(self, weights: Floats, limits: Floats, budget: Budget) -> Floats:
        """For each passage, the lightest way to its entry from the head of an arc into each node."""
        backwards = self.arcs.matrix(weights, self.arrival).T.tocsr()
        return searches(backwards, self.arrival[self.entry], limits, budget)[0][:, self.arrival]


class Trees(NamedTuple):
    """Shortest-path trees from some passages."""

    legs: Legs
    weights: Floats
    passages: Ints
    distances: Floats
    before: NDArray[np.int32]
    spans: Floats
    """From each of the passages to the entry of every passage."""

    def column(self, index: int, goal: int) -> list[int]:
        """The items of the lightest leg from `passages[index]` to the passage `goal`: its arcs, then its pair."""
        legs, start, path = self.legs, self.passages.item(index), []
        if not legs.adjacent[start, goal]:
            nodes = nodes_before(self.before[index], legs.arrival.item(legs.entry[goal]))
            path = legs.arcs.along([*nodes[:-1], legs.entry.item(goal)], self.weights)
        return [*path, *legs.own_arcs(goal), int(legs.pair(start, goal))]


def _passages(solutions: Solutions) -> Sequence[Passage]:
    """The source's passage, those of the mandatory elements, and the target's, sorted by stop."""
    problem, arcs = solutions.problem, solutions.arcs
    step = int(problem.ordered and len(problem.via) > 1)
    on_links = {node for link in problem.via_links for node in problem.network.ends[link]}
    nodes = [node for node in problem.via if step or node not in on_links]
    passages = [Passage(0, problem.source, problem.source)]
    passages += [Passage(1 + i, node, node, -1, i * step, (i + 1) * step) for i, node in enumerate(nodes)]
    for stop, link in enumerate(problem.via_links, 1 + len(nodes)):
        for arc in arcs.on([link]).tolist():
            tail, head = arcs.tail.item(arc), arcs.head.item(arc)
            passages += [Passage(stop, tail, head, arc, done, done) for done in range(len(nodes) * step + 1)]
    last = 1 + len(nodes) + len(problem.via_links)
    return [*passages, Passage(last, problem.target, problem.target, -1, len(nodes) * step)]
