"""Good plans without a proof: services are placed one after another, in the room that the others have left."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from viapath.planning.pool import Choice, Floats, Pool
from viapath.planning.searches import Searches
from viapath.planning.services import within


def rounded(pool: Pool, shares: Floats, weights: Floats) -> Choice:
    """Take the columns that the relaxation favours while they fit, and then the lightest. Large demands go first."""
    choice, room, table = list(range(pool.size)), list(pool.problem.room), pool.table
    shares = np.r_[shares.round(6), np.zeros(len(weights) - len(shares))]
    order = np.lexsort((weights, -np.array(pool.demands, float)[table.service], -shares))
    for number in order[order >= pool.size].tolist():
        column = pool.columns[number]
        if choice[column.service] < pool.size and pool.fits(column, room):
            choice[column.service] = number
            pool.take(number, room)
    return choice


def place_alone(pool: Pool) -> None:
    """Add the paths that each service would take alone, and offer the plan of those that fit."""
    for place, service in enumerate(pool.problem.services):
        pool.add(place, service.alone)
    pool.offer(rounded(pool, np.zeros(0), pool.table.cost))


def rerouted(pool: Pool, left_out: Iterable[int], searches: Searches, patience: float) -> None:
    """Give each of these services in turn its cheapest paths in the room that the best plan leaves."""
    problem, choice, room = pool.problem, list(pool.best), pool.room_beside(pool.best)
    try:
        for place, service in ((place, problem.services[place]) for place in left_out):
            if service.least_cost < np.inf:
                (outcome,) = searches.each(
                    [within(service.problem, problem.capacities, room, service.demand)], patience
                )
                if (found := pool.add(place, next(iter(outcome.solutions), None))) and pool.fits(
                    pool.columns[found], room
                ):
                    choice[place] = found
                    pool.take(found, room)
    finally:
        pool.offer(choice)
