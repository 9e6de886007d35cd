"""Diving, a search for good solutions alone: fix the greatest fractional column, solve again, and so on."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Mask
from viapath.milp.branch_and_price.column_generation import ColumnGeneration
from viapath.milp.branch_and_price.rounding import round_solution
from viapath.milp.solutions import NOTHING
from viapath.milp.tuning import TUNING


def dive(relaxation: ColumnGeneration, closed: Mask, budget: Budget, *, backup_first: bool) -> None:
    """Begin at the last solution, for which these items were closed. At a dead end, try the next greatest column."""
    options, dead_ends = _unsettled(relaxation, backup_first), 0
    while options and dead_ends < TUNING.dead_ends:
        narrower = closed | _rivals(relaxation, options.pop(0))
        if (narrower == closed).all():
            continue
        pricing = deque(relaxation.rounds(narrower, budget, patient=False), maxlen=1).pop()
        if relaxation.cutoff.reached(pricing.bound) or relaxation.master.artificial:
            dead_ends += 1
        else:
            round_solution(relaxation, pricing.weights, budget)
            closed, options = narrower, _unsettled(relaxation, backup_first)


def _unsettled(relaxation: ColumnGeneration, backup_first: bool) -> list[tuple[int, ...]]:
    """The legs, or the backups, of which the solution has a fraction."""
    is_backup = relaxation.legs.is_backup.start
    fractional = [column for amount, column in relaxation.solution if amount < 0.999]
    legs, backups = [c for c in fractional if c[-1] < is_backup], [c for c in fractional if c[-1] == is_backup]
    return (backups or legs) if backup_first else (legs or backups)


def _rivals(relaxation: ColumnGeneration, column: Sequence[int]) -> Mask:
    """The items that no solution with this column has."""
    legs, arcs = relaxation.legs, relaxation.legs.arcs
    rivals, is_backup = np.zeros(legs.size, bool), column[-1] == legs.is_backup.start
    own, other = (legs.backup, legs.active) if is_backup else (legs.active, legs.backup)
    path = np.array(column[:-1], np.intp) - own.start
    if not is_backup or legs.problem.backups == 1:
        rivals[own] = arcs.node_mask(arcs.tail[path])[arcs.tail] | arcs.node_mask(arcs.head[path])[arcs.head]
    if relaxation.rows.has_backup and relaxation.rows.allowance == NOTHING:
        rivals[other] = relaxation.solutions.exposure(arcs.head[path], arcs.link[path]) > 0
    if not is_backup:
        first = (column[-1] - legs.pairs.start) // len(legs.stop)
        legs.square(rivals)[legs.stop == legs.stop[first]] = True
    rivals[list(column)] = False
    return rivals
