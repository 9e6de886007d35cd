"""Subtour elimination: a route starts at its source, so it enters every set that holds a stop but not the source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Ints, Mask
from viapath.milp.cutting_planes.ways import Ways
from viapath.milp.minimum_cut import Support, minimum_cut
from viapath.milp.tuning import TUNING


class Cut(NamedTuple):
    """Each route of the member takes at least one of these ways."""

    member: int
    ways: Ints


def subtour_cuts(member: int, ways: Ways, amounts: Floats, budget: Budget) -> Iterator[Cut]:
    """The cuts that these amounts of the ways violate: of sets of legs, and of sets of nodes for the other stops."""
    size = ways.arcs.size
    tail, head = ways.graph.tail, ways.graph.head
    by_leg = tail // size, head // size, 0, range(1, len(ways.starts) + 1)
    by_node = tail % size, head % size, ways.problem.source, sorted(set(ways.stops) - set(ways.starts))
    for tails, heads, root, required in (by_leg, by_node):
        for inside in _cut_off(tails, heads, amounts, root, required, budget):
            yield Cut(member, np.flatnonzero(inside[heads] & ~inside[tails]))


def _cut_off(
    tails: Ints, heads: Ints, amounts: Floats, root: int, required: Sequence[int], budget: Budget
) -> Iterator[Mask]:
    """For each required place that less than a unit can reach from the root, the least set behind a minimum cut."""
    if not required:
        return
    size = max(int(tails.max()), int(heads.max()), root, *required) + 1
    used = np.flatnonzero((amounts > 1e-6) & (tails != heads))
    backwards: Support = [{} for _ in range(size)]
    for tail, head, amount in zip(tails[used].tolist(), heads[used].tolist(), amounts[used].tolist(), strict=True):
        backwards[head][tail] = backwards[head].get(tail, 0) + amount
    covered = set[int]()
    for place in required:
        budget.check()
        if place not in covered and (behind := minimum_cut(backwards, place, {root}, 1 - TUNING.violation)):
            covered |= behind
            yield np.isin(np.arange(size), list(behind))
