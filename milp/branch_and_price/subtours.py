"""The sets of stops that a mix of legs does not join to the rest."""

from collections.abc import Iterator

import numpy as np

from viapath.milp.arcs import Floats

_VIOLATION = 0.01


def loose_sets(between: Floats) -> Iterator[frozenset[int]]:
    """Sets of stops with more legs inside than a path can have. The first stop is the source, and the last the target.

    With the two ends as one, a path is a tour, which crosses every cut twice. This is Stoer and Wagner's search for
    the least cut, which first merges the stops that a whole leg joins.
    """
    last = len(between) - 1
    members = {stop: frozenset([stop]) for stop in range(last)}
    joins: dict[int, dict[int, float]] = {stop: {} for stop in members}
    for u, v in np.argwhere(between).tolist():
        if u != v % last:
            joins[u][v % last] = joins[v % last][u] = joins[u].get(v % last, 0) + between.item(u, v)
    everything, found = frozenset(members), False
    while len(joins) > 2:
        whole = next(((u, v) for u in joins for v, amount in joins[u].items() if amount > 1 - 1e-6), None)
        if not whole and found:
            return
        kept, merged = whole or _least_joined(joins)
        for stop, amount in joins.pop(merged).items():
            del joins[stop][merged]
            if stop != kept:
                joins[kept][stop] = joins[stop][kept] = joins[kept].get(stop, 0) + amount
        inside = members[kept] = members[kept] | members.pop(merged)
        if sum(joins[kept].values()) < 2 - _VIOLATION:
            found = True
            stops = min(inside, everything - inside, key=len)
            yield stops | {last} if 0 in stops else stops


def _least_joined(joins: dict[int, dict[int, float]]) -> tuple[int, int]:
    """The last two stops in an order of greatest adjacency. No cut between them is less than the one round the last."""
    pull, order = dict.fromkeys(joins, 0.0), []
    while pull:
        order.append(max(pull, key=pull.__getitem__))
        del pull[order[-1]]
        for stop, amount in joins[order[-1]].items():
            if stop in pull:
                pull[stop] += amount
    return order[-2], order[-1]
