"""Violated subtour elimination constraints, from minimum cuts in the graph of the stops."""

from collections.abc import Iterator

import numpy as np

from viapath.milp.arcs import Floats
from viapath.milp.minimum_cut import Support, minimum_cut

_VIOLATION = 0.005


def support_of(between: Floats) -> Support:
    """The positive entries of a matrix over the stops."""
    support: Support = [{} for _ in between]
    for tail, head in np.argwhere(between).tolist():
        support[tail][head] = between.item(tail, head)
    return support


def subtours(between: Floats) -> Iterator[frozenset[int]]:
    """Sets of stops with more legs inside than a path can have. The first stop is the source, and the last the target.

    A path leads from every stop to the target, so a unit can flow there. A stop from which it can is as good a goal as
    the target for the others. Of a set and its complement, whose rows say the same, the smaller is given.
    """
    support, last = support_of(between), len(between) - 1
    everything, goals, covered = frozenset(range(last + 1)), {last}, set[int]()
    for stop in _nearest_to_target_first(between):
        if stop in covered:
            continue
        if near := minimum_cut(support, stop, goals, 1 - _VIOLATION):
            covered |= near
            inner = near - {0}
            yield min(inner, everything - inner, key=len)
        else:
            goals.add(stop)


def _nearest_to_target_first(between: Floats) -> list[int]:
    """The stops between the ends, in an order that keeps each flow's way short."""
    last, backward = len(between) - 1, support_of(between.T)
    order, seen = [last], {0, last}
    for stop in order:
        order += [other for other in backward[stop] if other not in seen]
        seen.update(backward[stop])
    return order[1:] + [stop for stop in range(last) if stop not in seen]
