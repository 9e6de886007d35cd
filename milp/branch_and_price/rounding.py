"""Rounding: a fractional solution's order of the stops, with the legs routed one by one so that they keep apart."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Floats, Mask
from viapath.milp.branch_and_price.column_generation import ColumnGeneration


def round_solution(relaxation: ColumnGeneration, weights: Floats, budget: Budget) -> None:
    """Offer a path near the last solution; if it cannot be protected, also one that leaves room for that backup."""
    legs, solutions = relaxation.legs, relaxation.solutions
    if not (order := _order(relaxation)):
        return
    for reserved in _reserves(relaxation):
        if not (path := _route(relaxation, order, legs.between(weights), reserved, budget)):
            return
        sharing = solutions.offer(path, budget)
        if sharing and sharing <= relaxation.rows.allowance and not legs.problem.total:
            return


def _order(relaxation: ColumnGeneration) -> list[int] | None:
    """From each passage, go where most of the solution goes, or else to the nearest that is left."""
    legs, order = relaxation.legs, [0]
    flow, left = legs.square(relaxation.used), legs.stop < legs.stops
    for _ in range(legs.stops):
        left &= legs.stop != legs.stop[order[-1]]
        ways = np.where(left if left.any() else legs.stop == legs.stops, legs.least[order[-1]], np.inf)
        taken = np.where(ways < np.inf, flow[order[-1]], 0)
        order.append(int(taken.argmax() if taken.any() else ways.argmin()))
        if ways[order[-1]] == np.inf:
            return None
    return order


def _reserves(relaxation: ColumnGeneration) -> Iterator[Mask]:
    legs, arcs = relaxation.legs, relaxation.legs.arcs
    yield np.zeros(len(arcs), bool)
    backups = [column[:-1] for _, column in relaxation.solution if column[-1] == legs.is_backup.start]
    if backups:
        kept = np.concatenate(backups[: legs.problem.backups]) - legs.backup.start
        nodes = arcs.head[kept]
        yield relaxation.solutions.exposure(nodes[~legs.at_stop[nodes]], arcs.link[kept]) > 0


def _route(
    relaxation: ColumnGeneration, order: list[int], weights: Floats, reserved: Mask, budget: Budget
) -> list[int] | None:
    """Keep those of the solution's legs that fit, the greatest first, and route the others round them."""
    legs, arcs = relaxation.legs, relaxation.legs.arcs
    ends = {int(legs.pair(first, second)): (first, second) for first, second in pairwise(order)}
    routed: dict[int, list[int]] = {}
    taken = np.zeros(arcs.size, bool)
    for _, (*path, pair) in relaxation.solution:
        if pair in ends and pair not in routed and not (taken[arcs.head[path]] | reserved[path]).any():
            routed[pair], taken[arcs.head[path]] = path, True
    for pair, (first, second) in ends.items():
        if pair not in routed:
            budget.check()
            budget.spend(arcs.ticks)
            blocked = taken | legs.at_stop
            blocked[legs.entry[second]] = False
            free = np.where(reserved | blocked[arcs.head], np.inf, weights)
            if (way := arcs.shortest(legs.exit.item(first), legs.entry.item(second), free)) is None:
                return None
            routed[pair], taken[arcs.head[way]] = way + legs.own_arcs(second), True
    return [arc for pair in ends for arc in routed[pair]]
