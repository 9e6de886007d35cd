"""Look for backups that are better than a result's own. A rival is only reported once it has been found whole."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count
from operator import add, le
from typing import NamedTuple

from viapath.instances.model.tolerances import TOLERANCE, cheaper
from viapath.validate.verifier.arcs import Arcs


class ResidualGraph(NamedTuple):
    """Where a backup may run."""

    arcs: Arcs
    source: int
    target: int
    closed: Collection[int]


class _Label(NamedTuple):
    """A walk from the source. The first two fields are the least that a backup which begins so can come to."""

    least_penalty: float
    least_cost: float
    serial: int
    node: int
    penalty: int = 0
    cost: float = 0.0
    spent: tuple[float, ...] = ()
    arc: int = -1
    before: _Label | None = None

    def trail(self) -> list[int]:
        label, arcs = self, []
        while label.before:
            arcs.append(label.arc)
            label = label.before
        return arcs[::-1]


def better_backup(
    residual: ResidualGraph, backup: Sequence[int], penalties: Mapping[int, int], limits: Sequence[tuple[str, float]]
) -> list[int] | None:
    """The arcs of the best path within the limits, by penalty and then by cost, if it is better than the backup.

    Shortest distances bound what any path can come to. Without limits they are exact, and settle the matter alone.
    """
    arcs, source, target, closed = residual
    penalty = sum(map(penalties.__getitem__, penalties.keys() & backup))
    cost = math.fsum(map(arcs.values(arcs.cost_name).__getitem__, backup))
    if penalty:
        penalties_to_go = arcs.distances_to(target, penalties, closed, penalty + 1)
        closed = [*closed, *_detours(arcs, penalties, penalties_to_go, penalty - penalties_to_go[source])]
    else:
        penalties_to_go, closed = [0] * arcs.size, [*closed, *penalties]
    costs_to_go = arcs.distances_to(target, arcs.cost_name, closed, cost)
    if penalties_to_go[source] == penalty and not cheaper(costs_to_go[source], cost):
        return None
    residual = residual._replace(closed=closed)
    for label in _arrivals(residual, penalties, limits, penalties_to_go, costs_to_go, (penalty, cost)):
        if (label.penalty < penalty or cheaper(label.cost, cost)) and _surely_within(arcs, label.trail(), limits):
            return label.trail()
    return None


def _detours(arcs: Arcs, penalties: Mapping[int, int], to_go: Sequence[float], spare: float) -> Iterator[int]:
    """The arcs that put more than `spare` on the least penalty, so that no rival takes them."""
    for arc, (tail, head) in enumerate(zip(arcs.tails, arcs.heads, strict=True)):
        if penalties.get(arc, 0) + to_go[head] - to_go[tail] > spare:
            yield arc


def _arrivals(
    residual: ResidualGraph,
    penalties: Mapping[int, int],
    limits: Sequence[tuple[str, float]],
    penalties_to_go: Sequence[float],
    costs_to_go: Sequence[float],
    to_beat: tuple[int, float],
) -> Iterator[_Label]:
    """The paths to the target that may be rivals, best first.

    Labels leave the heap best first, so one that has spent no less than an earlier one at its node is of no use.
    """
    arcs, closed, serials = residual.arcs, set(residual.closed), count()
    costs, amounts = arcs.values(arcs.cost_name), [arcs.values(name) for name, _ in limits]
    most = [limit * (1 + TOLERANCE) for _, limit in limits]
    needs = [
        arcs.distances_to(residual.target, name, closed, math.nextafter(limit, math.inf))
        for (name, _), limit in zip(limits, most, strict=True)
    ]
    settled: dict[int, list[tuple[float, ...]]] = defaultdict(list)
    heap = [_Label(0, 0.0, next(serials), residual.source, spent=(0.0,) * len(limits))]
    while heap:
        label = heapq.heappop(heap)
        if label.node == residual.target:
            yield label
        elif not any(all(map(le, earlier, label.spent)) for earlier in settled[label.node]):
            settled[label.node].append(label.spent)
            for arc in arcs.leaving[label.node]:
                head, penalty, cost = arcs.heads[arc], label.penalty + penalties.get(arc, 0), label.cost + costs[arc]
                least = penalty + penalties_to_go[head], cost + costs_to_go[head]
                if least < to_beat and arc not in closed:
                    spent = tuple(map(add, label.spent, [amount[arc] for amount in amounts]))
                    if all(map(le, map(add, spent, [need[head] for need in needs]), most)):
                        heapq.heappush(heap, _Label(*least, next(serials), head, penalty, cost, spent, arc, label))


def _surely_within(arcs: Arcs, path: Sequence[int], limits: Sequence[tuple[str, float]]) -> bool:
    """Sum the decimals exactly. A path that is over by mere rounding may be returned, but need not be preferred."""
    return all(
        sum(Fraction(repr(arcs.values(name)[arc])) for arc in path) <= Fraction(repr(limit)) for name, limit in limits
    )
