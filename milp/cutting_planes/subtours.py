"""Subtour elimination: a route starts at its source, so it enters every set that holds a stop but not the source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Ints, Mask
from viapath.milp.cutting_planes.tuning import TUNING
from viapath.milp.cutting_planes.ways import Ways

_UNIT = 10_000
"""SciPy's flows are whole, so a whole route counts as this much."""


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
    units = np.ceil(amounts[used] * _UNIT).astype(np.int32)
    capacity = csr_array((units, (tails[used], heads[used])), shape=(size, size))
    covered = np.zeros(size, bool)
    for place in required:
        budget.check()
        if not covered[place] and (flow := maximum_flow(capacity, root, place)).flow_value < _UNIT * (
            1 - TUNING.violation
        ):
            residual = capacity - flow.flow > 0
            inside = np.zeros(size, bool)
            inside[breadth_first_order(residual.T, place, return_predecessors=False)] = True
            covered |= inside
            yield inside
