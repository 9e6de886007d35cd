"""Look for a path that is better than a result's own. A rival is only reported once it has been found whole."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from itertools import count
from operator import add, le, or_
from typing import NamedTuple, TypeAlias

from viapath.instances.model.tolerances import TIE, is_within
from viapath.validate.verifier.arcs import Arcs

_Value: TypeAlias = tuple[float, int, float]
"""A path's penalty, the number of its groups and its cost, which count in that order."""

_MOST_COMPARISONS = 2_000_000
"""Between labels, where risk groups are counted."""


class TooManyLabels(Exception):
    """The search has given up."""


class ResidualGraph(NamedTuple):
    """Where a path may run."""

    arcs: Arcs
    source: int
    target: int
    closed: Collection[int]


class _Label(NamedTuple):
    """A walk from the source."""

    least: _Value
    """What a path that begins so comes to at least."""
    serial: int
    node: int
    penalty: int = 0
    groups: int = 0
    """A bit for each."""
    cost: float = 0.0
    spent: tuple[float, ...] = ()
    arc: int = -1
    before: _Label | None = None

    def dominates(self, later: _Label) -> bool:
        """Whether it does as well as a label that leaves the heap after it at its node, however that goes on."""
        as_good = self.penalty < later.penalty or (not self.groups & ~later.groups and self.cost <= later.cost)
        return as_good and all(map(le, self.spent, later.spent))

    def trail(self) -> list[int]:
        label, arcs = self, []
        while label.before:
            arcs.append(label.arc)
            label = label.before
        return arcs[::-1]


def better_path(
    residual: ResidualGraph,
    own: Sequence[int],
    penalties: Mapping[int, int],
    groups: Sequence[str],
    limits: Sequence[tuple[str, float]],
) -> list[int] | None:
    """The best path within the limits, by penalty, by how many of the groups it has, and by cost, if it beats `own`.

    Shortest distances bound what any path can come to. Without limits and groups they settle the matter alone.
    """
    arcs, source, target, closed = residual
    bits: dict[int, int] = {}
    for bit, group in enumerate(groups):
        bits |= {arc: bits.get(arc, 0) | 1 << bit for arc in arcs.in_groups([group])}
    penalty, cost = sum(map(penalties.__getitem__, penalties.keys() & own)), arcs.cost(own)
    held = reduce(or_, (bits.get(arc, 0) for arc in own)).bit_count() if bits else 0
    if penalty:
        penalties_to_go = arcs.distances_to(target, penalties, closed, penalty + 1)
        closed = [*closed, *_detours(arcs, penalties, penalties_to_go, penalty - penalties_to_go[source])]
    else:
        penalties_to_go, closed = [0] * arcs.size, [*closed, *penalties]
    costs_to_go = arcs.distances_to(target, arcs.cost_name, closed, math.inf if held else cost)
    if penalties_to_go[source] == penalty and not held and not arcs.cheaper(costs_to_go[source], cost):
        return None
    to_go, to_beat = (penalties_to_go, costs_to_go), (penalty, held, cost)
    for label in _arrivals(residual._replace(closed=closed), penalties, bits, limits, to_go, to_beat):
        rival = label.trail()
        is_better = label.least[:2] < to_beat[:2] or arcs.cheaper(arcs.cost(rival), cost)
        if is_better and all(is_within(arcs.along(rival, name), limit) for name, limit in limits):
            return rival
    return None


def _detours(arcs: Arcs, penalties: Mapping[int, int], to_go: Sequence[float], spare: float) -> Iterator[int]:
    """The arcs that put more than `spare` on the least penalty, so that no rival takes them."""
    for arc, (tail, head) in enumerate(zip(arcs.tails, arcs.heads, strict=True)):
        if penalties.get(arc, 0) + to_go[head] - to_go[tail] > spare:
            yield arc


def _arrivals(
    residual: ResidualGraph,
    penalties: Mapping[int, int],
    bits: Mapping[int, int],
    limits: Sequence[tuple[str, float]],
    to_go: tuple[Sequence[float], Sequence[float]],
    to_beat: _Value,
) -> Iterator[_Label]:
    """The paths to the target that may be rivals, best first. Raises `TooManyLabels`."""
    arcs, closed, serials, comparisons = residual.arcs, set(residual.closed), count(), 0
    costs, amounts = arcs.values(arcs.cost_name), [arcs.values(name) for name, _ in limits]
    most = [limit * (1 + TIE) for _, limit in limits]
    needs = [
        arcs.distances_to(residual.target, name, closed, math.nextafter(limit, math.inf))
        for (name, _), limit in zip(limits, most, strict=True)
    ]
    settled: dict[int, list[_Label]] = defaultdict(list)
    heap = [_Label((0, 0, 0.0), next(serials), residual.source, spent=(0.0,) * len(limits))]
    while heap:
        label = heapq.heappop(heap)
        if bits and (comparisons := comparisons + len(settled[label.node])) > _MOST_COMPARISONS:
            raise TooManyLabels
        if label.node == residual.target:
            yield label
        elif not any(earlier.dominates(label) for earlier in settled[label.node]):
            settled[label.node].append(label)
            for arc in arcs.leaving[label.node]:
                head, groups = arcs.heads[arc], label.groups | bits.get(arc, 0)
                penalty, cost = label.penalty + penalties.get(arc, 0), label.cost + costs[arc]
                least = penalty + to_go[0][head], groups.bit_count(), cost + to_go[1][head]
                if least < to_beat and least[2] < math.inf and arc not in closed:
                    spent = tuple(map(add, label.spent, [amount[arc] for amount in amounts]))
                    if all(map(le, map(add, spent, [need[head] for need in needs]), most)):
                        heapq.heappush(
                            heap, _Label(least, next(serials), head, penalty, groups, cost, spent, arc, label)
                        )
